"""The best plans and bounds that a search knows of, which are all that workers trade."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

Stage = tuple[int, int]  # one goal of a solve; they sort in the order in which they are taken
FIRST_PLAN: Stage = (0, 0)


class Plan(NamedTuple):
    """A solution that is optimal in all earlier stages, and its cost in this one."""

    stage: Stage
    cost: Fraction  # as the user counts it, since each kernel scales by its own history
    values: list[int]  # of the cells of the user's variables, in order of creation

    def beats(self, other: Plan | None) -> bool:
        return other is None or (self.stage, -self.cost) > (other.stage, -other.cost)


class Board:
    """It only improves, so news may be merged in any order, twice, or never."""

    def __init__(self) -> None:
        self.clear()

    def clear(self) -> None:
        self.plans: dict[Stage, Plan] = {}
        self.bounds: dict[Stage, Fraction] = {}
        self.is_finished = False  # some search ran to its end; with no plan, there is none

    def __bool__(self) -> bool:
        return bool(self.plans or self.bounds or self.is_finished)

    def best(self) -> Plan | None:
        return self.plans[max(self.plans)] if self.plans else None

    def offer(self, plan: Plan) -> None:
        if plan.beats(self.plans.get(plan.stage)):
            self.plans[plan.stage] = plan

    def raise_bound(self, stage: Stage, bound: Fraction) -> None:
        self.bounds[stage] = max(bound, self.bounds.get(stage, bound))

    def merge(self, news: Board) -> None:
        for plan in news.plans.values():
            self.offer(plan)
        for stage, bound in news.bounds.items():
            self.raise_bound(stage, bound)
        self.is_finished |= news.is_finished

    def news_for(self, other: Board) -> Board:
        """What this knows and the other does not."""
        news, known = Board(), other.bounds
        news.plans = {s: plan for s, plan in self.plans.items() if plan.beats(other.plans.get(s))}
        news.bounds = {s: b for s, b in self.bounds.items() if s not in known or b > known[s]}
        news.is_finished = self.is_finished and not other.is_finished
        return news

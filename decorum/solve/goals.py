"""Makes a `Goal` of each thing that a solve optimises."""

from __future__ import annotations

from librt.vecs import vec
from mypy_extensions import i64

from decorum.conditional.levels import BEST, degree_at, least_at_guesses, level_of
from decorum.kernel.clause import Clause
from decorum.problem.costs import Level
from decorum.problem.problem import Problem
from decorum.search.optimise.goal import Goal, SumGoal
from decorum.search.optimise.ledger import Term
from decorum.solve.moves import Moves


class CostGoal(SumGoal):
    """One level of costs, with the moves from the start if they count in it."""

    def __init__(self, level: Level, moves: Moves | None = None) -> None:
        super().__init__(level.ledger)
        self.level = level
        self.moves = moves

    def value(self) -> int:
        return super().value() + (self.moves.unentered_cost() if self.moves else 0)

    def has_several_terms(self) -> bool:
        accounts = self.ledger.accounts
        return bool(self.moves) or len(accounts) > 1 or any(len(a.terms) > 1 for a in accounts)

    def extend(self) -> list[Term]:
        return self.moves.enter_noticed() if self.moves else []

    def complete(self) -> None:
        if self.moves:
            self.moves.enter_all()


class PreferenceGoal(Goal):
    """The cost is the negated level of the least degree that applies."""

    leaps_after = 10  # most scales have no more degrees than this

    def __init__(self, problem: Problem) -> None:
        self._problem = problem

    def view(self) -> int:
        return self._problem.preference_level().view ^ 1

    def value(self) -> int:
        return self.cost_of(rate_guesses(self._problem)[0])

    def cost_of(self, degree: float) -> int:
        return -level_of(degree)

    def distance(self, low: int, high: int) -> float:
        return degree_at(-low) - degree_at(max(-high, 0))

    def below(self, cost: int, distance: float) -> int:
        return -level_of(degree_at(-cost) + distance)

    def keep_bound(self, cost: int) -> None:
        """Remember that none is lower, until one of the present constraints goes.

        The nogoods of a run of MAC rest on the bounds of this solve too, so they cannot keep it.
        """
        kernel = self._problem.kernel
        bound = Clause(vec[i64]([self.view(), cost]))
        bound.levels = 1
        # A merged preference follows from its parts, and is replaced when another is added.
        bound.rest_on([c for c in kernel.constraints if c.label is not None or not c.basis])
        kernel.add_nogood(bound)


def rate_guesses(problem: Problem) -> tuple[float, tuple[str, ...]]:
    """The preference of the solution just found, and the names of those that hold it there."""
    store = problem.kernel.store
    levels = [least_at_guesses(store, each._lowered.rules) for each in problem.preferences]
    least = min(levels, default=BEST)
    pairs = zip(problem.preferences, levels, strict=True)
    return degree_at(least), tuple(each.name for each, level in pairs if level == least < BEST)

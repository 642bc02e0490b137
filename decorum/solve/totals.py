"""What a result says of costs: the objective, the total of level 0, their bounds, and the bill."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from decorum.expressions import Interval, Variable, as_expr, as_read, exact
from decorum.problem.costs import Bill, Part
from decorum.problem.problem import Problem
from decorum.problem.snapshot import Snapshot
from decorum.search.optimise.incumbent import Incumbent
from decorum.solve.goals import CostGoal
from decorum.solve.result import Result, Stats, Status


class Totals:
    def __init__(self, problem: Problem, goals: dict[int, CostGoal]) -> None:
        self._problem = problem
        self._goals = goals
        self._goal = goals.get(0)
        self._least = 0 if self._goal is None else self._goal.ledger.least
        self.incumbent: Incumbent | None = None  # of level 0, once its turn has come
        self.has_bounds = True
        # Of the best solution, in the units of each level.
        self.values: dict[int, int] = {}
        self._without_moves = 0
        self._objective: int | None = None
        self._bill = Bill([])

    def read_guesses(self) -> None:
        problem, goal = self._problem, self._goal
        self.values = {number: each.value() for number, each in self._goals.items()}
        self._bill = problem.costs.bill()
        if goal is not None:
            moves = sum(account.amount for account in goal.moves.accounts) if goal.moves else 0
            self._without_moves = goal.ledger.value - moves
        if problem.objective is not None and (part := problem.objective.part).account is not None:
            view, value = part.defined
            is_defined = problem.kernel.store.guess_of(view) >= value
            self._objective = part.account.amount if is_defined else None

    def attributes(
        self, found: Snapshot, moved: Iterable[Variable], span: tuple[float, float] | None
    ) -> dict[str, Any]:
        """For the result. `span` encloses level 0 where it is real: its bound, and its value."""
        problem, goal = self._problem, self._goal
        objective = None if problem.objective is None else problem.objective.part
        parts = (part for level in problem.costs.levels.values() for part in level.parts)
        has_costs = any(part is not objective for part in parts) or bool(goal and goal.moves)
        facts: dict[str, Any] = {"_bill": self._bill.by_name, "_has_costs": has_costs}
        if problem.reals is not None:  # the kernel's guesses say nothing of reals
            facts |= self._evaluated(Result(Status.SAT, Stats(0, 0, 0, 0.0), found), objective)
        elif objective is not None and goal is not None:
            if self._objective is None:
                return facts | {"cost": None, "cost_bound": None}
            facts["objective"] = objective.as_read(self._objective, goal.level.scale)
        if goal is None:
            return facts
        is_alone = objective is not None and len(goal.level.parts) == 1 and not goal.moves
        if span is not None:
            facts["cost"], facts["cost_bound"] = Interval(*span), span[0]
            if objective is not None and is_alone:
                ends = span if objective.sign > 0 else (-span[1], -span[0])
                facts["objective"], facts["bound"] = Interval(*ends), ends[objective.sign < 0]
            return facts
        units, bound = self._without_moves, self._least
        if goal.moves:
            units += sum(map(goal.moves.weight, goal.moves.moved_in(found, moved)))
        if self.incumbent is not None:
            bound = max(bound, self.incumbent.bound)
        facts.setdefault("cost", self._as_read(goal, units))
        facts["cost_bound"] = self._as_read(goal, bound) if self.has_bounds else None
        if objective is not None and is_alone and self.has_bounds:
            bound = objective.as_read(bound, goal.level.scale)
            facts["bound"] = float(bound) if isinstance(bound, Interval) else bound
        return facts

    def _as_read(self, goal: CostGoal, units: int) -> Any:
        level = goal.level
        numbers = [part.number for part in level.fractional]
        numbers += [as_expr(k) for k in goal.moves.fractional] if goal.moves else []
        return as_read(exact(units) / level.scale, numbers) if numbers else units // level.scale

    def _evaluated(self, result: Result, objective: Part | None) -> dict[str, Any]:
        amounts = {
            part: _amount(part, result)
            for level in self._problem.costs.levels.values()
            for part in level.parts
        }
        named = sorted((p.serial, p.name, v) for p, v in amounts.items() if p.name and _is_paid(v))
        facts: dict[str, Any] = {"_bill": {name: amount for _, name, amount in named}}
        if objective is not None:
            facts["objective"] = amounts[objective]
        if self._goal is not None and not self.has_bounds:
            facts["cost"] = _total({part: amounts[part] for part in self._goal.level.parts}, result)
        return facts


def _amount(part: Part, result: Result) -> Any:
    if part.expr.op == "soft" and result[part.expr.args[0]] is not False:
        return 0
    return result[part.number]


def _is_paid(amount: Any) -> bool:
    return (amount.min, amount.max) != (0, 0) if isinstance(amount, Interval) else amount != 0


def _total(amounts: dict[Part, Any], result: Result) -> Any:
    if any(amount is None for amount in amounts.values()):
        return None
    return result[sum(part.sign * part.number for part, v in amounts.items() if _is_paid(v))]

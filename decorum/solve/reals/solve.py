"""One call of `Model.solve` on a model with reals."""

from __future__ import annotations

import math
from collections.abc import Mapping
from functools import partial
from typing import Any

from decorum.bce.reals.comparison import EQUAL, Comparison
from decorum.bce.reals.formula import FormulaBuilder
from decorum.bce.reals.interval import Span, middle
from decorum.bce.reals.limits import Limits
from decorum.errors import ModelError
from decorum.expressions import REAL, Interval, Variable
from decorum.kernel.atoms import TRUE
from decorum.kernel.variable import Var
from decorum.lowering import Lowering
from decorum.lowering.enclosure import as_span
from decorum.lowering.formulas import step_for
from decorum.lowering.reals import leaf, post_comparison, reals_of
from decorum.problem.problem import Problem
from decorum.search import DomainSplitting, DynamicDomainSplitting, Learning, Strategy
from decorum.search.optimise.bound_search import BoundSearch
from decorum.search.optimise.incumbent import Incumbent, Subsolver
from decorum.search.searcher import Searcher
from decorum.search.splitting.optimiser import Optimiser
from decorum.search.splitting.searcher import Splitter
from decorum.solve.reals.least_change import LeastChangeWithReals, is_near, post_bound
from decorum.solve.result import Result, Status
from decorum.solve.solve import Solve


class SolveWithReals(Solve):
    """The learner finds the finite values, and a splitter the reals."""

    def __init__(
        self, problem: Problem, strategy: Strategy | None, seed: int, precision: float
    ) -> None:
        if strategy is None or isinstance(strategy, Learning):
            strategy = DynamicDomainSplitting()
        if not isinstance(strategy, DomainSplitting):
            raise ModelError(
                f"{type(strategy).__name__} searches finite domains only; a model with reals "
                "needs DynamicDomainSplitting or DomainSplitting"
            )
        super().__init__(problem, Learning(), seed)
        self.splitter = Splitter(
            reals_of(problem),
            self.learner,
            strategy._is_dynamic,
            strategy.variables,
            float(precision),
        )
        self.splitter.activity = problem.activity
        self.searcher = self.splitter
        self.reals = [x for x in problem.variables.values() if x.sort is REAL]
        self.is_proven = True  # of `found`
        self._goal: Var | None = None  # the real objective, negated if it is maximised
        self._optimiser: Optimiser | None = None
        self._has_gap = False
        self._upper = math.inf  # of the goal in `found`
        self.start_from({x: self.previous[x] for x in self.reals if x in self.previous})

    def start_from(self, values: Mapping[Variable, Any]) -> None:
        """Have the splitter try these values first, where they are of reals."""
        for x, value in values.items():
            if x.sort is REAL and value is not None:
                self.splitter.start[self.problem.cells[x.slot]] = as_span(value)

    def search(self, hint: Mapping[Variable, Any], minimal_change: bool) -> Status:
        self.start_from(hint)
        objective = self.problem.objective
        if objective is not None and objective.expr.sort is REAL:
            self._post_goal()
        status = super().search(hint, False)
        if status is not Status.UNSAT and minimal_change:
            LeastChangeWithReals(self, hint).run()
            status = Status.OPTIMAL
        if status is not Status.UNSAT and (self._has_gap or not self.is_proven):
            return self.status_so_far()
        return status

    def _post_goal(self) -> None:
        objective = self.problem.objective
        assert objective is not None
        lowering = Lowering(self.problem)
        self.posted.append(lowering.constraint)
        goal = self._goal = lowering.own(self.splitter.reals.new_var(-math.inf, math.inf))
        try:
            builder = FormulaBuilder()
            steps = [step_for(builder, objective.expr, partial(leaf, lowering))]
            steps.append(builder.variable(goal.cell))
            difference = builder.sum(steps, (-1 if objective.maximizes else 1, -1))
            post_comparison(lowering, Comparison(builder.formula(difference), EQUAL, False), TRUE)
            lowering.finish()
        finally:
            self.kernel.post(lowering.constraint)

    def optimise_objective(self) -> None:
        if self._goal is None:
            super().optimise_objective()
            return
        self._optimiser = optimiser = Optimiser(self.splitter, self._goal, self.accept)
        self._has_gap = not optimiser.run()
        # What is optimised next may use the slack that the precision leaves.
        upper = self.splitter.solution.spans[self._goal][1]
        if math.isfinite(upper):
            lowering = Lowering(self.problem)
            post_bound(lowering, self._goal, 1, upper + optimiser.gap(upper) / 100, TRUE)
            self.posted.append(lowering.constraint)
            self.kernel.post(lowering.constraint)

    def withdraw(self, constraints: list[Any]) -> None:
        if self._goal is not None and self.posted[0] in constraints:
            self.splitter.reals.retire(self._goal)
        super().withdraw(constraints)

    def subsolvers(self, incumbent: Incumbent) -> list[Subsolver]:
        return [BoundSearch(incumbent, self.splitter)]

    def core_searcher(self) -> Searcher:
        return self.splitter

    def accept(self) -> None:
        self.is_proven = self.splitter.solution.is_proven
        super().accept()

    def new_values(self) -> dict[Variable, Any]:
        return super().new_values() | {x: self.real_value(x) for x in self.reals}

    def real_value(self, x: Variable) -> Interval | None:
        """The variable's interval in the splitter's solution; None where it is inactive."""
        cell, activity = self.problem.cells[x.slot], self.problem.activity.get(x.slot)
        if activity is not None and not activity.guess:
            return None
        if cell in self.splitter.solution.spans:
            return Interval(*self.splitter.solution.spans[cell])
        declared = as_span(x.declared)
        lo, hi = Limits(declared).floats(as_written=True)
        start = self.splitter.start.get(cell, declared)
        if start != declared and lo <= start[0] and start[1] <= hi and math.isfinite(sum(start)):
            return Interval(*start)
        point = min(max(middle(start), lo), hi)
        return Interval(point, point)

    def rate(self) -> None:
        super().rate()
        if self._goal is not None:
            self._upper = self.splitter.solution.spans[self._goal][1]

    def status_so_far(self) -> Status:
        status = super().status_so_far()
        return Status.APPROXIMATE if status is Status.SAT and not self.is_proven else status

    def result(self, status: Status) -> Result:
        objective = self.problem.objective
        if objective is not None and self._goal is not None and self.found is not None:
            lower = -math.inf if self._optimiser is None else self._optimiser.bound
            lower = min(lower, self._upper)
            span: Span = (-self._upper, -lower) if objective.maximizes else (lower, self._upper)
            self.objective = Interval(*span)
            self.bound = span[objective.maximizes]
        return super().result(status)

    def is_same(self, x: Variable, before: Any, now: Any) -> bool:
        return super().is_same(x, before, now) or (x.sort is REAL and is_near(before, now))

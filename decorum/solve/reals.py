"""The reals' side of a solve: the learner finds the finite values, and a splitter the rest."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import partial
from typing import Any

from decorum.bce.reals.comparison import AT_MOST, EQUAL, Comparison
from decorum.bce.reals.formula import FormulaBuilder
from decorum.bce.reals.interval import Span, middle
from decorum.bce.reals.limits import Limits, decimal
from decorum.errors import ModelError
from decorum.expressions import REAL, Interval, Variable
from decorum.kernel import rule
from decorum.kernel.atoms import TRUE, Atom
from decorum.kernel.variable import Var
from decorum.lowering import Lowering
from decorum.lowering.enclosure import as_span
from decorum.lowering.formulas import step_for
from decorum.lowering.reals import leaf, post_comparison, reals_of
from decorum.problem.problem import Problem
from decorum.search import DomainSplitting, DynamicDomainSplitting, Learning, Strategy
from decorum.search.splitting.optimiser import Optimiser
from decorum.search.splitting.searcher import Splitter
from decorum.solve.goals import CostGoal
from decorum.solve.moves import NO_START

_NEAR = 1e-12  # relative; two proofs of the same root differ by less


class RealSide:
    def __init__(self, problem: Problem, strategy: Strategy | None, precision: float) -> None:
        if strategy is None or isinstance(strategy, Learning):
            strategy = DynamicDomainSplitting()
        if not isinstance(strategy, DomainSplitting):
            raise ModelError(
                f"{type(strategy).__name__} searches finite domains only; a model with reals "
                "needs DynamicDomainSplitting or DomainSplitting"
            )
        self.problem = problem
        self.splitter = Splitter(
            reals_of(problem),
            problem.learner,
            strategy._is_dynamic,
            strategy.variables,
            float(precision),
        )
        self.splitter.activity = problem.activity
        self.variables = [x for x in problem.variables.values() if x.sort is REAL]
        self.is_proven = True  # of the accepted solution
        self.has_gap = False
        self._goals: dict[int, Var] = {}  # by level, the total of each that is real
        self._posted: list[rule.Constraint] = []
        self._optimiser: Optimiser | None = None  # of level 0
        self._upper = math.inf  # of level 0, in the accepted solution
        if problem.solution is not None:
            self.start_from({x: problem.solution.get(x, None) for x in self.variables})

    def start_from(self, values: Mapping[Variable, Any]) -> None:
        """Have the splitter try these values first, where they are of reals."""
        for x, value in values.items():
            if x.sort is REAL and value is not None and value is not NO_START:
                self.splitter.start[self.problem.cells[x.slot]] = as_span(value)

    # Real levels of costs

    def begin(
        self,
        hint: Mapping[Variable, Any],
        goals: dict[int, CostGoal],
        posted: list[rule.Constraint],
    ) -> None:
        """Before the first search. `retire_goals` must come before `posted` is withdrawn."""
        self.start_from(hint)
        self._posted = posted
        for number, goal in goals.items():
            if goal.level.inexact:
                goal.ledger.release_holds()  # its cores know nothing of the real parts
                goal.complete()
                self._post_total(number, goal)

    def _post_total(self, number: int, goal: CostGoal) -> None:
        lowering = Lowering(self.problem)
        self._posted.append(lowering.constraint)
        total = self._goals[number] = lowering.own(self.splitter.reals.new_var(-math.inf, math.inf))
        level, builder = goal.level, FormulaBuilder()
        try:
            steps = [step_for(builder, p.number, partial(leaf, lowering)) for p in level.inexact]
            factors = [Fraction(part.sign) for part in level.inexact]
            for view, weight in goal.weights().items():
                steps.append(builder.variable(view >> 1))
                factors.append(Fraction(-weight if view & 1 else weight, level.scale))
            if constant := level.ledger.constant():
                steps.append(builder.constant(Fraction(constant, level.scale)))
                factors.append(Fraction(1))
            difference = builder.sum([*steps, builder.variable(total.cell)], [*factors, -1])
            post_comparison(lowering, Comparison(builder.formula(difference), EQUAL, False), TRUE)
            lowering.finish()
        finally:
            self.problem.kernel.post(lowering.constraint)

    def minimise(self, number: int, accept: Callable[[], None], gap: float) -> bool:
        """Then hold the optimum. False if it stopped within the gap, short of a proof."""
        total = self._goals[number]
        optimiser = Optimiser(self.splitter, total, accept, gap)
        if number == 0:
            self._optimiser = optimiser
        is_close = optimiser.run()
        if gap and not is_close:
            return False
        self.has_gap |= not is_close
        # What is optimised next may use the slack that the precision leaves.
        upper = self.splitter.solution.spans[total][1]
        if math.isfinite(upper):
            lowering = Lowering(self.problem)
            _post_bound(lowering, total, 1, upper + optimiser.gap(upper) / 100, TRUE)
            self._posted.append(lowering.constraint)
            self.problem.kernel.post(lowering.constraint)
        return True

    def retire_goals(self) -> None:
        for total in self._goals.values():
            self.splitter.reals.retire(total)

    def span_of_level_0(self) -> Span | None:
        """From its proven bound to its value in the accepted solution; None if it is not real."""
        if 0 not in self._goals:
            return None
        lower = -math.inf if self._optimiser is None else self._optimiser.bound
        return min(lower, self._upper), self._upper

    # Values

    def accept(self) -> dict[Variable, Any]:
        solution = self.splitter.solution
        self.is_proven = solution.is_proven
        if 0 in self._goals:
            self._upper = solution.spans[self._goals[0]][1]
        return {x: self.value(x) for x in self.variables}

    def value(self, x: Variable) -> Interval | None:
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

    def is_near(self, start: Interval | float | None, value: Interval | None) -> bool:
        """Whether a real has stayed where it was."""
        if start is None or value is None:
            return start is value
        lo, hi = _neighbourhood(start, 2 * _NEAR)
        return value.min <= hi and lo <= value.max

    def stays(self, lowering: Lowering, x: Variable, start: Any) -> Atom:
        """An atom that can be true only where the real keeps to the interval that it had."""
        stays = lowering.new_atom()
        ends = _neighbourhood(start, _NEAR if isinstance(start, Interval) else 0.0)
        for sign, end in zip((-1, 1), ends, strict=True):
            if abs(end) < float("inf"):
                _post_bound(lowering, lowering.cell(x), sign, end, stays)
            elif sign * end < 0:
                lowering.imply(stays)
        return stays


def _neighbourhood(value: Interval | float, slack: float) -> Span:
    lo, hi = as_span(value)
    return lo - slack * abs(lo), hi + slack * abs(hi)


def _post_bound(lowering: Lowering, cell: Var, sign: int, bound: float, guard: Atom) -> None:
    """Where the guard is true, `sign * (cell - bound) <= 0`."""
    builder = FormulaBuilder()
    steps = [builder.variable(cell.cell), builder.constant(decimal(bound))]
    formula = builder.formula(builder.sum(steps, (Fraction(sign), Fraction(-sign))))
    post_comparison(lowering, Comparison(formula, AT_MOST, False), guard)

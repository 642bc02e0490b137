"""The fewest variables moved, where a real stays if it keeps to the interval that it had."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from decorum.bce.reals.comparison import AT_MOST, Comparison
from decorum.bce.reals.formula import FormulaBuilder
from decorum.bce.reals.interval import Span
from decorum.bce.reals.limits import decimal
from decorum.expressions import REAL, Interval, Variable
from decorum.kernel.atoms import Atom
from decorum.kernel.variable import Var
from decorum.lowering import Lowering
from decorum.lowering.enclosure import as_span
from decorum.lowering.reals import post_comparison
from decorum.solve.least_change import NO_START, LeastChange

if TYPE_CHECKING:
    from decorum.solve.reals.solve import SolveWithReals

_NEAR = 1e-12  # relative; two proofs of the same root differ by less


def _neighbourhood(value: Interval | float, slack: float) -> Span:
    lo, hi = as_span(value)
    return lo - slack * abs(lo), hi + slack * abs(hi)


def is_near(start: Interval | float | None, value: Interval | None) -> bool:
    """Whether a real has stayed where it was."""
    if start is None or value is None:
        return start is value
    lo, hi = _neighbourhood(start, 2 * _NEAR)
    return value.min <= hi and lo <= value.max


def post_bound(lowering: Lowering, cell: Var, sign: int, bound: float, guard: Atom) -> None:
    """Where the guard is true, `sign * (cell - bound) <= 0`."""
    builder = FormulaBuilder()
    steps = [builder.variable(cell.cell), builder.constant(decimal(bound))]
    formula = builder.formula(builder.sum(steps, (Fraction(sign), Fraction(-sign))))
    post_comparison(lowering, Comparison(formula, AT_MOST, False), guard)


class LeastChangeWithReals(LeastChange):
    """Counts the reals too."""

    def __init__(self, solve: SolveWithReals, hint: Mapping[Variable, Any]) -> None:
        super().__init__(solve, hint)
        self._solve = solve
        starts = {x: self._start_of(x) for x in solve.reals}
        self._starts = {x: start for x, start in starts.items() if start is not NO_START}

    def _moved(self) -> list[Variable]:
        value = self._solve.real_value
        moved = [x for x, start in self._starts.items() if not is_near(start, value(x))]
        return super()._moved() + moved

    def _aim_at_start(self) -> None:
        super()._aim_at_start()
        self._solve.start_from(self._starts)

    def _stays(self, lowering: Lowering, x: Variable, start: Any) -> Atom:
        if x.sort is not REAL:
            return super()._stays(lowering, x, start)
        stays = lowering.new_atom()
        ends = _neighbourhood(start, _NEAR if isinstance(start, Interval) else 0.0)
        for sign, end in zip((-1, 1), ends, strict=True):
            if abs(end) < float("inf"):
                post_bound(lowering, lowering.cell(x), sign, end, stays)
            elif sign * end < 0:
                lowering.imply(stays)
        return stays

"""The propagator of a comparison of reals: HC4, with explanations worked out on demand."""

from __future__ import annotations

from fractions import Fraction
from typing import Final, final

from mypy_extensions import i64

from decorum.bce.reals.comparison import FAILS, OPEN, Comparison
from decorum.bce.reals.interval import least, most
from decorum.bce.reals.ordinals import span_of, to_bound, to_float
from decorum.bce.reals.rounding import INF
from decorum.kernel.agenda import Agenda
from decorum.kernel.rule import Rule
from decorum.kernel.store import Store
from decorum.kernel.variable import ON_BOUNDS, Var

_MOST_PREMISES_TRIED: Final = 16  # a reason with more is not shortened


@final
class Tolerance:
    """The threshold against slow convergence, shared by the comparisons of a model."""

    def __init__(self, agenda: Agenda) -> None:
        self._agenda = agenda
        self.is_coarse = False  # during splitting, whose own narrowing goes further

    def is_worth(self, variable: Var, old: float, new: float, opposite: float) -> bool:
        """Whether to raise a view's bound. The more often it has moved, the more it must gain."""
        if new >= opposite or old == -INF:
            return True
        if self.is_coarse:
            return new - old >= 0.1 * (opposite - old) and self._wakes(variable) < 20
        wakes = self._wakes(variable)
        share = 0.0 if wakes < 4 else 1e-6 if wakes < 16 else 0.01 if wakes < 256 else 0.25
        return new - old >= share * least(opposite - old, most(abs(old), abs(new)))

    def _wakes(self, variable: Var) -> i64:
        return variable.wakes if variable.wake_round == self._agenda.round else 0


@final
class RealRule(Rule):
    """The keys of the comparison's variables are their cells; they need not be real.

    The rule makes `in_force` 1 where its guard holds. A deduction from several comparisons cites
    that fact of each, and so comes to rest on their constraints and guards.
    """

    def __init__(
        self, comparison: Comparison, scope: list[Var], in_force: Var, tolerance: Tolerance
    ) -> None:
        super().__init__(scope)
        self.comparison = comparison
        self.in_force = in_force
        self._tolerance = tolerance

    def events(self, place: i64) -> i64:
        return ON_BOUNDS

    def propagate(self, store: Store) -> bool:
        store.at_least(self.in_force, 1, 0)
        leaves = self.comparison.tape.leaves
        points = True
        for place, variable in enumerate(self.scope):
            leaves[place].value = span_of(store, variable)
            leaves[place].narrowed = False
            points = points and _is_point(store, variable)
        verdict = self.comparison.revise()
        if verdict == OPEN and points:
            verdict = self.comparison.check_exactly(self._point(store))
        if verdict != OPEN:
            return verdict != FAILS or store.fail(0)
        for place, variable in enumerate(self.scope):
            if leaves[place].narrowed:
                lo, hi = leaves[place].value
                if not self._raise(store, variable, variable.view, lo):
                    return False
                if not self._raise(store, variable, variable.view ^ 1, -hi):
                    return False
        return True

    def _raise(self, store: Store, variable: Var, view: i64, new: float) -> bool:
        old = to_float(variable, store.bound[view])
        if new <= old:
            return True
        if variable.is_real:
            opposite = -to_float(variable, store.bound[view ^ 1])
            if not self._tolerance.is_worth(variable, old, new, opposite):
                return True
        return store.narrow(view, to_bound(variable, new), 0)

    def _point(self, store: Store) -> dict[int, Fraction]:
        return {
            variable.cell: Fraction(
                span_of(store, variable)[0] if variable.is_real else int(store.low(variable))
            )
            for variable in self.scope
        }

    def explain(self, store: Store, view: i64, value: i64, hint: i64, time: i64) -> None:
        """Cite the bounds at `time`, less each one without which HC4 still gets there."""
        if view == self.in_force.view:
            return
        bounds: list[int] = []
        declared: list[int] = []
        for variable in self.scope:
            bounds += [store.bound_at(variable.view, time), store.bound_at(variable.view ^ 1, time)]
            declared += [variable.declared_low, -variable.declared_high]
        moved = [side for side in range(len(bounds)) if bounds[side] > declared[side]]
        shorten = len(moved) <= _MOST_PREMISES_TRIED and not self._tolerance.is_coarse
        for side in moved:
            bound = bounds[side]
            bounds[side] = declared[side]
            if not (shorten and self._implies(bounds, view, value)):
                bounds[side] = bound
                store.cite(self.scope[side >> 1].view ^ (side & 1), bound)

    def _implies(self, bounds: list[int], view: i64, value: i64) -> bool:
        leaves = self.comparison.tape.leaves
        for place, variable in enumerate(self.scope):
            lo, hi = (
                to_float(variable, bounds[2 * place]),
                to_float(variable, bounds[2 * place + 1]),
            )
            leaves[place].value = (lo, -hi)
        if self.comparison.revise() == FAILS:
            return True
        for place, variable in enumerate(self.scope):
            if variable.cell == view >> 1:
                lo, hi = leaves[place].value
                return to_bound(variable, -hi if view & 1 else lo) >= value
        return False

    def holds(self, store: Store) -> bool:
        """With a real in its scope the rule is left to splitting, and so never counts as broken."""
        if any(variable.is_real for variable in self.scope):
            return True
        for place, variable in enumerate(self.scope):
            lo, hi = to_float(variable, variable.guess), -to_float(variable, -variable.guess)
            self.comparison.tape.leaves[place].value = (lo, hi)
        verdict = self.comparison.check()
        if verdict == OPEN:
            point = {variable.cell: Fraction(variable.guess) for variable in self.scope}
            verdict = self.comparison.check_exactly(point)
        return verdict != FAILS


def _is_point(store: Store, variable: Var) -> bool:
    return store.is_fixed(variable) and not (variable.is_real and store.low(variable) & 1 == 1)

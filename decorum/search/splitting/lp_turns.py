"""When a search over reals turns to HiGHS: for parts that are nearly linear, as often as it pays.

Not compiled.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from decorum.bce.reals import formula as steps
from decorum.bce.reals.interval import Span
from decorum.bce.reals.lemmas import Lemma
from decorum.kernel.kernel import Kernel
from decorum.kernel.variable import Var
from decorum.search.splitting.part import Finding, Part

if TYPE_CHECKING:
    from decorum.search.splitting.lp_part import RelaxedPart

_FIRST_REAL_WORK = 30_000  # of a solve, before it is worth loading HiGHS for
_LARGE_PART = 30  # unknowns. With fewer and no `abs` or maximum, the dense simplex method does.
_UNKNOWNS_PER_CURVE = 4
_MOST_KEPT = 64  # parts
_LONGEST_REST = 16.0  # times the work of a turn


class _Turn:
    def __init__(self) -> None:
        self.relaxed: RelaxedPart | None = None
        self.due = 0  # on the clock
        self.rest = 0.0


class LpTurns:
    def __init__(self, kernel: Kernel, declared: dict[int, Span]) -> None:
        self._kernel = kernel
        self._declared = declared
        self._first = kernel.clock.work + _FIRST_REAL_WORK
        self._turns: dict[Part, _Turn | None] = {}

    def has_waited(self) -> bool:
        return bool(self._kernel.clock.work >= self._first)

    def stop_waiting(self) -> None:
        self._first = 0

    def suits(self, part: Part) -> bool:
        if part not in self._turns:
            if len(self._turns) >= _MOST_KEPT:
                self._turns.clear()
            self._turns[part] = _Turn() if _is_nearly_linear(part) else None
        return self._turns[part] is not None

    def is_due(self, part: Part) -> bool:
        """Contracting a part costs about the square of its size, which counts as work done."""
        work = self._kernel.clock.work
        if work + 10 * len(part.variables) ** 2 < self._first or not self.suits(part):
            return False
        turn = self._turns[part]
        return turn is not None and work >= turn.due

    def relax(self, part: Part, goal: Var | None = None) -> tuple[list[Lemma], Finding | None]:
        """Just after `is_due`: what the relaxation shows of the current box, and any solution."""
        from decorum.search.splitting.lp_part import RelaxedPart

        turn, clock = self._turns[part], self._kernel.clock
        assert turn is not None
        if turn.relaxed is None:
            turn.relaxed = RelaxedPart(self._kernel, part, self._declared)
        began = clock.work
        lemmas, finding = turn.relaxed.narrow(goal)
        turn.rest = 0.0 if turn.relaxed.has_paid else min(2 * turn.rest + 0.05, _LONGEST_REST)
        turn.due = clock.work + int(turn.rest * int(clock.work - began))
        return lemmas, finding


def _is_nearly_linear(part: Part) -> bool:
    curves = pieces = 0
    for rule in part.box.rules:
        for step in rule.comparison.formula:
            if steps.is_piecewise(step):
                pieces += 1
            elif step[0] not in (steps.VARIABLE, steps.SUM, steps.PI):
                curves += 1
    size = len(part.variables)
    return (pieces > 0 or size >= _LARGE_PART) and _UNKNOWNS_PER_CURVE * curves <= size + pieces

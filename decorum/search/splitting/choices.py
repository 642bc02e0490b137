"""Which interval to split, and where."""

from __future__ import annotations

import math
from typing import Final, final

from mypy_extensions import i64

from decorum.bce.reals.interval import Span, least, magnitude, most
from decorum.bce.reals.ordinals import ordinal, span_of
from decorum.bce.reals.rounding import EPSILON, LARGEST
from decorum.kernel.atoms import Atom, negation
from decorum.kernel.store import Store
from decorum.kernel.variable import Var
from decorum.search.splitting.part import Part

_OFF_CENTRE: Final = 0.4713  # roots are often round numbers, and one on a cut is found twice
_VAST: Final = 1e3  # ends this many times apart in size are split by magnitude
_FINEST: Final = 16 * EPSILON  # relative width below which rounding outweighs splitting


@final
class Chooser:
    """Picks among the reals that are wider than the precision and in an unsettled comparison."""

    def __init__(self, store: Store, ordering: str, precision: float) -> None:
        self.precision = precision
        self._store = store
        self._by_smear = ordering == "smear"
        self._by_width = ordering == "largest"
        self._last_cell: i64 = 0

    def choose(self, parts: list[Part]) -> Atom | None:
        """The half to try first; None if nothing needs splitting."""
        best: Var | None = None
        best_score = 0.0
        for part in parts:
            for place in range(len(part.variables) if part.solution is None else 0):
                variable, impact = part.variables[place], part.box.unknowns[place].impact
                if not (impact and variable.is_real):
                    continue
                lo, hi = _finite(span_of(self._store, variable))
                if hi - lo > most(self.precision, most(_FINEST * magnitude((lo, hi)), 1e-300)):
                    score = impact if self._by_smear else self._score(variable, hi - lo)
                    if part.box.unknowns[place].is_output:
                        score = least(score, 1.0) * 1e-200
                    if score > best_score:
                        best, best_score = variable, score
        if best is None:
            return None
        self._last_cell = best.cell
        return self._half(best)

    def _score(self, variable: Var, width: float) -> float:
        if self._by_width:
            return width
        return (1.0 if variable.cell > self._last_cell else 0.0) + 1.0 / float(variable.cell + 1)

    def _half(self, variable: Var) -> Atom:
        lo, hi = _finite(span_of(self._store, variable))
        near, far = most(1.0, most(lo, -hi)), magnitude((lo, hi))
        cut = (1.0 - _OFF_CENTRE) * lo + _OFF_CENTRE * hi
        left_first = True
        if far > _VAST * near:
            cut = _OFF_CENTRE * least(math.sqrt(near) * math.sqrt(far), _VAST * near * near)
            left_first = hi >= -lo
            cut = cut if left_first else -cut
        left = (int(variable.view ^ 1), int(-(ordinal(cut) & ~1)))
        return left if left_first else negation(left)


def _finite(span: Span) -> Span:
    return most(span[0], -LARGEST), least(span[1], LARGEST)


def half_towards(store: Store, variable: Var, value: i64) -> Atom:
    """The half of an open finite variable's range that is on the side of `value`."""
    low = store.low(variable)
    cut = low + ((store.high(variable) - low) >> 1)
    left = (int(variable.view ^ 1), int(-cut))
    return left if value <= cut else negation(left)

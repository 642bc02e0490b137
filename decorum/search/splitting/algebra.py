"""When a part turns to exact linear algebra: as its search drags on, and before it gives up.

Not compiled.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from decorum.bce.reals.box import Box
from decorum.bce.reals.comparison import DIFFERENT
from decorum.bce.reals.interval import Span
from decorum.bce.reals.limits import decimal
from decorum.bce.reals.linear import LinearSystem, Range
from decorum.bce.reals.rounding import INF

_LAST_EFFORT = 100_000
_MOST_DISEQUALITIES = 8


class Algebra:
    """Its findings rest on the declared bounds of reals and on the current ones of integers."""

    def __init__(self, box: Box, declared: dict[int, Span]) -> None:
        self._box = box
        self._declared = declared
        self._wholes = [unknown for unknown in box.unknowns if unknown.whole]
        self._system: LinearSystem | None = None
        self._built_for: list[Span] = []
        self._is_settled = False
        self._last_clash: int | None = None

    def clash(self, effort: int) -> int:
        """Rules with no solution together, as a mask; 0 if so much more work finds none."""
        spans = [unknown.span for unknown in self._wholes]
        if spans != self._built_for:
            self._system, self._built_for = None, spans
            self._is_settled, self._last_clash = False, None
        if effort and not self._is_settled:
            self._system = self._system or self._build({})
            self._is_settled = self._system.solve(effort, self._box.spend)
        return self._system.clash if self._system else 0

    def last_clash(self) -> int:
        """As `clash`, with all the effort that it is worth."""
        clash = self.clash(0)
        if self._last_clash is None:
            self._last_clash = self.clash(_LAST_EFFORT) or self._clash_of_disequality()
        return clash or self._last_clash

    def _clash_of_disequality(self) -> int:
        """A `!=` whose sides the other rules make equal, with those rules; newest first."""
        rules = [rule for rule in self._box.rules if rule.comparison.relation == DIFFERENT]
        for rule in reversed(rules[-_MOST_DISEQUALITIES:] if self._is_settled else ()):
            below = self._clash_with({rule.index: -1})
            if below and (above := self._clash_with({rule.index: 1})):
                return below | above
        return 0

    def _clash_with(self, signs: dict[int, int]) -> int:
        system = self._build(signs)
        system.solve(_LAST_EFFORT // _MOST_DISEQUALITIES, self._box.spend)
        return system.clash

    def points(self) -> Iterator[dict[int, Fraction]]:
        """Points that may be solutions, once a search for a clash has ended without one."""
        if self._system and self._is_settled:
            yield from self._system.points()

    def _build(self, signs: dict[int, int]) -> LinearSystem:
        ranges: dict[int, Range] = {}
        for unknown in self._box.unknowns:
            exact = Fraction if unknown.whole else decimal
            lo, hi = unknown.span if unknown.whole else self._declared[unknown.key]
            ranges[unknown.key] = (
                None if lo == -INF else exact(lo),
                None if hi == INF else exact(hi),
            )
        return LinearSystem([rule.comparison for rule in self._box.rules], ranges, signs)

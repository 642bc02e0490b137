"""Shaving: refute slices of an interval by propagation, and keep the hull of what the rest give.

This is 3BCID of Trombettoni and Chabert, "Constructive Interval Disjunction".
"""

from __future__ import annotations

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from decorum.bce.reals.box import Box, Unknown, gain, width
from decorum.bce.reals.interval import least, most
from decorum.bce.reals.rounding import INF

SLICES: Final = 8


@final
class Shaver:
    """Shaves the unknowns of one box."""

    def __init__(self, box: Box) -> None:
        size = len(box.unknowns)
        self._box = box
        self._refutations = 0  # what the refuted slices rest on
        self._survivors: i64 = 0
        # The hull of the surviving slices, for the unknowns that all of them narrowed.
        self._common = vec[i64]([0] * size)
        self._common_count: i64 = 0
        self._lo = vec[float]([0.0] * size)
        self._hi = vec[float]([0.0] * size)
        self._used = [0] * size
        self.gained = 0.0  # by the last call, summed over the unknowns

    def shave(self, unknown: Unknown) -> bool:
        """Shave both ends of the unknown; false on a contradiction."""
        box = self._box
        lo, hi = unknown.span
        self.gained = 0.0
        if width(unknown.span) == INF:
            return True
        step = (hi - lo) / SLICES
        self._refutations = unknown.used
        self._survivors = 0
        first: i64 = 0
        last: i64 = SLICES
        start, end = lo, hi  # of the part not yet tried
        while first < last and self._survivors == 0:
            first += 1
            cut = hi if first == last else least(lo + float(first) * step, hi)
            self._try(unknown, start, cut)
            start = cut
        while first < last and self._survivors == 1:
            last -= 1
            cut = start if first == last else least(lo + float(last) * step, end)
            self._try(unknown, cut, end)
            end = cut
        if first < last and self._common_count > 0:
            self._try(unknown, start, end)
        if self._survivors == 0:
            return box.fail(self._refutations)
        for position in range(self._common_count):
            index = self._common[position]
            narrowed = box.unknowns[index]
            hull = (self._lo[index], self._hi[index])
            self.gained += gain(narrowed.span, hull)
            box.narrow(narrowed, hull, self._used[index] | self._refutations)
        return box.propagate()

    def _try(self, unknown: Unknown, lo: float, hi: float) -> None:
        box = self._box
        box.begin_trial()
        box.narrow(unknown, (lo, hi), 0)
        for index in unknown.rules:
            box.wake(box.rules[index])
        if box.propagate():
            self._join()
        else:
            self._refutations |= box.failure
        box.end_trial()
        box.spend(4)

    def _join(self) -> None:
        """Widen the hull to take in the box of the current trial."""
        box = self._box
        first = self._survivors == 0
        kept: i64 = 0
        for position in range(box.changed_count if first else self._common_count):
            index = box.changed[position] if first else self._common[position]
            unknown = box.unknowns[index]
            if unknown.in_trial:
                lo, hi = unknown.span
                self._lo[index] = lo if first else least(lo, self._lo[index])
                self._hi[index] = hi if first else most(hi, self._hi[index])
                self._used[index] = unknown.used if first else unknown.used | self._used[index]
                self._common[kept] = index
                kept += 1
        self._common_count = kept
        self._survivors += 1

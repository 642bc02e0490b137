"""The boxes of a finished enumeration, which spare later searches from finding them again."""

from __future__ import annotations

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from decorum.bce.reals.box import Box
from decorum.bce.reals.interval import Span, hull, meet
from decorum.bce.reals.rounding import INF


@final
class Cover:
    """Every solution of the rules in the mask `used` lies in one of the boxes."""

    def __init__(self, keys: list[int], boxes: list[list[Span]], used: int) -> None:
        self._keys = keys
        self._ends = vec[float]([end for box in boxes for span in box for end in span])
        self._used = used

    def narrow(self, box: Box) -> i64:
        """Narrow to the hull of the boxes that `box` meets, and return how many they are."""
        unknowns = [box.by_key[key] for key in self._keys]
        hulls: list[Span] = [(INF, -INF)] * len(unknowns)
        ends = self._ends
        count: i64 = 0
        start: i64 = 0
        while start < len(ends):
            meets = True
            for place, unknown in enumerate(unknowns):
                lo, hi = meet(unknown.span, (ends[start + 2 * place], ends[start + 2 * place + 1]))
                if lo > hi:
                    meets = False
                    break
            for place in range(len(unknowns) if meets else 0):
                span = (ends[start + 2 * place], ends[start + 2 * place + 1])
                hulls[place] = hull(hulls[place], span)
            count += meets
            start += 2 * len(unknowns)
        for place, unknown in enumerate(unknowns):
            if not box.narrow(unknown, hulls[place], self._used):
                return 0
        return count

"""The exact range of a real variable: its declared bounds, and comparisons of it with constants.

Floats cannot tell whether an interval that ends near 0.1 satisfies `x <= 0.1`; fractions can.

Not compiled.
"""

from __future__ import annotations

import math
from fractions import Fraction

from decorum.bce.reals import formula as steps
from decorum.bce.reals.comparison import AT_MOST, BELOW, Comparison
from decorum.bce.reals.exact import simplest
from decorum.bce.reals.interval import Span
from decorum.bce.reals.rounding import INF, enclose


def decimal(value: float) -> Fraction:
    """The number that a finite constant stands for: the decimal that its `repr` shows."""
    return Fraction(repr(value)) if isinstance(value, float) else Fraction(value)


def around_decimals(span: Span) -> Span:
    """The interval, widened where an end does not reach the decimal that it shows."""
    lo, hi = span
    return (
        min(lo, enclose(decimal(lo))[0]) if abs(lo) < INF else lo,
        max(hi, enclose(decimal(hi))[1]) if abs(hi) < INF else hi,
    )


class Limits:
    """Each side is a lower bound, of the variable (0) or of its negation (1)."""

    def __init__(self, declared: Span) -> None:
        self._sides: list[tuple[Fraction, bool] | None] = [  # a bound, and whether it is strict
            None if bound == -INF else (decimal(bound), False)
            for bound in (declared[0], -declared[1])
        ]

    def absorb(self, comparison: Comparison) -> bool:
        """Take in a comparison of this variable alone, if all it does is bound it."""
        formula = comparison.formula
        if comparison.relation not in (AT_MOST, BELOW) or len(formula) > 2:
            return False
        kind, _, data = formula[-1]
        if kind not in (steps.SUM, steps.VARIABLE):
            return False
        constant, weight = data if kind == steps.SUM else (0, 1)
        side = int(weight > 0)
        bound = (Fraction(constant) / abs(weight), comparison.relation == BELOW)
        self._sides[side] = max(self._sides[side] or bound, bound)
        return True

    def __contains__(self, value: Fraction) -> bool:
        return all(
            bound is None or (sign * value, False) >= bound
            for sign, bound in zip((1, -1), self._sides, strict=True)
        )

    def meets(self, span: Span) -> bool:
        """Whether some number of the interval is inside, given that some number is."""
        return all(
            bound is None or end == INF or (Fraction(end), False) >= bound
            for end, bound in zip((span[1], -span[0]), self._sides, strict=True)
        )

    def is_empty(self) -> bool:
        """Whether no real number is left."""
        low, high = self._sides
        return low is not None and high is not None and (low[0] - high[0]) / 2 not in self

    def is_point(self) -> bool:
        """Whether at most one real number is left."""
        low, high = self._sides
        return low is not None and high is not None and low[0] >= -high[0]

    def floats(self, as_written: bool) -> Span:
        """The floats inside, which may be none; `as_written` counts 0.1 as inside `x <= 0.1`."""
        ends = []
        for side in self._sides:
            end = -INF
            if side is not None:
                bound, strict = side
                below, end = enclose(bound)
                if as_written and not strict and abs(below) < INF and decimal(below) == bound:
                    end = below
                elif strict and end < INF and bound in (end, decimal(end)):
                    end = math.nextafter(end, INF)
            ends.append(end)
        return ends[0] + 0.0, 0.0 - ends[1]

    def snap(self, span: Span) -> Fraction:
        """The number in a bounded interval that a person is likeliest to have meant."""
        lo, hi = Fraction(span[0]), Fraction(span[1])
        for sign, side in zip((1, -1), self._sides, strict=True):
            if side is not None and not side[1] and lo <= sign * side[0] <= hi:
                return sign * side[0]
        ratio = simplest(lo, hi)
        scale = 1
        while scale <= ratio.denominator**2:
            if math.ceil(lo * scale) <= hi * scale and ratio.denominator > 1:
                return Fraction(math.ceil(lo * scale), scale)
            scale *= 10
        return ratio

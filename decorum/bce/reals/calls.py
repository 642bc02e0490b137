"""Nodes that apply a function or raise to a power."""

from __future__ import annotations

import math
from typing import Final, final

from mypy_extensions import i64

from decorum.bce.reals import functions
from decorum.bce.reals.interval import (
    Span,
    add,
    div,
    hull,
    magnitude,
    meet,
    middle,
    mul,
    mul_reverse,
    neg,
    power,
    power_reverse,
    scale,
    sub,
)
from decorum.bce.reals.nodes import Node, narrow, pass_on, settle
from decorum.bce.reals.rounding import INF

_WIDE: Final = 0.1  # relative; over a narrower interval the tangent is as good as the chord


@final
class Call(Node):
    """One of `functions` applied to a node."""

    def __init__(self, code: i64, exponent: Span, argument: Node) -> None:
        super().__init__([argument])
        self.code = code
        self.exponent = exponent
        self.argument = argument
        self.whole: i64 = int(exponent[0]) if code == functions.POWER else 0

    def forward(self) -> None:
        x = self.argument.value
        if self.whole > 0:
            self.value = power(x, self.whole)
        else:
            total = functions.is_defined_on(self.code, self.exponent, x)
            settle(self, functions.image(self.code, self.exponent, x), total)

    def backward(self) -> bool:
        x = self.argument.value
        return narrow(self.argument, functions.reverse(self.code, self.exponent, self.value, x))

    def differentiate(self) -> None:
        x = self.argument.value
        pass_on(self, self.argument, functions.slope(self.code, self.exponent, x, self.value))

    def relax(self) -> Span:
        code, exponent, x = self.code, self.exponent, self.argument.value
        if x[1] - x[0] == INF or not functions.is_defined_on(code, exponent, x):
            return self.value
        is_wide_power = self.whole > 2 and x[1] - x[0] > _WIDE * magnitude(x)
        slope, remainder = self._around_chord(x) if is_wide_power else self._around_tangent(x)
        if not remainder[1] - remainder[0] < self.value[1] - self.value[0]:
            return self.value
        pass_on(self, self.argument, (slope, slope))
        return remainder

    def _around_chord(self, x: Span) -> tuple[float, Span]:
        """For a whole power, the chord's slope; the remainder peaks at an end or at that slope."""
        degree = float(self.whole)
        rise = middle(power((x[1], x[1]), self.whole)) - middle(power((x[0], x[0]), self.whole))
        slope = rise / (x[1] - x[0])
        if not abs(slope) < INF:
            return 0.0, (-INF, INF)
        remainder = hull(self._off(slope, (x[0], x[0])), self._off(slope, (x[1], x[1])))
        lowered = div((slope, slope), (degree, degree))
        for side in (meet(x, (-INF, 0.0)), meet(x, (0.0, INF))):
            peak = power_reverse(lowered, self.whole - 1, side)
            if peak[0] <= peak[1]:
                remainder = hull(remainder, self._off(slope, peak))
        return slope, remainder

    def _around_tangent(self, x: Span) -> tuple[float, Span]:
        """The slope at the centre, and the remainder."""
        code, exponent = self.code, self.exponent
        centre = (middle(x), middle(x))
        at_centre = functions.image(code, exponent, centre)
        tangent = functions.slope(code, exponent, centre, at_centre)
        slope = middle(tangent)
        step = sub(x, centre)
        flat = add(sub(at_centre, scale(slope, centre)), mul(sub(tangent, (slope, slope)), step))
        bend = functions.bend(code, exponent, x, functions.image(code, exponent, x))
        if bend[0] >= 0.0 or bend[1] <= 0.0:
            # Convex or concave: between the tangent and the chord.
            ends = hull(self._off(slope, (x[0], x[0])), self._off(slope, (x[1], x[1])))
            return slope, hull(flat, ends)
        return slope, add(flat, mul(scale(0.5, bend), power(step, 2)))

    def _off(self, slope: float, x: Span) -> Span:
        return sub(functions.image(self.code, self.exponent, x), scale(slope, x))


@final
class Raise(Node):
    """`base ** exponent`, where a negative base needs a whole exponent."""

    def __init__(self, base: Node, exponent: Node) -> None:
        super().__init__([base, exponent])
        self.base = base
        self.exponent = exponent

    def forward(self) -> None:
        x, y = self.base.value, self.exponent.value
        value = functions.image(functions.REAL_POWER, y, x)
        lo, hi = _whole_numbers(y)
        if x[0] < 0.0 and lo <= hi:
            size = functions.image(functions.REAL_POWER, (lo, hi), neg(x))
            if lo < hi or lo % 2.0 == 0.0:
                value = hull(value, size)
            if lo < hi or lo % 2.0 == 1.0:
                value = hull(value, neg(size))
        whole = y[0] == y[1] == lo
        settle(self, value, (x[0] >= 0.0 or whole) and (y[0] >= 0.0 or x[0] > 0.0 or x[1] < 0.0))

    def backward(self) -> bool:
        y = self.exponent.value
        lo, hi = _whole_numbers(y)
        if y[0] == y[1] == lo and abs(lo) < 1e9:
            return narrow(self.base, power_reverse(self.value, i64(int(lo)), self.base.value))
        if lo > hi and not narrow(self.base, (0.0, INF)):
            return False
        x = self.base.value
        if not (x[0] > 0.0 or (x[0] == 0.0 and y[0] > 0.0 and x[1] > 0.0 and self.value[1] > 0.0)):
            return True
        product = functions.image(functions.LOG, y, self.value)
        if product[0] > product[1]:
            return False
        logarithm = mul_reverse(product, y, functions.image(functions.LOG, y, x))
        return (
            logarithm[0] <= logarithm[1]
            and narrow(self.base, functions.image(functions.EXP, y, logarithm))
            and narrow(self.exponent, mul_reverse(product, logarithm, y))
        )

    def differentiate(self) -> None:
        x, y = self.base.value, self.exponent.value
        by_base = by_exponent = (-INF, INF)
        if x[0] > 0.0:
            by_base = functions.slope(functions.REAL_POWER, y, x, self.value)
            by_exponent = mul(self.value, functions.image(functions.LOG, y, x))
        elif y[0] == y[1] == _whole_numbers(y)[0] and abs(y[0]) < 1e9:
            by_base = functions.slope(functions.POWER, y, x, self.value)
        pass_on(self, self.base, by_base)
        pass_on(self, self.exponent, by_exponent)


def _whole_numbers(a: Span) -> Span:
    """The hull of the whole numbers in `a`."""
    return (
        float(math.ceil(a[0])) if abs(a[0]) < 2.0**53 else a[0],
        float(math.floor(a[1])) if abs(a[1]) < 2.0**53 else a[1],
    )

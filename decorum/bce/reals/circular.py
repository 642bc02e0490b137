"""Sine, cosine and tangent of intervals, their inverses, and their reverses over every period."""

from __future__ import annotations

import math
from typing import Final

from mypy_extensions import i64

from decorum.bce.reals.interval import Span, add, least, meet, most, neg, scale
from decorum.bce.reals.rounding import INF, down

PI_BELOW: Final = 3.141592653589793
PI_ABOVE: Final = 3.1415926535897936
FAR: Final = 1e14  # beyond this, the quadrant of a float is not worked out


def _quadrant(x: float) -> i64:
    """The floor of `x / (pi / 2)`, exactly."""
    turns = x / (PI_BELOW / 2.0)
    nearest = i64(math.floor(turns + 0.5))
    offset = turns - float(nearest)
    if abs(offset) <= abs(turns) * 1e-15:
        # Too close to call: ask the function that changes sign here.
        offset = math.cos(x) if nearest & 1 else math.sin(x)
        if (nearest + 1) & 2:
            offset = -offset
    return nearest if offset >= 0.0 else nearest - 1


def _below(value: float) -> float:
    """A lower bound for a result of the C library, whose zeros are exact for these functions."""
    return down(value, 2.0) if value else 0.0


def _is_far(x: Span) -> bool:
    return x[0] < -FAR or x[1] > FAR


def wave(x: Span, cosine: bool) -> Span:
    """`sin(x)`, or `cos(x)`."""
    if x[1] - x[0] > 6.3 or (_is_far(x) and x[0] < x[1]):
        return -1.0, 1.0
    first = last = math.cos(x[0]) if cosine else math.sin(x[0])
    if x[0] < x[1]:
        last = math.cos(x[1]) if cosine else math.sin(x[1])
    lo = most(-1.0, _below(least(first, last)))
    hi = least(1.0, -_below(-most(first, last)))
    if x[0] < x[1]:
        shift: i64 = 1 if cosine else 0
        for crossed in range(_quadrant(x[0]) + shift + 1, _quadrant(x[1]) + shift + 1):
            if crossed & 3 == 1:
                hi = 1.0
            elif crossed & 3 == 3:
                lo = -1.0
    return lo, hi


def has_pole(x: Span) -> bool:
    """Whether `x` may hold an odd multiple of pi / 2."""
    if _is_far(x):
        return x[0] < x[1]
    return (_quadrant(x[0]) + 1) >> 1 != (_quadrant(x[1]) + 1) >> 1


def tan(x: Span) -> Span:
    """`tan(x)`."""
    if has_pole(x):
        return -INF, INF
    return _below(math.tan(x[0])), -_below(-math.tan(x[1]))


def asin(x: Span) -> Span:
    """`asin(x)` over the members of `x` in [-1, 1]."""
    lo, hi = meet(x, (-1.0, 1.0))
    return (INF, -INF) if lo > hi else (_below(math.asin(lo)), -_below(-math.asin(hi)))


def acos(x: Span) -> Span:
    """`acos(x)` over the members of `x` in [-1, 1]."""
    lo, hi = meet(x, (-1.0, 1.0))
    return (INF, -INF) if lo > hi else (_below(math.acos(hi)), -_below(-math.acos(lo)))


def atan(x: Span) -> Span:
    """`atan(x)`."""
    return _below(math.atan(x[0])), -_below(-math.atan(x[1]))


def _first_from(start: float, even: Span, odd: Span, odd_shift: i64) -> float:
    """A lower bound of the first point from `start` on in any branch.

    Branch k is `k * pi + even` for even k, and `(k + odd_shift) * pi + odd` for odd k. The
    branches are in increasing order, and branch k ends by `(k + 1) * pi`.
    """
    if abs(start) > FAR:
        return start
    branch = (_quadrant(start) >> 1) - 1
    while True:
        multiple = float(branch + odd_shift if branch & 1 else branch)
        lo, hi = add(scale(multiple, (PI_BELOW, PI_ABOVE)), odd if branch & 1 else even)
        if hi >= start:
            return most(start, lo)
        branch += 1


def sin_reverse(value: Span, x: Span) -> Span:
    """The members of `x` whose sine is in `value`."""
    angle = asin(value)
    if angle[0] > angle[1]:
        return angle
    return _first_from(x[0], angle, neg(angle), 0), -_first_from(-x[1], neg(angle), angle, 0)


def cos_reverse(value: Span, x: Span) -> Span:
    """The members of `x` whose cosine is in `value`."""
    angle = acos(value)
    if angle[0] > angle[1]:
        return angle
    return _first_from(x[0], angle, neg(angle), 1), -_first_from(-x[1], angle, neg(angle), 1)


def tan_reverse(value: Span, x: Span) -> Span:
    """The members of `x` whose tangent is in `value`."""
    angle = atan(value)
    return _first_from(x[0], angle, angle, 0), -_first_from(-x[1], neg(angle), neg(angle), 0)

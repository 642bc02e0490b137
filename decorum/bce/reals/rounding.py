"""Directed rounding by arithmetic, so that the process's rounding mode is never touched.

Assumed: IEEE 754 doubles with gradual underflow, and a C library whose `exp`, `log`, `pow` and
circular functions err by at most one ulp, and whose hyperbolic functions err by at most three.
"""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Final

INF: Final = 1e999
LARGEST: Final = 1.7976931348623157e308
SMALLEST: Final = 5e-324
EPSILON: Final = 2.220446049250313e-16  # |x| * EPSILON is between one and two ulps of x
NORMAL: Final = 1e-290  # no rounding error underflows above this


def down(x: float, ulps: float = 1.0) -> float:
    """A float at least `ulps` ulps below `x`, which may be the result of an overflow."""
    if x == INF:
        return LARGEST if ulps == 1.0 else LARGEST * (1.0 - ulps * EPSILON)
    return x - (abs(x) * (ulps * EPSILON) + (0.0 if abs(x) > NORMAL else ulps * SMALLEST))


def up(x: float, ulps: float = 1.0) -> float:
    """A float at least `ulps` ulps above `x`."""
    return -down(-x, ulps)


def add_down(a: float, b: float) -> float:
    """A lower bound of `a + b`, exact when the sum is a float. Neither may be +inf."""
    total = a + b
    if total - a == b and total - b == a:
        return total
    return LARGEST if total == INF else total - abs(total) * EPSILON


def add_up(a: float, b: float) -> float:
    """An upper bound of `a + b`. Neither may be -inf."""
    return -add_down(-a, -b)


def is_short(x: float) -> bool:
    """Whether `x` has at most 26 significant bits. The product of two such floats is exact."""
    shifted = x * 134217728.0
    return (x + shifted) - shifted == x


def mul_down(a: float, b: float) -> float:
    """A lower bound of `a * b`, where zero times infinity is zero."""
    product = a * b
    size = abs(product)
    if NORMAL < size < INF:
        return product if is_short(b) and is_short(a) else product - size * EPSILON
    if a == 0.0 or b == 0.0:
        return 0.0
    return _keep_sign(down(product, 1.0), (a > 0.0) == (b > 0.0))


def mul_up(a: float, b: float) -> float:
    """An upper bound of `a * b`."""
    return -mul_down(-a, b)


def div_down(a: float, b: float) -> float:
    """A lower bound of `a / b`; `b` is not zero, and at most one of the two is infinite."""
    if a == 0.0 or abs(b) == INF:
        return 0.0
    quotient = a / b
    if is_short(quotient) and is_short(b) and quotient * b == a and abs(a) > NORMAL:
        return quotient
    return _keep_sign(down(quotient, 1.0), (a > 0.0) == (b > 0.0))


def div_up(a: float, b: float) -> float:
    """An upper bound of `a / b`."""
    return -div_down(-a, b)


def _keep_sign(lower: float, positive: bool) -> float:
    return 0.0 if positive and lower < 0.0 else lower


def enclose(value: Fraction) -> tuple[float, float]:
    """The narrowest interval of floats around a rational."""
    try:
        nearest = value.numerator / value.denominator
    except OverflowError:
        return (LARGEST, INF) if value > 0 else (-INF, -LARGEST)
    error = Fraction(nearest) - value
    if error > 0:
        return math.nextafter(nearest, -INF), nearest
    if error < 0:
        return nearest, math.nextafter(nearest, INF)
    return nearest, nearest

"""Functions of one interval: image, reverse, domain and two derivatives of each.

A function is a code and an `exponent`, which only the two kinds of power read.
"""

from __future__ import annotations

import math
from typing import Final

from mypy_extensions import i64

from decorum.bce.reals import circular
from decorum.bce.reals.interval import (
    Span,
    absolute,
    absolute_reverse,
    add,
    div,
    least,
    meet,
    most,
    mul,
    neg,
    power,
    power_reverse,
    raised,
    root,
    scale,
    sub,
)
from decorum.bce.reals.rounding import INF, down, up

POWER: Final = 0  # a whole exponent
SIN: Final = 1
COS: Final = 2
EXP: Final = 3
ABS: Final = 4
ATAN: Final = 5
SINH: Final = 6
COSH: Final = 7
TANH: Final = 8
# These, and negative whole powers, are not defined everywhere.
SQRT: Final = 9
LOG: Final = 10
TAN: Final = 11
ASIN: Final = 12
ACOS: Final = 13
REAL_POWER: Final = 14  # an exponent that is not whole, of a base that is not negative


def _rising(code: i64, x: float) -> float:
    """A lower bound at `x` of EXP, SINH, TANH, or COSH where `x >= 0`."""
    if x == 0.0:
        return 1.0 if code in (EXP, COSH) else 0.0
    if code == EXP:
        return most(0.0, down(_exp(x), 2.0))
    return down(_hyperbolic(code, x), 4.0)


def _exp(x: float) -> float:
    return INF if x > 709.782712893384 else math.exp(x)


def _hyperbolic(code: i64, x: float) -> float:
    if code == TANH:
        return math.tanh(x)
    try:
        return math.sinh(x) if code == SINH else math.cosh(x)
    except OverflowError:
        return INF if x > 0.0 else -INF


def _log(x: Span) -> Span:
    if x[1] <= 0.0:
        return INF, -INF
    lo = -INF if x[0] <= 0.0 else math.log(x[0])
    hi = math.log(x[1])
    return down(lo, 2.0) if lo else 0.0, up(hi, 2.0) if hi else 0.0


def _real_power(x: Span, exponent: Span) -> Span:
    """`x ** exponent` over `x >= 0`. It is monotone in each, so the extremes are at corners."""
    if x[1] < 0.0 or (x[1] == 0.0 and exponent[1] < 0.0):
        return INF, -INF
    start = most(x[0], 0.0)
    a, b = raised(start, exponent[0]), raised(start, exponent[1])
    c, d = raised(x[1], exponent[0]), raised(x[1], exponent[1])
    lo = down(least(least(a, b), least(c, d)), 2.0)
    return most(0.0, lo), up(most(most(a, b), most(c, d)), 2.0)


def image(code: i64, exponent: Span, x: Span) -> Span:
    """The values of the function over the members of `x` at which it is defined."""
    if code == POWER:
        return power(x, i64(int(exponent[0])))
    if code <= COS:
        return circular.wave(x, code == COS)
    if code == EXP:
        return _rising(EXP, x[0]), up(_exp(x[1]), 2.0) if x[1] else 1.0
    if code == ABS:
        return absolute(x)
    if code == SQRT:
        return root(x, 2)
    if code == LOG:
        return _log(x)
    if code == SINH:
        return _rising(SINH, x[0]), -_rising(SINH, -x[1])
    if code == TANH:
        return meet((-1.0, 1.0), (_rising(TANH, x[0]), -_rising(TANH, -x[1])))
    if code == COSH:
        lo, hi = absolute(x)
        return most(1.0, _rising(COSH, lo)), up(_hyperbolic(COSH, hi), 4.0)
    if code == TAN:
        return circular.tan(x)
    if code == ATAN:
        return circular.atan(x)
    if code == REAL_POWER:
        return _real_power(x, exponent)
    return circular.asin(x) if code == ASIN else circular.acos(x)


def reverse(code: i64, exponent: Span, value: Span, x: Span) -> Span:
    """The members of `x` at which the function is defined and lies in `value`."""
    if code == POWER:
        return power_reverse(value, i64(int(exponent[0])), x)
    if code == SIN:
        return circular.sin_reverse(value, x)
    if code == COS:
        return circular.cos_reverse(value, x)
    if code == TAN:
        return circular.tan_reverse(value, x)
    if code == ABS:
        return absolute_reverse(value, x)
    lo, hi = value
    if code == COSH:
        if hi < 1.0:
            return INF, -INF
        return absolute_reverse((down(math.acosh(most(lo, 1.0)), 4.0), up(math.acosh(hi), 4.0)), x)
    return meet(x, _inverse(code, exponent, lo, hi))


def _inverse(code: i64, exponent: Span, lo: float, hi: float) -> Span:
    """The preimage of `(lo, hi)` under a one-to-one function."""
    if code == EXP:
        return _log((lo, hi))
    if code == LOG:
        return image(EXP, exponent, (lo, hi))
    if code == SQRT:
        return (INF, -INF) if hi < 0.0 else power((most(lo, 0.0), hi), 2)
    if code == REAL_POWER:
        return _real_power((lo, hi), div((1.0, 1.0), exponent))
    if code == SINH:
        return down(math.asinh(lo), 4.0), up(math.asinh(hi), 4.0)
    if code == TANH:
        if lo >= 1.0 or hi <= -1.0:
            return INF, -INF
        return (
            -INF if lo <= -1.0 else down(math.atanh(lo), 4.0),
            INF if hi >= 1.0 else up(math.atanh(hi), 4.0),
        )
    quarter = circular.PI_BELOW / 2.0
    if code == ATAN:
        if lo > quarter or hi < -quarter:
            return INF, -INF
        return (
            -INF if lo < -quarter else circular.tan((lo, lo))[0],
            INF if hi > quarter else circular.tan((hi, hi))[1],
        )
    limit = circular.PI_ABOVE
    angle = meet((lo, hi), (0.0, limit) if code == ACOS else (-limit / 2.0, limit / 2.0))
    return angle if angle[0] > angle[1] else circular.wave(angle, code == ACOS)


def is_defined_on(code: i64, exponent: Span, x: Span) -> bool:
    """Whether the function is certainly defined at every member of `x`."""
    if code == POWER:
        return exponent[0] >= 0.0 or x[0] > 0.0 or x[1] < 0.0
    if code == SQRT or (code == REAL_POWER and exponent[0] > 0.0):
        return x[0] >= 0.0
    if code in (LOG, REAL_POWER):
        return x[0] > 0.0
    if code == TAN:
        return not circular.has_pole(x)
    return code < SQRT or (x[0] >= -1.0 and x[1] <= 1.0)


def slope(code: i64, exponent: Span, x: Span, value: Span) -> Span:
    """The first derivative over `x`, where the function is defined and has the given value."""
    one = (1.0, 1.0)
    if code in (POWER, REAL_POWER):
        result = mul(exponent, _or_anything(image(code, sub(exponent, one), x)))
    elif code == SIN:
        result = circular.wave(x, True)
    elif code == COS:
        result = neg(circular.wave(x, False))
    elif code == EXP:
        result = value
    elif code == ABS:
        result = (1.0 if x[0] >= 0.0 else -1.0, -1.0 if x[0] < 0.0 and x[1] <= 0.0 else 1.0)
    elif code == SQRT:
        result = div((0.5, 0.5), value)
    elif code == LOG:
        result = div(one, x)
    elif code in (SINH, COSH):
        result = image(SINH + COSH - code, exponent, x)
    elif code == TANH:
        result = sub(one, power(value, 2))
    elif code == TAN:
        result = add(one, power(value, 2))
    elif code == ATAN:
        result = div(one, add(one, power(x, 2)))
    else:
        cosine = _or_anything(root(sub(one, power(x, 2)), 2))
        result = div(one if code == ASIN else neg(one), cosine)
    return _or_anything(result)


def bend(code: i64, exponent: Span, x: Span, value: Span) -> Span:
    """The second derivative over `x`, where the function is defined and has the given value."""
    if code in (POWER, REAL_POWER):
        lowered = _or_anything(image(code, sub(exponent, (2.0, 2.0)), x))
        return mul(mul(exponent, sub(exponent, (1.0, 1.0))), lowered)
    if code <= COS:
        return neg(value)
    if code in (EXP, SINH, COSH):
        return value
    if code == ABS:
        return 0.0, INF
    first = slope(code, exponent, x, value)
    if code == SQRT:
        return scale(-2.0, power(first, 3))
    if code == LOG:
        return neg(power(first, 2))
    if code in (TAN, TANH):
        return scale(2.0 if code == TAN else -2.0, mul(value, first))
    if code == ATAN:
        return scale(-2.0, mul(x, power(first, 2)))
    return mul(x, power(first, 3))


def _or_anything(a: Span) -> Span:
    """A derivative that does not exist anywhere in the interval says nothing."""
    return (-INF, INF) if a[0] > a[1] else a

"""Outward-rounded interval arithmetic: the four operations and integer powers, with reverses.

An interval is a pair `(lo, hi)` of floats standing for a closed set of reals, so an infinite bound
is never a member. It is empty when `lo > hi`; results may be empty, operands may not. A reverse
takes the result, then the other operands, then the operand that it narrows.
"""

from __future__ import annotations

import math

from mypy_extensions import i64

from decorum.bce.reals.rounding import (
    INF,
    NORMAL,
    add_down,
    add_up,
    div_down,
    div_up,
    down,
    is_short,
    mul_down,
    mul_up,
    up,
)

Span = tuple[float, float]


def least(a: float, b: float) -> float:
    """The builtin `min`, in a form that compiles to one instruction."""
    return a if a < b else b


def most(a: float, b: float) -> float:
    """The builtin `max`, in a form that compiles to one instruction."""
    return a if a > b else b


def meet(a: Span, b: Span) -> Span:
    """The intersection."""
    return most(a[0], b[0]), least(a[1], b[1])


def hull(a: Span, b: Span) -> Span:
    """The narrowest interval around two, either of which may be empty."""
    if a[0] > a[1]:
        return b
    if b[0] > b[1]:
        return a
    return least(a[0], b[0]), most(a[1], b[1])


def magnitude(a: Span) -> float:
    """The largest absolute value."""
    return most(-a[0], a[1])


def middle(a: Span) -> float:
    """A finite member: the midpoint, or the member nearest zero if there is no midpoint."""
    if a[0] == -INF or a[1] == INF:
        return least(most(0.0, a[0]), a[1])
    return least(most(0.5 * a[0] + 0.5 * a[1], a[0]), a[1])


def neg(a: Span) -> Span:
    """`-a`."""
    return -a[1], -a[0]


def add(a: Span, b: Span) -> Span:
    """`a + b`."""
    return add_down(a[0], b[0]), add_up(a[1], b[1])


def sub(a: Span, b: Span) -> Span:
    """`a - b`."""
    return add_down(a[0], -b[1]), add_up(a[1], -b[0])


def scale(factor: float, a: Span) -> Span:
    """`factor * a`."""
    if factor < 0.0:
        return mul_down(factor, a[1]), mul_up(factor, a[0])
    return mul_down(factor, a[0]), mul_up(factor, a[1])


def mul(a: Span, b: Span) -> Span:
    """`a * b`."""
    a_lo, a_hi = a
    b_lo, b_hi = b
    if a_hi <= 0.0:
        a_lo, a_hi, b_lo, b_hi = -a_hi, -a_lo, -b_hi, -b_lo
    if a_lo >= 0.0:
        return (
            mul_down(a_lo if b_lo >= 0.0 else a_hi, b_lo),
            mul_up(a_hi if b_hi >= 0.0 else a_lo, b_hi),
        )
    return (
        least(mul_down(a_lo, b_hi), mul_down(a_hi, b_lo)),
        most(mul_up(a_lo, b_lo), mul_up(a_hi, b_hi)),
    )


def _div_by_positive(a: Span, lo: float, hi: float) -> Span:
    """`a / b` over the positive members of `b = (lo, hi)`."""
    if hi <= 0.0:
        return INF, -INF
    if lo <= 0.0:
        return (
            div_down(a[0], hi) if a[0] >= 0.0 else -INF,
            div_up(a[1], hi) if a[1] <= 0.0 else INF,
        )
    return div_down(a[0], hi if a[0] >= 0.0 else lo), div_up(a[1], lo if a[1] >= 0.0 else hi)


def div(a: Span, b: Span) -> Span:
    """`a / b` over the members of `b` other than zero."""
    if b[0] >= 0.0:
        return _div_by_positive(a, b[0], b[1])
    return hull(_div_by_positive(neg(a), -b[1], -b[0]), _div_by_positive(a, b[0], b[1]))


def mul_reverse(product: Span, b: Span, x: Span) -> Span:
    """The members of `x` that give a member of `product` when multiplied by a member of `b`."""
    if product[0] <= 0.0 <= product[1] and b[0] <= 0.0 <= b[1]:
        return x
    return hull(
        meet(x, _div_by_positive(product, b[0], b[1])),
        meet(x, _div_by_positive(neg(product), -b[1], -b[0])),
    )


def absolute(a: Span) -> Span:
    """`abs(a)`."""
    return most(0.0, most(a[0], -a[1])), magnitude(a)


def absolute_reverse(size: Span, x: Span) -> Span:
    """The members of `x` whose absolute value is in `size`, which may be empty."""
    positive = (most(size[0], 0.0), size[1])
    return hull(meet(x, positive), meet(x, neg(positive)))


def raised(base: float, exponent: float) -> float:
    """`base ** exponent` within an ulp, for `base >= 0`, with infinity in place of errors."""
    if base == 0.0 and exponent < 0.0:
        return INF
    try:
        return math.pow(base, exponent)
    except OverflowError:
        return INF


def _power_of_positive(a: Span, n: i64) -> Span:
    lo, hi = a
    if lo > hi or (n < 0 and hi == 0.0):
        return INF, -INF
    if n == 2:
        return mul_down(lo, lo), mul_up(hi, hi)
    if n == 3:
        return mul_down(mul_down(lo, lo), lo), mul_up(mul_up(hi, hi), hi)
    if n < 0:
        lo, hi = hi, lo
    exponent = float(n)
    upper = 0.0 if n > 0 and hi == 0.0 else up(raised(hi, exponent), 2.0)
    return most(0.0, down(raised(lo, exponent), 2.0)), upper


def power(a: Span, n: i64) -> Span:
    """`a ** n`, without zero where `n` is negative."""
    if n == 0:
        return 1.0, 1.0
    if n == 1:
        return a
    if n & 1 == 0:
        return _power_of_positive(absolute(a), n)
    return hull(
        _power_of_positive((most(a[0], 0.0), a[1]), n),
        neg(_power_of_positive((most(-a[1], 0.0), -a[0]), n)),
    )


def _root(x: float, n: i64) -> float:
    """The n-th root of `x >= 0` within two ulps."""
    if x == 0.0 or x == INF or n == 1:
        return x
    if n == 2:
        return math.sqrt(x)
    degree = float(n)
    if n > 900:
        return math.pow(x, 1.0 / degree)
    factor = 1.0
    if x < NORMAL or x > 1.0 / NORMAL:
        mantissa, exponent = math.frexp(x)
        whole = int(exponent / degree)
        x = math.ldexp(mantissa, exponent - whole * int(n))
        factor = math.ldexp(1.0, whole)
    # The error of 1/n is magnified by log(x); one Newton step takes that out.
    guess = math.pow(x, 1.0 / degree)
    return factor * (guess - guess * ((math.pow(guess, degree) - x) / x / degree))


def _is_root(candidate: float, n: i64, x: float) -> bool:
    """Whether a computed n-th root of `x` is plainly exact."""
    if candidate == 0.0:
        return True
    if n > 3 or not is_short(candidate):
        return False
    lo, hi = _power_of_positive((candidate, candidate), n)
    return lo == x == hi


def root(a: Span, n: i64) -> Span:
    """The non-negative numbers whose n-th power is in `a`; `n` is not zero."""
    if a[1] < 0.0:
        return INF, -INF
    degree = -n if n < 0 else n
    lo = _root(most(a[0], 0.0), degree)
    hi = _root(a[1], degree)
    if degree > 1:
        ulps = 1.0 if degree == 2 else 2.0
        lo = lo if _is_root(lo, degree, a[0]) else down(lo, ulps)
        hi = hi if _is_root(hi, degree, a[1]) else up(hi, ulps)
    return _div_by_positive((1.0, 1.0), lo, hi) if n < 0 else (lo, hi)


def power_reverse(result: Span, n: i64, x: Span) -> Span:
    """The members of `x` whose n-th power is in `result`."""
    if n == 0:
        return x if result[0] <= 1.0 <= result[1] else (INF, -INF)
    if n & 1 == 0:
        return absolute_reverse(root(result, n), x)
    return hull(meet(x, root(result, n)), meet(x, neg(root(neg(result), n))))

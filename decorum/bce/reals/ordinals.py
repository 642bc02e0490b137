"""Reals as the kernel's integers.

The real line is cut into pieces, numbered in order from the piece 0. An even ordinal is the float
with those bits; an odd one is the open gap between its two neighbours. So the negation of
`ordinal >= k` is exactly `ordinal <= k - 1`, and clauses and explanations need not know of reals.
"""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Final

from mypy_extensions import i64

from decorum.bce.reals.interval import Span
from decorum.bce.reals.rounding import INF, down, enclose
from decorum.kernel.store import Store
from decorum.kernel.variable import Var

_HIDDEN_BIT: Final = 1 << 52
_INFINITE: Final = 0x7FF << 52
_ULPS: Final = [math.ldexp(1.0, max(exponent, 1) - 1075) for exponent in range(0x7FF)]


def ordinal(x: float) -> i64:
    """The piece that holds `x`."""
    size = abs(x)
    bits: i64 = _INFINITE
    if size < INF:
        exponent: i64 = 1
        step: i64 = 1024
        while step:
            if exponent + step < 0x7FF and _ULPS[exponent + step] * 2.0**52 <= size:
                exponent += step
            step >>= 1
        bits = ((exponent - 1) << 52) + i64(int(size / _ULPS[exponent]))
    return -bits if x < 0.0 else bits


def ordinal_of_rational(value: Fraction) -> int:
    """The piece that holds a rational."""
    below, above = enclose(value)
    return ordinal(below) if ordinal(below) & 1 else ordinal(above)


def infimum(piece: i64) -> float:
    """The float at which a piece starts."""
    even = piece & ~1
    bits = -even if even < 0 else even
    exponent = bits >> 52
    size = INF
    if bits < _INFINITE:
        size = (
            float((bits & (_HIDDEN_BIT - 1)) + (_HIDDEN_BIT if exponent else 0)) * _ULPS[exponent]
        )
    return -size if even < 0 else size


def to_float(variable: Var, bound: i64) -> float:
    """The bound of either view of a variable, real or not, as a float that is no greater."""
    if variable.is_real:
        return infimum(bound)
    return float(bound) if -_HIDDEN_BIT <= bound <= _HIDDEN_BIT else down(float(bound), 1.0)


def to_bound(variable: Var, x: float) -> i64:
    """The bound that says of either view of a variable that it is at least `x`."""
    if variable.is_real:
        return ordinal(x)
    return i64(math.ceil(x if abs(x) < 2.0**62 else math.copysign(2.0**62, x)))


def span_of(store: Store, variable: Var) -> Span:
    """The variable's current bounds."""
    view = variable.view
    return to_float(variable, store.bound[view]), 0.0 - to_float(variable, store.bound[view ^ 1])

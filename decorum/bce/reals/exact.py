"""The value of a formula in rational arithmetic: it settles what rounding leaves open.

Not compiled.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from fractions import Fraction
from typing import Any, Final

from decorum.bce.reals import formula as steps
from decorum.bce.reals import functions
from decorum.bce.reals.formula import Formula, exact_power

UNDEFINED: Final = "undefined"
UNKNOWN: Final = "unknown"  # irrational, or too large to work out

_MOST_BITS: Final = 1 << 16

# For each transcendental function, the one rational argument that gives a rational value.
_RATIONAL_POINTS: Final = {
    functions.SIN: (0, 0),
    functions.COS: (0, 1),
    functions.TAN: (0, 0),
    functions.ASIN: (0, 0),
    functions.ACOS: (1, 0),
    functions.ATAN: (0, 0),
    functions.SINH: (0, 0),
    functions.COSH: (0, 1),
    functions.TANH: (0, 0),
    functions.EXP: (0, 1),
    functions.LOG: (1, 0),
}


def exact_value(formula: Formula, point: Mapping[int, Fraction]) -> Fraction | str:
    """The value at `point`, which maps the keys of variables to values; or why there is none."""
    values: list[Fraction | str] = []
    for kind, operands, data in formula:
        given = [values[operand] for operand in operands]
        known = [value for value in given if isinstance(value, Fraction)]
        value: Fraction | str
        if kind == steps.VARIABLE:
            value = point[data]
        elif kind == steps.CHOICE:
            value = index = given[0]
            if isinstance(index, Fraction):
                value = given[1 + int(index)] if 0 <= index < len(given) - 1 else UNDEFINED
        elif len(known) < len(given):
            value = UNDEFINED if UNDEFINED in given else UNKNOWN
        else:
            value = _apply(kind, known, data)
        if isinstance(value, Fraction) and _bits(value) > _MOST_BITS:
            value = UNKNOWN
        values.append(value)
    return values[-1]


def is_rational(formula: Formula) -> bool:
    """Whether `exact_value` knows the formula wherever its variables are 64-bit integers."""
    bits: list[int] = []
    for kind, operands, data in formula:
        size = sum([bits[operand] for operand in operands])
        if kind == steps.SUM:
            size += sum([_bits(Fraction(number)) + 1 for number in data])
        elif kind == steps.CALL and data[0] in (functions.POWER, functions.ABS):
            size *= max(1, abs(int(data[1])))
        elif kind in (steps.CALL, steps.RAISE, steps.PI):
            return False
        bits.append(min(size or 64, _MOST_BITS))
    return 8 * max(bits) < _MOST_BITS


def _bits(value: Fraction) -> int:
    return value.numerator.bit_length() + value.denominator.bit_length()


def _apply(kind: str, values: list[Fraction], data: Any) -> Fraction | str:
    if kind == steps.SUM:
        return Fraction(data[0] + sum([w * v for w, v in zip(data[1:], values, strict=True)]))
    if kind == steps.PRODUCT:
        return values[0] * values[1]
    if kind == steps.QUOTIENT:
        return values[0] / values[1] if values[1] else UNDEFINED
    if kind == steps.MAXIMUM:
        return max(values)
    if kind == steps.RAISE:
        return _power(values[0], values[1])
    if kind == steps.PI:
        return UNKNOWN
    code, exponent = data
    if code == functions.ABS:
        return abs(values[0])
    if code not in _RATIONAL_POINTS:
        return _power(values[0], Fraction(1, 2) if code == functions.SQRT else exponent)
    argument, result = _RATIONAL_POINTS[code]
    if values[0] == argument:
        return Fraction(result)
    return UNDEFINED if code == functions.LOG and values[0] <= 0 else UNKNOWN


def _power(base: Fraction, exponent: Fraction) -> Fraction | str:
    if (base == 0 and exponent < 0) or (base < 0 and exponent.denominator != 1):
        return UNDEFINED
    if base in (0, 1) and exponent:
        return base
    if exponent.denominator == 2:
        root = Fraction(math.isqrt(base.numerator), math.isqrt(base.denominator))
        if root * root == base:
            base, exponent = root, 2 * exponent
    result = exact_power(base, exponent)
    return UNKNOWN if result is None else result


def simplest(lo: Fraction, hi: Fraction) -> Fraction:
    """The rational of least denominator between `lo` and `hi`, both included."""
    if lo <= 0 <= hi:
        return Fraction(0)
    sign = 1 if lo > 0 else -1
    lo, hi = sorted((sign * lo, sign * hi))
    # Follow the continued fraction that the two ends share.
    top, bottom, last_top, last_bottom = 1, 0, 0, 1
    while math.ceil(lo) > hi:
        whole = math.floor(lo)
        top, last_top = whole * top + last_top, top
        bottom, last_bottom = whole * bottom + last_bottom, bottom
        lo, hi = 1 / (hi - whole), 1 / (lo - whole)
    whole = math.ceil(lo)
    return Fraction(sign * (whole * top + last_top), whole * bottom + last_bottom)

"""Single numbers. Rational constants are folded exactly; anything else stays an expression."""

import math
import operator
import struct
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from typing import Any

from decorum import expressions as dc
from decorum.errors import ModelError
from decorum.expressions import Expr
from decorum.lowering.enclosure import enclose

# Folding stops where a numerator or a denominator would no longer fit a float.
_MOST_BITS = 1000
# No root can be proven on the seam itself, so it lies at no round number.
_ASINH_SEAM = -0.7390851


@dataclass(frozen=True, eq=False)
class Span:
    """An interval `[low, high]`."""

    low: "Scalar"
    high: "Scalar"


Scalar = Fraction | Expr | Span | float
"""A float is always an infinity, which only a bound can be."""

OPERATORS: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "=": operator.eq,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


def _asinh(x: Expr) -> Expr:
    """Either form holds everywhere, but far on the other side of 0 it cancels to nothing."""
    root = dc.sqrt(x**2 + 1)
    return dc.if_then_else(x >= _ASINH_SEAM, dc.log(x + root), -dc.log(root - x))


FUNCTIONS: dict[str, Callable[[Expr], Expr]] = {
    "abs": abs,
    "sqr": lambda x: x**2,
    "sqrt": dc.sqrt,
    "exp": dc.exp,
    "ln": dc.log,
    "log": dc.log,
    "sin": dc.sin,
    "cos": dc.cos,
    "tan": dc.tan,
    "asin": dc.asin,
    "acos": dc.acos,
    "atan": dc.atan,
    "sinh": dc.sinh,
    "cosh": dc.cosh,
    "tanh": dc.tanh,
    "asinh": _asinh,
    "acosh": lambda x: dc.log(x + dc.sqrt(x - 1) * dc.sqrt(x + 1)),
    "atanh": lambda x: dc.log((1 + x) / (1 - x)) / 2,
}


def _shown(number: float) -> Fraction:
    """What a float stands for in a model."""
    return Fraction(repr(number))


def _bits(number: Fraction) -> int:
    return max(number.numerator.bit_length(), number.denominator.bit_length())


def _decimal(number: Fraction) -> Expr:
    """A decimal, as the sum of as many floats as its digits need."""
    terms: list[Expr] = []
    while number or not terms:
        term = float(number) if abs(number) < 1e308 else math.inf
        if math.isinf(term) or (number and not term):
            raise ModelError("a number here is beyond the range of floating point")
        terms.append(dc.as_expr(term))
        number -= _shown(term)
    return reduce(operator.add, terms)


def expression(value: Scalar) -> Expr:
    """A real expression of exactly this value."""
    if isinstance(value, Expr):
        return value
    if isinstance(value, Span):
        raise ModelError("arithmetic on an interval is not supported; make it a variable")
    if isinstance(value, float):
        raise ModelError("oo can only be a bound of an interval")
    if pow(10, value.denominator.bit_length(), value.denominator) == 0:
        return _decimal(value)
    return _decimal(Fraction(value.numerator)) / _decimal(Fraction(value.denominator))


def from_bits(digits: str) -> Scalar:
    """The float that has these hexadecimal bits, exactly."""
    if len(digits) > 16:
        raise ModelError("a float has 16 hexadecimal digits")
    number: float = struct.unpack(">d", bytes.fromhex(digits.zfill(16)))[0]
    if math.isnan(number):
        raise ModelError("these bits are not a number")
    return number if math.isinf(number) else Fraction(number)


def ball(centre: Scalar, radius: Scalar) -> Scalar:
    """The interval `<centre, radius>`."""
    if not isinstance(radius, Fraction) or radius < 0:
        raise ModelError("the radius of a ball is a number, 0 or more")
    low, high = (centre.low, centre.high) if isinstance(centre, Span) else (centre, centre)
    return Span(combine("-", low, radius), combine("+", high, radius)) if radius else centre


def negative(value: Scalar) -> Scalar:
    """`-value`."""
    return -(expression(value) if isinstance(value, Span) else value)


def combine(op: str, left: Scalar, right: Scalar) -> Scalar:
    """`left op right`, for the four arithmetic operators."""
    if isinstance(right, Fraction):
        if op == "/" and right == 0:
            raise ModelError("division by zero")
        if isinstance(left, Fraction):
            exact: Fraction = OPERATORS[op](left, right)
            if _bits(exact) <= _MOST_BITS:
                return exact
    result: Expr = OPERATORS[op](expression(left), expression(right))
    return result


def power(base: Scalar, exponent: Scalar) -> Scalar:
    """`base ^ exponent`. A whole exponent stays whole, so that the base may be negative."""
    if not isinstance(exponent, Fraction) or exponent.denominator != 1:
        return expression(base) ** expression(exponent)
    whole = abs(exponent.numerator)
    result: Scalar
    if isinstance(base, Fraction) and (_bits(base) * whole <= _MOST_BITS or base in (-1, 0, 1)):
        result = base**whole
    else:
        result = expression(base) ** whole
    return result if exponent >= 0 else combine("/", Fraction(1), result)


def extreme(name: str, values: Sequence[Scalar]) -> Scalar:
    """The "min" or "max" of the values."""
    numbers = [value for value in values if isinstance(value, Fraction)]
    if len(numbers) == len(values):
        return min(numbers) if name == "min" else max(numbers)
    return (dc.minimum if name == "min" else dc.maximum)(map(expression, values))


def relation(op: str, left: Scalar, right: Scalar) -> Expr:
    """The constraint `left op right`. To equal an interval is to lie in it."""
    if op not in ("=", "in") or not isinstance(right, Span):
        result: Expr = OPERATORS["=" if op == "in" else op](expression(left), expression(right))
        return result
    sides = [(">=", right.low, -math.inf), ("<=", right.high, math.inf)]
    return dc.all_of(
        relation(side, left, end)
        for side, end, no_end in sides
        if not (isinstance(end, float) and end == no_end)
    )


def outward(value: Scalar, direction: float) -> float:
    """A bound for a variable: the constant itself, or just beyond it towards this infinity."""
    if isinstance(value, float):
        return value
    exact = expression(value)
    if isinstance(value, Fraction):
        bound = float(value)
        return bound if _shown(bound) == value else math.nextafter(bound, direction)
    enclosure = enclose(exact, lambda variable: None)
    if enclosure is None:
        raise ModelError("this bound is undefined")
    return math.nextafter(enclosure.max if direction > 0 else enclosure.min, direction)

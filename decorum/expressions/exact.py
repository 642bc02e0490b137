"""Exact numbers: what a constant stands for, and the form in which a user reads a total.

`fractions` and `decimal` are loaded only by a model that has such numbers.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from decorum.expressions.domain import Interval
from decorum.expressions.node import REAL, Expr
from decorum.expressions.walk import postorder

if TYPE_CHECKING:
    from decimal import Decimal
    from fractions import Fraction

_RATIONAL = {"add", "sub", "neg", "mul", "div", "abs", "min", "max", "ite", "element", "value_or"}


def exact(number: Any) -> Fraction:
    """The value of a finite number. A float stands for the decimal that it shows."""
    from fractions import Fraction

    return Fraction(repr(number)) if isinstance(number, float) else Fraction(number)


def is_infinite(node: Expr) -> bool:
    return node.op == "const" and isinstance(node.data, float) and math.isinf(node.data)


def is_rational(expr: Expr) -> bool:
    """Whether fractions can compute all of `expr`: it has no real variable or function."""
    return all(node.sort is not REAL or _keeps_fractions(node) for node in postorder(expr))


def _keeps_fractions(node: Expr) -> bool:
    if node.op == "pow":
        power = node.args[1]
        if power.op == "const" and not is_infinite(power):
            return exact(power.data).denominator == 1
        return power.sort is not REAL
    return node.op in _RATIONAL or (node.op == "const" and not is_infinite(node))


def real_operands(node: Expr) -> Sequence[Expr]:
    """For walks that stop at integers and Booleans."""
    return node.args if node.sort is REAL else ()


def as_read(total: Fraction | int, exprs: Iterable[Expr]) -> Any:
    """A total of these expressions, in the kind of number that they were written with.

    That is a `Fraction` if they hold one; else a `Decimal` if they hold one, and one can show the
    total; else an `Interval` if they hold a float or a division; else an `int`.
    """
    reals = [expr for expr in exprs if expr.sort is REAL]
    if not reals and total.denominator == 1:
        return int(total)
    from decimal import Decimal
    from fractions import Fraction

    nodes = (node for expr in reals for node in postorder(expr, real_operands))
    constants = [node.data for node in nodes if node.op == "const"]
    if any(isinstance(constant, Fraction) for constant in constants):
        return Fraction(total)
    places = [-int(c.as_tuple().exponent) for c in constants if isinstance(c, Decimal)]
    if places:
        return _as_decimal(Fraction(total), max(0, *places))
    return Interval._around(Fraction(total))


def _as_decimal(total: Fraction, places: int) -> Decimal | Fraction:
    """With at least that many places. No context rounds it, so a third stays a fraction."""
    from decimal import Decimal

    if pow(10, total.denominator.bit_length(), total.denominator):
        return total
    shifted = total * 10**places
    while shifted.denominator > 1:
        shifted, places = shifted * 10, places + 1
    sign, digits, _ = Decimal(shifted.numerator).as_tuple()
    return Decimal((sign, digits, -places))

"""Exact fractions of integer expressions, so that decimal attributes need no real variable."""

import math
import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from decorum.errors import ModelError
from decorum.expressions import REAL, Expr, as_expr, if_then_else, total

Whole = Expr | int

COMPARE: dict[str, Callable[[Any, Any], Any]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


def _times(a: Whole, b: Whole) -> Whole:
    if isinstance(b, int):
        a, b = b, a
    if isinstance(a, int) and a == 1:
        return b
    product = a * b
    if isinstance(product, int) and product.bit_length() > 4096:
        raise ModelError("the numbers in this constraint grow too large")
    return product


def _is_whole_sum(side: Whole) -> bool:
    return isinstance(side, int) or (side.op in ("add", "mul") and side.sort is not REAL)


@dataclass(frozen=True, eq=False)
class Ratio:
    """`top / bottom`, where `bottom` is positive wherever no divisor is zero."""

    top: Whole
    bottom: Whole = 1

    @staticmethod
    def weighted(terms: Sequence[tuple[Fraction, Expr]]) -> "Ratio":
        """The sum of the weights of the Booleans that hold."""
        scale = math.lcm(*(weight.denominator for weight, _ in terms))
        return Ratio(total([int(weight * scale) * term for weight, term in terms]), scale)

    def __neg__(self) -> "Ratio":
        return Ratio(-self.top, self.bottom)

    def __add__(self, other: "Ratio") -> "Ratio":
        mine, theirs, bottom = self._aligned(other)
        return Ratio(mine + theirs, bottom)

    def __sub__(self, other: "Ratio") -> "Ratio":
        mine, theirs, bottom = self._aligned(other)
        return Ratio(mine - theirs, bottom)

    def __mul__(self, other: "Ratio") -> "Ratio":
        return Ratio(_times(self.top, other.top), _times(self.bottom, other.bottom))

    def __truediv__(self, other: "Ratio") -> "Ratio":
        """The quotient, which means nothing where `other.top` is zero."""
        if isinstance(other.top, int):
            signed = -other.bottom if other.top < 0 else other.bottom
            return self * Ratio(signed, abs(other.top) or 1)
        signed = if_then_else(other.top < 0, -other.bottom, other.bottom)
        return self * Ratio(signed, abs(other.top))

    def floor(self) -> "Ratio":
        """The greatest integer that is not above it."""
        return Ratio(self.top // self.bottom)

    def compare(self, comparison: str, other: "Ratio") -> Expr:
        """The Boolean `self comparison other`."""
        mine, theirs, bottom = self._aligned(other)
        sides: list[Any] = [mine, theirs]
        if isinstance(bottom, int) and bottom > 1 and all(map(_is_whole_sum, sides)):
            # The same integers are solved, but explanations show the file's own amounts.
            sides = [side * Fraction(1, bottom) for side in sides]
        return as_expr(COMPARE[comparison](*sides))

    def _aligned(self, other: "Ratio") -> tuple[Whole, Whole, Whole]:
        """Both tops over a common bottom, and that bottom."""
        mine, theirs = other.bottom, self.bottom
        if isinstance(mine, int) and isinstance(theirs, int):
            common = math.gcd(mine, theirs)
            mine, theirs = mine // common, theirs // common
        return _times(self.top, mine), _times(other.top, theirs), _times(self.bottom, mine)

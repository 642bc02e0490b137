"""Whole numbers in the proportions of a `FloatSum`'s weights."""

import math
from collections.abc import Sequence
from fractions import Fraction

_ROOM = 2**60  # for the whole sum, within the model's limit on integers
_LARGEST_DENOMINATOR = 10**6


def whole_weights(weights: Sequence[float], sizes: Sequence[int]) -> list[int]:
    """Exact where the sum fits, given the largest size of each term; else rounded until it does."""
    if not all(map(math.isfinite, weights)):
        raise ValueError("the weights of a FloatSum must be finite")
    exact = [_meant(weight) for weight in weights]
    reach = sum(abs(weight) * max(size, 1) for weight, size in zip(exact, sizes, strict=True))
    scale = Fraction(math.lcm(*(weight.denominator for weight in exact)))
    if reach * scale > _ROOM:
        scale = Fraction(_ROOM, reach)
    return [round(weight * scale) for weight in exact]


def _meant(weight: float) -> Fraction:
    """A simple fraction such as 1/3 if the float is nearest to one, else the decimal it shows."""
    simple = Fraction(weight).limit_denominator(_LARGEST_DENOMINATOR)
    return simple if float(simple) == weight else Fraction(repr(weight))

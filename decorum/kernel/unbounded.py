"""Multiplication of integers that may be large, for compiled code."""

from operator import mul
from typing import Final

_ONE_DIGIT: Final = 1 << 30  # of a CPython integer


def times(first: int, second: int) -> int:
    """`first * second`, which a signal can interrupt.

    CPython runs signal handlers inside a long multiplication. mypyc's own `*` takes the
    KeyboardInterrupt for a lack of memory, and aborts the process; a call passes it on.
    """
    if -_ONE_DIGIT < first < _ONE_DIGIT and -_ONE_DIGIT < second < _ONE_DIGIT:
        return first * second
    product: int = mul(first, second)
    return product

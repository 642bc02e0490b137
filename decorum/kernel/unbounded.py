"""Multiplication of integers that may be large, for compiled code."""


def times(first: int, second: int) -> int:
    """`first * second`, which does not wrap even where an argument is an `i64`."""
    return first * second

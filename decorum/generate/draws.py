"""Seeded randomness, and checks on the generators' parameters."""

import math
from collections.abc import Sequence
from numbers import Integral, Real
from random import Random
from typing import TypeVar

from decorum.errors import ModelError

T = TypeVar("T")


def stream(purpose: str, seed: int) -> Random:
    """Random numbers that are the same in every process, and unrelated between purposes."""
    check_counts(-math.inf, seed=seed)
    return Random(f"{purpose} {seed}")


def nearest(amount: float) -> int:
    """The nearest whole number, with halves going up."""
    return math.floor(amount + 0.5)


def choose(random: Random, items: Sequence[T], count: int, what: str) -> list[T]:
    """`count` different items, in their original order."""
    check_counts(0, count=count)
    if count > len(items):
        raise ModelError(f"cannot choose {count} {what}: there are only {len(items)}")
    return [items[index] for index in sorted(random.sample(range(len(items)), count))]


def check_counts(least: float, **counts: int) -> None:
    """Refuse a parameter that is not a whole number of at least `least`."""
    for name, count in counts.items():
        if not isinstance(count, Integral):
            raise ModelError(f"{name} must be a whole number, not {count!r}")
        if count < least:
            raise ModelError(f"{name} must be at least {least}, not {count}")


def check_shares(**shares: float) -> None:
    """Refuse a parameter outside 0..1."""
    for name, share in shares.items():
        if not isinstance(share, Real) or not 0 <= share <= 1:
            raise ModelError(f"{name} must be between 0 and 1, not {share!r}")

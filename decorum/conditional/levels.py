"""Degrees of preference as integers, and what every rule that rates values has in common."""

import struct
from typing import Final

from mypy_extensions import i64

from decorum.kernel.rule import Rule
from decorum.kernel.store import Store
from decorum.kernel.variable import ON_CHANGE, ON_LOW, Var


def level_of(degree: float) -> int:
    """A degree in 0..1 as an integer of the same order: the bits of its float."""
    level: int = struct.unpack("q", struct.pack("d", degree + 0.0))[0]
    return level


def degree_at(level: int) -> float:
    degree: float = struct.unpack("d", struct.pack("q", level))[0]
    return degree


BEST: Final = 0x3FF0000000000000  # the level of 1.0
FORBIDDEN: Final = -1  # below the level of 0.0, so never reached


class Rating(Rule):
    """The variable `level` is at most the level of the values that the others take.

    So its lower bound forbids the values rated below it, and the rule fails once the best rating
    that remains is too low. The rated variables are listed.
    """

    def __init__(self, level: Var, rated: list[Var]) -> None:
        super().__init__([*rated, level])
        self.level = level

    def events(self, place: i64) -> i64:
        return ON_LOW if place == len(self.scope) - 1 else ON_CHANGE

    def holds(self, store: Store) -> bool:
        return self.level.guess <= self.at_guesses()

    def at_guesses(self) -> i64:
        """The level of the rated variables' guesses."""
        raise NotImplementedError

    def best_with(self, variable: Var, index: i64) -> i64:
        """The best level that remains if a rated variable takes one of its remaining values."""
        raise NotImplementedError


def least_at_guesses(store: Store, rules: list[Rule]) -> i64:
    """The level that the ratings among these rules give to the guesses."""
    least: i64 = BEST
    for rule in rules:
        if isinstance(rule, Rating) and store.guess_of(rule.guard_view) >= rule.guard_value:
            least = min(least, rule.at_guesses())
    return least

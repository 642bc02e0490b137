"""Shrinks a conflict until nothing can be dropped from it: a deletion-based MUS."""

import math
from collections.abc import Callable, Collection, Iterable
from typing import Generic, TypeVar

from decorum.kernel.agenda import Creep

T = TypeVar("T")

_FIRST_CONFLICTS = 200  # in one test, before the other members have their turn
_FEW = 12  # members, which are tested one by one


class Undecided(Exception):
    """A test has used up its conflicts."""


Test = Callable[[list[T], int], Collection[T] | None]
"""Given members and a number of conflicts: some members that clash, or None for a solution."""

Rotate = Callable[[T, list[T], set[T]], Iterable[T]]
"""Just after a solution without one member: others that are needed, besides those known to be."""


class Shrinking(Generic[T]):
    """Drops members, the first ones first. `members` is a conflict whenever it is interrupted.

    It drops many at once while that succeeds, and halves their number when it does not. A hard
    test waits until the easy ones have made the conflict smaller.
    """

    def __init__(self, members: list[T], patience: float = math.inf) -> None:
        """It gives up after `patience` tests that were too hard."""
        self._patience = patience
        self.members = members
        self.is_minimal = False
        self.needed: set[T] = set()
        self._is_sure = True

    def run(self, test: Test[T], rotate: Rotate[T] | None = None) -> None:
        conflicts = _FIRST_CONFLICTS
        while not self.needed.issuperset(self.members):
            if self._patience <= 0:
                return
            self._sweep(test, rotate, conflicts)
            conflicts *= 4
        self.is_minimal = self._is_sure

    def _sweep(self, test: Test[T], rotate: Rotate[T] | None, conflicts: int) -> None:
        waiting = [each for each in reversed(self.members) if each not in self.needed]
        size = len(waiting) // 2 if len(waiting) > _FEW else 1
        while waiting and self._patience > 0:
            tried = waiting[-size:]
            try:
                core = test(self._without(tried), conflicts)
            except (Undecided, Creep) as error:
                core = None
                self._patience -= 1
                if len(tried) == 1 and isinstance(error, Creep):  # the rest are too wide to settle
                    self.needed.add(tried[0])
                    self._is_sure = False
            else:
                if core is None and len(tried) == 1:
                    self.needed.add(tried[0])
                    if rotate is not None:
                        self.needed.update(rotate(tried[0], self.members, self.needed))
            if core is not None:
                kept = set(core)
                self.members = [
                    each for each in self.members if each in kept or each in self.needed
                ]
                waiting = [each for each in waiting if each in kept]
                size = max(1, min(2 * size, len(waiting) // 2))
            elif len(tried) > 1:
                size = len(tried) // 2
            else:
                waiting.pop()
            while waiting and waiting[-1] in self.needed:
                waiting.pop()
            if size > 1:
                waiting = [each for each in waiting if each not in self.needed]

    def _without(self, dropped: list[T]) -> list[T]:
        if len(dropped) == 1:
            return _all_but(self.members, self.members.index(dropped[0]))
        gone = set(dropped)
        return [each for each in self.members if each not in gone]


def _all_but(members: list[T], place: int) -> list[T]:
    """The furthest half first, and so on, so that neighbouring tests begin alike.

    A search keeps the assumptions that it shares with the last, so n tests make n log n of them.
    """
    low, high = 0, len(members)
    others: list[T] = []
    while high - low > 1:
        middle = (low + high) // 2
        if place < middle:
            others += members[middle:high]
            high = middle
        else:
            others += members[low:middle]
            low = middle
    return others

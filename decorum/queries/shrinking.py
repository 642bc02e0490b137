"""Shrinks a conflict until nothing can be dropped from it."""

from collections.abc import Callable, Collection
from typing import Generic, TypeVar

from decorum.kernel.agenda import Creep

T = TypeVar("T")


class Shrinking(Generic[T]):
    """Drops one member at a time. `members` is a conflict whenever it is interrupted."""

    def __init__(self, members: list[T]) -> None:
        self.members = members
        self.is_minimal = False

    def run(self, clash_in: Callable[[list[T]], Collection[T] | None]) -> None:
        """`clash_in` gives some of these members that clash, or None if they have a solution."""
        place = 0  # those before it stay
        is_sure = True
        while place < len(self.members):
            try:
                core = clash_in(_all_but(self.members, place))
            except Creep:  # without this member, the others are too wide to settle
                core, is_sure = None, False
            if core is None:
                place += 1
            else:
                kept = set(core)
                rest = [each for each in self.members[place + 1 :] if each in kept]
                self.members = self.members[:place] + rest
        self.is_minimal = is_sure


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

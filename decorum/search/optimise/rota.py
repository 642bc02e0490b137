"""Turns in proportion to shares of counted work, which follow progress.

Not compiled.
"""

from typing import Generic, TypeVar

_Member = TypeVar("_Member")
Shares = tuple[float, float, float]  # the least, the first and the most

_AFTER_A_GAIN = 2.0  # factors on a share
_AFTER_NONE = 0.75


class Rota(Generic[_Member]):
    def __init__(self, delays: dict[_Member, float]) -> None:
        self._due = delays  # the work that each has done, each part over its share at the time
        self._shares: dict[_Member, float] = {}

    def next(self) -> _Member:
        return min(self._due, key=self._due.__getitem__)

    def charge(self, member: _Member, work: int, has_gained: bool, shares: Shares) -> None:
        least, first, most = shares
        share = min(max(self._shares.get(member, first), least), most)
        self._due[member] += work / share
        self._shares[member] = share * (_AFTER_A_GAIN if has_gained else _AFTER_NONE)

    def drop(self, member: _Member) -> None:
        del self._due[member]

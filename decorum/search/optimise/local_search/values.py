"""The values that a variable may be moved to."""

from typing import final

from librt.random import Random
from librt.vecs import append, vec
from mypy_extensions import i64


@final
class Values:
    """Sorted, disjoint ranges, of which there is at least one."""

    def __init__(self, ranges: list[tuple[int, int]]) -> None:
        self.lows = vec[i64]([low for low, _ in ranges])
        self.highs = vec[i64]([high for _, high in ranges])
        before = vec[i64]()
        size: i64 = 0
        for low, high in ranges:
            before = append(before, size)
            size += high - low + 1
        self.before = before  # how many values the earlier ranges hold
        self.size = size

    def has(self, value: i64) -> bool:
        place = _last_at_most(self.lows, value)
        return self.lows[place] <= value <= self.highs[place]

    def nearest(self, value: i64) -> i64:
        place = _last_at_most(self.lows, value)
        high = self.highs[place]
        if value <= high:
            return max(value, self.lows[place])
        if place + 1 < len(self.lows) and self.lows[place + 1] - value < value - high:
            return self.lows[place + 1]
        return high

    def draw(self, random: Random) -> i64:
        return self._at(random.randrange(self.size))

    def draw_other(self, random: Random, value: i64) -> i64:
        """Any but `value`, which is one of them, unless it is the only one."""
        if self.size == 1:
            return self.lows[0]
        drawn = self._at(random.randrange(self.size - 1))
        return drawn if drawn != value else self.highs[len(self.highs) - 1]

    def _at(self, index: i64) -> i64:
        place = _last_at_most(self.before, index)
        return self.lows[place] + index - self.before[place]


def _last_at_most(items: vec[i64], value: i64) -> i64:
    """The place of the last of the ascending items that is at most the value; else 0."""
    low: i64 = 0
    high = len(items) - 1
    while low < high:
        middle = (low + high + 1) >> 1
        if items[middle] <= value:
            low = middle
        else:
            high = middle - 1
    return low

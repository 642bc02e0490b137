"""A preference on the pairs of values of two variables."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from decorum.ace.binary_table import BinaryTable, Relation
from decorum.conditional.levels import BEST, FORBIDDEN, Rating
from decorum.kernel.stack import filled
from decorum.kernel.store import Store
from decorum.kernel.variable import Var

_MOST_CUTS: Final = 16  # kept at a time


@final
class Cut:
    """An alpha-cut, as a table: the pairs that reach each level in `low..high`."""

    def __init__(self, x: Var, y: Var, levels: vec[i64], needed: i64) -> None:
        low: i64 = 0
        high: i64 = BEST
        allowed = filled(len(levels), 0)
        for place in range(len(levels)):
            level = levels[place]
            if level >= needed:
                allowed[place] = 1
                high = min(high, level)
            else:
                low = max(low, level + 1)
        self.low = low
        self.high = high
        self.table = BinaryTable(x, y, Relation(x.count, y.count, allowed))


@final
class RatedPair(Rating):
    """Filters as the table of the pairs that reach the level. A cut depends on nothing else."""

    def __init__(self, level: Var, x: Var, y: Var, levels: vec[i64]) -> None:
        """`levels` has a row for each value of `x`."""
        super().__init__(level, [x, y])
        self.x = x
        self.y = y
        self.levels = levels
        self.cut = Cut(x, y, levels, 0)  # the last one used
        self.cuts = [self.cut]
        self.is_cheap = True

    def _cut_at(self, needed: i64) -> Cut:
        if self.cut.low <= needed <= self.cut.high:
            return self.cut
        for cut in self.cuts:
            if cut.low <= needed <= cut.high:
                self.cut = cut
                return cut
        if len(self.cuts) == _MOST_CUTS:
            self.cuts.pop(1)
        self.cut = Cut(self.x, self.y, self.levels, needed)
        self.cuts.append(self.cut)
        return self.cut

    def propagate(self, store: Store) -> bool:
        return self._cut_at(store.low(self.level)).table.propagate(store) and self._cap(store)

    def react(self, store: Store, changed: Var) -> bool:
        if changed is self.level:
            return self.propagate(store)
        return self._cut_at(store.low(self.level)).table.react(store, changed) and self._cap(store)

    def _cap(self, store: Store) -> bool:
        x = self.x
        y = self.y
        if x.size > 1 or y.size > 1 or not store.is_fixed(x) or not store.is_fixed(y):
            return True
        return store.at_most(self.level, self._level_of(store.low(x), store.low(y)), 0)

    def explain(self, store: Store, view: i64, value: i64, hint: i64, time: i64) -> None:
        if view >> 1 == self.level.cell:
            store.cite_fixed(self.x, time)
            store.cite_fixed(self.y, time)
        else:
            cut = self._cut_at(store.low_at(self.level, time))
            cut.table.explain(store, view, value, hint, time)
            store.cite_at_least(self.level, cut.low)

    def _level_of(self, first: i64, second: i64) -> i64:
        return self.levels[self.x.index_of(first) * self.y.count + self.y.index_of(second)]

    def at_guesses(self) -> i64:
        return self._level_of(self.x.guess, self.y.guess)

    def best_with(self, variable: Var, index: i64) -> i64:
        other = self.y if variable is self.x else self.x
        first = index * other.count if variable is self.x else index
        stride = i64(1) if variable is self.x else variable.count
        best: i64 = FORBIDDEN
        place = other.next_index(0)
        while place >= 0:
            best = max(best, self.levels[first + place * stride])
            place = other.next_index(place + 1)
        return best

"""A preference on the values of one variable."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from decorum.conditional.levels import Rating
from decorum.kernel.store import Store
from decorum.kernel.variable import ON_FIXED, ON_LOW, Var


@final
class RatedValue(Rating):
    def __init__(self, level: Var, x: Var, levels: vec[i64]) -> None:
        """`levels` goes by the index of the value."""
        super().__init__(level, [x])
        self.x = x
        self.levels = levels
        self.is_cheap = True

    def events(self, place: i64) -> i64:
        return ON_LOW if place else ON_FIXED

    def propagate(self, store: Store) -> bool:
        needed = store.low(self.level)
        index = self.x.next_index(0)
        while index >= 0:
            if self.levels[index] < needed and not store.exclude_index(self.x, index, 0):
                return False
            index = self.x.next_index(index + 1)
        if not store.is_fixed(self.x):
            return True
        return store.at_most(self.level, self.levels[self.x.index_of(store.low(self.x))], 0)

    def explain(self, store: Store, view: i64, value: i64, hint: i64, time: i64) -> None:
        if view >> 1 == self.level.cell:
            store.cite_fixed(self.x, time)
        else:
            store.cite_at_least(self.level, self.levels[(view >> 1) - self.x.first_flag] + 1)

    def at_guesses(self) -> i64:
        return self.levels[self.x.index_of(self.x.guess)]

    def best_with(self, variable: Var, index: i64) -> i64:
        return self.levels[index]

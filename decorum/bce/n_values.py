"""A variable equals the number of different values among some others."""

from bisect import bisect_left, bisect_right
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from decorum.kernel.rule import Rule
from decorum.kernel.store import Store
from decorum.kernel.variable import ON_BOUNDS, Var

# Hints: the number of values has a bound, or an item must repeat a value, or may not.
_AT_LEAST: Final = 0
_AT_MOST: Final = 1
_REPEATS: Final = 2
_IS_NEW: Final = 3


@final
class NValues(Rule):
    """For many wide items, where atoms for each value or for each pair would be too many."""

    def __init__(self, items: list[Var], total: Var) -> None:
        super().__init__([*items, total])
        self.items = vec[Var](items)
        self.total = total

    def events(self, place: i64) -> i64:
        return ON_BOUNDS

    def propagate(self, store: Store) -> bool:
        taken = {int(store.low(x)) for x in self.items if store.is_fixed(x)}
        free = [x for x in self.items if not store.is_fixed(x)]
        most = len(taken) + len(free)
        if not store.at_least(self.total, len(taken), _AT_LEAST):
            return False
        if not store.at_most(self.total, most, _AT_MOST):
            return False
        if store.high(self.total) == len(taken):
            return self._repeat(store, free, sorted(taken))
        if store.low(self.total) == most:
            for x in free:
                for side in range(2):
                    view = x.view + side
                    bound = store.bound[view]
                    while (-bound if side else bound) in taken:
                        bound += 1
                    if not store.narrow(view, bound, _IS_NEW):
                        return False
        return True

    def _repeat(self, store: Store, free: list[Var], taken: list[int]) -> bool:
        for x in free:
            first = bisect_left(taken, store.low(x))
            last = bisect_right(taken, store.high(x)) - 1
            if first > last:
                return store.at_least(x, store.high(x) + 1, _REPEATS)
            store.at_least(x, taken[first], _REPEATS)
            store.at_most(x, taken[last], _REPEATS)
        return True

    def explain(self, store: Store, view: i64, value: i64, hint: i64, time: i64) -> None:
        seen: set[int] = set()
        for x in self.items:
            low = store.low_at(x, time)
            if low == store.high_at(x, time) and (hint & 1 or low not in seen):
                seen.add(low)
                store.cite_fixed(x, time)
        if hint >= _REPEATS:
            limit = self.total.view + (1 if hint == _REPEATS else 0)
            store.cite(limit, store.bound_at(limit, time))
            store.cite(view, store.bound_at(view, time))

    def holds(self, store: Store) -> bool:
        return len({int(x.guess) for x in self.items}) == self.total.guess

"""`result == max(items)`, over views: so also the minimum, and `abs(x) == max(x, -x)`."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from decorum.bce.envelopes import enclose_maximum
from decorum.kernel.linearisation import Rows
from decorum.kernel.rule import Rule
from decorum.kernel.store import Store
from decorum.kernel.variable import ON_BOUNDS, Var

# Hints. From _RAISED_BY on, they also hold the view of the item.
_CAPPED: Final = 0  # an item, by the result
_HIGHEST: Final = 1  # the result, by all the items
_ONLY_REACHER: Final = 2  # an item, which alone can reach the result
_RAISED_BY: Final = 3


@final
class Maximum(Rule):
    def __init__(self, scope: list[Var], result: i64, items: list[int]) -> None:
        super().__init__(scope)
        self.result = result
        self.items = vec[i64](items)
        self.is_cheap = True
        # Views of items, kept as shortcuts and checked before use.
        self.highest = self.first_reacher = self.second_reacher = self.items[0]

    def events(self, place: i64) -> i64:
        return ON_BOUNDS

    def react(self, store: Store, changed: Var) -> bool:
        """An item's change costs O(1) while two others still reach the result."""
        bound = store.bound
        result = self.result
        is_supported = (
            bound[self.highest ^ 1] <= bound[result ^ 1]
            and self.first_reacher != self.second_reacher
            and not store.is_false(self.first_reacher, bound[result])
            and not store.is_false(self.second_reacher, bound[result])
        )
        if changed.cell == result >> 1 or len(self.items) <= 2 or not is_supported:
            return self.propagate(store)
        item = changed.view + (result & 1)
        return store.narrow(result, bound[item], _RAISED_BY + item)

    def propagate(self, store: Store) -> bool:
        bound = store.bound
        result = self.result
        items = self.items
        leader = highest = items[0]
        for item in items:
            if bound[item] > bound[leader]:
                leader = item
            if bound[item ^ 1] < bound[highest ^ 1]:
                highest = item
        self.highest = highest
        if not store.narrow(result, bound[leader], _RAISED_BY + leader):
            return False
        if not store.narrow(result ^ 1, bound[highest ^ 1], _HIGHEST):
            return False
        first: i64 = 0
        second: i64 = 0
        for item in items:
            over = bound[item ^ 1] < bound[result ^ 1]
            if over and not store.narrow(item ^ 1, bound[result ^ 1], _CAPPED):
                return False
            if -bound[item ^ 1] >= bound[result]:
                second = first or item
                first = item
        self.first_reacher = first
        self.second_reacher = second
        return first == 0 or first != second or store.narrow(first, bound[result], _ONLY_REACHER)

    def explain(self, store: Store, view: i64, value: i64, hint: i64, time: i64) -> None:
        if hint >= _RAISED_BY:
            store.cite(hint - _RAISED_BY, value)
        elif hint == _CAPPED:
            store.cite(self.result ^ 1, value)
        elif hint == _HIGHEST:
            for item in self.items:
                store.cite(item ^ 1, value)
        else:
            floor = value
            for item in self.items:
                if item != view:
                    floor = max(floor, 1 - store.bound_at(item ^ 1, time))
            store.cite(self.result, floor)
            for item in self.items:
                if item != view:
                    store.cite(item ^ 1, 1 - floor)

    def linearise(self, rows: Rows) -> None:
        enclose_maximum(rows, self.result, list(self.items))

    def _highest_guess(self, store: Store) -> i64:
        highest = store.guess_of(self.items[0])
        for item in self.items:
            highest = max(highest, store.guess_of(item))
        return highest

    def holds(self, store: Store) -> bool:
        return store.guess_of(self.result) == self._highest_guess(store)

    def output_value(self, store: Store, output: Var) -> i64:
        if output.cell != self.result >> 1:
            return output.guess
        return -self._highest_guess(store) if self.result & 1 else self._highest_guess(store)

    def translates(self, view: i64, source: i64, hint: i64) -> bool:
        return hint == _CAPPED or hint >= _RAISED_BY

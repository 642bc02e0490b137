"""`result` takes only what some item that `index` may still select can take."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from decorum.kernel.linearisation import Rows
from decorum.kernel.rule import Rule
from decorum.kernel.store import Store
from decorum.kernel.variable import Var


@final
class Element(Rule):
    """Half of `result == items[index]`; the other half is a guarded `Equal` for each item.

    `index` is listed, and `items` go by its value indices. With `by_value` all are listed.
    """

    def __init__(self, result: Var, index: Var, items: list[Var], by_value: bool) -> None:
        super().__init__([result, index, *items])
        self.result = result
        self.index = index
        self.items = vec[Var](items)
        self.by_value = by_value

    def propagate(self, store: Store) -> bool:
        result = self.result
        if self.by_value:
            place = result.next_index(0)
            while place >= 0:
                offered = self._is_offered(store, result.value_at(place))
                if not offered and not store.exclude_index(result, place, 0):
                    return False
                place = result.next_index(place + 1)
            return True
        for side in range(2):
            place = self.index.next_index(0)
            least = store.bound[self.items[place].view + side]
            while place >= 0:
                least = min(least, store.bound[self.items[place].view + side])
                place = self.index.next_index(place + 1)
            if not store.narrow(result.view + side, least, 0):
                return False
        return True

    def _is_offered(self, store: Store, value: i64) -> bool:
        place = self.index.next_index(0)
        while place >= 0 and not store.contains(self.items[place], value):
            place = self.index.next_index(place + 1)
        return place >= 0

    def explain(self, store: Store, view: i64, value: i64, hint: i64, time: i64) -> None:
        lost = self.result.value_at((view >> 1) - self.result.first_flag) if self.by_value else 0
        was_fixed = store.low_at(self.index, time) == store.high_at(self.index, time)
        if was_fixed:
            store.cite_fixed(self.index, time)
        for place in range(len(self.items)):
            item = self.items[place]
            if store.lacked_at(self.index, place, time):
                if not was_fixed and (not self.by_value or item.index_of(lost) >= 0):
                    store.cite_lacking(self.index, place)
            elif self.by_value:
                store.cite_without(item, lost, time)
            else:
                store.cite(item.view + (view & 1), value)

    def linearise(self, rows: Rows) -> None:
        for side in range(2):
            lows = [
                (self.index.flag_view(place), rows.declared(self.items[place].view + side))
                for place in range(len(self.items))
            ]
            rows.at_most([*lows, (self.result.view + side, -1)], 0)

    def holds(self, store: Store) -> bool:
        return self.result.guess == self.items[self.index.index_of(self.index.guess)].guess

    def output_value(self, store: Store, output: Var) -> i64:
        chosen = self.items[self.index.index_of(self.index.guess)]
        return chosen.guess if output is self.result else output.guess

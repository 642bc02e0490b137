"""`x` lies in a constant set."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from decorum.kernel.linearisation import Rows
from decorum.kernel.rule import Rule
from decorum.kernel.store import Store
from decorum.kernel.variable import Var


@final
class Member(Rule):
    def __init__(self, x: Var, ranges: list[tuple[int, int]]) -> None:
        """The ranges are sorted, disjoint, inclusive, within the declared bounds, and not none."""
        super().__init__([x])
        self.x = x
        self.lows = vec[i64]([low for low, _ in ranges])
        self.highs = vec[i64]([high for _, high in ranges])

    def _range_from(self, value: i64) -> i64:
        """The first range that ends at or after `value`."""
        low: i64 = 0
        high = len(self.highs)
        while low < high:
            middle = (low + high) >> 1
            if self.highs[middle] < value:
                low = middle + 1
            else:
                high = middle
        return low

    def _allows(self, value: i64) -> bool:
        place = self._range_from(value)
        return place < len(self.lows) and self.lows[place] <= value

    def propagate(self, store: Store) -> bool:
        return self._filter_values(store) if self.x.count else self._snap_bounds(store)

    def _filter_values(self, store: Store) -> bool:
        x = self.x
        survives = False
        index = x.next_index(0)
        while index >= 0:
            if self._allows(x.value_at(index)):
                survives = True
            elif not store.exclude_index(x, index, 0):
                return False
            index = x.next_index(index + 1)
        return survives or store.fail(0)

    def _snap_bounds(self, store: Store) -> bool:
        x = self.x
        last = len(self.lows) - 1
        if not store.at_least(x, self.lows[0], 0) or not store.at_most(x, self.highs[last], 0):
            return False
        place = self._range_from(store.low(x))
        if place > 0 and self.lows[place] > store.low(x):
            store.cite_at_least(x, self.highs[place - 1] + 1)
            if not store.at_least(x, self.lows[place], store.because()):
                return False
        place = self._range_from(store.high(x))
        if place <= last and self.lows[place] > store.high(x):
            store.cite_at_most(x, self.lows[place] - 1)
            return store.at_most(x, self.highs[place - 1], store.because())
        return True

    def explain(self, store: Store, view: i64, value: i64, hint: i64, time: i64) -> None:
        if view == 0:
            for index in range(self.x.count):
                if self._allows(self.x.value_at(index)):
                    store.cite_lacking(self.x, index)

    def linearise(self, rows: Rows) -> None:
        x = self.x
        if self.guard_view == 0:  # the bounds and flags say it all
            return
        rows.at_most([(x.view, -1)], -self.lows[0])
        rows.at_most([(x.view, 1)], self.highs[len(self.highs) - 1])
        rows.at_most(
            [(x.flag_view(n), 1) for n in range(x.count) if not self._allows(x.value_at(n))], 0
        )

    def holds(self, store: Store) -> bool:
        return self._allows(self.x.guess)

    def holes(self, store: Store, variable: Var) -> list[tuple[int, int]]:
        if variable is not self.x:
            return []
        return [(self.highs[n - 1] + 1, self.lows[n] - 1) for n in range(1, len(self.lows))]

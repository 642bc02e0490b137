"""`x != y + offset`."""

from typing import final

from mypy_extensions import i64

from decorum.kernel.linearisation import Rows
from decorum.kernel.rule import Rule
from decorum.kernel.store import Store
from decorum.kernel.variable import ON_FIXED, Var


@final
class NotEqual(Rule):
    """The hint is the place of the fixed variable."""

    def __init__(self, x: Var, y: Var, offset: i64) -> None:
        super().__init__([x, y])
        self.x = x
        self.y = y
        self.offset = offset
        self.is_cheap = self.waits_for_a_value = True

    def events(self, place: i64) -> i64:
        return ON_FIXED

    def propagate(self, store: Store) -> bool:
        x = self.x
        y = self.y
        if store.is_fixed(x) and not store.exclude(y, store.low(x) - self.offset, 0):
            return False
        return not store.is_fixed(y) or store.exclude(x, store.low(y) + self.offset, 1)

    def explain(self, store: Store, view: i64, value: i64, hint: i64, time: i64) -> None:
        store.cite_fixed(self.y if hint else self.x, time)
        store.cite_excluded_bound(view, time)

    def linearise(self, rows: Rows) -> None:
        rows.differ(self.x, self.y, self.offset)

    def holds(self, store: Store) -> bool:
        return self.x.guess != self.y.guess + self.offset

    def holes(self, store: Store, variable: Var) -> list[tuple[int, int]]:
        if variable is self.x and store.is_fixed(self.y):
            value = store.low(self.y) + self.offset
        elif variable is self.y and store.is_fixed(self.x):
            value = store.low(self.x) - self.offset
        else:
            return []
        return [(value, value)]

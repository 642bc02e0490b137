"""Passes the holes of two variables on to the one that numbers their pairs."""

from typing import final

from mypy_extensions import i64

from decorum.kernel.redundant import ALWAYS_RUNS_TO, Redundant
from decorum.kernel.store import Store
from decorum.kernel.variable import ON_CHANGE, Var


@final
class Pairing(Redundant):
    """Beside the sum `pair == a * x + b * y + c`, which keeps only bounds, as in `6 * hour + room`.

    All three are listed, and no two pairs have one number. The hint is the lost value's index,
    with a last bit that is set if it was `y`'s.
    """

    def __init__(self, pair: Var, x: Var, y: Var, a: i64, b: i64, c: i64) -> None:
        super().__init__([pair, x, y])
        self.pair = pair
        self.x = x
        self.y = y
        self.a = a
        self.b = b
        self.c = c

    def events(self, place: i64) -> i64:
        return ON_CHANGE if place else i64(0)

    def filter(self, store: Store) -> bool:
        if self.pair.size == 1 and store.level > ALWAYS_RUNS_TO:
            return True
        x, y = self.x, self.y
        return self._pass_on(store, x, y, self.a, self.b, 0) and self._pass_on(
            store, y, x, self.b, self.a, 1
        )

    def _pass_on(
        self, store: Store, own: Var, other: Var, weight: i64, other_weight: i64, side: i64
    ) -> bool:
        pair = self.pair
        for index in range(own.count):
            if not own.has_index(index):
                store.effort += other.count
                base = weight * own.value_at(index) + self.c
                for place in range(other.count):
                    lost = pair.index_of(base + other_weight * other.value_at(place))
                    if not store.exclude_index(pair, lost, 2 * index + side):
                        return False
        return True

    def explain(self, store: Store, view: i64, value: i64, hint: i64, time: i64) -> None:
        store.cite_lacking(self.y if hint & 1 else self.x, hint >> 1)

    def holds(self, store: Store) -> bool:
        return self.pair.guess == self.a * self.x.guess + self.b * self.y.guess + self.c

"""`forward[i] == j` exactly where `backward[j] == i`."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from decorum.kernel.linearisation import Rows
from decorum.kernel.rule import Rule
from decorum.kernel.store import Store
from decorum.kernel.variable import ON_CHANGE, ON_FIXED, Var


@final
class Inverse(Rule):
    """Other rules keep the values within `0..n-1`. With `by_value`, every variable is listed.

    The scope is `forward`, then `backward`. The hint packs the value that a variable lacked, its
    place, and a last bit that is set if it was fixed instead.
    """

    def __init__(self, scope: list[Var], by_value: bool, is_guarded: bool) -> None:
        super().__init__(scope)
        self.items = vec[Var](scope)
        self.size: i64 = len(scope) // 2
        self.by_value = by_value
        self.is_cheap = not is_guarded

    def events(self, place: i64) -> i64:
        return ON_CHANGE if self.by_value else ON_FIXED

    def propagate(self, store: Store) -> bool:
        for place in range(len(self.items)):  # noqa: SIM110 - a generator is slow when compiled
            if not self._mirror(store, place):
                return False
        return True

    def react(self, store: Store, changed: Var) -> bool:
        for place in range(len(self.items)):
            if self.items[place] is changed and not self._mirror(store, place):
                return False
        return True

    def _mirror(self, store: Store, place: i64) -> bool:
        x = self.items[place]
        own = place if place < self.size else place - self.size
        others = self.size if place < self.size else i64(0)
        if store.is_fixed(x) and 0 <= store.low(x) < self.size:
            partner = self.items[others + store.low(x)]
            hint = 2 * place + 1
            if self.by_value and partner.index_of(own) >= 0:
                if not store.narrow(partner.flag_view(partner.index_of(own)), 1, hint):
                    return False
            elif not store.at_least(partner, own, hint) or not store.at_most(partner, own, hint):
                return False
        if self.by_value:
            store.effort += self.size
            for value in range(self.size):
                index = x.index_of(value)
                if (index < 0 or not x.has_index(index)) and not store.exclude(
                    self.items[others + value], own, 2 * (2 * self.size * value + place)
                ):
                    return False
        return True

    def explain(self, store: Store, view: i64, value: i64, hint: i64, time: i64) -> None:
        x = self.items[(hint >> 1) % len(self.items)]
        if hint & 1:
            store.cite_fixed(x, time)
        else:
            store.cite_without(x, (hint >> 1) // len(self.items), time)

    def linearise(self, rows: Rows) -> None:
        if not self.by_value:
            return
        for i in range(self.size):
            for j in range(self.size):
                x, y = self.items[i], self.items[self.size + j]
                if x.index_of(j) >= 0 and y.index_of(i) >= 0:
                    flags = [(x.flag_view(x.index_of(j)), 1), (y.flag_view(y.index_of(i)), -1)]
                    rows.equal(flags, 0)

    def holds(self, store: Store) -> bool:
        for place in range(self.size):
            to = self.items[place].guess
            if not 0 <= to < self.size or self.items[self.size + to].guess != place:
                return False
        return True

"""The values `x + offset` differ: a value that is taken is closed to the others."""

from librt.vecs import vec
from mypy_extensions import i64

from decorum.kernel.linearisation import Rows
from decorum.kernel.rule import Rule
from decorum.kernel.store import Store
from decorum.kernel.variable import ON_FIXED, Var


def are_distinct(items: vec[Var], offsets: vec[i64]) -> bool:
    """At the guesses."""
    return len({items[n].guess + offsets[n] for n in range(len(items))}) == len(items)


class AllDifferent(Rule):
    """The hint is the place of the fixed item."""

    def __init__(self, scope: list[Var], offsets: list[int], is_guarded: bool) -> None:
        super().__init__(scope)
        self.items = vec[Var](scope)
        self.offsets = vec[i64](offsets)
        self.is_cheap = not is_guarded

    def events(self, place: i64) -> i64:
        return ON_FIXED

    def propagate(self, store: Store) -> bool:
        for place in range(len(self.items)):
            if store.is_fixed(self.items[place]) and not self._close(store, place):
                return False
        return True

    def react(self, store: Store, changed: Var) -> bool:
        for place in range(len(self.items)):
            if self.items[place] is changed:
                if changed.count == 0 and not self._avoid_taken(store, place):
                    return False
                if store.is_fixed(changed) and not self._close(store, place):
                    return False
        return True

    def _close(self, store: Store, fixed: i64) -> bool:
        taken = store.low(self.items[fixed]) + self.offsets[fixed]
        for place in range(len(self.items)):
            if place != fixed and not store.exclude(
                self.items[place], taken - self.offsets[place], fixed
            ):
                return False
        store.effort += len(self.items)
        return True

    def _avoid_taken(self, store: Store, place: i64) -> bool:
        for fixed in range(len(self.items)):
            if fixed != place and store.is_fixed(self.items[fixed]):
                taken = store.low(self.items[fixed]) + self.offsets[fixed]
                if not store.exclude(self.items[place], taken - self.offsets[place], fixed):
                    return False
        return True

    def explain(self, store: Store, view: i64, value: i64, hint: i64, time: i64) -> None:
        store.cite_fixed(self.items[hint], time)
        store.cite_excluded_bound(view, time)

    def linearise(self, rows: Rows) -> None:
        rows.distinct(self.scope, list(self.offsets))

    def holds(self, store: Store) -> bool:
        return are_distinct(self.items, self.offsets)

    def holes(self, store: Store, variable: Var) -> list[tuple[int, int]]:
        holes: list[tuple[int, int]] = []
        for place in range(len(self.items)):
            if self.items[place] is variable:
                for fixed in range(len(self.items)):
                    if fixed != place and store.is_fixed(self.items[fixed]):
                        taken = store.low(self.items[fixed]) + self.offsets[fixed]
                        holes.append((taken - self.offsets[place], taken - self.offsets[place]))
        return holes

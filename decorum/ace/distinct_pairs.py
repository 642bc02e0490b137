"""Terms on two variables each, `x ± y + offset` or its absolute value, all differ."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from decorum.kernel.rule import Rule
from decorum.kernel.stack import Stack
from decorum.kernel.store import Store
from decorum.kernel.variable import ON_FIXED, Var

_HINT_BITS: Final = 24


@final
class Pair:
    """`x + sign * y + offset`, or its absolute value, for two distinct variables."""

    def __init__(self, x: Var, sign: i64, y: Var, offset: i64, is_absolute: bool) -> None:
        self.x = x
        self.sign = sign
        self.y = y
        self.offset = offset
        self.is_absolute = is_absolute

    def value(self, x: i64, y: i64) -> i64:
        value = x + self.sign * y + self.offset
        return -value if self.is_absolute and value < 0 else value


@final
class DistinctPairs(Rule):
    """Forward checking on listed variables: a fixed pair closes its value to each half-fixed one.

    A helper for each term would say the same, but keeping its values costs ten times as much.
    The hint holds the places of the fixed pair and of the other one.
    """

    def __init__(self, pairs: list[Pair], is_guarded: bool) -> None:
        super().__init__(list(dict.fromkeys([x for pair in pairs for x in (pair.x, pair.y)])))
        self.pairs = vec[Pair](pairs)
        self.is_cheap = not is_guarded
        # Scratch: the places of fixed pairs, each with its value, and of half-fixed ones.
        self.fixed = Stack()
        self.half_fixed = Stack()

    def events(self, place: i64) -> i64:
        return ON_FIXED

    def propagate(self, store: Store) -> bool:
        return self._check(store, None)

    def react(self, store: Store, changed: Var) -> bool:
        return self._check(store, changed)

    def _check(self, store: Store, changed: Var | None) -> bool:
        """Compare each fixed pair with the others, where one of the two is on `changed`."""
        fixed = self.fixed
        self._sort(store)
        for at in range(0, fixed.size, 2):
            source = fixed.items[at]
            taken = fixed.items[at + 1]
            is_new = self._is_on(source, changed)
            if is_new:
                for other in range(0, fixed.size, 2):
                    if other != at and fixed.items[other + 1] == taken:
                        return store.fail(source << _HINT_BITS | fixed.items[other])
            for number in range(self.half_fixed.size):
                target = self.half_fixed.items[number]
                is_due = is_new or self._is_on(target, changed)
                if is_due and not self._close(store, source, taken, target):
                    return False
        store.effort += fixed.size * self.half_fixed.size
        return True

    def _sort(self, store: Store) -> None:
        self.fixed.size = self.half_fixed.size = 0
        for place in range(len(self.pairs)):
            pair = self.pairs[place]
            if store.is_fixed(pair.x) and store.is_fixed(pair.y):
                self.fixed.push_pair(place, pair.value(store.low(pair.x), store.low(pair.y)))
            elif store.is_fixed(pair.x) or store.is_fixed(pair.y):
                self.half_fixed.push(place)

    def _is_on(self, place: i64, changed: Var | None) -> bool:
        return changed is None or self.pairs[place].x is changed or self.pairs[place].y is changed

    def _close(self, store: Store, source: i64, taken: i64, target: i64) -> bool:
        """Only flags are reduced, so no variable becomes fixed while `_check` runs."""
        pair = self.pairs[target]
        hint = source << _HINT_BITS | target
        if not pair.is_absolute:
            return _avoid(store, pair, taken, hint)
        return taken < 0 or (_avoid(store, pair, taken, hint) and _avoid(store, pair, -taken, hint))

    def explain(self, store: Store, view: i64, value: i64, hint: i64, time: i64) -> None:
        source = self.pairs[hint >> _HINT_BITS]
        target = self.pairs[hint & ((1 << _HINT_BITS) - 1)]
        reduced = store.owner[view >> 1]
        store.cite_fixed(source.x, time)
        store.cite_fixed(source.y, time)
        if target.x is not reduced:
            store.cite_fixed(target.x, time)
        if target.y is not reduced:
            store.cite_fixed(target.y, time)

    def holds(self, store: Store) -> bool:
        values = {pair.value(pair.x.guess, pair.y.guess) for pair in self.pairs}
        return len(values) == len(self.pairs)


def _avoid(store: Store, pair: Pair, value: i64, hint: i64) -> bool:
    """Keep `x + sign * y + offset` of a half-fixed pair from the value."""
    rest = value - pair.offset
    if store.is_fixed(pair.x):
        return store.exclude(pair.y, pair.sign * (rest - store.low(pair.x)), hint)
    return store.exclude(pair.x, rest - pair.sign * store.low(pair.y), hint)

"""A weighted sum differs from a constant."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from decorum.kernel.rule import Rule
from decorum.kernel.store import Store
from decorum.kernel.variable import ON_FIXED, Var


@final
class LinearNotEqual(Rule):
    """The hint is the place of the last open variable."""

    def __init__(self, scope: list[Var], weights: list[int], forbidden: i64) -> None:
        super().__init__(scope)
        self.weights = vec[i64](weights)
        self.forbidden = forbidden

    def events(self, place: i64) -> i64:
        return ON_FIXED

    def _last_open(self, store: Store) -> tuple[i64, i64]:
        """The one place that is open (or any, if none is), and the value it may not take.

        The place is -1 where nothing is forbidden yet.
        """
        last: i64 = -1
        rest = self.forbidden
        for place in range(len(self.weights)):
            variable = self.scope[place]
            if store.is_fixed(variable) and (last >= 0 or place + 1 < len(self.weights)):
                rest -= self.weights[place] * store.low(variable)
            elif last >= 0:
                return (-1, 0)
            else:
                last = place
        if rest % self.weights[last]:
            return (-1, 0)
        return (last, rest // self.weights[last])

    def propagate(self, store: Store) -> bool:
        last, value = self._last_open(store)
        return last < 0 or store.exclude(self.scope[last], value, last)

    def explain(self, store: Store, view: i64, value: i64, hint: i64, time: i64) -> None:
        for place in range(len(self.weights)):
            if place != hint:
                store.cite_fixed(self.scope[place], time)
        store.cite_excluded_bound(view, time)

    def holds(self, store: Store) -> bool:
        total: i64 = 0
        for place in range(len(self.weights)):
            total += self.weights[place] * self.scope[place].guess
        return total != self.forbidden

    def holes(self, store: Store, variable: Var) -> list[tuple[int, int]]:
        last, value = self._last_open(store)
        return [(value, value)] if last >= 0 and self.scope[last] is variable else []

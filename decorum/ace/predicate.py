"""A Python function of too many combinations to tabulate, checked forward."""

from collections.abc import Callable
from typing import final

from mypy_extensions import i64

from decorum.kernel.rule import Rule
from decorum.kernel.store import Store
from decorum.kernel.variable import ON_FIXED, Var


@final
class Predicate(Rule):
    """Filters the last open variable if `filters` says so for it. The hint is its place."""

    def __init__(
        self, scope: list[Var], filters: list[bool], accepts: Callable[[list[int]], bool]
    ) -> None:
        super().__init__(scope)
        self.filters = filters
        self.accepts = accepts

    def events(self, place: i64) -> i64:
        return ON_FIXED

    def propagate(self, store: Store) -> bool:
        values = [int(store.low(variable)) for variable in self.scope]
        unfixed = [n for n, variable in enumerate(self.scope) if not store.is_fixed(variable)]
        store.effort += 400
        if not unfixed:
            return self.accepts(values) or store.fail(len(values))
        last = unfixed[0]
        if len(unfixed) > 1 or not self.filters[last] or store.on_trial:
            return True
        variable = self.scope[last]
        index = variable.next_index(0)
        while index >= 0:
            values[last] = variable.value_at(index)
            store.effort += 400
            if not self.accepts(values) and not store.exclude_index(variable, index, last):
                return False
            index = variable.next_index(index + 1)
        return True

    def explain(self, store: Store, view: i64, value: i64, hint: i64, time: i64) -> None:
        for place, variable in enumerate(self.scope):
            if place != hint:
                store.cite_fixed(variable, time)

    def holds(self, store: Store) -> bool:
        return self.accepts([int(variable.guess) for variable in self.scope])

"""Which values to try first."""

from typing import Final, final

from librt.random import Random
from librt.vecs import append, vec
from mypy_extensions import i64

from decorum.kernel.filtering import BC, WIDE
from decorum.kernel.rule import Rule
from decorum.kernel.variable import Var
from decorum.search.classical.network import Network
from decorum.search.classical.settings import Settings

VALUE_ORDERS: Final = ("lexical", "previous", "min-conflicts", "random", "random-bound")
_LEXICAL: Final = 0
_PREVIOUS: Final = 1
_MIN_CONFLICTS: Final = 2
_RANDOM: Final = 3


@final
class ValueOrder:
    def __init__(self, network: Network, settings: Settings, random: Random) -> None:
        self.network = network
        self.store = network.store
        self.kind = settings.values
        self.pick = settings.pick_value
        self.random = random
        self.looks_ahead = True  # a neighbour with no value counts by its domain

    def ranked(self, variable: Var) -> vec[i64]:
        """At least one of the remaining values, the best first."""
        if self.pick is not None:
            return vec[i64]([self.pick(variable)])
        if self.kind == _MIN_CONFLICTS and not self.store.is_fixed(variable):
            return self._by_conflicts(variable)
        return vec[i64]([self._first(variable)])

    def _first(self, variable: Var) -> i64:
        store = self.store
        if self.kind == _LEXICAL or store.is_fixed(variable):
            return store.low(variable)
        if self.kind == _PREVIOUS:
            return self._previous(variable)
        if self.kind != _RANDOM:
            return store.high(variable) if self.random.randrange(2) else store.low(variable)
        skipped = self.random.randrange(self.network.size_of(variable))
        if variable.count == 0:
            return store.low(variable) + skipped
        index = variable.next_index(0)
        for _ in range(skipped):
            index = variable.next_index(index + 1)
        return variable.value_at(index)

    def _previous(self, variable: Var) -> i64:
        """The start if it remains; else the least value, or of a plain range the nearer end."""
        if variable.has_start and (
            variable.count == 0 or self.store.contains(variable, variable.start)
        ):
            return self.store.nearest(variable, variable.start)
        return self.store.low(variable)

    def _remaining(self, variable: Var) -> vec[i64]:
        """All of them, or the two ends of a wide range."""
        low = self.store.low(variable)
        high = self.store.high(variable)
        if variable.count == 0:
            return vec[i64](list(range(low, high + 1)) if high - low < WIDE else [low, high])
        values = vec[i64]()
        index = variable.next_index(0)
        while index >= 0:
            values = append(values, variable.value_at(index))
            index = variable.next_index(index + 1)
        return values

    def _by_conflicts(self, variable: Var) -> vec[i64]:
        """Fewest broken rules first; of equals, the previous value, then the least."""
        network = self.network
        previous = self._previous(variable)
        values = [previous, *(value for value in self._remaining(variable) if value != previous)]
        costs = [0.0] * len(values)
        for rule in network.plain_rules(variable):
            if not network.can_test(rule, variable):
                if self.looks_ahead and len(network.scope_of(rule)) == 2:
                    self._look_ahead(rule, variable, values, costs)
            elif self._may_forbid(rule, variable):
                for place, value in enumerate(values):
                    if not network.allows(rule, variable, value):
                        costs[place] += 1.0
        places = sorted(range(len(values)), key=costs.__getitem__)
        return vec[i64]([values[place] for place in places])

    def _may_forbid(self, rule: Rule, variable: Var) -> bool:
        """False where filtering has already taken out the values that the rule forbids."""
        is_filtered = self.network.filtering.level != BC and variable.count > 0
        return not (is_filtered and self.network.is_fixed_but_for(rule, variable))

    def _look_ahead(self, rule: Rule, variable: Var, values: list[i64], costs: list[float]) -> None:
        """Add to each value's cost the share of the neighbour's values that it rules out."""
        network = self.network
        first, second = network.scope_of(rule)
        other = second if first is variable else first
        others = self._remaining(other)
        for rival in others:
            network.saved[other.slot] = rival
            for place, value in enumerate(values):
                if not network.allows(rule, variable, value):
                    costs[place] += 1.0 / float(len(others))

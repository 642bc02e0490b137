"""Finds what wishes compete for: the slack of a sum, distinct values, or time on a resource."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from decorum.ace.all_different import AllDifferent
from decorum.bce.edge_finding import EdgeFinding
from decorum.bce.linear import Linear
from decorum.expressions import Domain
from decorum.kernel.atoms import Atom
from decorum.kernel.holes import current_ranges
from decorum.kernel.kernel import Kernel
from decorum.kernel.rule import Rule
from decorum.kernel.variable import Var

_FEWEST_WISHES = 6  # that compete, for counting to pay
_MOST_REGIONS = 100  # that are weighed on one resource
_MOST_KEPT = 4  # of them


class Scarcity(NamedTuple):
    """Where the rule binds, the switches that are on cost no more than the slack."""

    rule: Rule
    costs: dict[int, int]  # by the view of a switch
    slack: int

    def excess(self) -> int:
        """By how much all the wishes overrun the slack; 0 if they are too few to count."""
        return sum(self.costs.values()) - self.slack if len(self.costs) >= _FEWEST_WISHES else 0


class _Occupant(NamedTuple):
    """It takes up `energy` within `length` places from `variable + offset` on."""

    variable: Var
    offset: int
    length: int
    energy: int

    def region(self, values: Domain) -> Domain:
        if self.length == 1:
            return Domain(tuple((a + self.offset, b + self.offset) for a, b in values.ranges))
        return Domain(((values.min + self.offset, values.max + self.offset + self.length - 1),))


class Survey:
    """Tries each switch alone. Requires a fixpoint at level 0.

    A term or an occupant counts for one wish only, so the costs add up.
    """

    def __init__(self, kernel: Kernel, switches: list[Atom]) -> None:
        self.kernel = kernel
        self.store = store = kernel.store
        self.raised: dict[int, tuple[int, int]] = {}  # by view: the highest bound, and its switch
        self.confined: dict[Var, tuple[Domain, int]] = {}  # the fewest values, and their switch
        for switch, _ in switches:
            if not store.is_true(switch, 1) and not store.is_false(switch, 1):
                top = store.top
                kernel.decide(switch, 1)
                if kernel.propagate():
                    self._note_effects(switch, top)
                kernel.backtrack(0)

    def _note_effects(self, switch: int, since: int) -> None:
        store = self.store
        narrowed: dict[Var, None] = {}
        for entry in range(since, store.top):
            view, value = store.entry_view[entry], store.entry_value[entry]
            narrowed[store.owner[view >> 1]] = None
            if view not in self.raised or value > self.raised[view][0]:
                self.raised[view] = value, switch
        for variable in narrowed:
            values = self._values(variable)
            if variable not in self.confined or values.size < self.confined[variable][0].size:
                self.confined[variable] = values, switch

    def _values(self, variable: Var) -> Domain:
        if variable.count:
            return Domain(tuple(current_ranges(self.kernel, variable)))
        return Domain(((self.store.low(variable), self.store.high(variable)),))

    def scarcities(self) -> list[Scarcity]:
        """Those that the wishes can overrun."""
        found: list[Scarcity] = []
        rules = self.kernel.book.rules
        for rule in dict.fromkeys(rules[n] for x in self.confined for n in x.propagators):
            self.kernel.clock.spend(len(rule.scope))
            overrun = [each for each in self._of_rule(rule) if each.excess() > 0]
            found += sorted(overrun, key=Scarcity.excess, reverse=True)[:_MOST_KEPT]
        return found

    def _of_rule(self, rule: Rule) -> Iterator[Scarcity]:
        if isinstance(rule, Linear):
            yield self._of_sum(rule)
        elif isinstance(rule, AllDifferent):
            items = zip(rule.items, rule.offsets, strict=True)
            yield from self._of_resource(rule, [_Occupant(*item, 1, 1) for item in items], 1)
        elif isinstance(rule, EdgeFinding):
            tasks, starts = rule.tasks, rule.tasks.starts
            occupants = [
                _Occupant(starts.variables[n], starts.offsets[n], length, length * demand)
                for n in range(tasks.count)
                if (length := tasks.durations.low(n)) > 0 and (demand := tasks.demands.low(n)) > 0
            ]
            yield from self._of_resource(rule, occupants, max(tasks.capacity.high(0), 0))

    def _of_sum(self, rule: Linear) -> Scarcity:
        costs: dict[int, int] = {}
        slack = rule.limit
        for view, weight in zip(rule.views, rule.weights, strict=True):
            slack -= weight * self.store.bound[view]
            if view in self.raised:
                value, switch = self.raised[view]
                costs[switch] = costs.get(switch, 0) + weight * (value - self.store.bound[view])
        return Scarcity(rule, costs, slack)

    def _of_resource(
        self, rule: Rule, occupants: list[_Occupant], capacity: int
    ) -> Iterator[Scarcity]:
        """One for each region that some wish asks for, and one for all of those together."""
        anyway = [each.region(self._values(each.variable)) for each in occupants]
        wished = {
            n: each.region(self.confined[each.variable][0])
            for n, each in enumerate(occupants)
            if each.variable in self.confined
        }
        regions = list({region.ranges: region for region in wished.values()}.values())
        for region in [_union(regions), *regions[:_MOST_REGIONS]] if regions else ():
            self.kernel.clock.spend(len(occupants))
            costs: dict[int, int] = {}
            slack = capacity * region.size
            for n, occupant in enumerate(occupants):
                if _lies_in(anyway[n], region):
                    slack -= occupant.energy
                elif n in wished and _lies_in(wished[n], region):
                    switch = self.confined[occupant.variable][1]
                    costs[switch] = costs.get(switch, 0) + occupant.energy
            yield Scarcity(rule, costs, slack)


def _lies_in(inner: Domain, outer: Domain) -> bool:
    return inner.intersection(outer).size == inner.size


def _union(domains: list[Domain]) -> Domain:
    ranges: list[tuple[int, int]] = []
    for low, high in sorted(run for domain in domains for run in domain.ranges):
        if ranges and low <= ranges[-1][1] + 1:
            low, high = ranges[-1][0], max(high, ranges.pop()[1])
        ranges.append((low, high))
    return Domain(tuple(ranges))

"""Sets of variables that lie close together in the constraint graph."""

from typing import Final, TypeVar, final

from librt.random import Random
from mypy_extensions import i64

from decorum.kernel.definitions import variable_at, width
from decorum.kernel.kernel import Kernel
from decorum.kernel.rule import Rule
from decorum.kernel.variable import Var

_Item = TypeVar("_Item")
_LONGEST_WALK: Final = 6  # rules in a row that have only helpers to offer
_MOST_DEAD_ENDS: Final = 24  # in a row, before a region takes in a variable from anywhere


def shuffled(items: list[_Item], random: Random) -> list[_Item]:
    items = items.copy()
    for place in range(len(items)):
        other = random.randint(0, place)
        items[place], items[other] = items[other], items[place]
    return items


@final
class Regions:
    """The graph is that of the rules, so a walk from one cost finds just that cost's variables."""

    def __init__(self, kernel: Kernel, total: Var, random: Random) -> None:
        self.kernel = kernel
        self.store = kernel.store
        self.total = total  # of the costs; it would link them all
        self.random = random

    def around(self, seeds: list[Var], variables: list[Var], count: int) -> list[Var]:
        """So many of the variables, by short random walks from the seeds and from each other."""
        random = self.random
        outside = set(variables)
        region: list[Var] = []
        sources = seeds.copy()
        batch: i64 = 1 + (count >> random.randint(1, 4))  # the most to take from one rule
        dead_ends: i64 = 0
        while len(region) < count:
            is_from_seed = len(seeds) > 0 and random.randint(0, 3) == 0
            if dead_ends >= _MOST_DEAD_ENDS or not sources:
                found = [variables[random.randint(0, len(variables) - 1)]]
            else:
                source = sources[random.randint(0, len(seeds if is_from_seed else sources) - 1)]
                found = [source] if source in outside else self._walk(source, outside, batch)
            dead_ends += 1
            for x in found:
                if x in outside:
                    outside.remove(x)
                    region.append(x)
                    sources.append(x)
                    dead_ends = 0
            self.kernel.clock.spend(2)
        return region[:count]

    def _walk(self, x: Var, wanted: set[Var], batch: i64) -> list[Var]:
        store, random = self.store, self.random
        found: list[Var] = []
        for _ in range(_LONGEST_WALK):
            if x.degree() == 0 or found:
                break
            rule = self.kernel.book.rules[x.rule_at(random.randint(0, x.degree() - 1))]
            size = width(rule)
            if self._adds_up_costs(rule):
                continue
            first = random.randint(0, size - 1)
            for step in range(min(size, 4 * batch + 4)):
                place = (first + step) % size if size <= 8 else random.randint(0, size - 1)
                other = variable_at(store, rule, place)
                if other in wanted and len(found) < batch:
                    found.append(other)
            other = variable_at(store, rule, first)
            if other is not store.constant:
                x = other
        return found

    def _adds_up_costs(self, rule: Rule) -> bool:
        return len(rule.scope) > 0 and rule.scope[-1] is self.total

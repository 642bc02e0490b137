"""Bounds the number of wishes that fit under a sum, or on a resource.

Conflicts alone cannot count: to see that at most 10 of 30 wishes fit, they would try every 11.
"""

from __future__ import annotations

from decorum.kernel.atoms import Atom
from decorum.kernel.rule import Rule
from decorum.kernel.store import Store
from decorum.kernel.variable import Var

Level = tuple[Var, list[Atom]]  # at least so many of these switches are on


class Budget(Rule):
    """The switches that are on cost no more than the slack, and each level has enough of them."""

    def __init__(
        self, store: Store, levels: list[Level], costs: dict[int, int], slack: int
    ) -> None:
        switches = [store.owner[view >> 1] for _, atoms in levels for view, _ in atoms]
        super().__init__([*(kept for kept, _ in levels), *switches])
        self.levels = [
            (kept, sorted((costs.get(view, 0), view) for view, _ in atoms))
            for kept, atoms in levels
        ]
        self.slack = slack

    def propagate(self, store: Store) -> bool:
        """Price each level's wishes at the dearest of the cheapest that it still needs."""
        least = 0
        premises: list[Atom] = []
        for kept, items in self.levels:
            missing = store.low(kept) - sum(store.is_true(view, 1) for _, view in items)
            price = 0
            for cost, view in items:
                if missing > 0 and not store.is_true(view, 1) and not store.is_false(view, 1):
                    price, missing = cost, missing - 1
            least += price * store.low(kept)
            premises.append((kept.view, store.low(kept)))
            for cost, view in items:
                if cost > price and store.is_true(view, 1):
                    least += cost - price
                    premises.append((view, 1))
                elif cost < price and store.is_false(view, 1):
                    premises.append((view ^ 1, 0))
                elif cost < price:
                    least += cost - price
        if least <= self.slack:
            return True
        for premise in premises:
            store.cite(*premise)
        return store.fail(store.because())

    def holds(self, store: Store) -> bool:
        on = [[cost for cost, view in items if store.guess_of(view)] for _, items in self.levels]
        has_enough = all(
            len(each) >= kept.guess for each, (kept, _) in zip(on, self.levels, strict=True)
        )
        return sum(map(sum, on)) <= self.slack or not has_enough

"""A smooth decision-DNNF over finite variables, and its count under narrower domains."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

from decorum.kernel.clock import Clock
from decorum.kernel.store import Store
from decorum.kernel.unbounded import times
from decorum.kernel.variable import Var

SMALL: Final = 1 << 29  # factors are gathered up to this, since a large product is slow to extend


@final
class Leaf:
    """The values that a variable had when this was made."""

    def __init__(self, store: Store, variable: Var) -> None:
        self.variable = variable
        self.low = store.low(variable)
        self.high = store.high(variable)
        self.values = vec[i64]()  # where the variable was listed
        index = variable.next_index(0)
        while index >= 0:
            self.values = append(self.values, variable.value_at(index))
            index = variable.next_index(index + 1)

    def remaining(self, store: Store) -> list[int] | range:
        """Those of the values that the variable still has."""
        variable = self.variable
        if len(self.values):
            return [int(value) for value in self.values if store.contains(variable, value)]
        span = range(max(self.low, store.low(variable)), min(self.high, store.high(variable)) + 1)
        return [v for v in span if store.contains(variable, v)] if variable.count else span

    def size(self, store: Store) -> int:
        """How many remain."""
        variable = self.variable
        if variable.count:
            return len(self.remaining(store))
        return max(0, min(self.high, store.high(variable)) - max(self.low, store.low(variable)) + 1)

    def covers(self, store: Store) -> bool:
        """Whether the variable has no other value."""
        variable = self.variable
        if len(self.values):
            return self.size(store) == variable.size
        return self.low <= store.low(variable) and store.high(variable) <= self.high


@final
class Node:
    """A leaf, or a choice among disjoint branches, each the product of independent nodes."""

    def __init__(self, count: int, branches: list[list[Node]], leaf: Leaf | None = None) -> None:
        self.count = count
        self.branches = branches
        self.leaf = leaf
        self.weight = count  # the count under the domains of the last `Circuit.count`
        self.place: i64 = -1  # in the `nodes` of the last circuit made


@final
class Circuit:
    """The solutions within some domains. Only the newest circuit of a compiler may be used."""

    def __init__(self, root: Node, domains: list[Leaf]) -> None:
        self.root = root
        self.domains = domains  # of the variables that a pick can narrow
        self.nodes: list[Node] = []  # children first
        self.edges: i64 = 0
        waiting = [root]
        while waiting:
            node = waiting[-1]
            before = len(waiting)
            if not self._has(node):
                for branch in node.branches:
                    for child in branch:
                        if not self._has(child):
                            waiting.append(child)
            if len(waiting) == before:
                self._enter(waiting.pop())

    def _has(self, node: Node) -> bool:
        return 0 <= node.place < len(self.nodes) and self.nodes[node.place] is node

    def _enter(self, node: Node) -> None:
        if not self._has(node):
            node.place = len(self.nodes)
            self.nodes.append(node)
            for branch in node.branches:
                self.edges += len(branch)

    def covers(self, store: Store) -> bool:
        """Whether the domains have only narrowed since it was compiled."""
        return all(leaf.covers(store) for leaf in self.domains)

    def count(self, store: Store, clock: Clock) -> int:
        """The solutions within the present domains, in one pass. It sets each node's `weight`."""
        for node in self.nodes:
            if node.leaf is not None:
                node.weight = node.leaf.size(store)
            else:
                total = 0
                for branch in node.branches:
                    total += weight_of(branch)
                node.weight = total
                clock.spend(1)
        return self.root.weight


def weight_of(branch: list[Node]) -> int:
    product = factor = 1
    for child in branch:
        weight = child.weight
        if weight == 0:
            return 0
        if weight != 1:
            factor = weight if factor == 1 else times(factor, weight)
            if factor >= SMALL:
                product = factor if product == 1 else times(product, factor)
                factor = 1
    return product if factor == 1 else times(product, factor)

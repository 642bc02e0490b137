"""Solutions drawn uniformly, each independently of the others."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from random import Random

from decorum.kernel.recovery import then_tidy
from decorum.kernel.variable import Var
from decorum.queries.counting.census import Census
from decorum.queries.counting.spectrum import Spectrum, choose
from decorum.search.counting.circuit import Node, weight_of
from decorum.search.learning.learner import UNLIMITED

Assignment = dict[Var, int]  # of the mirror's counted cells; an inactive one may be missing


def assignments(census: Census, spectrum: Spectrum | None, random: Random) -> Iterator[Assignment]:
    """Without end. Requires that `Census.count` has just given this spectrum, and not 0."""
    kernel, circuit = census.kernel, census.circuit
    shares = [] if spectrum is None else spectrum.coefficients(spectrum.allowed())
    while True:
        if circuit is None:
            found = then_tidy(kernel, lambda: _by_halving(census, random), lambda: None)
        elif spectrum is None:
            found = _values(census, _leaves(circuit.root, random), random)
        else:
            found = _values(census, spectrum.draw(choose(shares, random), random), random)
        for limit in census.mirror.aside:
            if limit.side.total is not None:
                value = sum(weight * found[x] for x, weight in limit.side.terms)
                found[limit.side.total] = limit.total_at(value)
        kernel.clock.spend(20 * len(found) + 1)
        yield found


def _leaves(root: Node, random: Random) -> Iterator[tuple[Node, None]]:
    waiting = [root]
    while waiting:
        node = waiting.pop()
        if node.leaf is None:
            waiting += node.branches[choose(map(weight_of, node.branches), random)]
        else:
            yield node, None


def _values(
    census: Census, leaves: Iterable[tuple[Node, int | None]], random: Random
) -> Assignment:
    found = {}
    for node, value in leaves:
        assert node.leaf is not None
        if value is None:
            place = random.randrange(node.weight) if node.weight > 1 else 0
            value = node.leaf.remaining(census.kernel.store)[place]
        found[node.leaf.variable] = value
    return found


def _by_halving(census: Census, random: Random) -> Assignment:
    """Where the circuit is too large to keep: count both halves of each domain in turn."""
    kernel, store = census.kernel, census.kernel.store

    def count_with(view: int, value: int) -> int:
        level = store.level
        kernel.decide(view, value)
        root = census.compiler.compile(UNLIMITED) if kernel.propagate() else None
        kernel.backtrack(level)
        return 0 if root is None else root.count

    counted = census.mirror.counted()
    for x, condition in counted:
        while not store.is_fixed(x) and (condition is None or store.low(condition)):
            middle = (store.low(x) + store.high(x)) // 2
            halves = [(x.view ^ 1, -middle), (x.view, middle + 1)]
            kernel.decide(*halves[choose([count_with(*half) for half in halves], random)])
            kernel.propagate()
    return {x: store.low(x) for x, _ in counted}

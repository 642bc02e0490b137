"""The generating function of a sum over a circuit: how many solutions give it each value.

A polynomial is one integer, with `width` bits for each coefficient (Kronecker substitution), so
that Python's long arithmetic does the work. With a width of 1 it is only the set of values reached.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from itertools import accumulate
from operator import add, or_
from random import Random

from decorum.kernel.kernel import Kernel
from decorum.queries.counting.knapsack import Terms
from decorum.search.counting.circuit import Circuit, Node, weight_of

Spans = list[tuple[int | None, int | None]]  # None stands for no limit

_MOST_BITS = 1 << 26  # in a polynomial
_MOST_BITS_IN_ALL = 1 << 34  # for all the nodes, were each polynomial full
_FEW_TERMS = 1500  # set bits, up to which shifting and adding beats multiplying


def extremes(circuit: Circuit, kernel: Kernel, terms: Terms) -> tuple[int, int]:
    """The least and the greatest sum. Requires a count that is not 0, and its weights."""
    weights = dict(terms)
    lows, highs = [0] * len(circuit.nodes), [0] * len(circuit.nodes)
    for node in circuit.nodes:
        if not node.weight:
            continue
        if node.leaf is None:
            kernel.clock.spend(8)
            places = [[each.place for each in branch] for branch in _live(node)]
            lows[node.place] = min([sum(map(lows.__getitem__, each)) for each in places])
            highs[node.place] = max([sum(map(highs.__getitem__, each)) for each in places])
        elif weight := weights.get(node.leaf.variable, 0):
            values = node.leaf.remaining(kernel.store)
            lows[node.place], highs[node.place] = sorted([weight * values[0], weight * values[-1]])
    return lows[circuit.root.place], highs[circuit.root.place]


def _live(node: Node) -> list[list[Node]]:
    return [branch for branch in node.branches if weight_of(branch)]


class Spectrum:
    """Requires the weights of a count that is not 0. An exponent is a sum less `floor`."""

    def __init__(
        self, circuit: Circuit, kernel: Kernel, terms: Terms, limits: list[Spans], counts: bool
    ) -> None:
        """The sum must lie in one of the spans of each limit."""
        self.circuit = circuit
        self.kernel = kernel
        self.limits = limits
        self.weights = dict(terms)
        store = kernel.store
        self.floors = {x: w * (store.low(x) if w > 0 else store.high(x)) for x, w in terms}
        self.floor = sum(self.floors.values())
        least, greatest = extremes(circuit, kernel, terms)
        self.is_slack = all(any(_holds(s, least, greatest) for s in spans) for spans in limits)
        for spans in limits:
            greatest = min(greatest, max(greatest if high is None else high for _, high in spans))
        self.slots = max(greatest - self.floor + 1, 0)
        most = max(node.weight for node in circuit.nodes) if counts else 0
        self.width = 8 * (most.bit_length() // 8 + 1) if counts else 1
        self._join = add if counts else or_
        self._mask = 0
        self._polynomials: list[int] = []  # by a node's place
        self._prefixes: dict[int, list[bytes]] = {}  # by the id of a branch, for sampling
        self._terms: dict[int, list[tuple[int, int]]] = {}  # by a node's place, likewise

    def is_affordable(self) -> bool:
        bits = self.slots * self.width
        inner = sum(node.leaf is None for node in self.circuit.nodes)
        return bits <= _MOST_BITS and bits * inner <= _MOST_BITS_IN_ALL

    def allowed(self) -> int:
        """The root's polynomial, within the limits."""
        self._mask = (1 << self.slots * self.width) - 1
        self._polynomials = []
        for node in self.circuit.nodes:
            self._polynomials.append(self._polynomial(node) if node.weight else 0)
        allowed = self._polynomials[self.circuit.root.place]
        for spans in self.limits:
            allowed &= sum(map(self._window, spans))
        return allowed

    def _window(self, span: tuple[int | None, int | None]) -> int:
        low = 0 if span[0] is None else max(span[0] - self.floor, 0)
        end = self.slots if span[1] is None else min(span[1] - self.floor + 1, self.slots)
        return (1 << end * self.width) - (1 << low * self.width) if low < end else 0

    def _polynomial(self, node: Node) -> int:
        total = 0
        if node.leaf is None:
            for branch in _live(node):
                factors = [self._polynomials[child.place] for child in branch]
                product = 1
                for factor in sorted([each for each in factors if each != 1], key=int.bit_length):
                    product = self._times(product, factor)
                total = self._join(total, product)
            return total
        if node.leaf.variable not in self.weights:
            return node.weight if self.width > 1 else 1
        return sum(1 << each * self.width for each in self._exponents(node) if each < self.slots)

    def _exponents(self, node: Node) -> dict[int, int]:
        """The values of a leaf that is a term, by their exponent."""
        assert node.leaf is not None
        weight, floor = self.weights[node.leaf.variable], self.floors[node.leaf.variable]
        return {weight * value - floor: value for value in node.leaf.remaining(self.kernel.store)}

    def _times(self, first: int, second: int) -> int:
        if first == 1:
            return second
        sparse, dense = sorted([first, second], key=int.bit_count)
        if self.width > 1 and sparse.bit_count() > _FEW_TERMS:
            self.kernel.clock.look()
            return first * second & self._mask
        total = 0
        for exponent, coefficient in self.terms_of(sparse):
            self.kernel.clock.spend(4 + (dense.bit_length() >> 12))
            scaled = dense if coefficient == 1 else dense * coefficient
            total = self._join(total, scaled << exponent * self.width)
        return total & self._mask

    def terms_of(self, polynomial: int) -> Iterator[tuple[int, int]]:
        """The exponents, falling, with their coefficients where those are not 0."""
        while polynomial:
            exponent = (polynomial.bit_length() - 1) // self.width
            coefficient = polynomial >> exponent * self.width
            polynomial ^= coefficient << exponent * self.width
            yield exponent, coefficient

    def coefficients(self, polynomial: int) -> list[int]:
        """All of them, by exponent. Requires that it counts."""
        data = self._as_bytes(polynomial)
        return [self._at(data, slot) for slot in range(8 * len(data) // self.width + 1)]

    def _as_bytes(self, polynomial: int) -> bytes:
        return polynomial.to_bytes((polynomial.bit_length() + 7) // 8, "little")

    def _at(self, data: bytes, exponent: int) -> int:
        size = self.width // 8
        if exponent < 0:
            return 0
        return int.from_bytes(data[exponent * size : (exponent + 1) * size], "little")

    # Sampling. Each choice is made in proportion to the solutions that it leaves.

    def draw(self, exponent: int, random: Random) -> Iterator[tuple[Node, int | None]]:
        """The leaves of a solution with this exponent, and the values of those that are terms."""
        waiting = [(self.circuit.root, exponent)]
        while waiting:
            node, exponent = waiting.pop()
            if node.leaf is not None:
                is_term = node.leaf.variable in self.weights
                yield node, self._exponents(node)[exponent] if is_term else None
                continue
            branches = _live(node)
            shares = [self._at(self._prefixes_of(each)[-1], exponent) for each in branches]
            branch = branches[choose(shares, random)]
            prefixes = self._prefixes_of(branch)
            for place in reversed(range(len(branch))):
                terms = self._terms_at(branch[place])
                shares = [n * self._at(prefixes[place], exponent - own) for own, n in terms]
                own = terms[choose(shares, random)][0]
                waiting.append((branch[place], own))
                exponent -= own

    def _terms_at(self, node: Node) -> list[tuple[int, int]]:
        if node.place not in self._terms:
            self._terms[node.place] = list(self.terms_of(self._polynomials[node.place]))
        return self._terms[node.place]

    def _prefixes_of(self, branch: list[Node]) -> list[bytes]:
        """The products of the first 0, 1, 2... children."""
        if id(branch) not in self._prefixes:
            product, found = 1, [b"\x01"]
            for child in branch:
                factor = self._polynomials[child.place]
                product = product if factor == 1 else self._times(product, factor)
                found.append(found[-1] if factor == 1 else self._as_bytes(product))
            self._prefixes[id(branch)] = found
        return self._prefixes[id(branch)]


def _holds(span: tuple[int | None, int | None], least: int, greatest: int) -> bool:
    return (span[0] is None or span[0] <= least) and (span[1] is None or greatest <= span[1])


def choose(weights: Iterable[int], random: Random) -> int:
    """A place, with a chance in exact proportion to its weight."""
    running = list(accumulate(weights))
    return bisect_right(running, random.randrange(running[-1]))

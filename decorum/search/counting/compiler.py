"""Exhaustive search with component caching, whose trace is a circuit.

Helpers are existential: they are decided last, and only until one assignment of them is found.
"""

from collections.abc import Callable
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from decorum.kernel.kernel import Kernel
from decorum.kernel.stack import filled
from decorum.kernel.unbounded import times
from decorum.kernel.variable import Var
from decorum.search.counting.circuit import SMALL, Leaf, Node
from decorum.search.counting.components import Component, Names, Network

# Given a component's cells, its scopes and a typical domain's size: the order to decide the cells.
Ordering = Callable[[list[int], list[list[int]], int], list[int]]

MOST_BYTES: Final = 1 << 30  # in the cache and the circuit together, roughly
_BYTES_PER_NODE: Final = 300


@final
class _Frame:
    """A component being counted, and the branch of it that is being counted."""

    def __init__(self, component: Component, variable: Var, level: i64, counts: bool) -> None:
        self.component = component
        self.variable = variable
        self.level = level
        self.counts = counts  # else one solution is enough
        self.tried: i64 = 0  # how far the alternatives have got
        self.total = 0
        self.branches: list[list[Node]] = []
        self.product = 0  # of the children's counts, but for the small ones in `factor`
        self.factor = 1
        self.children: list[Node] = []
        self.pending: list[Component] = []

    def multiply(self, node: Node) -> None:
        self.children.append(node)
        if node.count != 1:
            self.factor = times(self.factor, node.count)
            if not 0 < self.factor < SMALL:
                self.product = times(self.product, self.factor)
                self.factor = 1


@final
class Compiler:
    """The kernel must hold no nogood, nor any rule that the count should ignore."""

    def __init__(self, kernel: Kernel, ordering: Ordering) -> None:
        self.kernel = kernel
        self.store = kernel.store
        self.ordering = ordering
        self.names = Names()
        self.network = Network(kernel, [], self.names)
        self.ranks = vec[i64]()  # by cell
        self.cache: dict[bytes, Node] = {}
        self.leaves: dict[bytes, Node] = {}
        self.small_leaves: dict[int, Node] = {}  # the commonest, by name and bounds, packed
        self.size: i64 = 0  # in bytes
        self.is_whole = True  # else the nodes have their counts, but not all their branches

    def read_rules(self, counted: list[tuple[Var, Var | None]]) -> None:
        """Call after the kernel's rules or the variables to count have changed."""
        if not self.is_whole or self.size > MOST_BYTES // 2:
            self._forget()
            self.is_whole = True
        self.network = Network(self.kernel, counted, self.names)
        self.ranks = filled(len(self.store.owner), 0)

    def _forget(self) -> None:
        self.cache, self.leaves, self.small_leaves = {}, {}, {}
        self.size = 0

    def compile(self, most_work: i64) -> Node | None:
        """The solutions within the present domains; None if the work ran out.

        Requires a fixpoint. Whatever stops it, the cache keeps the components that were finished.
        """
        clock = self.kernel.clock
        give_up = clock.work + most_work
        root = _Frame(self.network.whole, self.store.constant, self.store.level, True)
        self._open_branch(root)
        frames = [root]
        while clock.work < give_up:
            frame = frames[-1]
            if frame.product != 0 and frame.pending:
                component = frame.pending.pop()
                known = self.cache.get(component.key)
                if known is not None:
                    frame.multiply(known)
                    continue
                if frame is root:
                    self._rank(component)
                frames.append(self._new_frame(component))
                continue
            self._close_branch(frame)
            if frame is root:
                return Node(root.total, root.branches)
            if not self._next_branch(frame):
                frames.pop()
                frames[-1].multiply(self._remember(frame))
        self.kernel.backtrack(root.level)
        return None

    def _rank(self, component: Component) -> None:
        cells = [int(cell) for cell in component.cells]
        sizes = sorted([int(self.store.owner[cell].declared_size()) for cell in cells])
        order = self.ordering(cells, self.network.scopes(component), sizes[len(sizes) // 2])
        for rank, cell in enumerate(dict.fromkeys(self.network.letters(component) + order)):
            self.ranks[cell] = rank

    def _new_frame(self, component: Component) -> _Frame:
        best = component.cells[0]
        counts = self.network.counts(best)
        for cell in component.cells:
            if self.network.counts(cell) == counts:
                if self.ranks[cell] < self.ranks[best]:
                    best = cell
            elif not counts:
                best = cell
                counts = True
        return _Frame(component, self.store.owner[best], self.store.level, counts)

    def _next_branch(self, frame: _Frame) -> bool:
        """Try the next value of a listed variable, or the next half of another's range."""
        variable = frame.variable
        if frame.total != 0 and not frame.counts:
            return False
        if variable.count:
            index = variable.next_index(frame.tried)
            if index < 0:
                return False
            frame.tried = index + 1
            self.kernel.decide(variable.flag_view(index), 1)
        else:
            middle = (self.store.low(variable) + self.store.high(variable)) >> 1
            frame.tried += 1
            if frame.tried == 1:
                self.kernel.decide(variable.view ^ 1, -middle)
            elif frame.tried == 2:
                self.kernel.decide(variable.view, middle + 1)
            else:
                return False
        if self.kernel.propagate():
            self._open_branch(frame)
        return True

    def _open_branch(self, frame: _Frame) -> None:
        network = self.network
        components = network.split(frame.component)
        if components is not None:
            frame.pending = components
            frame.product = frame.factor = 1
            frame.children = []
            for place in range(network.loose.size):
                cell = network.loose.items[place]
                # A variable that is fixed before its condition is has its value where it counts.
                if network.counts(cell) or (
                    network.conditions[cell] > 0 and network.is_open(network.conditions[cell])
                ):
                    frame.multiply(self._leaf(self.store.owner[cell]))

    def _close_branch(self, frame: _Frame) -> None:
        if frame.product != 0:
            frame.total += times(frame.product, frame.factor)
            if self.is_whole:
                frame.branches.append(frame.children)
                self._take_up(80 + 8 * len(frame.children))
        frame.product = 0
        self.kernel.backtrack(frame.level)

    def _remember(self, frame: _Frame) -> Node:
        node = self.cache[frame.component.key] = Node(frame.total, frame.branches)
        self._take_up(_BYTES_PER_NODE + len(frame.component.key))
        return node

    def _take_up(self, size: i64) -> None:
        self.size += size
        if self.size > MOST_BYTES:
            self._forget()
            self.is_whole = False

    def _leaf(self, variable: Var) -> Node:
        store = self.store
        name = self.network.names[variable.cell]
        low = store.low(variable)
        high = store.high(variable)
        if 0 <= low <= high < 1 << 10 and (variable.count == 0 or high - low < 2):
            packed = name << 20 | low << 10 | high
            node = self.small_leaves.get(packed)
            if node is None:
                node = self.small_leaves[packed] = self._new_leaf(variable)
            return node
        key = bytes(vec[i64]([name, low, high]))
        if variable.count:
            key += bytes(variable.bits)
        node = self.leaves.get(key)
        if node is None:
            node = self.leaves[key] = self._new_leaf(variable)
        return node

    def _new_leaf(self, variable: Var) -> Node:
        leaf = Leaf(self.store, variable)
        self.size += 2 * _BYTES_PER_NODE + 8 * len(leaf.values)
        return Node(leaf.size(self.store), [], leaf)

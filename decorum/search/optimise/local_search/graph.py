"""Adds nodes and frees them, at the price of those nodes alone."""

from typing import final

from librt.vecs import append, pop, vec
from mypy_extensions import i64

from decorum.kernel.stack import grown
from decorum.search.optimise.local_search.nodes import (
    NO_READERS,
    NONE,
    ROW,
    SUM,
    VARIABLE,
    WHOLE,
    Node,
    Readers,
    Spread,
)
from decorum.search.optimise.local_search.state import State


@final
class Graph:
    """A node lives while it has users: the nodes that read it, and the callers of `hold`.

    It may change only while no move is open.
    """

    def __init__(self) -> None:
        self.state = State()
        self.vacant = Node(SUM, 0, 0)  # in the place of each freed node
        self.free_ids: list[int] = []
        self.unused: list[Node] = []  # holds all that have no user
        self.shape = 0  # counts the changes that may show in a `Layout`

    def node(self, id: i64) -> Node:
        return self.state.nodes[id]

    def add(self, node: Node) -> Node:
        """Enter a node whose constant, and terms or operands, are set."""
        state = self.state
        if self.free_ids:
            node.id = self.free_ids.pop()
            state.nodes[node.id] = node
        else:
            node.id = len(state.nodes)
            state.nodes = append(state.nodes, node)
        for source in node.sources():
            self.hold(self.node(source))
            node.rank = max(node.rank, (self.node(source).rank | 1) + 2)
            if node.kind == ROW:
                self._make_early(self.node(source))
        state.queues = grown(state.queues, node.rank + 1, NONE)
        if node.kind == ROW:
            node.rank -= 1
        state.enter(node, node.constant + self._link(node))
        self._note_shape(node)
        self.unused.append(node)
        return node

    def add_buckets(self, items: list[Node], kind: i64, least: i64, most: i64) -> list[Node]:
        """For each value in the items' bounds, a row or test on how many of them have it."""
        low = min([item.low for item in items])
        high = max([item.high for item in items])
        spread = Spread(vec[i64]([item.id for item in items]), low)
        counts = [0] * (high - low + 1)
        for item in items:
            self.hold(item)
            counts[item.value - low] += 1
        self._link_spread(spread)
        if kind == ROW:
            for item in self._make_spread_early(spread):
                self._make_early(item)
        rank = (max([item.rank for item in items]) | 1) + 2
        buckets = []
        for index, count in enumerate(counts):
            bucket = Node(kind, 0, len(items) if kind == ROW else 1)
            bucket.constant, bucket.least, bucket.most, bucket.rank = count, least, most, rank
            buckets.append(self.add(bucket))
            bucket.spread, bucket.counted = spread, low + index
        spread.buckets = vec[i64]([bucket.id for bucket in buckets])
        spread.users = len(buckets)
        self.shape += 1
        return buckets

    def hold(self, node: Node) -> None:
        node.users += 1

    def release(self, node: Node) -> None:
        """It is freed by the next `sweep`, if it has no user then."""
        node.users -= 1
        if node.users == 0:
            self.unused.append(node)

    def sweep(self) -> None:
        """Ends each batch of changes."""
        while self.unused:
            node = self.unused.pop()
            if node.users == 0 and node.id != NONE:
                self._free(node)
        self.state.wiring.refresh(self.state.nodes)

    def _readers(self, source: Node, is_early: bool) -> Readers:
        self.state.wiring.stale[source] = None
        if is_early:
            if source.early is NO_READERS:
                source.early = Readers()
            return source.early
        if source.late is NO_READERS:
            source.late = Readers()
        return source.late

    def _link(self, node: Node) -> i64:
        """Make the node a reader of its sources. Gives the sum of its terms."""
        links = _links_of(node)
        total: i64 = 0
        for place in range(0, len(links), 3):
            source, index, factor = self.node(links[place]), links[place + 1], links[place + 2]
            readers = self._readers(source, node.rank & 1 == 0)
            if index == WHOLE:
                readers.of_whole = append(append(readers.of_whole, node.id), factor)
                total += factor * source.value
                continue
            if len(readers.of_value) == 0:
                readers.of_value = vec[vec[i64]]([vec[i64]()] * (source.high - source.low + 1))
            readers.of_value[index] = append(append(readers.of_value[index], node.id), factor)
            if source.value - source.low == index:
                total += factor
        return total

    def _unlink(self, node: Node) -> None:
        links = _links_of(node)
        for place in range(0, len(links), 3):
            readers = self._readers(self.node(links[place]), node.rank & 1 == 0)
            index = links[place + 1]
            if index == WHOLE:
                readers.of_whole = _without_reader(readers.of_whole, node.id)
            else:
                readers.of_value[index] = _without_reader(readers.of_value[index], node.id)

    def _link_spread(self, spread: Spread) -> None:
        for item in spread.items:
            readers = self._readers(self.node(item), spread.is_early)
            readers.spreads = append(readers.spreads, spread)

    def _unlink_spread(self, spread: Spread) -> None:
        for item in spread.items:
            readers = self._readers(self.node(item), spread.is_early)
            readers.spreads = vec[Spread]([each for each in readers.spreads if each is not spread])

    def _make_early(self, first: Node) -> None:
        """Have the node, and all that it reads, settled with the rows."""
        waiting = [first] if first.rank & 1 else []
        while waiting:
            node = waiting.pop()
            if node.rank & 1:
                self._unlink(node)
                node.rank -= 1
                self._link(node)
                waiting.extend([self.node(source) for source in node.sources()])
                if node.spread is not None and not node.spread.is_early:
                    waiting.extend(self._make_spread_early(node.spread))

    def _make_spread_early(self, spread: Spread) -> list[Node]:
        """Gives its items, which must follow."""
        self._unlink_spread(spread)
        spread.is_early = True
        self._link_spread(spread)
        return [self.node(item) for item in spread.items]

    def _note_shape(self, node: Node) -> None:
        terms = node.terms
        is_on_several = len(terms) > 0 and terms[0] != terms[len(terms) - 3]
        if node.kind == VARIABLE or (is_on_several and not node.is_goal):
            self.shape += 1

    def _free(self, node: Node) -> None:
        self._unlink(node)
        for source in node.sources():
            self.release(self.node(source))
        if node.spread is not None:
            self._leave(node.spread, node)
        self.state.list_row(node, False)
        self._note_shape(node)
        self.state.nodes[node.id] = self.vacant
        self.free_ids.append(node.id)
        node.id = NONE

    def _leave(self, spread: Spread, bucket: Node) -> None:
        self.state.wiring.drop_bucket(spread, bucket.counted - spread.low)
        spread.users -= 1
        if spread.users == 0:
            self.shape += 1
            self._unlink_spread(spread)
            for item in spread.items:
                self.release(self.node(item))


def _links_of(node: Node) -> vec[i64]:
    """Its terms, or else terms that add nothing and tell it when an operand changes."""
    if len(node.terms):
        return node.terms
    links = vec[i64]()
    for operand in node.operands:
        links = append(append(append(links, operand), WHOLE), 0)
    return links


def _without_reader(readers: vec[i64], reader: i64) -> vec[i64]:
    last = len(readers) - 2
    place = last
    while readers[place] != reader:
        place -= 2
    readers[place] = readers[last]
    readers[place + 1] = readers[last + 1]
    return pop(pop(readers)[0])[0]

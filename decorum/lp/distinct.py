"""The rows of values that must differ, and the cliques that hide them among pairs."""

from collections.abc import Hashable, Iterator
from itertools import combinations
from typing import Generic, TypeVar

from decorum.kernel.linearisation import Point, Rows
from decorum.kernel.store import Store
from decorum.kernel.variable import Var

Node = TypeVar("Node", bound=Hashable)
Label = TypeVar("Label")

_MOST_FLAGS = 100_000
_TOLERANCE = 1e-4


def keep_distinct(rows: Rows, store: Store, items: list[tuple[Var, int]]) -> None:
    """The items are variables with offsets. Each value is taken once, or else sums are spread."""
    if all(x.count for x, _ in items) and sum(x.count for x, _ in items) <= _MOST_FLAGS:
        takers: dict[int, list[tuple[int, int]]] = {}
        for x, offset in items:
            for index in range(x.count):
                takers.setdefault(x.value_at(index) + offset, []).append((x.flag_view(index), 1))
        for flags in takers.values():
            rows.at_most(flags, 1)
        return

    sides = [[(x.view + side, sign * k) for x, k in items] for side, sign in enumerate((1, -1))]
    for side in sides:
        _limit(rows, side, min(rows.declared(view) + offset for view, offset in side))

    def separate(rows: Rows, point: Point) -> None:
        for side in sides:
            _spread(rows, store, point, side)

    rows.on_demand(separate)


def _spread(rows: Rows, store: Store, point: Point, items: list[tuple[int, int]]) -> None:
    """Limit as many of the lowest items as fall furthest short."""
    items = sorted(items, key=lambda item: point(item[0]) + item[1])
    total, floor = 0.0, int(store.bound[items[0][0]]) + items[0][1]
    worst = (_TOLERANCE, 0, 0)
    for count, (view, offset) in enumerate(items, 1):
        total += point(view) + offset
        floor = min(floor, int(store.bound[view]) + offset)
        worst = max(
            worst, ((count * floor + count * (count - 1) // 2 - total) / count, count, floor)
        )
    _, count, floor = worst
    if count:
        _limit(rows, items[:count], floor)


def _limit(rows: Rows, items: list[tuple[int, int]], floor: int) -> None:
    """Shifted views that are no lower than a floor add up to at least that many steps from it."""
    count = len(items)
    least = count * floor + count * (count - 1) // 2 - sum(offset for _, offset in items)
    conditions = [(view, floor - offset) for view, offset in items]
    rows.at_most([(view, -1) for view, _ in items], -least, *conditions)


class Cliques(Generic[Node, Label]):
    """Covers the edges of a growing graph with maximal cliques, greedily."""

    def __init__(self) -> None:
        self.edges: dict[Node, dict[Node, Label]] = {}
        self.uncovered: dict[tuple[Node, Node], None] = {}

    def join(self, first: Node, second: Node, label: Label) -> None:
        if second not in self.edges.setdefault(first, {}):
            self.edges[first][second] = self.edges.setdefault(second, {})[first] = label
            self.uncovered[first, second] = None

    def cover(self) -> Iterator[tuple[list[Node], list[Label]]]:
        """Cliques, with their edges' labels. One counts as given when the next is asked for."""
        edges, uncovered = self.edges, self.uncovered
        for edge in list(uncovered):
            if edge in uncovered:
                clique = list(edge)
                fewer, more = sorted((edges[node] for node in edge), key=len)
                candidates = [node for node in fewer if node in more]
                while candidates:
                    clique.append(candidates.pop())
                    candidates = [node for node in candidates if node in edges[clique[-1]]]
                pairs = list(combinations(clique, 2))
                yield clique, [edges[first][second] for first, second in pairs]
                for pair in pairs:
                    uncovered.pop(pair, None)
                    uncovered.pop(pair[::-1], None)

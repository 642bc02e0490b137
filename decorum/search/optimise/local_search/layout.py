"""How the variables are arranged, as far as the graph shows it. Compound moves follow this.

A *line* is like variables that one sum or one count reads, in the order of their creation: a row
or a column of a grid. *Partners* are variables that together make one item of an all_different, as
the time and the place of an event do.
"""

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

from decorum.search.optimise.local_search.graph import Graph
from decorum.search.optimise.local_search.nodes import VARIABLE, Node, Spread

_MOST_PARTNERS: Final = 4
_MOST_NODES_IN_AN_ITEM: Final = 12


@final
class Layout:
    """Lists go by node id. It serves while the graph's `shape` stays as it was."""

    def __init__(self, graph: Graph, variables: list[Node]) -> None:
        self.graph = graph
        self.shape = graph.shape
        self.variables = variables
        size = 1 + max([variable.id for variable in variables], default=0)
        self.lines = vec[vec[i64]]()
        self.places = vec[vec[i64]]([vec[i64]()] * size)  # pairs of a line and a position
        self.partners = vec[vec[i64]]([vec[i64]()] * size)  # with the variable itself
        self.scopes: dict[int, Scope] = {}  # of the items of spreads
        self.has_partners = False
        self._serials = {int(variable.id): serial for serial, variable in enumerate(variables)}
        self._choose_lines(self._candidates())

    def _candidates(self) -> list[tuple[int, ...]]:
        """The serials of the like variables under each sum and spread."""
        found: dict[tuple[int, ...], None] = {}
        spreads: dict[Spread, None] = {}
        for node in self.graph.state.nodes:
            if node.spread is not None:
                spreads[node.spread] = None
            elif len(node.terms) > 3 and not node.is_goal:
                found[self._line_of(node.sources())] = None
        for spread in spreads:
            scopes = [self._scope_of(item) for item in spread.items]
            found[self._line_of([int(ids[0]) for ids in scopes if len(ids) == 1])] = None
        return sorted([line for line in found if len(line) > 1], key=len, reverse=True)

    def _line_of(self, ids: list[int]) -> tuple[int, ...]:
        serials = sorted({self._serials[id] for id in ids if id in self._serials})
        if not serials:
            return ()
        middle = self.variables[serials[len(serials) // 2]]
        return tuple([each for each in serials if are_alike(self.variables[each], middle)])

    def _scope_of(self, item: i64) -> vec[i64]:
        """The variables under an item, if they are few. Notes them as partners."""
        found: list[int] = []
        waiting = [int(item)]
        for _ in range(_MOST_NODES_IN_AN_ITEM):
            if waiting:
                node = self.graph.node(waiting.pop())
                if node.kind == VARIABLE and node.id not in found:
                    found.append(node.id)
                waiting.extend(dict.fromkeys(node.sources()))
        is_small = not waiting and len(found) <= _MOST_PARTNERS
        ids = vec[i64](sorted(found, key=self._serials.__getitem__) if is_small else [])
        self.scopes[item] = Scope(ids)
        if len(ids) > 1:
            self.has_partners = True
            for id in ids:
                self.partners[id] = ids
        return ids

    def _choose_lines(self, candidates: list[tuple[int, ...]]) -> None:
        """Keep those that are no part of a longer one, unless that is most of the grid."""
        kinds: dict[tuple[int, int], list[int]] = {}
        for serial, variable in enumerate(self.variables):
            kinds.setdefault((variable.low, variable.high), []).append(serial)
        covers: list[list[set[int]]] = [[] for _ in self.variables]
        for line in candidates:
            if not any(cover.issuperset(line) for cover in covers[line[0]]):
                self._add_line(list(line))
                first = self.variables[line[0]]
                if 2 * len(line) <= len(kinds[first.low, first.high]):
                    members = set(line)
                    for serial in line:
                        covers[serial].append(members)
        for serials in kinds.values():
            if len(serials) > 1 and any(self._is_in_no_line(serial) for serial in serials):
                self._add_line(serials)

    def _is_in_no_line(self, serial: int) -> bool:
        return len(self.places[self.variables[serial].id]) == 0

    def _add_line(self, serials: list[int]) -> None:
        ids = vec[i64]([self.variables[serial].id for serial in serials])
        for position in range(len(ids)):
            id = ids[position]
            self.places[id] = append(append(self.places[id], len(self.lines)), position)
        self.lines = append(self.lines, ids)


@final
class Scope:
    """The variables under an item; none if they are many."""

    def __init__(self, ids: vec[i64]) -> None:
        self.ids = ids


def are_alike(one: Node, other: Node) -> bool:
    return one.low == other.low and one.high == other.high

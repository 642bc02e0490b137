"""Subtour cuts: a circuit must leave each set of nodes that does not hold it all.

Not compiled.
"""

from collections.abc import Iterator
from heapq import heappop, heappush

from decorum.kernel.linearisation import Point, Rows
from decorum.kernel.variable import Var

_TOLERANCE = 1e-3
_MOST_CUTS = 20  # at a time


class Subtours:
    """For listed successors. Where visits are `optional`, a skipped node is its own successor."""

    def __init__(self, successors: list[Var], optional: bool) -> None:
        self.optional = optional
        nodes = range(len(successors))
        self.arcs = [  # flags, by tail and head
            {head: x.flag_view(x.index_of(head)) for head in nodes if x.index_of(head) >= 0}
            for x in successors
        ]

    def __call__(self, rows: Rows, point: Point) -> None:
        edges: dict[int, dict[int, float]] = {node: {} for node in range(len(self.arcs))}
        for tail, arcs in enumerate(self.arcs):
            for head, flag in arcs.items():
                if (flow := point(flag)) > _TOLERANCE and head != tail:
                    edges[head][tail] = edges[tail][head] = edges[tail].get(head, 0.0) + flow
        visited = {node: heads for node, heads in edges.items() if heads}
        light = sorted(cut for cut in _cuts_of_phases(visited) if cut[0] < 2 - _TOLERANCE)
        for _, nodes in light[:_MOST_CUTS]:
            self._leave(set(nodes), rows, point)

    def _leave(self, inside: set[int], rows: Rows, point: Point) -> None:
        outside = set(range(len(self.arcs))) - inside
        if not self.optional:
            nodes = min(inside, outside, key=len)
            rows.at_most([(flag, 1) for flag in self._flags(nodes, nodes)], len(nodes) - 1)
            return
        ways_out = self._flags(inside, outside)
        for side in inside, outside:  # or else the node that is least skipped on one side is
            loops = [self.arcs[node].get(node, 0) for node in sorted(side)]
            ways_out.append(min(loops, key=point))
        rows.at_most([(flag, -1) for flag in ways_out], -1)

    def _flags(self, tails: set[int], heads: set[int]) -> list[int]:
        arcs = self.arcs
        return [arcs[tail][head] for tail in tails for head in heads if head in arcs[tail]]


def _cuts_of_phases(edges: dict[int, dict[int, float]]) -> Iterator[tuple[float, list[int]]]:
    """Cuts with their weights, a least one among them, by Stoer and Wagner's merging of nodes."""
    members = {node: [node] for node in edges}
    while len(edges) > 1:
        ties = dict.fromkeys(edges, 0.0)  # of each node not yet reached, to those that are
        heap = [(0.0, node) for node in sorted(edges)]
        before = last = -1
        weight = 0.0
        while ties:
            node = heappop(heap)[1]
            if node in ties:
                before, last, weight = last, node, ties.pop(node)
                for other, flow in edges[node].items():
                    if other in ties:
                        ties[other] += flow
                        heappush(heap, (-ties[other], other))
        yield weight, members[last]
        members[before] = members[before] + members.pop(last)
        for other, flow in edges.pop(last).items():
            del edges[other][last]
            if other != before:
                edges[other][before] = edges[before][other] = edges[before].get(other, 0.0) + flow

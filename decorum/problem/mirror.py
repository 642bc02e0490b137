"""The graph of local search, kept in step with a model's description.

It is made when a search first wants it, and catches up whenever one does, so changes pay nothing.

Compiled.
"""

from collections.abc import Iterable
from typing import Any, final

from decorum.expressions import Expr, Variable
from decorum.kernel.clock import Clock
from decorum.lowering.local_search.builder import LARGEST, Builder, NoFormError
from decorum.lowering.local_search.forms import Form, id_in
from decorum.lowering.local_search.translation import Translation
from decorum.search.optimise.local_search.graph import Graph
from decorum.search.optimise.local_search.layout import Layout
from decorum.search.optimise.local_search.nodes import SUM, VARIABLE, Node


@final
class Mirror:
    def __init__(self, clock: Clock) -> None:
        self.clock = clock
        self.graph = Graph()
        self.variables: dict[int, Variable] = {}  # by slot, as are the nodes
        self.nodes: dict[int, Node] = {}
        self.codes: dict[Any, int] = {}
        self.rows: dict[Expr, list[Node]] = {}
        self.costs: dict[Expr, Form] = {}
        self.passing: list[Node] = []
        self._layout: Layout | None = None

    def follow(self, variables: list[Variable], constraints: list[Expr]) -> None:
        graph = self.graph
        for x in variables:
            if self.variables.get(x.slot) is not x:
                self.variables[x.slot] = x
                r = x.declared.ranges
                self.nodes[x.slot] = graph.add(Node(VARIABLE, r[0][0], r[-1][1]))
                graph.hold(self.nodes[x.slot])
        translation = Translation(graph, self.nodes, self.codes)
        for expr in constraints:
            self.rows[expr] = translation.rows(expr)
            for row in self.rows[expr]:
                graph.hold(row)
        graph.sweep()

    def cost(self, exprs: list[Expr]) -> Node:
        translation = Translation(self.graph, self.nodes, self.codes)
        total = Form()
        for expr in exprs:
            total.add(translation.number(expr))
        node = translation.build.summing(SUM, total)
        node.is_goal = True
        self.graph.hold(self.graph.add(node))
        self.graph.sweep()
        return node

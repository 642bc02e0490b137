"""The invariant graph of local search, kept in step with a model's description.

It is made when a search first wants it, and catches up whenever one does, so a change pays nothing.

Compiled.
"""

from __future__ import annotations

from typing import Any, Final, final

from decorum.expressions import ENUM, Domain, Expr, Variable, exact, scaled
from decorum.kernel.holes import current_ranges
from decorum.kernel.kernel import Kernel
from decorum.kernel.variable import Var
from decorum.lowering.local_search.builder import LARGEST, Builder, NoFormError
from decorum.lowering.local_search.forms import Form, id_in
from decorum.lowering.local_search.translation import Translation
from decorum.search.optimise.local_search.graph import Graph
from decorum.search.optimise.local_search.layout import Layout
from decorum.search.optimise.local_search.nodes import SUM, UNBOUNDED, VARIABLE, Node
from decorum.search.optimise.local_search.values import Values

_TICKS_PER_NODE: Final = 40


@final
class Invariants:
    """A time limit may stop it between two constraints; it goes on from there the next time."""

    def __init__(self, kernel: Kernel) -> None:
        self.kernel = kernel
        self.graph = Graph()
        self.variables: dict[int, Variable] = {}  # by slot, as are their nodes
        self.nodes: dict[int, Node] = {}
        self.rows: dict[Expr, list[Node]] = {}
        self.costs: dict[Expr, Form] = {}
        self._codes: dict[Any, int] = {}
        self._passing: list[Node] = []  # held until the next `follow`
        self._layout: Layout | None = None

    def follow(self, variables: list[Variable], constraints: list[Expr], costs: list[Expr]) -> None:
        """Have just these variables and constraints, and no other costs than these."""
        graph = self.graph
        graph.state.undo()
        graph.state.lighten(0.0)
        wanted, present = set(constraints), set(costs)
        slots = {x.slot: x for x in variables}
        gone, self._passing = self._passing, []
        for expr in [expr for expr in self.rows if expr not in wanted]:
            gone += self.rows.pop(expr)
        for expr in [expr for expr in self.costs if expr not in present]:
            gone += self._sources(self.costs.pop(expr))
        for slot in [slot for slot, x in self.variables.items() if slots.get(slot) is not x]:
            del self.variables[slot]
            gone.append(self.nodes.pop(slot))
        for node in gone:
            graph.release(node)
        graph.sweep()
        for x in variables:
            if x.slot not in self.nodes:
                self._declare(x)
            self.nodes[x.slot].home = UNBOUNDED
        translation = self._translation()
        for expr in constraints:
            if expr not in self.rows:
                before = len(graph.unused)
                self.rows[expr] = self._held(translation.rows(expr))
                self.kernel.clock.spend(_TICKS_PER_NODE * (1 + len(graph.unused) - before))
        graph.sweep()

    def cost(self, parts: list[tuple[Expr, int]], moves: list[tuple[Variable, Any, int]]) -> Node:
        """A node for the sum of some costs, each times a factor, and of the charges for moves.

        A cost is `cost(...)`, `soft(...)` or an objective, and counts as its least whole multiple.
        A move is a variable, its start and its charge. The node lasts until the next `follow`.
        """
        translation = self._translation()
        total = Form()
        for expr, factor in parts:
            if expr not in self.costs:
                before = len(self.graph.unused)
                self.costs[expr] = _amount(translation, expr)
                self._held(self._sources(self.costs[expr]))
                self.kernel.clock.spend(_TICKS_PER_NODE * (1 + len(self.graph.unused) - before))
            total.add(self.costs[expr], factor)
        for x, start, charge in moves:
            is_enum = x.sort is ENUM
            self.nodes[x.slot].home = x.declared.positions[start] if is_enum else int(start)
            total.add(translation.has_value(x, start).negated(), charge)
        node = translation.build.summing(SUM, total)
        node.is_goal = True
        self._passing += self._held([self.graph.add(node)])
        self.graph.sweep()
        return node

    def forbid_rise(self, cost: Node) -> None:
        """Keep a cost at most where it is, until the next `follow`."""
        build = Builder(self.graph)
        most = self.graph.state.total(cost)
        self._passing += self._held(build.row(build.total_of(cost), -LARGEST, most))
        self.graph.sweep()

    def start_at(self, cells: list[Var], values: list[int]) -> Layout:
        """Give the variables these values, and let them take those that the kernel leaves.

        Both lists are in the order of the variables' creation. Requires a fixpoint at level 0.
        """
        nodes = [self.nodes[cell.slot] for cell in cells]
        shared: dict[tuple[tuple[int, int], ...], Values] = {}
        for cell, node, value in zip(cells, nodes, values, strict=True):
            ranges = current_ranges(self.kernel, cell)
            if not any(low <= value <= high for low, high in ranges):
                ranges = sorted([*ranges, (value, value)])
            if (key := tuple(ranges)) not in shared:
                shared[key] = Values(ranges)
            node.values = shared[key]
        self.graph.state.jump(nodes, values)
        if self._layout is None or self._layout.shape != self.graph.shape:
            self._layout = Layout(self.graph, nodes)
        return self._layout

    def _declare(self, x: Variable) -> None:
        domain: Domain = x.declared
        low, high = domain.ranges[0][0], domain.ranges[-1][1]
        if max(-low, high) > LARGEST:
            raise NoFormError
        self.nodes[x.slot] = self._held([self.graph.add(Node(VARIABLE, low, high))])[0]
        self.variables[x.slot] = x

    def _translation(self) -> Translation:
        return Translation(self.graph, self.nodes, self._codes)

    def _sources(self, form: Form) -> list[Node]:
        return [self.graph.node(id_in(key)) for key in form.factors]

    def _held(self, nodes: list[Node]) -> list[Node]:
        for node in nodes:
            self.graph.hold(node)
        return nodes


def _amount(translation: Translation, expr: Expr) -> Form:
    if expr.op == "soft":
        broken = translation.form(expr.args[0]).negated()
        return Form().add(broken, exact(expr.args[1].data).numerator)
    whole = scaled(expr.args[0] if expr.op == "cost" else expr)
    if whole is None:
        raise NoFormError
    return translation.number(whole[0])

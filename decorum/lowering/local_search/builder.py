"""Makes the nodes for what is not linear in forms.

Compiled.
"""

from collections.abc import Callable
from math import gcd
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from decorum.kernel.stack import filled
from decorum.lowering.local_search.forms import (
    Form,
    bounds,
    form_of,
    id_in,
    index_in,
    is_listed,
    magnitude,
    shortened,
    tabulated,
)
from decorum.search.optimise.local_search.graph import Graph
from decorum.search.optimise.local_search.nodes import (
    CALL,
    ELEMENT,
    HINGE,
    MAXIMUM,
    PRODUCT,
    QUOTIENT,
    ROW,
    SUM,
    TEST,
    UNBOUNDED,
    VARIABLE,
    WHOLE,
    Node,
)

LARGEST: Final = 1 << 59  # so that differences of totals and limits fit 64 bits
_MOST_BUCKETS_AN_ITEM: Final = 256
_MOST_ANSWERS: Final = 2500


class NoFormError(Exception):
    """The expression may be undefined, or is not an integer that the graph can hold."""


@final
class Builder:
    def __init__(self, graph: Graph) -> None:
        self.graph = graph

    def bounds(self, form: Form) -> tuple[int, int]:
        return bounds(self.graph, form)

    def listed_source(self, form: Form) -> Node | None:
        """The one node that the form is a function of, if its values are few."""
        id = form.sole_source()
        return self.graph.node(id) if id >= 0 and is_listed(self.graph.node(id)) else None

    def table_of(self, form: Form, source: Node) -> list[int]:
        return [form.value_at(source, value) for value in range(source.low, source.high + 1)]

    def total_of(self, node: Node) -> Form:
        form, terms = Form(node.constant), node.terms
        for place in range(0, len(terms), 3):
            form.add(form_of(self.graph.node(terms[place]), terms[place + 1]), terms[place + 2])
        return form

    def node(self, form: Form) -> Node:
        """One whose value is the form's."""
        if len(form.factors) == 1 and form.constant == 0:
            for key, factor in form.factors.items():
                if factor == 1 and index_in(key) == WHOLE:
                    return self.graph.node(id_in(key))
        return self.graph.add(self.summing(SUM, form))

    def summing(self, kind: int, form: Form) -> Node:
        """A node, not yet in the graph, with the form as its total and the total's bounds."""
        form = shortened(self.graph, form)
        if magnitude(self.graph, form) > LARGEST:
            raise NoFormError
        low, high = self.bounds(form)
        node = Node(kind, low, high)
        node.constant, node.terms = form.constant, form.terms()
        return node

    def test(self, form: Form, least: int, most: int) -> Form:
        """Whether the form is within `least..most`."""
        source = self.listed_source(form)
        if source is not None and (least == most or source.high - source.low < 32):
            return tabulated(source, [int(least <= v <= most) for v in self.table_of(form, source)])
        node = self.summing(TEST, form)
        if not _limit(node, least, most):
            return Form(1)
        if least > int(node.high) or most < int(node.low):
            return Form(0)
        node.low, node.high = 0, 1
        return form_of(self.graph.add(node))

    def row(self, form: Form, least: int, most: int) -> list[Node]:
        """A row that keeps the form within `least..most`, unless it always is."""
        form = shortened(self.graph, form)
        divisor = longest = 0
        for factor in form.factors.values():
            if divisor != 1:
                divisor = gcd(divisor, factor)
            longest = max(longest, abs(factor))
        if divisor > 1:
            reduced = Form()
            reduced.factors = {key: factor // divisor for key, factor in form.factors.items()}
            least, most = -((form.constant - least) // divisor), (most - form.constant) // divisor
            form, longest = reduced, longest // divisor
        row = self.summing(ROW, form)
        if not _limit(row, least, most):
            return []
        row.unit = 1.0 / max(longest, 1)
        if least == most:
            self._choose_follower(row)
        else:
            row.is_order = self._is_order(row)
        return [self.graph.add(row)]

    def _is_order(self, row: Node) -> bool:
        terms = row.terms
        if len(terms) != 6 or terms[1] != WHOLE or terms[4] != WHOLE or terms[2] != -terms[5]:
            return False
        one, other = self.graph.node(terms[0]), self.graph.node(terms[3])
        gap = row.most - row.constant if row.least == -UNBOUNDED else row.constant - row.least
        is_alike = one.low == other.low and one.high == other.high
        return one.kind == other.kind == VARIABLE and is_alike and -1 <= gap <= 0

    def _choose_follower(self, row: Node) -> None:
        """An equation defines its widest variable, if that has a factor of one and no rival."""
        terms = row.terms
        widest: i64 = 1
        for place in range(0, len(terms), 3):
            source = self.graph.node(terms[place])
            if source.kind == VARIABLE and terms[place + 1] == WHOLE:
                width = source.high - source.low
                if width >= widest:
                    is_sole = width > widest and terms[place + 2] * terms[place + 2] == 1
                    row.follower, widest = place if is_sole else -1, width

    def maximum(self, forms: list[Form]) -> Form:
        if len(forms) == 1:
            return forms[0]
        if len(forms) == 2:
            first, second = sorted(forms, key=_length)
            return Form().add(first).add(self.hinge(second.minus(first)))
        nodes = [self.node(form) for form in forms]
        low, high = max([each.low for each in nodes]), max([each.high for each in nodes])
        return self._over(Node(MAXIMUM, low, high), nodes)

    def hinge(self, form: Form) -> Form:
        node = self.summing(HINGE, form)
        if node.low >= 0 or node.high <= 0:
            return form if node.low >= 0 else Form(0)
        node.low = 0
        return form_of(self.graph.add(node))

    def product(self, left: Form, right: Form) -> Form:
        if not left.factors:
            return Form().add(right, left.constant)
        if not right.factors:
            return Form().add(left, right.constant)
        ends = [a * b for a in self.bounds(left) for b in self.bounds(right)]
        return self._over(_spanning(PRODUCT, ends), [self.node(left), self.node(right)])

    def quotient(self, left: Form, right: Form) -> Form:
        low, high = self.bounds(right)
        if low <= 0 <= high:
            raise NoFormError
        source = self.listed_source(left)
        if source is not None and low == high:
            return tabulated(source, [value // low for value in self.table_of(left, source)])
        ends = [a // b for a in self.bounds(left) for b in (low, high)]
        return self._over(_spanning(QUOTIENT, ends), [self.node(left), self.node(right)])

    def element(self, index: Form, options: list[Form]) -> Form:
        low, high = self.bounds(index)
        if low < 0 or high >= len(options):
            raise NoFormError
        if not any(option.factors for option in options) and len(options) <= 1024:
            source = self.listed_source(index) or self.node(index)
            places = self.table_of(
                index if index.sole_source() == source.id else form_of(source), source
            )
            return tabulated(source, [options[place].constant for place in places])
        nodes = [self.node(option) for option in options]
        ends = [int(each.low) for each in nodes] + [int(each.high) for each in nodes]
        return self._over(_spanning(ELEMENT, ends), [self.node(index), *nodes])

    def buckets(self, items: list[Form], kind: int, least: int, most: int) -> list[Node] | None:
        """See `Graph.add_buckets`. None where the values are too many."""
        ends = [end for item in items for end in self.bounds(item)]
        if max(ends) - min(ends) > _MOST_BUCKETS_AN_ITEM * len(items):
            return None
        return self.graph.add_buckets([self.node(item) for item in items], kind, least, most)

    def call(
        self,
        function: Callable[[list[int]], int],
        operands: list[Node],
        low: int,
        high: int,
        effort: int,
    ) -> Form:
        node = _spanning(CALL, [low, high])
        node.function, node.effort = function, effort
        number, stride = Form(), 1  # of the combination of the operands' values
        for operand in operands:
            number.add(form_of(operand), stride).constant -= stride * int(operand.low)
            stride = min(stride * int(operand.high - operand.low + 1), _MOST_ANSWERS + 1)
        if stride <= _MOST_ANSWERS and magnitude(self.graph, number) <= LARGEST:
            node.constant, node.terms = number.constant, number.terms()
            node.answers = filled(stride, UNBOUNDED)
        return self._over(node, operands)

    def _over(self, node: Node, operands: list[Node]) -> Form:
        node.operands = vec[i64]([operand.id for operand in operands])
        return form_of(self.graph.add(node))


def _limit(node: Node, least: int, most: int) -> bool:
    """Give the node those of the limits that its bounds can pass; False if there is none."""
    low, high = int(node.low), int(node.high)
    if least > low:
        node.least = min(least, high + 1)
    if most < high:
        node.most = max(most, low - 1)
    return least > low or most < high


def _spanning(kind: int, ends: list[int]) -> Node:
    if max(max(ends), -min(ends)) > LARGEST:
        raise NoFormError
    return Node(kind, min(ends), max(ends))


def _length(form: Form) -> int:
    return len(form.factors)

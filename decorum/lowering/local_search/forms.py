"""Linear forms over the nodes of the graph, and over their single values.

Compiled.
"""

from __future__ import annotations

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

from decorum.search.optimise.local_search.graph import Graph
from decorum.search.optimise.local_search.nodes import WHOLE, Node

_INDEX_BITS: Final = 11
MOST_LISTED: Final = 1024  # values of a node whose single values may be terms


@final
class Form:
    """A constant plus factors by key. A key names a node, and one of its values or its whole."""

    def __init__(self, constant: int = 0) -> None:
        self.constant = constant
        self.factors: dict[int, int] = {}  # none is 0

    def add_term(self, key: int, factor: int) -> None:
        total = self.factors.get(key, 0) + factor
        if total:
            self.factors[key] = total
        else:
            self.factors.pop(key, 0)

    def add(self, other: Form, times: int = 1) -> Form:
        """In place, so only for a form that is being built."""
        self.constant += times * other.constant
        for key, factor in other.factors.items():
            self.add_term(key, times * factor)
        return self

    def minus(self, other: Form) -> Form:
        return Form().add(self).add(other, -1)

    def negated(self) -> Form:
        """Of a truth value."""
        return Form(1).add(self, -1)

    def sole_source(self) -> int:
        """The id of the node that all terms are on; -1 if there is no such one."""
        found = -1
        for key in self.factors:
            if found >= 0 and id_in(key) != found:
                return -1
            found = id_in(key)
        return found

    def value_at(self, source: Node, value: int) -> int:
        """Requires that the source is the sole one, and is listed."""
        whole = self.factors.get(key_of(source.id, WHOLE), 0)
        single = self.factors.get(key_of(source.id, value - source.low), 0)
        return self.constant + whole * value + single

    def terms(self) -> vec[i64]:
        """As a node keeps them."""
        terms = vec[i64]()
        for key in sorted(self.factors):
            terms = append(append(append(terms, id_in(key)), index_in(key)), self.factors[key])
        return terms


def key_of(id: int, index: int) -> int:
    return (id << _INDEX_BITS) + index + 1


def id_in(key: int) -> int:
    return key >> _INDEX_BITS


def index_in(key: int) -> int:
    return (key & ((1 << _INDEX_BITS) - 1)) - 1


def is_listed(node: Node) -> bool:
    return node.high - node.low < MOST_LISTED


def form_of(node: Node, index: int = WHOLE) -> Form:
    form = Form()
    form.factors[key_of(node.id, index)] = 1
    return form


def tabulated(source: Node, table: list[int]) -> Form:
    """The function of a listed node that has these values. The commonest needs no term."""
    form = Form(_commonest(table))
    for index, value in enumerate(table):
        if value != form.constant:
            form.factors[key_of(source.id, index)] = value - form.constant
    return form


def _commonest(values: list[int]) -> int:
    counts: dict[int, int] = {}
    best = values[0]
    for value in values:
        counts[value] = counts.get(value, 0) + 1
        if counts[value] > counts[best]:
            best = value
    return best


def _singles(form: Form) -> dict[int, list[int]]:
    """The keys of single values, by node."""
    found: dict[int, list[int]] = {}
    for key in form.factors:
        if index_in(key) != WHOLE:
            found.setdefault(id_in(key), []).append(key)
    return found


def shortened(graph: Graph, form: Form) -> Form:
    """The same function, where no node has terms for most of its values if fewer will do."""
    result = form
    for id, keys in _singles(form).items():
        source = graph.node(id)
        size = int(source.high - source.low + 1)
        if 2 * len(keys) > size:
            result = Form().add(form) if result is form else result
            table = [result.factors.pop(key_of(id, index), 0) for index in range(size)]
            result.add(tabulated(source, table))
    return result


def bounds(graph: Graph, form: Form) -> tuple[int, int]:
    low = high = form.constant
    for key, factor in form.factors.items():
        if index_in(key) == WHOLE:
            source = graph.node(id_in(key))
            one, other = factor * int(source.low), factor * int(source.high)
            low += min(one, other)
            high += max(one, other)
    for keys in _singles(form).values():
        least = most = 0
        for key in keys:
            least, most = min(least, form.factors[key]), max(most, form.factors[key])
        low += least
        high += most
    return low, high


def magnitude(graph: Graph, form: Form) -> int:
    """No partial sum of its terms is further from 0."""
    total = abs(form.constant)
    for key, factor in form.factors.items():
        source = graph.node(id_in(key))
        total += abs(factor) * max(-int(source.low), int(source.high), 1)
    return total

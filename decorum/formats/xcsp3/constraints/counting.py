"""Constraints that sum or count."""

from __future__ import annotations

from decorum import expressions as dc
from decorum.expressions import Domain, Expr
from decorum.formats.xcsp3 import syntax
from decorum.formats.xcsp3.functional import conjunction, member, unequal
from decorum.formats.xcsp3.parts import Parts, constant, require_length
from decorum.formats.xml_tree import Element


def weighted(items: list[Expr], weights: Element | None, parts: Parts) -> list[Expr]:
    """Each item times its weight, if there are weights."""
    if weights is None:
        return items
    return [
        item if weight.op == "const" and weight.data == 1 else weight * item
        for item, weight in zip(items, parts.sized(weights, len(items)), strict=True)
    ]


def weighted_sum(node: Element, parts: Parts) -> Expr:
    """The sum of the items, each times its coefficient, meets the condition."""
    terms = weighted(parts.terms(node.require("list")), node.find("coeffs"), parts)
    return parts.condition(node.require("condition")).on(dc.total(terms))


def count(node: Element, parts: Parts) -> Expr:
    """The number of items that take one of the values meets the condition."""
    items, values = parts.terms(node.require("list")), parts.terms(node.require("values"))
    if len(values) == 1:
        number = dc.count(items, values[0])
    else:
        parts.budget.spend(len(items) * len(values))
        number = dc.total([member(item, values) for item in items])
    return parts.condition(node.require("condition")).on(number)


def n_values(node: Element, parts: Parts) -> Expr:
    """The number of different values, apart from the excepted ones, meets the condition."""
    items, exceptions = parts.terms(node.require("list")), node.find("except")
    condition = parts.condition(node.require("condition"))
    if exceptions is not None:
        free = list(dict.fromkeys(parts.integers(exceptions)))
        return condition.on(dc.n_values([*items, *free]) - len(free))
    # This is how XCSP3 writes "not all equal", which needs no counting.
    if condition.is_constant("gt", 1) or condition.is_constant("ge", 2):
        return dc.any_of([unequal(items[0], item) for item in items[1:]])
    return condition.on(dc.n_values(items))


def cardinality(node: Element, parts: Parts) -> Expr:
    """Each value occurs as often as stated; if `closed`, no other value occurs."""
    items = parts.terms(node.require("list"))
    listed, occurs = node.require("values"), node.require("occurs")
    values, words = parts.terms(listed), parts.words(occurs)
    require_length(words, len(values), occurs)
    parts.budget.spend(len(items) * len(values))
    counts: dict[int, Expr | tuple[int, int]] = {}
    rules = []
    for value, word in zip(values, words, strict=True):
        is_range = ".." in word and "(" not in word
        wanted = syntax.intervals([word])[0] if is_range else parts.term(word)
        if value.op == "const" and value.data not in counts:
            counts[constant(value, listed)] = wanted
        elif isinstance(wanted, tuple):
            rules.append(dc.count(items, value).isin(Domain((wanted,))))
        else:
            rules.append(dc.count(items, value) == wanted)
    if listed.flag("closed"):
        rules += [member(item, values) for item in items]
    return conjunction([dc.cardinality(items, counts), *rules] if counts else rules)

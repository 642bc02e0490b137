"""Constraints that compare items, lists or the lines of a matrix."""

from __future__ import annotations

from itertools import combinations, pairwise
from typing import Final

from decorum import expressions as dc
from decorum.expressions import INT, Expr
from decorum.formats.xcsp3 import functional
from decorum.formats.xcsp3.functional import conjunction, equal, member, unequal
from decorum.formats.xcsp3.parts import (
    COMPARISONS,
    Parts,
    columns,
    declared_values,
    rectangular,
    tuples,
)
from decorum.formats.xml_tree import Element, Malformed, quote

_MOST_PAIRWISE: Final = 60
_CASES: Final = {
    "increasing": "le",
    "strictlyIncreasing": "lt",
    "decreasing": "ge",
    "strictlyDecreasing": "gt",
}


def all_different(node: Element, parts: Parts) -> Expr:
    """The items differ; or the lists do; or the items of each row and of each column."""
    exceptions, matrix = node.find("except"), node.find("matrix")
    if matrix is None and len(node.find_all("list")) > 1:
        lists = rectangular([parts.terms(part) for part in node.find_all("list")])
        return _different_lists(lists, exceptions, parts)
    if matrix is None:
        lines = [parts.terms(node.body())]
    else:
        rows = parts.matrix(matrix)
        lines = rows + columns(rows)
    if exceptions is None:
        return conjunction([dc.all_different(line) for line in lines])
    free = parts.terms(exceptions)
    return conjunction([_different_except(line, free, parts) for line in lines])


def _different_except(items: list[Expr], free: list[Expr], parts: Parts) -> Expr:
    parts.budget.spend_on_expressions(len(items) * len(free))
    exempt = [member(item, free) for item in items]
    if len(items) > _MOST_PAIRWISE and all(item.op == "var" and item.sort is INT for item in items):
        # Each exempt item stands for a value that no other item can take.
        spare = declared_values(items).max + 1
        return dc.all_different(
            [dc.if_then_else(exempt[i], spare + i, item) for i, item in enumerate(items)]
        )
    parts.budget.spend_on_expressions(2 * len(items) ** 2)
    return dc.all_of(
        [exempt[i] | unequal(items[i], items[j]) for i, j in combinations(range(len(items)), 2)]
    )


def _different_lists(lists: list[list[Expr]], exceptions: Element | None, parts: Parts) -> Expr:
    width = len(lists[0])
    free = [] if exceptions is None else tuples(parts.text(exceptions), width)
    parts.budget.spend_on_expressions(len(lists) * (len(lists) + len(free)) * (width + 1))
    clauses = []
    for place, first in enumerate(lists):
        exempt = [
            dc.all_of([equal(a, parts.term(word)) for a, word in zip(first, row, strict=True)])
            for row in free
        ]
        for second in lists[place + 1 :]:
            differences = [unequal(a, b) for a, b in zip(first, second, strict=True)]
            clauses.append(dc.any_of(differences + exempt))
    return conjunction(clauses)


def all_equal(node: Element, parts: Parts) -> Expr:
    """The items that take no excepted value are equal; or the lists are."""
    lists = node.find_all("list")
    if len(lists) > 1:
        rows = rectangular([parts.terms(part) for part in lists])
        return conjunction([functional.all_equal(column) for column in columns(rows)])
    items, exceptions = parts.terms(node.body()), node.find("except")
    if exceptions is None:
        return functional.all_equal(items)
    free = list(dict.fromkeys(parts.integers(exceptions)))
    return dc.n_values([*items, *free]) <= len(free) + 1


def _order(node: Element, parts: Parts) -> str:
    if node.attribute("case"):
        return _CASES[node.choice("case", *_CASES)]
    part = node.require("operator")
    relation = parts.text(part)
    if relation not in _CASES.values():
        raise Malformed(f"expected lt, le, ge or gt, found {quote(relation)}", part)
    return relation


def ordered(node: Element, parts: Parts) -> Expr:
    """Each item, plus its length, compares with the next."""
    items, compare = parts.terms(node.body()), COMPARISONS[_order(node, parts)]
    ends, part = items[:-1], node.find("lengths")
    if part is not None:
        ends = [a + b for a, b in zip(ends, parts.sized(part, len(ends)), strict=True)]
    return conjunction([compare(a, b) for a, b in zip(ends, items[1:], strict=True)])


def lex(node: Element, parts: Parts) -> Expr:
    """The lists, or the rows and also the columns, are in lexicographic order."""
    relation, matrix = _order(node, parts), node.find("matrix")
    if matrix is None:
        rows = rectangular([parts.terms(part) for part in node.find_all("list")])
        if len(rows) < 2:
            raise Malformed("needs a <matrix> or at least two of <list>")
        pairs = list(pairwise(rows))
    else:
        rows = parts.matrix(matrix)
        pairs = [*pairwise(rows), *pairwise(columns(rows))]
    if relation in ("ge", "gt"):
        pairs = [(b, a) for a, b in pairs]
    return conjunction([dc.lex_less(a, b, strict=relation in ("lt", "gt")) for a, b in pairs])

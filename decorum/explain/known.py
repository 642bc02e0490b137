"""The values that some facts leave to variables and terms. It evaluates, and runs no solver."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from itertools import product
from math import ceil, floor, prod
from typing import Any

from decorum.explain.linear import Number, is_plain_number, rows_of, sum_of
from decorum.expressions import (
    BOOL,
    INT,
    REAL,
    Domain,
    Expr,
    Term,
    Variable,
    evaluate,
    holds,
    variables_of,
)

_MOST_TRIED = 400  # assignments of one term

Terms = list[tuple[Number, Expr]]
Span = tuple[Number, Number]


class Known:
    """Facts on one variable count; the others are ignored. Every answer errs on the wide side."""

    def __init__(self, facts: Iterable[Expr]) -> None:
        self._facts: dict[Variable, list[Expr]] = {}
        self._values: dict[int, tuple[Expr, list[Any] | None]] = {}  # by the term's id
        for fact in facts:
            if len(variables := variables_of(fact)) == 1:
                self._facts.setdefault(variables[0], []).append(fact)

    def domain(self, x: Variable) -> Domain:
        """Requires a finite variable that is always active."""
        values: Domain = x.declared
        for fact in self._facts.get(x, ()):
            values = values.intersection(_where(fact, x))
        return values

    def options(self, x: Variable) -> list[Any] | None:
        """Its values, with None if it may be inactive; or None if they are too many."""
        if x.sort is REAL or x.members:
            return None
        if x.starts_active:
            values = self.domain(x)
            return list(values) if values.size <= _MOST_TRIED else None
        if x.declared.size > _MOST_TRIED:
            return None
        facts = self._facts.get(x, ())
        return [v for v in (*x.declared, None) if all(holds(f, {x: v}.get) for f in facts)]

    def values(self, node: Expr) -> list[Any] | None:
        """What a term can be; None if that is too much to try, or it may have no value."""
        if id(node) not in self._values:
            rows = self._tabulated([node])
            found = None if rows is None else list(dict.fromkeys(value for (value,) in rows))
            self._values[id(node)] = node, found
        return self._values[id(node)][1]

    def span(self, node: Expr) -> Span | None:
        """The least and the greatest value of a number."""
        total = sum_of(node)
        parts = None if total is None else self.parts(total.terms)
        if total is None or parts is None:
            return None
        lows, highs = ([span[side] for _, span in parts] for side in (0, 1))
        return total.constant + sum(lows), total.constant + sum(highs)

    def parts(self, terms: Terms) -> list[tuple[list[Variable], Span]] | None:
        """The terms on the same variables as one part, with the span of its sum."""
        alike: dict[tuple[int, ...], tuple[list[Variable], Terms]] = {}
        for term in terms:
            variables = variables_of(term[1])
            alike.setdefault(tuple(map(hash, variables)), (variables, []))[1].append(term)
        parts = []
        for variables, each in alike.values():
            if (span := self._span_of(each)) is None:
                return None
            parts.append((variables, span))
        return parts

    def _span_of(self, terms: Terms) -> Span | None:
        weights, nodes = zip(*terms, strict=True)
        x = nodes[0]
        if all(node is x for node in nodes) and is_plain_number(x):
            if not (values := self.domain(x)):
                return None
            ends = sum(weights) * int(values.min), sum(weights) * int(values.max)
            return min(ends), max(ends)
        if rows := self._tabulated(nodes):
            sums = [sum(w * _exact(v) for w, v in zip(weights, row, strict=True)) for row in rows]
            return min(sums), max(sums)
        if all(node.sort is BOOL for node in nodes):
            return sum(min(w, 0) for w in weights), sum(max(w, 0) for w in weights)
        return None

    def _tabulated(self, nodes: Iterable[Expr]) -> list[list[Any]] | None:
        """The values of the terms, for each assignment."""
        nodes = list(nodes)
        variables = list(dict.fromkeys(x for node in nodes for x in variables_of(node)))
        columns = [each for x in variables if (each := self.options(x))]
        if len(columns) < len(variables) or prod(map(len, columns)) > _MOST_TRIED:
            return None
        if any(node.sort is REAL and node.op != "const" for node in nodes):
            return None  # evaluating it would round
        assignments = (dict(zip(variables, row, strict=True)) for row in product(*columns))
        rows = [[evaluate(node, values.get) for node in nodes] for values in assignments]
        return None if any(value is None for row in rows for value in row) else rows


def _exact(value: Any) -> Number:
    return int(value) if isinstance(value, int) else Fraction(str(value))


def _where(fact: Expr, x: Variable) -> Domain:
    """The values for which the fact holds; all of them, if it is too much to tell."""
    declared: Domain = x.declared
    first, last = declared.ranges[0][0], declared.ranges[-1][1]
    is_positive, node = True, fact
    while node.op == "not" or (node.op == "and" and len(node.args) == 1):
        is_positive, node = is_positive != (node.op == "not"), node.args[0]
    values = _plainly(node, x, first, last) if x.sort is INT else None
    if values is not None:
        return values if is_positive else values.complement(first, last)
    if declared.size > _MOST_TRIED:
        return declared
    codes = (code for low, high in declared.ranges for code in range(low, high + 1))
    kept = [code for code, v in zip(codes, declared, strict=True) if holds(fact, {x: v}.get)]
    return Domain(Domain.of(kept).ranges, declared.symbols)


def _plainly(node: Expr, x: Variable, first: int, last: int) -> Domain | None:
    """The values of a linear comparison or a set, which need not be tried one by one."""
    if node.op == "in" and node.args[0] is x:
        return node.data if isinstance(node.data, Domain) and node.data.symbols is None else None
    rows = rows_of(Term("eq", node.args, None, BOOL) if node.op == "ne" else node)
    if not rows or len(rows[0].terms) != 1 or rows[0].terms[0][1] is not x:
        return None
    low, high = first, last
    for row in rows:
        weight = row.terms[0][0]
        limit = Fraction(row.limit) / weight
        if row.sign * weight > 0:
            high = min(high, ceil(limit) - 1 if row.is_strict else floor(limit))
        else:
            low = max(low, floor(limit) + 1 if row.is_strict else ceil(limit))
    values = Domain(((low, high),) if low <= high else ())
    return values.complement(first, last) if node.op == "ne" else values

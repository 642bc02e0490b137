"""Restates a sum of counts so that the many searches of a question can refute it quickly."""

from __future__ import annotations

from typing import Any, cast

from decorum.explain.linear import difference_of
from decorum.expressions import BOOL, Expr, Term, Variable, as_expr, postorder, total

_MOST_VALUES = 64


def presolved(expr: Expr) -> Expr:
    """The same constraint, with one term for all the values of a variable that weigh the same.

    `8 * count(days, "early") + 8 * count(days, "late")` becomes 8 for each day that is not off. A
    search then need not try every way to share the work between early and late.
    """
    if expr.op not in ("le", "lt", "ge", "gt", "eq"):
        return expr
    if sum(node.op == "count" for node in postorder(expr)) < 2:
        return expr
    difference = difference_of(expr)
    if difference is None or not isinstance(difference.constant, int):
        return expr
    weights: dict[Variable, dict[Any, int]] = {}
    for weight, node in difference.terms:
        if not isinstance(weight, int) or not _tests_a_value(node):
            return expr
        by_value = weights.setdefault(cast(Variable, node.args[0]), {})
        by_value[node.args[1].data] = by_value.get(node.args[1].data, 0) + weight
    terms = [term for x, by_value in weights.items() for term in _terms_for(x, by_value)]
    return Term(expr.op, (total(terms), as_expr(-difference.constant)), None, BOOL)


def _tests_a_value(node: Expr) -> bool:
    if node.op != "eq" or node.args[1].op != "const" or not isinstance(x := node.args[0], Variable):
        return False
    is_listed = x.sort != "real" and x.declared.size <= _MOST_VALUES
    return is_listed and x.starts_active and not x.members


def _terms_for(x: Variable, by_value: dict[Any, int]) -> list[Expr]:
    alike: dict[int, list[Any]] = {}
    for value in x.declared:
        alike.setdefault(by_value.get(value, 0), []).append(value)
    return [weight * _has_one_of(x, values) for weight, values in alike.items() if weight]


def _has_one_of(x: Variable, values: list[object]) -> Expr:
    others = [value for value in x.declared if value not in values]
    if len(values) == 1:
        return x == values[0]
    return x != others[0] if len(others) == 1 else x.isin(values)

"""The expression that a <minimize> or a <maximize> stands for."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final

from decorum import expressions as dc
from decorum.expressions import Expr
from decorum.formats.xcsp3.constraints.counting import weighted
from decorum.formats.xcsp3.functional import product
from decorum.formats.xcsp3.parts import Parts, declared_values
from decorum.formats.xml_tree import Element, Malformed

_AGGREGATES: Final[dict[str, Callable[[list[Expr]], Expr]]] = {
    "sum": dc.total,
    "product": product,
    "minimum": dc.minimum,
    "maximum": dc.maximum,
    "nValues": dc.n_values,
}


def objective(node: Element, parts: Parts) -> Expr:
    """The value to optimise."""
    kind = node.choice("type", "expression", "lex", *_AGGREGATES)
    if kind == "expression":
        return parts.formula(node)
    items = parts.terms(node.body())
    if not items:
        raise Malformed("the list is empty")
    if kind == "lex":
        return _as_digits(items)
    return _AGGREGATES[kind](weighted(items, node.find("coeffs"), parts))


def _as_digits(items: list[Expr]) -> Expr:
    """One number whose order is the lexicographic order of the items."""
    terms, weight = [], 1
    for item in reversed(items):
        if weight.bit_length() > 64:
            raise Malformed("the lexicographic objective has too many values for 64 bits")
        terms.append(weight * item)
        values = declared_values([item])
        weight *= values.max - values.min + 1
    return dc.total(terms[::-1])

"""Constraints given by an expression, by tuples, or by plain values.

Compiled.
"""

from __future__ import annotations

from decorum import expressions as dc
from decorum.expressions import ENUM, Domain, Expr, Table
from decorum.formats.xcsp3 import syntax
from decorum.formats.xcsp3.functional import conjunction, equal, truth
from decorum.formats.xcsp3.parts import Parts, require_length
from decorum.formats.xml_tree import Element, Malformed


def intension(node: Element, parts: Parts) -> Expr:
    """The expression holds."""
    return truth(parts.formula(node.body("function")))


def clause(node: Element, parts: Parts) -> Expr:
    """At least one of the literals holds."""
    return dc.any_of([truth(literal) for literal in parts.terms(node.body())])


def instantiation(node: Element, parts: Parts) -> Expr:
    """Each variable has its value; `*` leaves one free."""
    items = parts.terms(node.require("list"))
    part = node.require("values")
    values = parts.words(part)
    require_length(values, len(items), part)
    return conjunction(
        [
            equal(item, dc.as_expr(value) if item.sort is ENUM else parts.term(value))
            for item, value in zip(items, values, strict=True)
            if value != "*"
        ]
    )


def extension(node: Element, parts: Parts) -> Expr:
    """The variables match one of the supports, or none of the conflicts."""
    items = parts.terms(node.require("list"))
    part = node.find("supports") or node.find("conflicts")
    if part is None or not items:
        raise Malformed("needs a <list> of variables, then <supports> or <conflicts>", node)
    text, forbidden = parts.text(part), part.tag == "conflicts"
    if len(items) == 1 and not text.startswith("("):
        listed = _among(items[0], parts.words(part))
        return ~listed if forbidden else listed
    if any(item.sort is ENUM for item in items):
        return dc.table(items, _symbolic_rows(text, items, parts), forbidden)
    key = (text, part.tag, len(items))
    table = parts.tables.get(key)
    if table is None:
        rows = _integer_rows(text, len(items), parts)
        table = parts.tables[key] = Table.of_integers(rows, forbidden)
    return dc.table(items, table)


def _among(item: Expr, values: list[str]) -> Expr:
    if "*" in values:
        return dc.as_expr(True)
    if item.sort is ENUM:
        symbols = set(dc.universe(item))
        return item.isin([value for value in values if value in symbols])
    return item.isin(Domain(tuple(syntax.intervals(values))))


def _cell(field: str) -> object:
    return dc.ANY if field == "*" else syntax.integer(field)


def _integer_rows(text: str, arity: int, parts: Parts) -> tuple[tuple[object, ...], ...]:
    fields = syntax.tuple_fields(text, arity, parts.budget)
    try:
        cells = list(map(parts.cells.__getitem__, fields))
    except KeyError:
        for field in dict.fromkeys(fields):
            if field not in parts.cells:
                parts.cells[field] = _cell(field.strip())
        cells = list(map(parts.cells.__getitem__, fields))
    return tuple(zip(*[iter(cells)] * arity, strict=True))


def _symbolic_rows(text: str, items: list[Expr], parts: Parts) -> list[list[object]]:
    """The rows, less those that hold a symbol that its variable never takes."""
    fields = [field.strip() for field in syntax.tuple_fields(text, len(items), parts.budget)]
    symbols = [set(dc.universe(item)) if item.sort is ENUM else None for item in items]
    rows = []
    for start in range(0, len(fields), len(items)):
        row: list[object] = []
        for field, known in zip(fields[start : start + len(items)], symbols, strict=True):
            if known is None or field == "*":
                row.append(_cell(field))
            elif field in known:
                row.append(field)
        if len(row) == len(items):
            rows.append(row)
    return rows

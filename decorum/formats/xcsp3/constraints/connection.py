"""Constraints that connect items with their positions."""

from __future__ import annotations

from collections.abc import Callable

from decorum import expressions as dc
from decorum.expressions import INT, Expr
from decorum.formats.xcsp3.functional import conjunction, truth
from decorum.formats.xcsp3.parts import Condition, Parts, shifted, start_index
from decorum.formats.xml_tree import Element, Malformed


def _rank(part: Element) -> str:
    return part.choice("rank", "any", "first", "last")


def _ranked(items: list[Expr], index: Expr, rank: str, fits: Callable[[Expr], Expr]) -> list[Expr]:
    """The rules that no item that fits comes before the index, or none after it."""
    if rank == "any":
        return []
    return [
        dc.implies(fits(item), index <= place if rank == "first" else index >= place)
        for place, item in enumerate(items)
    ]


def _extreme(node: Element, items: list[Expr]) -> Expr:
    return dc.minimum(items) if node.tag.startswith("minimum") else dc.maximum(items)


def extremum(node: Element, parts: Parts) -> Expr:
    """The least or greatest item meets the condition, and is at the index."""
    part, position = node.require("list"), node.find("index")
    items, start = parts.terms(part), start_index(part)
    extreme = _extreme(node, items)
    rules = []
    if position is not None:
        index = shifted(parts.formula(position), start)
        rules.append(dc.element(items, index) == extreme)
        rules += _ranked(items, index, _rank(position), lambda item: item == extreme)
    if position is None or node.find("condition") is not None:
        rules.append(parts.condition(node.require("condition")).on(extreme))
    return conjunction(rules)


def extremum_index(node: Element, parts: Parts) -> Expr:
    """The position of a least or greatest item (any, the first or the last) meets the condition."""
    part = node.require("list")
    items, start, rank = parts.terms(part), start_index(part), _rank(node)
    condition, extreme = parts.condition(node.require("condition")), _extreme(node, items)
    places = range(len(items))
    if rank == "any":
        return dc.any_of(
            [(items[i] == extreme) & condition.on(dc.as_expr(i + start)) for i in places]
        )
    beyond = len(items) if rank == "first" else -1
    positions = [dc.if_then_else(items[i] == extreme, i + start, beyond + start) for i in places]
    return condition.on(dc.minimum(positions) if rank == "first" else dc.maximum(positions))


def element(node: Element, parts: Parts) -> Expr:
    """The item at the index, or else some item, has the value or meets the condition."""
    value, matrix = node.find("value"), node.find("matrix")
    if value is None:
        condition = parts.condition(node.require("condition"))
    else:
        condition = Condition("eq", parts.formula(value))
    if matrix is not None:
        return _matrix_element(matrix, node.require("index"), condition, parts)
    part, position = node.require("list"), node.find("index")
    items, start = parts.terms(part), start_index(part)
    if position is None:
        return dc.any_of([condition.on(item) for item in items])
    index = shifted(parts.formula(position), start)
    rules = [condition.on(dc.element(items, index))]
    return conjunction(rules + _ranked(items, index, _rank(position), condition.on))


def _matrix_element(matrix: Element, position: Element, condition: Condition, parts: Parts) -> Expr:
    rows = parts.matrix(matrix)
    row, column = parts.sized(position, 2)
    top, left = start_index(matrix, "startRowIndex"), start_index(matrix, "startColIndex")
    cells = [(i, j, cell) for i, line in enumerate(rows, top) for j, cell in enumerate(line, left)]
    if condition.relation == "eq" and all(c.op == "const" and c.sort is INT for _, _, c in cells):
        return dc.table([row, column, condition.right], [(i, j, c.data) for i, j, c in cells])
    row, column = shifted(row, top), shifted(column, left)
    chosen = dc.element([dc.element(line, column) for line in rows], row)
    return column.isin(range(len(rows[0]))) & condition.on(chosen)


def channel(node: Element, parts: Parts) -> Expr:
    """`x[i] = j` exactly where `y[j] = i`; with a value, `x[i] = 1` exactly where it is `i`."""
    lists = node.find_all("list") or [node.body()]
    if len(lists) > 2:
        raise Malformed("has more than two of <list>")
    first, first_start = parts.terms(lists[0]), start_index(lists[0])
    value = node.find("value") if len(lists) == 1 else None
    if value is not None:
        index = parts.formula(value)
        links = [truth(flag) == (index == i) for i, flag in enumerate(first, first_start)]
        return dc.all_of([index.isin(range(first_start, first_start + len(first))), *links])
    second, second_start = parts.terms(lists[-1]), start_index(lists[-1])
    forward = [shifted(item, second_start) for item in first]
    if len(first) == len(second):
        return dc.inverse(forward, [shifted(item, first_start) for item in second])
    if len(first) > len(second):
        raise Malformed("the first <list> is longer than the second")
    parts.budget.spend(len(first) * len(second))
    links = [dc.element(second, item) == i for i, item in enumerate(forward, first_start)]
    return dc.all_of([dc.all_different(first), *links])


def circuit(node: Element, parts: Parts) -> Expr:
    """The nodes that do not point to themselves, of which there are some, form one cycle."""
    part, size = node.body(), node.find("size")
    # The specification puts the attribute on the list, and PyCSP3 on the constraint.
    start = start_index(part if part.attribute("startIndex") else node)
    items = parts.terms(part)
    visited = [item != place for place, item in enumerate(items, start)]
    rules = [dc.circuit([shifted(item, start) for item in items], optional=True)]
    rules.append(dc.any_of(visited))
    if size is not None:
        rules.append(dc.total(visited) == parts.formula(size))
    return dc.all_of(rules)

"""Comparisons read as weighted sums of the user's own terms."""

from __future__ import annotations

from fractions import Fraction
from typing import Any, NamedTuple

from decorum.expressions import BOOL, ENUM, INT, Expr, Term, Variable, flatten

Number = int | Fraction

_MOST_NODES = 50_000  # shared subexpressions can unfold without end
_SIGNS = {"le": (1,), "lt": (1,), "ge": (-1,), "gt": (-1,), "eq": (1, -1)}
_EXTREMES = {"le": "max", "lt": "max", "ge": "min", "gt": "min"}


class Sum(NamedTuple):
    terms: list[tuple[Number, Expr]]
    constant: Number


class Row(NamedTuple):
    """`sign * sum(terms) <= sign * limit`. The sign makes the terms positive where it can."""

    terms: list[tuple[Number, Expr]]
    limit: Number
    sign: int
    is_strict: bool


def sum_of(expr: Expr) -> Sum | None:
    """A `count` of one value becomes a comparison for each item. Requires that they are active."""
    terms: list[tuple[Number, Expr]] = []
    constant: Number = 0
    waiting: list[tuple[Number, Expr]] = [(1, expr)]
    for _ in range(_MOST_NODES):
        if not waiting:
            return Sum([term for term in terms if term[0]], constant)
        weight, node = waiting.pop()
        op, args = node.op, node.args
        if (value := constant_of(node)) is not None:
            constant += weight * value
        elif op == "add":
            waiting += [(weight, arg) for arg in reversed(args)]
        elif op == "sub":
            waiting += [(-weight, args[1]), (weight, args[0])]
        elif op == "neg":
            waiting.append((-weight, args[0]))
        elif op == "mul" and (value := constant_of(args[0])) is not None:
            waiting.append((weight * value, args[1]))
        elif op == "mul" and (value := constant_of(args[1])) is not None:
            waiting.append((weight * value, args[0]))
        elif op == "div" and (value := constant_of(args[1])):
            waiting.append((Fraction(weight) / value, args[0]))
        elif op == "count" and args[0].op == "const" and all(map(_is_plain, args[1:])):
            terms += [(weight, Term("eq", (item, args[0]), None, BOOL)) for item in args[1:]]
        else:
            terms.append((weight, node))
    return None


def _is_plain(item: Expr) -> bool:
    return item.op == "var" and item.starts_active and not item.members  # type: ignore[attr-defined]


def constant_of(node: Expr) -> Number | None:
    """A float stands for the decimal that it prints as."""
    if node.op != "const" or node.sort is ENUM:
        return None
    if isinstance(node.data, int):
        return int(node.data)
    try:
        return Fraction(str(node.data))
    except ValueError:  # it is infinite
        return None


def difference_of(comparison: Expr) -> Sum | None:
    """The left side less the right, where the expression compares two numbers."""
    if comparison.op not in _SIGNS or comparison.args[0].sort is ENUM:
        return None
    return sum_of(Term("sub", comparison.args, None, comparison.args[0].sort))


def rows_of(comparison: Expr) -> list[Row]:
    """The one row of an inequality, the two of an equation, or none."""
    difference = difference_of(comparison)
    if difference is None or not difference.terms:
        return []
    turn = (
        1 if 2 * sum(weight > 0 for weight, _ in difference.terms) >= len(difference.terms) else -1
    )
    terms = [(turn * weight, node) for weight, node in difference.terms]
    limit, is_strict = -turn * difference.constant, comparison.op in ("lt", "gt")
    return [Row(terms, limit, turn * sign, is_strict) for sign in _SIGNS[comparison.op]]


def is_plain_number(node: Any) -> bool:
    return isinstance(node, Variable) and node.sort in (INT, BOOL) and node.starts_active


def gap_of(comparison: Expr) -> tuple[Expr, Number, Expr] | None:
    """`(a, gap, b)` where the comparison says `a + gap <= b` of two variables."""
    rows = rows_of(comparison)
    if len(rows) != 1 or len(rows[0].terms) != 2:
        return None
    row = rows[0]
    by_weight = {row.sign * weight: node for weight, node in row.terms if is_plain_number(node)}
    if by_weight.keys() != {1, -1} or not isinstance(row.limit, int):
        return None
    return by_weight[1], row.is_strict - row.sign * row.limit, by_weight[-1]


def parts_of(expr: Expr) -> list[Expr]:
    """What a constraint says outright: its conjuncts, and a limit on a maximum for each item."""
    parts: list[Expr] = []
    for part in flatten(expr) if expr.op == "and" else [expr]:
        extreme = _EXTREMES.get(part.op)
        if extreme is not None and part.args[0].op == extreme and part.args[1].op == "const":
            items, limit = part.args[0].args, part.args[1]
            parts += [Term(part.op, (item, limit), None, BOOL) for item in items]
        else:
            parts.append(part)
    return parts

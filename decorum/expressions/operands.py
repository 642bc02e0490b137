"""Turning what users pass into expressions of the right sort, or into a clear error."""

from __future__ import annotations

import math
import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from decorum.errors import ModelError
from decorum.expressions.arrays import cells, is_labelled, is_missing
from decorum.expressions.arrays import is_array as is_array
from decorum.expressions.arrays import plain as plain
from decorum.expressions.domain import Interval
from decorum.expressions.exact import exact, is_infinite
from decorum.expressions.node import BOOL, ENUM, INT, REAL, TOP_LEVEL_ONLY, Expr, Term
from decorum.expressions.quoting import quoted
from decorum.expressions.walk import postorder

TRUE = Term("const", (), True, BOOL)
FALSE = Term("const", (), False, BOOL)

MOST_DIGITS = 4000  # Python converts no integer of many more to or from text

_SORT_NAMES = {BOOL: "a Boolean", INT: "an integer", REAL: "a real", ENUM: "an enum"}


def as_expr(value: Any) -> Expr:
    """`value` as an expression. A hashable value that is not a number is an enum constant."""
    value = value if isinstance(value, Expr) or type(value) is int else plain(value)
    if isinstance(value, Expr):
        return value
    if isinstance(value, bool):
        return TRUE if value else FALSE
    if isinstance(value, int):
        return Term("const", (), int(value), INT)
    if isinstance(value, float):
        if math.isnan(value):
            raise ModelError("NaN is not a number, so it cannot be part of an expression")
        return Term("const", (), float(value), REAL)
    if is_exact_number(value):
        return Term("const", (), value, REAL)
    if isinstance(value, Interval) and value._exact is not None:  # a total, read from a result
        is_shown = math.isfinite(value) and exact(float(value)) == value._exact
        return Term("const", (), float(value) if is_shown else value._exact, REAL)
    return Term("const", (), symbol(value), ENUM)


def is_exact_number(value: object) -> bool:
    """Whether `value` is a `Fraction` or a usable `Decimal`. No module is loaded to find out."""
    decimal, fractions = sys.modules.get("decimal"), sys.modules.get("fractions")
    if decimal is not None and isinstance(value, decimal.Decimal):
        return bool(value.is_finite() and abs(value.adjusted()) <= MOST_DIGITS)
    return fractions is not None and isinstance(value, fractions.Fraction)


def symbol(value: Any) -> Any:
    """`value` as a plain value that an enum could have."""
    value = plain(value)
    if value is None:
        raise ModelError("None is not a value; to ask whether x has one, write x.active")
    if is_missing(value) and not isinstance(value, float):
        raise ModelError(f"{value!r} marks an empty cell, so it cannot be a value")
    if isinstance(value, Expr):
        raise ModelError(f"expected a constant value, but {quoted(value)} is an expression")
    try:
        hash(value)
    except TypeError:
        raise ModelError(
            f"expected one expression or value, but {quoted(value)} is a {type(value).__name__}"
        ) from None
    return value


def operand(value: Any) -> Expr:
    """`value` as an argument of another expression. A composite stands for its chosen member."""
    expr: Any = value if isinstance(value, Expr) else as_expr(value)
    if expr.op in TOP_LEVEL_ONLY:
        raise ModelError(f"{expr.op}(...) must be added as a constraint of its own, not nested")
    is_composite = expr.sort is ENUM and expr.op == "var" and expr._members
    chosen: Expr = expr._chosen_value() if is_composite else expr
    return chosen


def _mismatch(where: str, wanted: str, expr: Expr, advice: str = "") -> ModelError:
    found = _SORT_NAMES[expr.sort]
    if expr.op == "const":
        kind = type(expr.data).__name__
        found = "a wildcard, for tables" if kind == "_Wildcard" else f"of type {kind}"
    return ModelError(f"{where} needs {wanted}, but {quoted(expr)} is {found}{advice}")


def number(value: Any, where: str) -> Expr:
    """`value` as a Boolean, integer or real operand of `where`."""
    expr = operand(value)
    if expr.sort is ENUM:
        is_decimal = type(expr.data).__name__ == "Decimal"
        advice = f" and not finite, or beyond {MOST_DIGITS:,} digits" if is_decimal else ""
        raise _mismatch(where, "a number", expr, advice)
    return expr


def integer(value: Any, where: str) -> Expr:
    """`value` as a Boolean or integer operand of `where`."""
    expr = operand(value)
    if expr.sort is ENUM or expr.sort is REAL:
        raise _mismatch(where, "an integer", expr)
    return expr


def whole(value: Any, where: str) -> Expr:
    """As `integer`, but a constant such as 2.0 will do, as a table's column often holds those."""
    expr = operand(value)
    is_finite = expr.op == "const" and expr.sort is REAL and not is_infinite(expr)
    if is_finite and (number := exact(expr.data)).denominator == 1:
        return Term("const", (), int(number), INT)
    return integer(expr, where)


def discrete(value: Any, where: str) -> Expr:
    """`value` as an operand of `where` that is not a real."""
    expr = operand(value)
    if expr.sort is not REAL:
        return expr
    values = _as_enum(expr)
    if values is None or not any(is_exact_number(node.data) for node in _choices(expr)):
        raise _mismatch(where, "an integer, a Boolean or an enum", expr)
    return values


def boolean(value: Any, where: str) -> Expr:
    """`value` as a Boolean operand of `where`."""
    if isinstance(value, Expr) and value.sort is BOOL and value.op not in TOP_LEVEL_ONLY:
        return value
    expr = operand(value)
    if expr.sort is not BOOL:
        advice = "; compare it with a value" if expr.op != "const" else ""
        if where in ("&", "|", "^", "~"):
            advice = f"; put each comparison in parentheses, since {where} binds more tightly"
        raise _mismatch(where, "a Boolean", expr, advice)
    return expr


def as_constraint(value: Any) -> Expr:
    """`value` as a whole constraint: a Boolean, an activation, a preference or a cost."""
    if isinstance(value, Expr) and value.sort is BOOL:
        return value
    if isinstance(value, list | tuple) or is_array(value) or is_labelled(value):
        raise ModelError("a constraint is one Boolean; join several with all_of(...)")
    return boolean(value, "a constraint")


def listed(items: Any, where: str) -> list[Any]:
    """The items of any collection or iterator; those of an array or a DataFrame row by row."""
    if type(items) is list or type(items) is tuple:
        return list(items)
    if is_array(items):
        return list(items.flat)
    if is_labelled(items):
        return cells(items)
    if isinstance(items, Expr | str | bytes) or not isinstance(plain(items), Iterable):
        raise ModelError(f"{where} needs a list, but got {quoted(items)}")
    if isinstance(items, Mapping):
        raise ModelError(f"{where} needs a list, but got a mapping; pass its .values() or .keys()")
    return list(items)


def numeric_sort(items: Iterable[Expr]) -> str:
    """The sort of a sum of these numbers."""
    return REAL if any(item.sort is REAL for item in items) else INT


def alike(values: Sequence[Any], where: str) -> tuple[tuple[Expr, ...], str]:
    """Operands that are compared or chosen among, and their common sort.

    Beside an enum, every constant is an enum value, whatever its Python type.
    """
    items = tuple([operand(value) for value in values])
    sorts = {item.sort for item in items}
    if len(sorts) == 1:
        return items, sorts.pop()
    if ENUM not in sorts:
        return items, REAL if REAL in sorts else INT
    enum = next(item for item in items if item.sort is ENUM)
    return tuple([_beside(enum, item, where) for item in items]), ENUM


def _beside(enum: Expr, item: Expr, where: str) -> Expr:
    values = item if item.sort is ENUM else _as_enum(item)
    if values is None:
        raise _mismatch(f"beside {quoted(item)}, {where}", "a number", enum)
    return values


def _as_enum(item: Expr) -> Expr | None:
    """A constant, or a choice among constants, with those as enum values; else None."""
    twins: dict[int, Expr] = {}
    for node in _choices(item):
        if node.op not in ("const", "ite", "element"):
            return None
        options = (twins[id(arg)] for arg in node.args[1:])
        twins[id(node)] = Term(node.op, (*node.args[:1], *options), node.data, ENUM)
    return twins[id(item)]


def _choices(item: Expr) -> Iterable[Expr]:
    return postorder(item, lambda node: node.args[1:] if node.op in ("ite", "element") else ())

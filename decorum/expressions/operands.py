"""Turning what users pass into expressions of the right sort, or into a clear error."""

from __future__ import annotations

import math
import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, cast

from decorum.errors import ModelError
from decorum.expressions.node import BOOL, ENUM, INT, REAL, TOP_LEVEL_ONLY, Expr, Term
from decorum.expressions.quoting import quoted

TRUE = Term("const", (), True, BOOL)
FALSE = Term("const", (), False, BOOL)

_SORT_NAMES = {BOOL: "a Boolean", INT: "an integer", REAL: "a real", ENUM: "an enum"}


def is_array(value: object) -> bool:
    """Whether `value` is a NumPy array with an axis. If NumPy is not loaded, nothing is."""
    numpy = sys.modules.get("numpy")
    return numpy is not None and isinstance(value, numpy.ndarray) and value.ndim > 0


def plain(value: Any) -> Any:
    """The Python value of a NumPy scalar; any other value as it is."""
    numpy = sys.modules.get("numpy")
    if numpy is None or not isinstance(value, (numpy.generic, numpy.ndarray)) or value.ndim:
        return value
    # A float stands for the decimal that it shows, which widening a float32 would change.
    return float(str(value)) if value.dtype.kind == "f" else value.item()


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
    return Term("const", (), symbol(value), ENUM)


def is_exact_number(value: object) -> bool:
    """Whether `value` is a `Decimal` or a `Fraction`. Neither module is loaded to find out."""
    decimal, fractions = sys.modules.get("decimal"), sys.modules.get("fractions")
    if decimal is not None and isinstance(value, decimal.Decimal):
        return bool(value.is_finite())
    return fractions is not None and isinstance(value, fractions.Fraction)


def symbol(value: Any) -> Any:
    """`value` as a plain value that an enum could have."""
    value = plain(value)
    if value is None:
        raise ModelError("None is not a value; to ask whether x has one, write x.active")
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
    expr = value if isinstance(value, Expr) else as_expr(value)
    if expr.op in TOP_LEVEL_ONLY:
        raise ModelError(f"{expr.op}(...) must be added as a constraint of its own, not nested")
    if expr.sort is ENUM and expr.op == "var" and cast(Any, expr).members:
        return cast(Expr, cast(Any, expr)._chosen_value())
    return expr


def _mismatch(where: str, wanted: str, expr: Expr, advice: str = "") -> ModelError:
    found = _SORT_NAMES[expr.sort]
    if expr.op == "const":
        found = f"of type {type(expr.data).__name__}"
    return ModelError(f"{where} needs {wanted}, but {quoted(expr)} is {found}{advice}")


def number(value: Any, where: str) -> Expr:
    """`value` as a Boolean, integer or real operand of `where`."""
    expr = operand(value)
    if expr.sort is ENUM:
        raise _mismatch(where, "a number", expr)
    return expr


def integer(value: Any, where: str) -> Expr:
    """`value` as a Boolean or integer operand of `where`."""
    expr = operand(value)
    if expr.sort is ENUM or expr.sort is REAL:
        raise _mismatch(where, "an integer", expr)
    return expr


def discrete(value: Any, where: str) -> Expr:
    """`value` as an operand of `where` that is not a real."""
    expr = operand(value)
    if expr.sort is REAL:
        raise _mismatch(where, "an integer, a Boolean or an enum", expr)
    return expr


def boolean(value: Any, where: str) -> Expr:
    """`value` as a Boolean operand of `where`."""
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
    if isinstance(value, list | tuple) or is_array(value):
        raise ModelError("a constraint is one Boolean; join several with all_of(...)")
    return boolean(value, "a constraint")


def listed(items: Any, where: str) -> list[Any]:
    """The items of any collection or iterator; those of a NumPy array in row-major order."""
    if type(items) is list or type(items) is tuple:
        return list(items)
    if is_array(items):
        return list(items.flat)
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
    if ENUM not in sorts:
        return items, sorts.pop() if len(sorts) == 1 else REAL if REAL in sorts else INT
    enum = next(item for item in items if item.sort is ENUM)
    return tuple([_beside(enum, item, where) for item in items]), ENUM


def _beside(enum: Expr, item: Expr, where: str) -> Expr:
    if item.sort is ENUM:
        return item
    if item.op == "const":
        return Term("const", (), item.data, ENUM)
    if item.op in ("ite", "element") and all(arg.op == "const" for arg in item.args[1:]):
        options = (_beside(enum, arg, where) for arg in item.args[1:])
        return Term(item.op, (item.args[0], *options), item.data, ENUM)
    raise _mismatch(f"beside {quoted(item)}, {where}", "a number", enum)

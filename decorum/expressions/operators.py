"""What Python's operators build, with the checks on their operands."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, cast

from decorum.expressions import enums
from decorum.expressions.arrays import is_array, is_labelled, mapped
from decorum.expressions.domain import Domain
from decorum.expressions.node import BOOL, ENUM, INT, REAL, Expr, Term
from decorum.expressions.operands import (
    alike,
    boolean,
    integer,
    listed,
    number,
    operand,
    plain,
    symbol,
)
from decorum.expressions.operations import OPERATIONS


def _meets_array(left: Any, right: Any) -> bool:
    other = right if isinstance(left, Expr) else left
    return not isinstance(other, Expr) and (is_array(other) or is_labelled(other))


def _broadcast(build: Callable[[str, Any, Any], Expr], op: str, left: Any, right: Any) -> Expr:
    """An expression for each item of the operand that is an array, a Series or a DataFrame."""
    if isinstance(left, Expr):
        return cast(Expr, mapped(lambda item: build(op, left, item), right))
    return cast(Expr, mapped(lambda item: build(op, item, right), left))


def arithmetic(op: str, left: Any, right: Any) -> Expr:
    """`left op right` on numbers."""
    if _meets_array(left, right):
        return _broadcast(arithmetic, op, left, right)
    convert = integer if op in ("floordiv", "mod") else number
    a, b = convert(left, OPERATIONS[op].sign), convert(right, OPERATIONS[op].sign)
    return Term(op, (a, b), None, REAL if op == "div" or REAL in (a.sort, b.sort) else INT)


def unary(op: str, value: Expr) -> Expr:
    """The negation or the absolute value of a number."""
    arg = number(value, OPERATIONS[op].sign or op)
    return Term(op, (arg,), None, REAL if arg.sort is REAL else INT)


def comparison(op: str, left: Any, right: Any) -> Expr:
    """`left op right` on two numbers or two enums."""
    if _meets_array(left, right):
        return _broadcast(comparison, op, left, right)
    return Term(op, comparable(op, left, right), None, BOOL)


def comparable(op: str, left: Any, right: Any) -> tuple[Expr, Expr]:
    """The two sides of a comparison, or of a place in `lex_less`, checked."""
    a, b = operand(left), operand(right)
    if a.sort is ENUM or b.sort is ENUM:
        if a.sort is not b.sort:
            (a, b), _ = alike((a, b), "a comparison")
        if op in ("lt", "le", "gt", "ge"):
            enums.shared_order(a, b, op)
        elif b.op == "const":
            enums.require_known((b.data,), (a,))
        elif a.op == "const":
            enums.require_known((a.data,), (b,))
        if op == "lex":
            enums.shared_order(a, b)
    return a, b


def logic(op: str, left: Any, right: Any) -> Expr:
    """`left op right` on Booleans."""
    if _meets_array(left, right):
        return _broadcast(logic, op, left, right)
    sign = OPERATIONS[op].sign
    return Term(op, (boolean(left, sign), boolean(right, sign)), None, BOOL)


def negation(value: Expr) -> Expr:
    """`~value`."""
    return Term("not", (boolean(value, "~"),), None, BOOL)


def membership(subject: Any, values: Any) -> Expr:
    """`subject.isin(values)`."""
    is_enum = subject.sort is ENUM and subject.op == "var" and not subject._members
    if is_enum and type(values) in (list, tuple, set, frozenset):
        try:
            return Term("in", (subject,), subject._declared._part(tuple(values)), BOOL)
        except (KeyError, TypeError):
            pass  # they are not all its own values
    if isinstance(values, range) or (isinstance(values, Domain) and values.symbols is None):
        item = operand(subject)
        if item.sort is INT or item.sort is BOOL:
            return Term("in", (item,), Domain.of(values), BOOL)
    options = [plain(value) for value in listed(values, "isin")]
    if isinstance(values, set | frozenset):
        options.sort(key=repr)
    members = set(subject.members if subject.op == "var" else ())
    if members and options and all(isinstance(o, Expr) and o in members for o in options):
        return Term("or", tuple(map(subject.chosen, options)), None, BOOL)
    item = operand(subject)
    if item.sort is ENUM and not any(isinstance(option, Expr) for option in options):
        enums.require_known(map(symbol, options), (item,))
        index = enums.positions(item)
        chosen = Domain.of(index[option] for option in options if option in index)
        return Term("in", (item,), Domain(chosen.ranges, enums.universe(item)), BOOL)
    if item.sort is not REAL and all(isinstance(option, int) for option in options):
        return Term("in", (item,), Domain.of(options), BOOL)
    return Term("or", tuple([comparison("eq", item, option) for option in options]), None, BOOL)

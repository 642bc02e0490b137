"""Expressions as text: Python's own notation, with the user's names."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any, cast

from decorum.expressions.node import ENUM, Expr
from decorum.expressions.notation import ATOM, COMPARE, POWER, UNARY, Piece, joined, keyword
from decorum.expressions.operations import OPERATIONS, Operation, arguments
from decorum.expressions.quoting import printable, quoted
from decorum.expressions.walk import as_written

__all__ = ["describe", "printable", "quoted"]

_ASSOCIATIVE = {"or", "xor", "and", "add"}


def describe(expr: Expr, limit: int = 80) -> str:
    """`expr` as text of at most `limit` characters, ending in "..." where it was cut."""
    parts = []
    length = 0
    stack: list[Iterator[Piece]] = [iter((expr,))]
    while stack and length <= limit:
        piece = next(stack[-1], None)
        if piece is None:
            stack.pop()
        elif isinstance(piece, str):
            parts.append(piece)
            length += len(piece)
        else:
            stack.append(_pieces(as_written(piece)) if isinstance(piece, Expr) else piece)
    text = "".join(parts)
    return text if length <= limit else (text[: max(limit - 3, 0)] + "...")[:limit]


def _precedence(node: Expr) -> int:
    if node.op == "const":
        return UNARY if node.sort is not ENUM and node.data < 0 else ATOM
    if node.op == "var" or (OPERATIONS[node.op].fields == "*" and len(node.args) < 2):
        return ATOM
    return OPERATIONS[node.op].precedence


def _operand(node: Expr, least: int) -> Piece:
    return node if _precedence(node) >= least else iter(("(", node, ")"))


def _pieces(node: Expr) -> Iterator[Piece]:
    op, args = node.op, node.args
    if op in ("var", "const"):
        yield printable(cast(Any, node).name) if op == "var" else repr(node.data)
        return
    operation, level = OPERATIONS[op], _precedence(node)
    if level == UNARY:
        yield from (operation.sign, _operand(args[0], UNARY))
    elif level != ATOM:
        yield _operand(args[0], level + (level in (COMPARE, POWER)))
        for arg in args[1:]:
            regroups = op == arg.op and op in _ASSOCIATIVE
            yield f" {operation.sign} "
            yield _operand(arg, UNARY if level == POWER else level + (not regroups))
    else:
        shown = list(_call_arguments(operation, *arguments(node)))
        if operation.name.startswith("."):
            yield _operand(cast(Expr, shown.pop(0)), ATOM)
        yield operation.name
        if shown:
            yield joined(shown, "(", ")")


def _call_arguments(operation: Operation, *given: Any) -> Iterable[Piece]:
    if operation.shown is not None:
        return operation.shown(*given)
    plain = len(given) - len(operation.keywords)
    shown: list[Piece] = [
        each if isinstance(each, Expr) else joined(each) for each in given[:plain]
    ]
    for (name, default), value in zip(operation.keywords.items(), given[plain:], strict=True):
        shown += keyword(name, value, default)
    return shown

"""Expressions as text: Python's own notation, with the user's names."""

from __future__ import annotations

import reprlib
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any, cast

from decorum.expressions.layout import sections
from decorum.expressions.node import ENUM, Expr
from decorum.expressions.walk import as_written

if TYPE_CHECKING:
    from decorum.expressions.variable import Variable

# Shared subexpressions can make the text exponentially long, so even `str` stops somewhere.
STR_LIMIT = 4_000_000
REPR_LIMIT = 2_000
_MOST_ROWS_SHOWN = 6

_COMPARE, _OR, _XOR, _AND, _SUM, _PRODUCT, _UNARY, _POWER, _ATOM = range(9)
_INFIX = {
    "eq": (" == ", _COMPARE),
    "ne": (" != ", _COMPARE),
    "lt": (" < ", _COMPARE),
    "le": (" <= ", _COMPARE),
    "gt": (" > ", _COMPARE),
    "ge": (" >= ", _COMPARE),
    "or": (" | ", _OR),
    "xor": (" ^ ", _XOR),
    "and": (" & ", _AND),
    "add": (" + ", _SUM),
    "sub": (" - ", _SUM),
    "mul": (" * ", _PRODUCT),
    "div": (" / ", _PRODUCT),
    "floordiv": (" // ", _PRODUCT),
    "mod": (" % ", _PRODUCT),
    "pow": (" ** ", _POWER),
}
_PREFIX = {"neg": "-", "not": "~"}
_ASSOCIATIVE = {"or", "xor", "and", "add"}
_FUNCTION_NAMES = {
    "add": "sum",
    "and": "all_of",
    "or": "any_of",
    "ite": "if_then_else",
    "min": "minimum",
    "max": "maximum",
    "lex": "lex_less",
}

# Text, a subexpression, or further pieces that are produced only if the text gets that far.
Piece = str | Expr | Iterator["Piece"]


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


def printable(text: str) -> str:
    """`text` with its control characters escaped, so that a terminal shows them as text."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else repr(char)[1:-1] for char in text)


def quoted(value: object) -> str:
    """A short, safe mention of an expression or any other value, for an error message."""
    if isinstance(value, Expr):
        return f"`{printable(describe(value, 60))}`"
    return printable(reprlib.repr(value))


def _precedence(node: Expr) -> int:
    if node.op in _INFIX and len(node.args) > 1:
        return _INFIX[node.op][1]
    if node.op in _PREFIX or (node.op == "const" and node.sort is not ENUM and node.data < 0):
        return _UNARY
    return _ATOM


def _operand(node: Expr, least: int) -> Piece:
    return node if _precedence(node) >= least else iter(("(", node, ")"))


def _joined(pieces: Iterable[Piece], opening: str = "[", closing: str = "]") -> Iterator[Piece]:
    yield opening
    for position, piece in enumerate(pieces):
        if position:
            yield ", "
        yield piece
    yield closing


def _pieces(node: Expr) -> Iterator[Piece]:
    op, args = node.op, node.args
    if op == "var":
        yield cast("Variable", node).name
    elif op == "const":
        yield repr(node.data)
    elif op == "pi":
        yield "pi"
    elif op in _INFIX and len(args) > 1:
        symbol, level = _INFIX[op]
        yield _operand(args[0], level + (level in (_COMPARE, _POWER)))
        for arg in args[1:]:
            regroups = op == arg.op and op in _ASSOCIATIVE
            yield symbol
            yield _operand(arg, _UNARY if op == "pow" else level + (not regroups))
    elif op in _PREFIX:
        yield _PREFIX[op]
        yield _operand(args[0], _UNARY)
    elif op == "in":
        values = repr(node.data).removeprefix("{").removesuffix("}")
        yield from (_operand(args[0], _ATOM), ".isin({", values, "})")
    elif op == "active":
        yield from (args[0], ".active")
    elif op in ("value_or", "chosen"):
        yield from (args[0], f".{op}(", args[1], ")")
    else:
        yield _joined(_call_arguments(node), _FUNCTION_NAMES.get(op, op) + "(", ")")


def _call_arguments(node: Expr) -> Iterable[Piece]:
    data = node.data
    parts = sections(node, node.args)
    lists: list[Piece] = [_joined(part) for part in parts]
    match node.op:
        case "element" | "count":
            return lists[1], node.args[0]
        case "cumulative":
            return *lists[1:], node.args[0]
        case "table":
            rows = _rows(data.rows, "rows")
            return (*lists, rows, "forbidden=True") if data.forbidden else (*lists, rows)
        case "predicate":
            return getattr(data.function, "__name__", type(data.function).__name__), *lists
        case "cardinality":
            counts = map(_count_entry, data, parts[1][::2], parts[1][1::2])
            return lists[0], _joined(counts, "{", "}")
        case "lex" if not data[1]:
            return *lists, "strict=False"
        case "circuit" if data:
            return *lists, "optional=True"
        case "regular":
            return *lists, _rows(data[0], "transitions"), repr(data[1]), _rows(data[2], "states")
        case "prefer":
            return _preference_arguments(node)
        case "add" | "and" | "or" | "min" | "max" | "all_different" | "n_values":
            return lists
        case "no_overlap" | "lex" | "inverse" | "circuit" | "bin_packing":
            return lists
    return node.args


def _rows(rows: tuple[Any, ...], noun: str) -> str:
    return repr(list(rows)) if len(rows) <= _MOST_ROWS_SHOWN else f"<{len(rows)} {noun}>"


def _count_entry(value: Any, least: Expr, most: Expr) -> Piece:
    return iter((f"{value!r}: ", least) if least is most else (f"{value!r}: ", least, "..", most))


def _preference_arguments(node: Expr) -> Iterator[Piece]:
    when, *variables = node.args
    degrees, default = node.data
    alone = len(variables) == 1
    yield variables[0] if alone else _joined(variables, "(", ")")
    yield _joined((f"{key[0] if alone else key!r}: {degree}" for key, degree in degrees), "{", "}")
    if default != 1:
        yield f"default={default}"
    if when.op != "const" or not when.data:
        yield iter(("when=", when))

"""The pieces that an expression prints as, and the calls that do not print as they are stored."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from decorum.expressions.node import Expr

COMPARE, OR, XOR, AND, SUM, PRODUCT, UNARY, POWER, ATOM = range(9)
"""Python's precedences, the loosest first."""

Piece = str | Expr | Iterator["Piece"]
"""Text, a subexpression, or further pieces that are produced only if the text gets that far."""

_MOST_ROWS_SHOWN = 6


def joined(pieces: Iterable[Piece], opening: str = "[", closing: str = "]") -> Iterator[Piece]:
    yield opening
    for position, piece in enumerate(pieces):
        if position:
            yield ", "
        yield piece
    yield closing


def keyword(name: str, value: Any, default: Any) -> list[Piece]:
    """An argument that is shown only where it differs from its default."""
    if not isinstance(value, Expr):
        return [] if value == default else [f"{name}={value!r}"]
    return [] if value.op == "const" and value.data == default else [iter((f"{name}=", value))]


def _rows(rows: tuple[Any, ...], noun: str) -> str:
    return repr(list(rows)) if len(rows) <= _MOST_ROWS_SHOWN else f"<{len(rows)} {noun}>"


def no_overlap_setup(starts: Sequence[Expr], durations: Sequence[Expr], setup: Any) -> list[Piece]:
    return [joined(starts), joined(durations), "setup=" + _rows(tuple(map(list, setup)), "rows")]


def alternative(start: Expr, _: Expr, starts: Sequence[Expr], __: Sequence[Expr]) -> list[Piece]:
    """A task has the name of its start."""
    return [start, joined(starts)]


def membership(subject: Expr, values: Any) -> list[Piece]:
    return [subject, "{" + repr(values).removeprefix("{").removesuffix("}") + "}"]


def table(columns: Sequence[Expr], rows: Any) -> list[Piece]:
    return [joined(columns), _rows(rows.rows, "rows"), *keyword("forbidden", rows.forbidden, False)]


def predicate(check: Any, args: Sequence[Expr]) -> list[Piece]:
    return [getattr(check.function, "__name__", type(check.function).__name__), joined(args)]


def cardinality(items: Sequence[Expr], *columns: Any) -> list[Piece]:
    counts = (
        iter((f"{value!r}: ", least) if least is most else (f"{value!r}: ", least, "..", most))
        for value, least, most in zip(*columns, strict=True)
    )
    return [joined(items), joined(counts, "{", "}")]


def regular(items: Sequence[Expr], transitions: Any, start: Any, accepting: Any) -> list[Piece]:
    states = _rows(accepting, "states")
    return [joined(items), _rows(transitions, "transitions"), repr(start), states]


def preference(variables: Sequence[Expr], degrees: Any, default: float, when: Expr) -> list[Piece]:
    alone = len(variables) == 1
    entries = (f"{key[0] if alone else key!r}: {degree}" for key, degree in degrees)
    scope = variables[0] if alone else joined(variables, "(", ")")
    options = *keyword("default", default, 1), *keyword("when", when, True)
    return [scope, joined(entries, "{", "}"), *options]

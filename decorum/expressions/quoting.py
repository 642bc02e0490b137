"""Short, safe mentions of values and expressions, for error messages."""

import reprlib

from decorum.expressions.node import Expr


def printable(text: str) -> str:
    """`text` with its control characters escaped, so that a terminal shows them as text."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else repr(char)[1:-1] for char in text)


def quoted(value: object) -> str:
    """A short, safe mention of an expression or any other value, for an error message."""
    if isinstance(value, Expr):
        return f"`{printable(value._described(60))}`"
    return printable(reprlib.repr(value))

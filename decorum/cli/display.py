"""Values as text and as JSON. Whatever a name holds, it stays text."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from decorum.expressions import Domain, Variable, printable
from decorum.solve.plain_data import as_data as as_data

_WIDEST_COLUMN = 40


def as_text(value: Any) -> str:
    """A value, or a set of them, for people."""
    if value is None:
        return "(inactive)"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Domain):
        if value.symbols is None:
            return ", ".join(_run(low, high) for low, high in value.ranges)
        return ", ".join(map(as_text, value))
    return printable(value.name if isinstance(value, Variable) else str(value))


def _run(low: int, high: int) -> str:
    return str(low) if low == high else f"{low}{', ' if high == low + 1 else '..'}{high}"


def aligned(pairs: Iterable[tuple[str, str]], between: str) -> str:
    """Lines of a name and a text, with the texts in one column."""
    rows = [(printable(name), text) for name, text in pairs]
    width = max((len(name) for name, _ in rows if len(name) <= _WIDEST_COLUMN), default=0)
    return "".join(f"{name:<{width}}{between}{text}\n" for name, text in rows)


@contextmanager
def any_number_of_digits() -> Iterator[None]:
    """A count may be longer than Python prints by default."""
    limit = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        yield
    finally:
        sys.set_int_max_str_digits(limit)


def as_json(data: Any) -> str:
    """One line of JSON, in ASCII."""
    import json

    return json.dumps(data, allow_nan=False)

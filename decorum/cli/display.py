"""Values as text and as JSON. Whatever a name holds, it stays text."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any

from decorum.expressions import Domain, Interval, Variable, printable

_MOST_LISTED = 10_000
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


def as_data(value: Any) -> Any:
    """A value, or a set of them, in the types of JSON."""
    if isinstance(value, float) and not math.isfinite(value):
        return str(value)
    if value is None or isinstance(value, int | float | str):
        return value
    if isinstance(value, Interval):
        return {"min": as_data(value.min), "max": as_data(value.max)}
    if isinstance(value, Domain):
        if value.symbols is None and value.size > _MOST_LISTED:
            return {"ranges": value.ranges}
        return [as_data(item) for item in value]
    if isinstance(value, tuple):
        return [as_data(item) for item in value]
    return value.name if isinstance(value, Variable) else str(value)


def as_json(data: Any) -> str:
    """One line of JSON, in ASCII."""
    import json

    return json.dumps(data, allow_nan=False)

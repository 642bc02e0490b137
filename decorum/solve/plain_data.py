"""Values in the types of JSON, as `to_dict` and the command line give them."""

from __future__ import annotations

import math
from typing import Any

from decorum.expressions import Domain, Interval, Variable

_MOST_LISTED = 10_000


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

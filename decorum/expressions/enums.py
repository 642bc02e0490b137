"""The possible values of enum expressions, and their order."""

from __future__ import annotations

import math
import sys
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import pairwise
from typing import TYPE_CHECKING, Any, cast

from decorum.errors import ModelError
from decorum.expressions.exact import exact
from decorum.expressions.node import ENUM, INT, Expr, Term
from decorum.expressions.operands import is_exact_number
from decorum.expressions.quoting import quoted
from decorum.expressions.suggest import did_you_mean
from decorum.expressions.walk import postorder

if TYPE_CHECKING:
    from decorum.expressions.variable import Variable


def universe(expr: Expr) -> tuple[Any, ...]:
    """The values that an enum expression can take: those of its variables first, as declared."""
    if expr.op == "var":
        return cast("tuple[Any, ...]", cast("Variable", expr).declared.symbols)
    return tuple(positions(expr))


def positions(expr: Any) -> dict[Any, int]:
    """The index of each value in `universe(expr)`. The result must not be changed."""
    if expr.op == "var":
        known: dict[Any, int] = expr._declared.positions
        return known
    nodes = list(postorder(expr, _alternatives))
    values = [value for node in nodes if node.op == "var" for value in universe(node)]
    values += [node.data for node in nodes if node.op == "const"]
    return {value: index for index, value in enumerate(dict.fromkeys(values))}


def _alternatives(node: Expr) -> Sequence[Expr]:
    return node.args[1:] if node.op in ("ite", "element") else node.args


def position(expr: Any) -> Expr:
    """The index of an enum expression's value in its `universe`."""
    if not isinstance(expr, Expr) or expr.sort is not ENUM or getattr(expr, "members", None):
        raise ModelError(f"only an enum has a position, and {quoted(expr)} is not one")
    return Term("position", (expr,), None, INT)


def shared_order(left: Expr, right: Expr, op: str = "") -> dict[Any, int]:
    """The rank of each value, for comparing the two enum expressions by order.

    A constant that the other side lacks gets the rank of the neighbour that `op` treats alike.
    """
    if left.op == "const" and right.op == "const":
        raise ModelError(f"{quoted(left)} and {quoted(right)} have no declared order")
    if left.op == "const":
        return _order_with(right, left.data, below=op in ("lt", "ge"))
    if right.op == "const":
        return _order_with(left, right.data, below=op in ("le", "gt"))
    order = positions(left)
    if order != positions(right):
        raise ModelError(
            f"{quoted(left)} and {quoted(right)} are not declared with the same values in the "
            "same order, so only == and != can compare them"
        )
    return order


def _order_with(expr: Expr, value: Any, below: bool) -> dict[Any, int]:
    order = positions(expr)
    if value in order:
        return order
    values = list(order)
    if not is_quantity(value) or not all(map(is_quantity, values)):
        require_known((value,), (expr,))
    require_ascending(expr, f"be ordered against {quoted(value)}, which it lacks")
    try:
        if below:
            return {**order, value: bisect_right(values, _comparable(value), key=_comparable) - 1}
        return {**order, value: bisect_left(values, _comparable(value), key=_comparable)}
    except TypeError:
        raise ModelError(
            f"{quoted(value)} cannot be ordered against the values of {quoted(expr)}, such as "
            f"{values[0]!r}; give a value of that kind"
        ) from None


def is_number(value: Any) -> bool:
    """Whether a value of an enum is a finite number."""
    if isinstance(value, float):
        return math.isfinite(value)
    return (isinstance(value, int) and not isinstance(value, bool)) or is_exact_number(value)


def is_quantity(value: Any) -> bool:
    """Whether a value is a number, a date, a time or a duration, and so has an order of its own."""
    times = sys.modules.get("datetime")
    is_time = times is not None and isinstance(value, times.date | times.time | times.timedelta)
    return is_time or is_number(value) or (isinstance(value, float) and math.isinf(value))


def _comparable(value: Any) -> Any:
    return exact(value) if is_number(value) else value


def require_ascending(expr: Expr, purpose: str) -> None:
    """Raise `ModelError` unless the declared order of an enum is its values' own order."""
    values = universe(expr)
    with suppress(TypeError):
        pairs = pairwise(map(_comparable, values))
        if all(map(is_quantity, values)) and all(a < b for a, b in pairs):
            return
    raise ModelError(
        f"only an enum of dates, times or numbers, declared ascending, can {purpose}; "
        f"{quoted(expr)} has the values {quoted(list(values))}"
    )


def require_known(values: Iterable[Any], items: Sequence[Expr]) -> None:
    """Raise `ModelError` for a value that none of the items, unless all are constants, can take."""
    if all(item.op == "const" for item in items):
        return
    known = positions(items[0])
    values = [value for value in values if value not in known]
    if values and len(items) > 1:
        known = {value: 0 for item in items for value in positions(item)}
    for value in values:
        if value not in known:
            owner = quoted(items[0]) + (" or the other items" if len(items) > 1 else "")
            hint = did_you_mean(value, known) or f"; the values are {quoted(list(known))}"
            raise ModelError(f"{quoted(value)} is not a value of {owner}{hint}")

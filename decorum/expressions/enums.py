"""The possible values of enum expressions, and their order."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, cast

from decorum.errors import ModelError
from decorum.expressions.node import Expr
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


def positions(expr: Expr) -> dict[Any, int]:
    """The index of each value in `universe(expr)`. The result must not be changed."""
    if expr.op == "var":
        return cast("dict[Any, int]", cast("Variable", expr).declared.positions)
    nodes = list(postorder(expr, _alternatives))
    values = [value for node in nodes if node.op == "var" for value in universe(node)]
    values += [node.data for node in nodes if node.op == "const"]
    return {value: index for index, value in enumerate(dict.fromkeys(values))}


def _alternatives(node: Expr) -> Sequence[Expr]:
    return node.args[1:] if node.op in ("ite", "element") else node.args


def shared_order(left: Expr, right: Expr) -> dict[Any, int]:
    """The rank of each value, for comparing the two enum expressions by order."""
    if left.op == "const" and right.op == "const":
        raise ModelError(f"{quoted(left)} and {quoted(right)} have no declared order")
    if left.op == "const":
        return positions(right)
    order = positions(left)
    if right.op != "const" and order != positions(right):
        raise ModelError(
            f"{quoted(left)} and {quoted(right)} are not declared with the same values in the "
            "same order, so only == and != can compare them"
        )
    return order


def require_known(values: Iterable[Any], items: Sequence[Expr]) -> None:
    """Raise `ModelError` for a value that none of the items, unless all are constants, can take."""
    if all(item.op == "const" for item in items):
        return
    known = positions(items[0])
    if len(items) > 1:
        known = {value: 0 for item in items for value in positions(item)}
    for value in values:
        if value not in known:
            owner = quoted(items[0]) + (" or the other items" if len(items) > 1 else "")
            hint = did_you_mean(value, known) or f"; the values are {quoted(list(known))}"
            raise ModelError(f"{quoted(value)} is not a value of {owner}{hint}")

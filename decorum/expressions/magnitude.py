"""How large an integer expression can get, by the declared domains."""

from collections.abc import Sequence
from math import prod
from typing import Any, cast

from decorum.expressions.enums import positions
from decorum.expressions.node import BOOL, INT, Expr
from decorum.expressions.walk import postorder

LARGEST = 1 << 61
"""Half of the kernel's limit, since a term is often equated with a variable that is as large."""


def magnitude(expr: Expr) -> int:
    """No partial result of `expr` is larger than this; `LARGEST` stands for anything from there."""
    sizes: dict[int, int] = {}
    for node in postorder(expr, _operands):
        size = sizes[id(node)] = _own(node, [sizes[id(arg)] for arg in _operands(node)])
        if size >= LARGEST:
            return LARGEST
    return sizes[id(expr)]


def _operands(node: Expr) -> Sequence[Expr]:
    is_computed = node.sort is INT and node.op not in ("count", "n_values", "position")
    return node.args if is_computed else ()


def _own(node: Expr, sizes: list[int]) -> int:
    if node.op == "const":
        return abs(int(node.data))
    if node.sort is BOOL:
        return 1 if node.op == "var" else 2  # it may be lowered as `1 - b`
    match node.op:
        case "var":
            declared = cast(Any, node).declared
            return int(max(-declared.min, declared.max, 1))
        case "add" | "sub":
            return sum(sizes)
        case "mul":
            return prod(max(size, 1) for size in sizes)
        case "pow":
            return int(max(sizes[0], 1) ** min(sizes[1], LARGEST.bit_length()))
        case "ite" | "value_or":  # between constants, it is lowered as `b + c * (a - b)`
            is_linear = node.op == "ite" and node.args[1].op == node.args[2].op == "const"
            return max(sizes[-2:]) * (5 if is_linear else 1)
        case "count" | "n_values":
            return 2 * len(node.args)
        case "position":
            return len(positions(node.args[0]))
    return max(sizes, default=0)

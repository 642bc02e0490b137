"""How the global constraints pack their several lists into one tuple of arguments."""

from collections.abc import Sequence
from typing import TypeVar

from decorum.expressions.node import Expr

T = TypeVar("T")


def sections(node: Expr, values: Sequence[T]) -> list[Sequence[T]]:
    """Cut `values`, one for each argument of `node`, into the lists that built the node."""
    size = len(values)
    match node.op:
        case "element" | "count" | "prefer":
            cuts = [1]
        case "no_overlap":
            cuts = [size // 2]
        case "cumulative":
            cuts = [1, 1 + size // 3, 1 + 2 * (size // 3)]
        case "cardinality":
            cuts = [size - 2 * len(node.data)]
        case "lex":
            cuts = [node.data[0]]
        case "inverse":
            cuts = [node.data]
        case "bin_packing":
            cuts = [node.data, 2 * node.data]
        case _:
            cuts = []
    return [values[start:end] for start, end in zip([0, *cuts], [*cuts, size], strict=True)]

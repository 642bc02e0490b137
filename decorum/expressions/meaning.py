"""What each operation computes from the plain values of its arguments.

The solver is tested against these definitions, so they are written to be obviously right.
An undefined result is None.
"""

import math
import operator
from collections.abc import Callable, Sequence
from itertools import combinations
from typing import Any

from decorum.errors import ModelError
from decorum.expressions.enums import shared_order
from decorum.expressions.layout import sections
from decorum.expressions.node import ENUM, REAL, Expr
from decorum.expressions.printing import quoted
from decorum.expressions.relations import ANY

SKIPPED: Any = object()
"""In place of the value of an inactive item, for the operations that skip those."""

_MOST_BITS_IN_A_POWER = 1 << 20
_REAL_FUNCTIONS = "sqrt exp log sin cos tan asin acos atan sinh cosh tanh"
_ORDERS = {"lt": operator.lt, "le": operator.le, "gt": operator.gt, "ge": operator.ge}
_SIMPLE: dict[str, Callable[..., Any]] = {
    "add": lambda *values: sum(values),
    "sub": operator.sub,
    "mul": operator.mul,
    "floordiv": operator.floordiv,
    "mod": operator.mod,
    "div": operator.truediv,
    "neg": operator.neg,
    "abs": abs,
    "min": lambda *values: min(values),
    "max": lambda *values: max(values),
    "eq": operator.eq,
    "ne": operator.ne,
    "not": operator.not_,
    "and": lambda *values: all(values),
    "or": lambda *values: any(values),
    "xor": operator.ne,
    "implies": lambda a, b: not a or b,
    "pi": lambda: math.pi,
    **{name: getattr(math, name) for name in _REAL_FUNCTIONS.split()},
}


def apply(node: Expr, values: Sequence[Any]) -> Any:
    """The value of `node`, given a defined value for each of its arguments."""
    op = node.op
    if op in _ORDERS:
        return _ORDERS[op](*_ranked(node.args, values))
    if op != "pow" and op not in _SIMPLE:
        return _relation(node, *sections(node, values))
    try:
        return _power(node, *values) if op == "pow" else _SIMPLE[op](*values)
    except (ZeroDivisionError, ValueError):
        return None
    except OverflowError:
        negative = values[0] < 0 and (op == "sinh" or (op == "pow" and values[1] % 2 == 1))
        return -math.inf if negative else math.inf


def _power(node: Expr, base: Any, exponent: Any) -> Any:
    if node.sort is REAL:
        return math.pow(base, exponent)
    if exponent < 0:
        return None
    if (abs(base).bit_length() - 1) * exponent > _MOST_BITS_IN_A_POWER:
        raise ModelError(f"the value of {quoted(node)} is too large to compute")
    return base**exponent


def _ranked(pair: Sequence[Expr], values: Sequence[Any]) -> Sequence[Any]:
    """The two values as numbers that compare as they should."""
    if pair[0].sort is not ENUM:
        return values
    order = shared_order(*pair)
    return [order[value] for value in values]


def _present(items: Sequence[Any]) -> list[Any]:
    return [item for item in items if item is not SKIPPED]


def _running(*columns: Sequence[Any]) -> list[tuple[Any, ...]]:
    """The active tasks that take room, each as its start, its duration and perhaps its demand."""
    return [task for task in zip(*columns, strict=True) if SKIPPED not in task and task[1] > 0]


def _relation(node: Expr, first: Sequence[Any], *rest: Sequence[Any]) -> Any:
    data = node.data
    match node.op:
        case "in":
            return first[0] in data
        case "table":
            return any(_matches(row, first) for row in data.rows) != data.forbidden
        case "predicate":
            return bool(data(*first))
        case "all_different":
            return len(set(_present(first))) == len(_present(first))
        case "count":
            return _present(rest[0]).count(first[0])
        case "n_values":
            return len(set(_present(first)))
        case "no_overlap":
            pairs = combinations(_running(first, *rest), 2)
            return all(a + length <= b or b + other <= a for (a, length), (b, other) in pairs)
        case "cumulative":
            return _peak(_running(*rest)) <= first[0]
        case "cardinality":
            limits = zip(data, rest[0][::2], rest[0][1::2], strict=True)
            return all(lo <= _present(first).count(value) <= hi for value, lo, hi in limits)
        case "lex":
            return _comes_before(node, first, rest[0])
        case "inverse":
            return all(0 <= j < data and rest[0][j] == i for i, j in enumerate(first))
        case "regular":
            return _accepts(first, *data)
        case "circuit":
            return _is_circuit(first, data)
        case "bin_packing":
            return _is_packing(first, *rest)
    raise ModelError(f"unknown operation {node.op!r}")


def _matches(row: Sequence[Any], values: Sequence[Any]) -> bool:
    return all(cell is ANY or cell == value for cell, value in zip(row, values, strict=True))


def _peak(tasks: list[tuple[Any, ...]]) -> int:
    """The greatest load at any time, idle times included."""
    changes = {time for start, length, _ in tasks for time in (start, start + length)}
    loads = (sum(need for s, length, need in tasks if s <= t < s + length) for t in changes)
    return max(loads, default=0)


def _comes_before(node: Expr, a: Sequence[Any], b: Sequence[Any]) -> bool:
    pairs = zip(*sections(node, node.args), strict=False)
    for pair, x, y in zip(pairs, a, b, strict=False):
        if x != y:
            return bool(operator.lt(*_ranked(pair, (x, y))))
    return len(a) < len(b) if node.data[1] else len(a) <= len(b)


def _accepts(word: Sequence[Any], transitions: Any, start: Any, accepting: Any) -> bool:
    states = {start}
    for letter in word:
        states = {to for state, value, to in transitions if state in states and value == letter}
    return not states.isdisjoint(accepting)


def _is_circuit(successors: Sequence[int], optional: bool) -> bool:
    if sorted(successors) != list(range(len(successors))):
        return False
    nodes = [node for node, to in enumerate(successors) if not (optional and to == node)]
    visited = set()
    at = nodes[0] if nodes else 0
    for _ in nodes:
        visited.add(at)
        at = successors[at]
    return len(visited) == len(nodes)


def _is_packing(bins: Sequence[int], sizes: Sequence[int], loads: Sequence[int]) -> bool:
    totals = [0] * len(loads)
    for place, size in zip(bins, sizes, strict=True):
        if not 0 <= place < len(loads):
            return False
        totals[place] += size
    return totals == list(loads)

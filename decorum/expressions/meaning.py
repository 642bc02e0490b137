"""What the operations compute from the plain values of their arguments.

The solver is tested against these definitions, so they are written to be obviously right.
An undefined result is None.
"""

import math
from collections.abc import Callable, Sequence
from itertools import combinations
from typing import Any

from decorum.expressions.exact import exact
from decorum.expressions.node import BOOL, Expr, Term
from decorum.expressions.relations import ANY, Table

SKIPPED: Any = object()
"""In place of the value of an inactive item, for the operations that skip those."""

_MOST_BITS_IN_A_POWER = 1 << 20

Values = Sequence[Any]


class TooLarge(Exception):
    """A value would take too long to compute."""


def real(name: str) -> Callable[[float], float]:
    """The function of `math`, with an infinity in place of an overflow."""

    def function(x: float) -> float:
        try:
            return float(getattr(math, name)(x))
        except OverflowError:
            return -math.inf if name == "sinh" and x < 0 else math.inf

    return function


def power(base: Any, exponent: Any) -> Any:
    """Integers give an integer, and a fraction to a whole power gives a fraction."""
    if not isinstance(base, float) and not isinstance(exponent, float) and exponent % 1 == 0:
        bits = max(part.bit_length() for part in base.as_integer_ratio()) - 1
        are_integers = isinstance(base, int) and isinstance(exponent, int)
        if are_integers and exponent < 0:
            return None
        if bits * abs(exponent) <= _MOST_BITS_IN_A_POWER:
            return (base if are_integers else exact(base)) ** int(exponent)
        if are_integers:
            raise TooLarge
    try:
        return math.pow(base, exponent)
    except OverflowError:
        return -math.inf if base < 0 and exponent % 2 == 1 else math.inf


def element(index: int | None, args: Sequence[Expr]) -> Expr | None:
    return args[1 + index] if index is not None and 0 <= index < len(args) - 1 else None


def activates(holds: bool, args: Sequence[Expr]) -> Expr | bool:
    return Term("active", (args[1],), None, BOOL) if holds else True


def _present(items: Values) -> list[Any]:
    return [item for item in items if item is not SKIPPED]


def count(items: Values, value: Any) -> int:
    return _present(items).count(value)


def n_values(items: Values) -> int:
    return len(set(_present(items)))


def all_different(items: Values) -> bool:
    return n_values(items) == len(_present(items))


def cardinality(items: Values, *columns: Values) -> bool:
    return all(lo <= count(items, value) <= hi for value, lo, hi in zip(*columns, strict=True))


def table(values: Values, rows: Table) -> bool:
    matches = (
        all(cell is ANY or cell == value for cell, value in zip(row, values, strict=True))
        for row in rows.rows
    )
    return any(matches) != rows.forbidden


def active_tasks(*columns: Values) -> list[tuple[Any, ...]]:
    """Where one part of a task is inactive its other parts do not count, even if undefined."""
    return [task for task in zip(*columns, strict=True) if SKIPPED not in task]


def no_overlap(starts: Values, durations: Values) -> bool:
    pairs = combinations([task for task in active_tasks(starts, durations) if task[1] > 0], 2)
    return all(a + length <= b or b + other <= a for (a, length), (b, other) in pairs)


def no_overlap_setup(starts: Values, durations: Values, setup: Sequence[Values]) -> bool:
    tasks = [task for task in active_tasks(starts, durations, range(len(starts))) if task[1] > 0]
    return all(
        a + length + setup[i][j] <= b or b + other + setup[j][i] <= a
        for (a, length, i), (b, other, j) in combinations(tasks, 2)
    )


def alternative(start: Any, duration: Any, starts: Values, durations: Values) -> bool:
    return active_tasks(starts, durations) == active_tasks([start], [duration])


def cumulative(starts: Values, durations: Values, demands: Values, capacity: int) -> bool:
    """The capacity must hold at idle times too."""
    tasks = [task for task in active_tasks(starts, durations, demands) if task[1] > 0]
    changes = {time for start, length, _ in tasks for time in (start, start + length)}
    loads = (sum(need for s, length, need in tasks if s <= t < s + length) for t in changes)
    return bool(max(loads, default=0) <= capacity)


def inverse(forward: Values, backward: Values) -> bool:
    return all(0 <= j < len(backward) and backward[j] == i for i, j in enumerate(forward))


def regular(word: Values, transitions: Any, start: Any, accepting: Any) -> bool:
    states = {start}
    for letter in word:
        states = {to for state, value, to in transitions if state in states and value == letter}
    return not states.isdisjoint(accepting)


def circuit(successors: Sequence[int], optional: bool) -> bool:
    if sorted(successors) != list(range(len(successors))):
        return False
    nodes = [node for node, to in enumerate(successors) if not (optional and to == node)]
    visited = set()
    at = nodes[0] if nodes else 0
    for _ in nodes:
        visited.add(at)
        at = successors[at]
    return len(visited) == len(nodes)


def bin_packing(bins: Sequence[int], sizes: Sequence[int], loads: Sequence[int]) -> bool:
    totals = [0] * len(loads)
    for place, size in zip(bins, sizes, strict=True):
        if not 0 <= place < len(loads):
            return False
        totals[place] += size
    return totals == list(loads)

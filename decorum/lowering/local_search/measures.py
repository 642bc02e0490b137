"""Values that the graph gets by calling Python, for the operations that it has no node for.

Compiled.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import Any, Final, final

from decorum.expressions import BOOL, ENUM, Expr, Variable, evaluate
from decorum.expressions.operations import arguments
from decorum.expressions.relations import ANY

FARTHEST: Final = 1 << 40


@final
class Evaluation:
    """The value of any expression, within limits, from the codes of its variables' values."""

    def __init__(self, expr: Expr, variables: list[Variable], low: int, high: int) -> None:
        self.expr = expr
        self.variables = variables
        self.low = low
        self.high = high

    def value(self, codes: list[int]) -> int:
        values: dict[Variable, Any] = {}
        for variable, code in zip(self.variables, codes, strict=True):
            if variable.declared.symbols is not None:
                values[variable] = variable.declared.symbols[code]
            elif code in variable.declared:
                values[variable] = code
        try:
            value = evaluate(self.expr, values.get)
        except Exception:  # a user's function need not accept what other constraints rule out
            value = None
        if value is None:
            return 0 if self.expr.sort is BOOL else self.high
        return min(max(int(value), self.low), self.high)


@final
class Distance:
    """How far the values of a global constraint's arguments are from satisfying it."""

    def __init__(self, expr: Expr, code_of: Callable[[Any], int]) -> None:
        def coded(column: int, cell: Any) -> int:
            return code_of(cell) if expr.args[column].sort is ENUM else int(cell)

        self.expr = expr
        self.rows: list[list[tuple[int, int]]] = []  # each cell's column and code
        self.moves: list[tuple[Any, int, Any]] = []
        if expr.op == "table":
            self.rows = [
                [
                    (column, coded(column, cell))
                    for column, cell in enumerate(row)
                    if cell is not ANY
                ]
                for row in expr.data.rows
            ]
        elif expr.op == "regular" and expr.args:
            self.moves = [(state, coded(0, letter), to) for state, letter, to in expr.data[0]]

    def effort(self) -> int:
        return len(self.expr.args) * (12 + len(self.rows) + 6 * len(self.moves))

    def value(self, values: list[int]) -> int:
        op = self.expr.op
        if op == "table":
            return self._from_table(values)
        if op == "regular":
            return self._from_language(values)
        if op == "circuit":
            return _from_circuit(values, self.expr.data)
        if op == "all_different":
            return len(values) - len(set(values))
        starts, lengths, *more = arguments(self.expr, values)
        if op == "no_overlap":
            return _overload(1, starts, lengths, [1] * len(starts))
        return _overload(more[1], starts, lengths, more[0])

    def _from_table(self, values: list[int]) -> int:
        fewest = len(values) + 1
        for row in self.rows:
            wrong = 0
            for column, code in row:
                wrong += values[column] != code
            fewest = min(fewest, wrong)
        return int(fewest == 0) if self.expr.data.forbidden else fewest

    def _from_language(self, word: list[int]) -> int:
        """The fewest letters that must change."""
        _, start, accepting = self.expr.data
        changes: dict[Any, int] = {start: 0}
        for letter in word:
            after: dict[Any, int] = {}
            for state, wanted, to in self.moves:
                if state in changes:
                    count = changes[state] + int(letter != wanted)
                    after[to] = min(count, after.get(to, count))
            changes = after
        return min([changes[end] for end in accepting if end in changes], default=len(word) + 1)


def is_measured(expr: Expr) -> bool:
    """Whether it has a `Distance`."""
    if expr.op in ("no_overlap", "cumulative"):
        return expr.data is None
    return expr.op in ("table", "regular", "circuit", "all_different")


def _overload(capacity: int, starts: list[int], lengths: list[int], needs: list[int]) -> int:
    """The area of the load above the capacity."""
    changes: dict[int, int] = {}
    for start, length, need in zip(starts, lengths, needs, strict=True):
        if length > 0:
            changes[start] = changes.get(start, 0) + need
            changes[start + length] = changes.get(start + length, 0) - need
    load = 0
    area = max(-capacity, 0)
    for time, later in pairwise(sorted(changes)):
        load += changes[time]
        area += max(load - capacity, 0) * (later - time)
    return min(area, FARTHEST)


def _from_circuit(successors: list[int], is_optional: bool) -> int:
    """The nodes that nothing leads to, plus the paths and cycles beyond one."""
    size = len(successors)
    unreached = size - len({to for to in successors if 0 <= to < size})
    seen = [is_optional and to == node for node, to in enumerate(successors)]
    pieces = 0
    for first in range(size):
        pieces += not seen[first]
        node = first
        while 0 <= node < size and not seen[node]:
            seen[node] = True
            node = successors[node]
    return unreached + max(pieces - 1, 0)

"""Nodes that take the value of one of their operands."""

from __future__ import annotations

import math
from typing import final

from mypy_extensions import i64

from decorum.bce.reals.interval import (
    Span,
    hull,
    least,
    meet,
    middle,
    most,
    sub,
)
from decorum.bce.reals.nodes import Node, narrow, pass_on, settle
from decorum.bce.reals.rounding import INF


@final
class Maximum(Node):
    """The largest of its operands."""

    def forward(self) -> None:
        lo = hi = -INF
        for item in self.operands:
            lo, hi = most(lo, item.value[0]), most(hi, item.value[1])
        self.value = (lo, hi)

    def backward(self) -> bool:
        only = self._only()
        for item in self.operands:
            if not narrow(item, self.value if item is only else (-INF, self.value[1])):
                return False
        return True

    def differentiate(self) -> None:
        only = self._only()
        for item in self.operands:
            if item.value[1] >= self.value[0]:
                pass_on(self, item, (1.0 if item is only else 0.0, 1.0))

    def relax(self) -> Span:
        # It is at least the item that promises most, and exceeds it by no more than another can.
        best = self.operands[0]
        for item in self.operands:
            if middle(item.value) > middle(best.value):
                best = item
        excess = 0.0
        for item in self.operands:
            if item is not best:
                excess = most(excess, sub(item.value, best.value)[1])
        pass_on(self, best, (1.0, 1.0))
        return 0.0, excess

    def _only(self) -> Node | None:
        """The one item that can be the largest, if there is just one."""
        found: Node | None = None
        for item in self.operands:
            if item.value[1] >= self.value[0]:
                if found is not None:
                    return None
                found = item
        return found


@final
class Choice(Node):
    """`operands[1 + index]`, where the index is the first operand and takes whole values."""

    def __init__(self, operands: list[Node]) -> None:
        super().__init__(operands)
        self.first: i64 = 1  # the operands that can be chosen
        self.last: i64 = 0

    def forward(self) -> None:
        lo, hi = self.operands[0].value
        count = float(len(self.operands) - 1)
        self.first = 1 + i64(math.ceil(least(most(lo, 0.0), count)))
        self.last = 1 + i64(math.floor(most(least(hi, count - 1.0), -1.0)))
        value = (INF, -INF)
        for position in range(self.first, self.last + 1):
            value = hull(value, self.operands[position].value)
        settle(self, value, lo >= 0.0 and hi <= count - 1.0)

    def backward(self) -> bool:
        while self.first <= self.last and self._is_ruled_out(self.first):
            self.first += 1
        while self.first <= self.last and self._is_ruled_out(self.last):
            self.last -= 1
        if not narrow(self.operands[0], (float(self.first - 1), float(self.last - 1))):
            return False
        return self.first < self.last or narrow(self.operands[self.first], self.value)

    def differentiate(self) -> None:
        if self.first < self.last:
            pass_on(self, self.operands[0], (-INF, INF))
        for position in range(self.first, self.last + 1):
            pass_on(self, self.operands[position], (1.0 if self.first == self.last else 0.0, 1.0))

    def relax(self) -> Span:
        if self.first != self.last:
            return self.value
        self.differentiate()
        return 0.0, 0.0

    def _is_ruled_out(self, position: i64) -> bool:
        lo, hi = meet(self.operands[position].value, self.value)
        return lo > hi

"""Walks from a node down to a variable, and a value for it, that would change it as wanted."""

from typing import Final, final

from librt.random import Random
from mypy_extensions import i64

from decorum.search.optimise.local_search.nodes import (
    HINGE,
    MAXIMUM,
    NONE,
    SUM,
    TEST,
    VARIABLE,
    WHOLE,
    Node,
    Spread,
)
from decorum.search.optimise.local_search.state import State

_MOST_TERMS_TRIED: Final = 64
_VAST: Final = 1024
_MORE_DRAWS: Final = 3
_NARROW: Final = 64  # values; a wider variable also takes small steps


@final
class Backtrace:
    """After a walk that gives True, `node` is a variable and `wanted` is another of its values.

    Variables that the open move has changed are passed over, so that a chain does not undo itself.
    """

    def __init__(self, state: State, random: Random) -> None:
        self.state = state
        self.random = random
        self.node = Node(SUM, 0, 0)
        self.wanted: i64 = 0

    def mend(self, row: Node) -> bool:
        total = self.state.total(row)
        return self.shift(row, (row.least if total < row.least else row.most) - total)

    def shift(self, top: Node, amount: i64) -> bool:
        """Towards adding this much to the node's total."""
        if not self._step_into_total(top, amount):
            return False
        while self.node.kind != VARIABLE:
            if not self._step():
                return False
        variable = self.node
        self.wanted = variable.values.nearest(self.wanted)
        return self.wanted != variable.value

    def other_value(self, node: Node) -> i64:
        """Of a wide range, as often one that is near as one that is far."""
        random = self.random
        if node.kind == VARIABLE and node.values.size <= _NARROW:
            return self._roomy_value(node)
        if node.high - node.low == 1:
            return node.low + node.high - node.value
        reach = node.high - node.low
        while reach > 1 and random.randrange(4):
            reach = (reach + 3) >> 2 if reach > _VAST else reach >> 1
        step = 1 + random.randrange(max(reach, 1))
        value = node.value + step if random.randrange(2) else node.value - step
        if node.kind == VARIABLE:
            return node.values.nearest(value)
        return min(max(value, node.low), node.high)

    def _roomy_value(self, variable: Node) -> i64:
        """Of a few that are drawn, the one with the fewest clashes."""
        best = variable.values.draw_other(self.random, variable.value)
        fewest = self.state.clashes(variable, best)
        for _ in range(_MORE_DRAWS):
            if fewest == 0:
                break
            value = variable.values.draw_other(self.random, variable.value)
            clashes = self.state.clashes(variable, value)
            if clashes < fewest:
                best, fewest = value, clashes
        return best

    def _step(self) -> bool:
        node = self.node
        self.state.work += 3
        total = self.state.total(node)
        if node.kind == SUM or node.kind == HINGE:
            return self._step_into_total(node, self.wanted - total)
        if node.kind == TEST:
            return self._step_into_total(node, self._flipping_total(node, total) - total)
        operands = node.operands
        if len(operands) == 0:
            return False
        first = self.random.randrange(len(operands))
        self.node = self.state.nodes[operands[first]]
        if node.kind != MAXIMUM:
            self.wanted = self.other_value(self.node)
        elif self.wanted < node.value:
            self.state.work += len(operands) >> 1
            for offset in range(len(operands)):
                self.node = self.state.nodes[operands[(first + offset) % len(operands)]]
                if self.node.value == node.value:
                    break
        return self._is_free(self.node)

    def _flipping_total(self, test: Node, total: i64) -> i64:
        if test.value == 0:
            return test.least if total < test.least else test.most
        if test.least == test.most:
            return total + 2 * self.random.randrange(2) - 1
        is_nearer_least = total - test.least < test.most - total
        return test.least - 1 if is_nearer_least else test.most + 1

    def _step_into_total(self, node: Node, amount: i64) -> bool:
        spread = node.spread
        if spread is not None:
            return self._step_into_bucket(node, spread, amount)
        terms = node.terms
        count = len(terms) // 3
        if count == 0 or amount == 0:
            return False
        if node.follower != NONE and self._try_term(node, node.follower, amount):
            return True
        place = self.random.randrange(count)
        for _ in range(min(count, _MOST_TERMS_TRIED)):
            if self._try_term(node, 3 * place, amount):
                return True
            place = place + 1 if place + 1 < count else 0
        return False

    def _try_term(self, node: Node, place: i64, amount: i64) -> bool:
        self.state.work += 1
        source = self.state.nodes[node.terms[place]]
        index = node.terms[place + 1]
        factor = node.terms[place + 2]
        rises = (factor > 0) == (amount > 0)
        if index != WHOLE:
            if (source.value - source.low == index) == rises or not self._is_free(source):
                return False
            wanted = source.low + index if rises else self.other_value(source)
            if rises and source.kind == VARIABLE and not source.values.has(wanted):
                return False
        else:
            if source.value == (source.high if rises else source.low) or not self._is_free(source):
                return False
            step = (max(amount, -amount) - 1) // max(factor, -factor) + 1
            if rises:
                wanted = source.value + min(step, source.high - source.value)
            else:
                wanted = source.value - min(step, source.value - source.low)
        self.node = source
        self.wanted = wanted
        return True

    def _step_into_bucket(self, bucket: Node, spread: Spread, amount: i64) -> bool:
        items = spread.items
        place = self.random.randrange(len(items))
        for _ in range(len(items)):
            self.state.work += 1
            item = self.state.nodes[items[place]]
            if (item.value == bucket.counted) == (amount < 0) and self._is_free(item):
                self.node = item
                self.wanted = self.other_value(item) if amount < 0 else bucket.counted
                return True
            place = place + 1 if place + 1 < len(items) else 0
        return False

    def _is_free(self, node: Node) -> bool:
        return node.kind != VARIABLE or (node.value == node.saved_value and node.values.size > 1)

"""The values of all nodes, kept by differences while moves are tried, kept and undone."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from decorum.kernel.stack import Stack, filled
from decorum.search.optimise.local_search.nodes import (
    ELEMENT,
    HINGE,
    MAXIMUM,
    NONE,
    PRODUCT,
    QUOTIENT,
    ROW,
    SUM,
    TEST,
    UNBOUNDED,
    VARIABLE,
    Node,
    Readers,
)


@final
class State:
    """A move is some calls of `assign`, and ends with `keep` or `undo`.

    Rows are settled apart from costs, so a move that breaks too much is dropped at half the price.
    """

    def __init__(self) -> None:
        self.nodes = vec[Node]()
        self.violated = Stack()  # rows, as of the last move that was kept
        self.noted = Stack()  # variables that kept moves have changed
        self.heavy = Stack()  # rows that have gained weight
        self.base_weight = 1.0  # of every row
        self.work: i64 = 0
        # Of the open move.
        self.touched = Stack()
        self.broken = Stack()  # rows whose violation rose, at least for a time
        self.penalty = 0.0  # the rise in weighted violation
        self.disordered = Stack()  # the same two for the rows of order, which sorting may mend
        self.disorder = 0.0
        self.untold = Stack()  # nodes whose late readers have yet to hear of a change
        self.queues = filled(4, NONE)  # the first node of each rank
        self.last_rank: i64 = 0

    def assign(self, variable: Node, value: i64) -> None:
        if value != variable.value:
            if not variable.is_touched:
                variable.is_touched = True
                self.touched.push(variable.id)
            self._announce(variable, value)

    def jump(self, variables: list[Node], values: list[int]) -> None:
        """A whole move."""
        for variable, value in zip(variables, values, strict=True):
            self.assign(variable, value)
        self.settle_rows()
        self.settle_costs()
        self.keep()

    def settle_rows(self) -> None:
        self._settle(2)

    def settle_costs(self) -> None:
        """Requires that the rows are settled."""
        while self.untold.size:
            self._tell_late(self.nodes[self.untold.pop()])
        self._settle(3)

    def keep(self) -> None:
        """Requires that rows and costs are settled."""
        nodes = self.nodes
        touched = self.touched.items
        for place in range(self.touched.size):
            node = nodes[touched[place]]
            if node.value != node.saved_value:
                node.saved_value = node.value
                if node.kind == ROW:
                    self.list_row(node, node.value > 0)
                elif node.kind == VARIABLE and not node.is_noted:
                    node.is_noted = True
                    self.noted.push(node.id)
            node.saved_total = node.total
            node.is_touched = False
        self._close()

    def undo(self) -> None:
        nodes = self.nodes
        touched = self.touched.items
        for place in range(self.touched.size):
            node = nodes[touched[place]]
            node.value = node.told_late = node.saved_value
            node.total = node.saved_total
            node.is_touched = False
            if node.is_queued:
                node.is_queued = False
                self.queues[node.rank] = NONE
        self._close()

    def lighten(self, share: float) -> None:
        """Let the rows that hold keep this share of the weight that they have gained."""
        heavy = self.heavy
        self.work += heavy.size
        kept: i64 = 0
        for place in range(heavy.size):
            row = self.nodes[heavy.items[place]]
            if row.value == 0 or share == 0.0:
                row.weight *= share
            if row.weight > 0.001 * self.base_weight:
                heavy.items[kept] = row.id
                kept += 1
            else:
                row.weight = 0.0
        heavy.size = kept

    def list_row(self, row: Node, is_violated: bool) -> None:
        violated = self.violated
        if is_violated and row.place == NONE:
            row.place = violated.size
            violated.push(row.id)
        elif not is_violated and row.place != NONE:
            last = violated.pop()
            violated.items[row.place] = last
            self.nodes[last].place = row.place
            row.place = NONE

    def computed(self, node: Node) -> i64:
        """The value that the node's total, or its operands, give it."""
        kind = node.kind
        if kind == TEST:
            return 1 if node.least <= node.total <= node.most else 0
        if kind == HINGE:
            return node.total if node.total > 0 else 0
        if kind == SUM:
            return node.total
        return node.violation_at(node.total) if kind == ROW else self._from_operands(node)

    def _from_operands(self, node: Node) -> i64:
        nodes = self.nodes
        operands = node.operands
        if node.kind == MAXIMUM:
            self.work += len(operands) >> 1
            greatest = node.low
            for operand in operands:
                greatest = max(greatest, nodes[operand].value)
            return greatest
        if node.kind == PRODUCT:
            return nodes[operands[0]].value * nodes[operands[1]].value
        if node.kind == QUOTIENT:
            return nodes[operands[0]].value // nodes[operands[1]].value
        if node.kind == ELEMENT:
            return nodes[operands[1 + nodes[operands[0]].value]].value
        if len(node.answers) == 0:
            return self._call(node)
        if node.answers[node.total] == UNBOUNDED:
            node.answers[node.total] = self._call(node)
        return node.answers[node.total]

    def _call(self, node: Node) -> i64:
        assert node.function is not None
        self.work += node.effort
        return node.function([int(self.nodes[operand].value) for operand in node.operands])

    def _close(self) -> None:
        self.touched.size = self.broken.size = self.disordered.size = self.last_rank = 0
        self.untold.size = 0
        self.penalty = self.disorder = 0.0

    def _settle(self, rank: i64) -> None:
        nodes = self.nodes
        while rank <= self.last_rank:
            first = self.queues[rank]
            self.queues[rank] = NONE
            self.work += 1
            while first != NONE:
                node = nodes[first]
                first = node.next_queued
                node.is_queued = False
                value = self.computed(node)
                if value != node.value:
                    self._announce(node, value)
            rank += 2

    def _announce(self, node: Node, value: i64) -> None:
        old = node.value
        node.value = value
        self.work += 2
        if old == node.told_late:
            if node.rank & 1 and node.kind != VARIABLE:
                self._tell_late(node)
            else:
                self.untold.push(node.id)
        self._tell(node.early, node, old)

    def _tell_late(self, node: Node) -> None:
        old = node.told_late
        if old != node.value:
            node.told_late = node.value
            self._tell(node.late, node, old)

    def _tell(self, readers: Readers, node: Node, old: i64) -> None:
        value = node.value
        if len(readers.of_whole):
            self._shift_all(readers.of_whole, value - old)
        if len(readers.of_value):
            self._shift_all(readers.of_value[old - node.low], -1)
            self._shift_all(readers.of_value[value - node.low], 1)
        for place in range(len(readers.spreads)):
            spread = readers.spreads[place]
            self.work += 2
            left = spread.buckets[old - spread.low]
            if left != NONE:
                self._shift(self.nodes[left], -1)
            entered = spread.buckets[value - spread.low]
            if entered != NONE:
                bucket = self.nodes[entered]
                bucket.newest = node.id
                self._shift(bucket, 1)

    def _shift_all(self, readers: vec[i64], amount: i64) -> None:
        nodes = self.nodes
        place: i64 = 0
        size = len(readers)
        self.work += size >> 1
        while place < size:
            self._shift(nodes[readers[place]], amount * readers[place + 1])
            place += 2

    def _shift(self, node: Node, amount: i64) -> None:
        if not node.is_touched:
            node.is_touched = True
            self.touched.push(node.id)
        total = node.total + amount
        node.total = total
        kind = node.kind
        if kind == ROW:
            if node.value != 0 or total < node.least or total > node.most:
                self._rate(node)
        elif kind == TEST:
            if (node.least <= total <= node.most) != (node.value != 0):
                self._enqueue(node)
        elif kind != HINGE or total > 0 or node.value > 0:
            self._enqueue(node)

    def _enqueue(self, node: Node) -> None:
        if not node.is_queued:
            node.is_queued = True
            node.next_queued = self.queues[node.rank]
            self.queues[node.rank] = node.id
            if node.rank > self.last_rank:
                self.last_rank = node.rank

    def _rate(self, row: Node) -> None:
        """Rows have no readers, so they need no queue."""
        old = row.value
        new = row.violation_at(row.total)
        row.value = new
        rise = float(new - old) * row.unit
        if old == 0:  # the least violation costs a whole weight
            rise += 1.0 - row.unit
        if new == 0:
            rise -= 1.0 - row.unit
        rise *= self.base_weight + row.weight
        if row.is_order:
            self.disorder += rise
            if new > old:
                self.disordered.push(row.id)
        else:
            self.penalty += rise
            if new > old:
                self.broken.push(row.id)

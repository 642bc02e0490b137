"""The values of all nodes, kept by differences while moves are tried, kept and undone."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from decorum.kernel.stack import Stack, filled, grown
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
)
from decorum.search.optimise.local_search.wiring import (
    NO_BLOCK,
    SPREAD_RUN,
    VALUE_RUNS,
    WHOLE_RUN,
    Wiring,
)

# Each node's record holds its total, and the range of totals that leave its value as it is.
_RECORD: Final = 3


@final
class State:
    """A move is some calls of `assign`, and ends with `keep` or `undo`.

    Rows are settled apart from costs, so a move that breaks too much is dropped at half the price.
    """

    def __init__(self) -> None:
        self.nodes = vec[Node]()
        self.records = vec[i64]()
        self.wiring = Wiring()
        self.violated = Stack()  # rows, as of the last move that was kept
        self.noted = Stack()  # variables that kept moves have changed
        self.heavy = Stack()  # rows that have gained weight
        self.base_weight = 1.0  # of every row
        self.work: i64 = 0
        # Of the open move.
        self.touched = Stack()  # nodes whose value may have changed
        self.log = filled(256, 0)  # pairs of a record and a total that it had
        self.logged: i64 = 0
        self.broken = Stack()  # rows whose violation rose, at least for a time
        self.penalty = 0.0  # the rise in weighted violation
        self.disordered = Stack()  # the same two for the rows of order, which sorting may mend
        self.disorder = 0.0
        self.untold = Stack()  # nodes whose late readers have yet to hear of a change
        self.queues = filled(4, NONE)  # the first node of each rank
        self.last_rank: i64 = 0

    def enter(self, node: Node, total: i64) -> None:
        """Give a new node its total, and so its value."""
        self.records = grown(self.records, _RECORD * (node.id + 1), 0)
        self.records[_RECORD * node.id] = total
        if node.kind != VARIABLE:
            node.value = self._computed(node)
        node.saved_value = node.told_late = node.value
        self._set_quiet_range(node)
        self.list_row(node, node.kind == ROW and node.value > 0)

    def total(self, node: Node) -> i64:
        return self.records[_RECORD * node.id]

    def clashes(self, variable: Node, value: i64) -> i64:
        """In how many all_different constraints another item has this value."""
        block = variable.early_block
        count: i64 = 0
        if block != NO_BLOCK:
            wires = self.wiring.array
            for place in range(wires[block + SPREAD_RUN], wires[block + VALUE_RUNS]):
                self.work += 1
                bucket = wires[wires[place] + value]
                if bucket != NONE:
                    record = _RECORD * bucket
                    if self.records[record] >= self.records[record + 2]:
                        count += 1
        return count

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
                node.saved_value = node.told_late = node.value
                if node.kind == ROW:
                    self.list_row(node, node.value > 0)
                elif node.kind == VARIABLE and not node.is_noted:
                    node.is_noted = True
                    self.noted.push(node.id)
            node.is_touched = False
        self._close()

    def undo(self) -> None:
        log, records = self.log, self.records
        at = self.logged
        while at > 0:
            at -= 2
            records[log[at]] = log[at + 1]
        nodes = self.nodes
        touched = self.touched.items
        for place in range(self.touched.size):
            node = nodes[touched[place]]
            node.value = node.told_late = node.saved_value
            self._set_quiet_range(node)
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

    def _computed(self, node: Node) -> i64:
        """The value that the node's total, or its operands, give it."""
        kind = node.kind
        total = self.records[_RECORD * node.id]
        if kind == TEST:
            return 1 if node.least <= total <= node.most else 0
        if kind == HINGE:
            return total if total > 0 else 0
        if kind == SUM:
            return total
        return node.violation_at(total) if kind == ROW else self._from_operands(node, total)

    def _from_operands(self, node: Node, total: i64) -> i64:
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
        if node.answers[total] == UNBOUNDED:
            node.answers[total] = self._call(node)
        return node.answers[total]

    def _call(self, node: Node) -> i64:
        assert node.function is not None
        self.work += node.effort
        return node.function([int(self.nodes[operand].value) for operand in node.operands])

    def _close(self) -> None:
        self.touched.size = self.broken.size = self.disordered.size = self.last_rank = 0
        self.untold.size = self.logged = 0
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
                value = self._computed(node)
                if value != node.value:
                    self._announce(node, value)
                self._set_quiet_range(node)
            rank += 2

    def _announce(self, node: Node, value: i64) -> None:
        old = node.value
        node.value = value
        self.work += 2
        if old == node.told_late and node.late_block != NO_BLOCK:
            if node.rank & 1 and node.kind != VARIABLE:
                self._tell_late(node)
            else:
                self.untold.push(node.id)
        if node.early_block != NO_BLOCK:
            self._tell(node.early_block, node, old)

    def _tell_late(self, node: Node) -> None:
        old = node.told_late
        if old != node.value:
            node.told_late = node.value
            self._tell(node.late_block, node, old)

    def _tell(self, block: i64, node: Node, old: i64) -> None:
        wires = self.wiring.array
        value = node.value
        whole = wires[block + WHOLE_RUN]
        spreads = wires[block + SPREAD_RUN]
        values = wires[block + VALUE_RUNS]
        if whole < spreads:
            self._shift_all(whole, spreads, value - old)
        if whole > block + VALUE_RUNS + 1:
            run = block + VALUE_RUNS + old - node.low
            self._shift_all(wires[run], wires[run + 1], -1)
            run += value - old
            self._shift_all(wires[run], wires[run + 1], 1)
        for place in range(spreads, values):
            self.work += 2
            self._shift_bucket(wires[wires[place] + old], -1, NONE)
            self._shift_bucket(wires[wires[place] + value], 1, node.id)

    def _shift_all(self, begin: i64, end: i64, amount: i64) -> None:
        if begin == end:
            return
        self.work += (end - begin) >> 1
        if self.logged + end - begin > len(self.log):
            self.log = grown(self.log, 2 * (self.logged + end - begin), 0)
        wires, records, log = self.wiring.array, self.records, self.log
        logged = self.logged
        while begin < end:
            id = wires[begin]
            record = _RECORD * id
            total = records[record]
            log[logged] = record
            log[logged + 1] = total
            logged += 2
            total += amount * wires[begin + 1]
            records[record] = total
            if total < records[record + 1] or total > records[record + 2]:
                self._wake(self.nodes[id])
            begin += 2
        self.logged = logged

    def _shift_bucket(self, id: i64, amount: i64, newest: i64) -> None:
        if id == NONE:
            return
        logged = self.logged
        if logged + 2 > len(self.log):
            self.log = grown(self.log, 2 * logged + 2, 0)
        record = _RECORD * id
        total = self.records[record]
        self.log[logged] = record
        self.log[logged + 1] = total
        self.logged = logged + 2
        total += amount
        self.records[record] = total
        if total < self.records[record + 1] or total > self.records[record + 2]:
            bucket = self.nodes[id]
            if newest != NONE:
                bucket.newest = newest
            self._wake(bucket)

    def _wake(self, node: Node) -> None:
        self.work += 2
        if not node.is_touched:
            node.is_touched = True
            self.touched.push(node.id)
        if node.kind == ROW:
            self._rate(node)
            self._set_quiet_range(node)
        else:
            self._enqueue(node)

    def _set_quiet_range(self, node: Node) -> None:
        """Requires that its value agrees with its total."""
        kind = node.kind
        if kind == VARIABLE:
            return
        record = _RECORD * node.id
        low: i64 = 1
        high: i64 = 0
        if (kind == ROW and node.value == 0) or (kind == TEST and node.value == 1):
            low, high = node.least, node.most
        elif kind == TEST and self.records[record] < node.least:
            low, high = -UNBOUNDED, node.least - 1
        elif kind == TEST:
            low, high = node.most + 1, UNBOUNDED
        elif kind == HINGE and node.value == 0:
            low = -UNBOUNDED
        elif node.is_goal:
            low, high = -UNBOUNDED, UNBOUNDED
        self.records[record + 1] = low
        self.records[record + 2] = high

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
        new = row.violation_at(self.records[_RECORD * row.id])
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

"""The nodes of the graph.

Most nodes are a simple function of a *total*: a constant plus weighted *terms*. A term is the value
of another node, or the 0 or 1 that says whether that node has one given value. So a change reaches
only the readers of the value that was left and of the value that was taken.
"""

from collections.abc import Callable
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from decorum.search.optimise.local_search.values import Values

# The kinds of node, by what the value is.
ROW: Final = 0  # a constraint's violation: how far the total is outside `least..most`
TEST: Final = 1  # 1 if the total is within `least..most`, else 0
HINGE: Final = 2  # the total, or 0 if that is greater
SUM: Final = 3  # the total
VARIABLE: Final = 4
# These are computed from the values of `operands`.
MAXIMUM: Final = 5
PRODUCT: Final = 6
QUOTIENT: Final = 7
ELEMENT: Final = 8  # the first operand is the index among the others
CALL: Final = 9

WHOLE: Final = -1  # in a term, in place of the index of one value
NONE: Final = -1  # in place of a node's id
UNBOUNDED: Final = 1 << 61  # no total or value reaches it

_NO_VALUES: Final = Values([(0, 0)])


@final
class Spread:
    """Counts how many items have each value, in the totals of one *bucket* node a value."""

    def __init__(self, items: vec[i64], low: i64) -> None:
        self.items = items
        self.low = low
        self.buckets = vec[i64]()  # by value, from `low`
        self.is_early = False
        self.packed_at: i64 = NONE  # in the wiring
        self.users: i64 = 0  # buckets that are left


@final
class Readers:
    """The nodes that read one node, as pairs of an id and a factor."""

    def __init__(self) -> None:
        self.of_whole = vec[i64]()
        self.of_value = vec[vec[i64]]()  # by index; empty until some single value is read
        self.spreads = vec[Spread]()  # those in which it is an item


NO_READERS: Final = Readers()


@final
class Node:
    """Nodes name each other by id, so that freeing a deep graph does not recurse."""

    def __init__(self, kind: i64, low: i64, high: i64) -> None:
        # What a move reads comes first, so that it lies together.
        self.kind = kind
        self.id: i64 = NONE
        self.value = low
        self.saved_value = low  # as it was before the open move
        self.told_late = low  # the value that its late readers last heard
        self.is_touched = False  # by the open move
        self.is_queued = False
        self.is_order = False  # a row that only keeps two like variables in order
        self.is_goal = False  # it adds up a whole cost, and nothing reads it
        self.is_noted = False  # a variable that may differ from the best plan
        self.low = low  # bounds on the value
        self.early_block: i64 = 0  # in the wiring
        self.late_block: i64 = 0
        # Twice the depth, plus 1 unless some row depends on it. Lower ranks are computed first.
        self.rank: i64 = 1
        self.next_queued: i64 = NONE
        self.least: i64 = -UNBOUNDED
        self.most: i64 = UNBOUNDED
        self.high = high
        self.values = _NO_VALUES  # of a variable
        self.home: i64 = UNBOUNDED  # of a variable: the value that it is charged for leaving

        self.weight = 0.0  # of a row: what it has gained over the weight that all have
        self.unit = 1.0  # of a row: the share of a weight that each further unit of violation costs
        self.place: i64 = NONE  # of a row, among the violated
        self.follower: i64 = NONE  # of an equation: the term whose variable it defines

        self.early = NO_READERS  # the readers that some row depends on
        self.late = NO_READERS  # those that only costs depend on
        self.constant: i64 = 0
        self.terms = vec[i64]()  # triples of an id, the index of a value or WHOLE, and a factor
        self.operands = vec[i64]()
        self.function: Callable[[list[int]], int] | None = None
        self.effort: i64 = 0  # of one call of the function
        self.answers = vec[i64]()  # its results by total, if the operands have few combinations
        self.users: i64 = 0

        self.spread: Spread | None = None  # of a bucket, as are the next three
        self.counted: i64 = 0  # the value
        self.newest: i64 = NONE  # the last item to come in
        self.holder: i64 = NONE  # an item that was once seen in it

    def sources(self) -> list[int]:
        """The ids of the nodes that it reads, with repeats. A bucket's are its spread's."""
        found = [int(self.terms[place]) for place in range(0, len(self.terms), 3)]
        return found or [int(operand) for operand in self.operands]

    def violation_at(self, total: i64) -> i64:
        if total < self.least:
            return self.least - total
        return total - self.most if total > self.most else 0

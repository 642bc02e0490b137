"""Who reads each node, packed into one array, since a move's time goes mostly on cache misses."""

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

from decorum.kernel.stack import filled
from decorum.search.optimise.local_search.nodes import NO_READERS, NONE, Node, Readers, Spread

# A block begins with where each of its runs begins, and where the last one ends.
WHOLE_RUN: Final = 0  # pairs of a reader's id and a factor
SPREAD_RUN: Final = 1  # for each spread, the place in the array of the bucket of the value 0
VALUE_RUNS: Final = 2  # pairs again, a run for each value, if single values are read at all
NO_BLOCK: Final = 0

_SLACK: Final = 4096


@final
class Wiring:
    """A changed node gets new blocks at the end. All are packed anew when the array has doubled."""

    def __init__(self) -> None:
        self.array = filled(1, 0)
        self.stale: dict[Node, None] = {}
        self.full_at: i64 = 0

    def refresh(self, nodes: vec[Node]) -> None:
        is_anew = len(self.array) > self.full_at
        if is_anew:
            self.array = filled(1, 0)
            for node in nodes:
                if node.spread is not None:
                    node.spread.packed_at = NONE
                self.stale[node] = None
        for each in self.stale:
            if each.id != NONE:
                each.early_block = self._packed(each.early)
                each.late_block = self._packed(each.late)
        self.stale = {}
        if is_anew:
            self.full_at = 2 * len(self.array) + _SLACK

    def drop_bucket(self, spread: Spread, index: i64) -> None:
        spread.buckets[index] = NONE
        if spread.packed_at != NONE:
            self.array[spread.packed_at + index] = NONE

    def _packed(self, readers: Readers) -> i64:
        if readers is NO_READERS:
            return NO_BLOCK
        origins = vec[i64]()
        for spread in readers.spreads:
            if spread.packed_at == NONE:
                spread.packed_at = self._add(spread.buckets)
            origins = append(origins, spread.packed_at - spread.low)
        block = self._add(filled(VALUE_RUNS + len(readers.of_value) + 1, 0))
        self._add_run(block + WHOLE_RUN, readers.of_whole)
        self._add_run(block + SPREAD_RUN, origins)
        for index in range(len(readers.of_value)):
            self._add_run(block + VALUE_RUNS + index, readers.of_value[index])
        return block

    def _add_run(self, head: i64, items: vec[i64]) -> None:
        begin = self._add(items)
        self.array[head] = begin
        self.array[head + 1] = begin + len(items)

    def _add(self, items: vec[i64]) -> i64:
        array = self.array
        begin = len(array)
        for item in items:
            array = append(array, item)
        self.array = array
        return begin

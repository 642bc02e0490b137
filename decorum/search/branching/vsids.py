"""VSIDS: chooses decisions among the atoms that took part in recent failures."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from decorum.kernel.kernel import Kernel
from decorum.kernel.stack import Stack, grown
from decorum.search.branching.brancher import Brancher
from decorum.search.branching.heap import ActivityHeap
from decorum.search.learning.analysis import Analysis
from decorum.search.learning.parameters import ACTIVITY_DECAY


@final
class Vsids(Brancher):
    """With phase saving. Until `spread`, only cells met in this solve's failures (*hot* cells) are
    candidates, which keeps a re-solve near the change.
    """

    def __init__(self, kernel: Kernel, analysis: Analysis) -> None:
        self.analysis = analysis
        self.kernel = kernel
        self.store = kernel.store
        self.heap = ActivityHeap()
        self.hot = Stack()
        self.is_hot = vec[i64]()  # by cell
        self.split = vec[i64]()  # by cell: the `k` of the atom `cell >= k` that was last met

    def cool(self) -> None:
        """Leave no candidate, but keep the activities."""
        self.heap.clear()
        while self.hot.size:
            self.is_hot[self.hot.pop()] = 0

    def _make_room(self) -> None:
        cells = len(self.store.owner)
        if cells > len(self.heap.activity):
            self.heap.make_room(cells)
            self.is_hot = grown(self.is_hot, cells, 0)
            self.split = grown(self.split, cells, 1)

    def _heat(self, cell: i64) -> None:
        if not self.is_hot[cell]:
            self.is_hot[cell] = 1
            self.hot.push(cell)
        self.heap.insert(cell)

    def spread(self) -> None:
        """Bring in what earlier solves found active, and every open two-valued variable."""
        self._make_room()
        store = self.store
        for cell in range(1, len(store.owner)):
            variable = store.owner[cell]
            if variable.is_real:
                continue
            if variable.cell == cell and variable.declared_high == variable.declared_low + 1:
                self.split[cell] = variable.declared_high
                self._heat(cell)
            elif self.heap.activity[cell] > 0.0:
                self._heat(cell)

    def refill(self) -> None:
        for number in range(self.hot.size):
            self.heap.insert(self.hot.items[number])

    def note_failure(self) -> None:
        analysis = self.analysis
        self._make_room()
        store = self.store
        for number in range(analysis.involved):
            entry = analysis.marked.items[number]
            if (
                store.entry_level[entry] > 0
                and not store.owner[store.entry_view[entry] >> 1].is_real
            ):
                view = store.entry_view[entry]
                needed = analysis.needed[entry]
                self.split[view >> 1] = 1 - needed if view & 1 else needed
                self.heap.bump(view >> 1, 1.0)
                self._heat(view >> 1)
        self.heap.decay(ACTIVITY_DECAY)

    def before_backtrack(self, level: i64) -> None:
        """Save the values that are about to be undone, and make their cells candidates again."""
        if self.hot.size == 0:
            return
        self._make_room()
        store = self.store
        for entry in range(self.kernel.level_tops.items[level], store.top):
            view = store.entry_view[entry]
            cell = view >> 1
            if self.is_hot[cell]:
                self.heap.insert(cell)
            if store.owner[cell].cell == cell:
                variable = store.owner[cell]
                variable.phase = min(max(variable.phase, store.low(variable)), store.high(variable))

    def decide(self) -> bool:
        return self.decide_by(False)

    def decide_by(self, follows_start: bool) -> bool:
        """Take the hottest open cell, and the start's value or else the last one tried."""
        store = self.store
        heap = self.heap
        while heap.cells.size:
            cell = heap.cells.items[0]
            heap.drop_first()
            variable = store.owner[cell]
            wanted = variable.start if follows_start else variable.phase
            split = i64(1) if variable.cell != cell else self.split[cell]
            if store.is_true(2 * cell, split) or store.is_false(2 * cell, split):
                continue
            if variable.cell != cell:
                # Giving a value propagates far more than taking one away.
                index = cell - variable.first_flag
                if variable.has_start and store.contains(variable, wanted):
                    index = variable.index_of(wanted)
                self.kernel.decide(variable.flag_view(index), 1)
            elif variable.count > 2 and not len(variable.on_low) + len(variable.on_high):
                continue
            elif wanted >= split:
                self.kernel.decide(2 * cell, split)
            else:
                self.kernel.decide(2 * cell + 1, 1 - split)
            return True
        return False

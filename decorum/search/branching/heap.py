"""Cells by activity, the most active first."""

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

from decorum.kernel.stack import Stack, grown

_ABSENT: Final = -1
_TOO_ACTIVE: Final = 1e100


@final
class ActivityHeap:
    def __init__(self) -> None:
        self.activity = vec[float]()  # by cell; it outlives each search
        self.place = vec[i64]()  # by cell
        self.cells = Stack()
        self.increment = 1.0

    def make_room(self, cells: i64) -> None:
        while len(self.activity) < cells:
            self.activity = append(self.activity, 0.0)
        self.place = grown(self.place, cells, _ABSENT)

    def clear(self) -> None:
        while self.cells.size:
            self.place[self.cells.pop()] = _ABSENT

    def forget(self) -> None:
        self.clear()
        self.increment = 1.0
        for cell in range(len(self.activity)):
            self.activity[cell] = 0.0

    def bump(self, cell: i64, amount: float) -> None:
        self.activity[cell] += amount * self.increment
        if self.place[cell] != _ABSENT:
            self._rise(cell, self.place[cell])

    def decay(self, factor: float) -> None:
        self.increment /= factor
        if self.increment > _TOO_ACTIVE:
            for cell in range(len(self.activity)):
                self.activity[cell] /= _TOO_ACTIVE
            self.increment /= _TOO_ACTIVE

    def insert(self, cell: i64) -> None:
        if self.place[cell] == _ABSENT:
            self.cells.push(cell)
            self._rise(cell, self.cells.size - 1)

    def drop_first(self) -> None:
        cells = self.cells.items
        self.place[cells[0]] = _ABSENT
        cell = self.cells.pop()
        size = self.cells.size
        if size == 0:
            return
        activity = self.activity
        place: i64 = 0
        child: i64 = 1
        while child < size:
            if child + 1 < size and activity[cells[child + 1]] > activity[cells[child]]:
                child += 1
            if activity[cells[child]] <= activity[cell]:
                break
            cells[place] = cells[child]
            self.place[cells[child]] = place
            place = child
            child = 2 * place + 1
        cells[place] = cell
        self.place[cell] = place

    def _rise(self, cell: i64, place: i64) -> None:
        cells = self.cells.items
        activity = self.activity
        while place > 0 and activity[cells[(place - 1) >> 1]] < activity[cell]:
            parent = cells[(place - 1) >> 1]
            cells[place] = parent
            self.place[parent] = place
            place = (place - 1) >> 1
        cells[place] = cell
        self.place[cell] = place

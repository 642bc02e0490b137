"""A preference that lists some tuples of any length, and gives all others one default."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from decorum.conditional.levels import FORBIDDEN, Rating
from decorum.kernel.stack import filled
from decorum.kernel.store import Store
from decorum.kernel.variable import Var


@final
class RatedRows(Rating):
    """An unlisted tuple remains wherever fewer rows remain than tuples, so none is spelled out."""

    def __init__(
        self, level: Var, rated: list[Var], cells: vec[i64], levels: vec[i64], default: i64
    ) -> None:
        """`cells` holds distinct rows of value indices, and `levels` a level for each row."""
        super().__init__(level, rated)
        self.rated = rated
        self.cells = cells
        self.levels = levels
        self.default = default

    def propagate(self, store: Store) -> bool:
        store.effort += len(self.cells) * len(self.rated)
        needed = store.low(self.level)
        ceiling: i64 = FORBIDDEN
        for column in range(len(self.rated)):
            x = self.rated[column]
            bests = self._bests(column)
            ceiling = FORBIDDEN
            index = x.next_index(0)
            while index >= 0:
                ceiling = max(ceiling, bests[index])
                index = x.next_index(index + 1)
            if not store.at_most(self.level, ceiling, 0):
                return False
            for index in range(x.count):
                if bests[index] < needed and not store.exclude_index(x, index, 0):
                    return False
        return True

    def _bests(self, column: i64) -> vec[i64]:
        """For each remaining value of a column, the best level of a remaining tuple with it."""
        arity = len(self.rated)
        count = self.rated[column].count
        bests = filled(count, FORBIDDEN)
        rows = filled(count, 0)
        for row in range(len(self.levels)):
            if self._remains(row):
                index = self.cells[row * arity + column]
                bests[index] = max(bests[index], self.levels[row])
                rows[index] += 1
        tuples: i64 = 1
        for other in range(arity):
            if other != column and tuples <= len(self.levels):  # else enough is known
                tuples *= self.rated[other].size
        for index in range(count):
            if rows[index] < tuples:
                bests[index] = max(bests[index], self.default)
        return bests

    def _remains(self, row: i64) -> bool:
        arity = len(self.rated)
        column: i64 = 0
        while column < arity and self.rated[column].has_index(self.cells[row * arity + column]):
            column += 1
        return column == arity

    def explain(self, store: Store, view: i64, value: i64, hint: i64, time: i64) -> None:
        target = store.owner[view >> 1]
        if target is not self.level:
            store.cite_at_least(self.level, store.low_at(self.level, time))
        for x in self.rated:
            if x is target:
                continue
            if store.low_at(x, time) == store.high_at(x, time):
                store.cite_fixed(x, time)
                continue
            for index in range(x.count):
                if store.lacked_at(x, index, time):
                    store.cite_lacking(x, index)

    def at_guesses(self) -> i64:
        arity = len(self.rated)
        guesses = vec[i64]([x.index_of(x.guess) for x in self.rated])
        for row in range(len(self.levels)):
            column: i64 = 0
            while column < arity and self.cells[row * arity + column] == guesses[column]:
                column += 1
            if column == arity:
                return self.levels[row]
        return self.default

    def best_with(self, variable: Var, index: i64) -> i64:
        return self._bests(self.rated.index(variable))[index]

"""A table of allowed rows over any number of distinct listed variables.

After Demeulenaere et al., "Compact-Table: Efficiently Filtering Table Constraints with Reversible
Sparse Bit-Sets". Nothing is undone here: the live rows are kept beside the domains that they were
computed for, and are computed afresh when one of those has grown.
"""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from decorum.ace.rows import Supports
from decorum.kernel.bits import first_bits
from decorum.kernel.linearisation import Rows
from decorum.kernel.rule import Rule
from decorum.kernel.stack import Stack, filled
from decorum.kernel.store import Store
from decorum.kernel.variable import Var


@final
class RowSet:
    """A set of rows, with a list of the words that are not zero."""

    def __init__(self, words: i64) -> None:
        self.words = filled(words, 0)
        self.places = filled(words, 0)
        self.size: i64 = 0  # of `places`

    def assign(self, bits: vec[i64], start: i64) -> None:
        self.size = 0
        for place in range(len(self.words)):
            self.words[place] = bits[start + place]
            if bits[start + place] != 0:
                self.places[self.size] = place
                self.size += 1

    def meets(self, bits: vec[i64], start: i64) -> i64:
        """A word at which the two sets meet, else -1."""
        for number in range(self.size):
            place = self.places[number]
            if self.words[place] & bits[start + place]:
                return place
        return -1

    def keep(self, bits: vec[i64], starts: Stack, dropped: vec[i64]) -> bool:
        """Keep the rows in any of the sets at `starts`; True if some go. Those go to `dropped`."""
        changed = False
        number = self.size
        while number > 0:
            number -= 1
            place = self.places[number]
            lost = self.words[place]
            which: i64 = 0
            while lost != 0 and which < starts.size:
                lost &= ~bits[starts.items[which] + place]
                which += 1
            dropped[place] = lost
            if lost != 0:
                changed = True
                self.words[place] ^= lost
                if self.words[place] == 0:
                    self.size -= 1
                    self.places[number] = self.places[self.size]
                    self.places[self.size] = place
        return changed


@final
class Table(Rule):
    """The hint is the column of the reduced variable."""

    def __init__(self, scope: list[Var], supports: Supports) -> None:
        super().__init__(scope)
        self.columns = vec[Var](scope)
        self.supports = supports
        self.all_rows = first_bits(supports.count)
        self.live = RowSet(supports.words)
        self.live.assign(self.all_rows, 0)
        self.seen = vec[vec[i64]]([first_bits(variable.count) for variable in scope])
        self.residues = filled(supports.firsts[len(scope)], 0)  # by value, a word that held a row
        self.blamed = RowSet(supports.words)
        self.dropped = filled(supports.words, 0)
        self.starts = Stack()

    def propagate(self, store: Store) -> bool:
        if self._has_grown():
            self.live.assign(self.all_rows, 0)
            for column in range(len(self.columns)):
                seen = self.seen[column]
                for word in range(len(seen)):
                    seen[word] = -1
        # Fixed columns first: they leave the fewest words for the others.
        for column in range(len(self.columns)):
            if self.columns[column].size == 1:
                self._update(store, column)
        for column in range(len(self.columns)):
            self._update(store, column)
        if self.live.size == 0:
            return store.fail(0)
        if not store.on_trial:
            for column in range(len(self.columns)):
                if self.columns[column].size > 1 and not self._filter(store, column):
                    return False
        return True

    def _has_grown(self) -> bool:
        for column in range(len(self.columns)):
            bits = self.columns[column].bits
            for word in range(len(bits)):
                if bits[word] & ~self.seen[column][word]:
                    return True
        return False

    def _update(self, store: Store, column: i64) -> None:
        variable = self.columns[column]
        seen = self.seen[column]
        changed = False
        for word in range(len(seen)):
            changed = changed or seen[word] != variable.bits[word]
            seen[word] = variable.bits[word]
        if changed and variable.size < variable.count:
            self.starts.size = 0
            index = variable.next_index(0)
            while index >= 0:
                self.starts.push(self._start(column, index))
                index = variable.next_index(index + 1)
            store.effort += self.live.size * self.starts.size
            self.live.keep(self.supports.bits, self.starts, self.dropped)

    def _start(self, column: i64, index: i64) -> i64:
        return (self.supports.firsts[column] + index) * self.supports.words

    def _filter(self, store: Store, column: i64) -> bool:
        variable = self.columns[column]
        bits = self.supports.bits
        first = self.supports.firsts[column]
        index = variable.next_index(0)
        while index >= 0:
            start = (first + index) * self.supports.words
            residue = self.residues[first + index]
            if self.live.words[residue] & bits[start + residue] == 0:
                residue = self.live.meets(bits, start)
                if residue >= 0:
                    self.residues[first + index] = residue
                elif not store.exclude_index(variable, index, column):
                    return False
            index = variable.next_index(index + 1)
        return True

    def explain(self, store: Store, view: i64, value: i64, hint: i64, time: i64) -> None:
        """Cite lost values until no row is left that holds the reduced value."""
        if view == 0:
            hint = -1
            self.blamed.assign(self.all_rows, 0)
        else:
            index = (view >> 1) - self.columns[hint].first_flag
            self.blamed.assign(self.supports.bits, self._start(hint, index))
        for column in range(len(self.columns)):
            if self.blamed.size and column != hint and self._was_fixed(store, column, time):
                variable = self.columns[column]
                self.starts.size = 0
                self.starts.push(self._start(column, variable.index_of(store.low(variable))))
                if self.blamed.keep(self.supports.bits, self.starts, self.dropped):
                    store.cite_fixed(variable, time)
        for column in range(len(self.columns)):
            if self.blamed.size and column != hint and not self._was_fixed(store, column, time):
                self._blame_lost_values(store, column, time)

    def _was_fixed(self, store: Store, column: i64, time: i64) -> bool:
        variable = self.columns[column]
        return variable.size == 1 and store.low_at(variable, time) == store.high_at(variable, time)

    def _blame_lost_values(self, store: Store, column: i64, time: i64) -> None:
        variable = self.columns[column]
        if variable.size == variable.count:
            return
        bits = self.supports.bits
        self.starts.size = 0
        for index in range(variable.count):
            if not store.lacked_at(variable, index, time):
                self.starts.push(self._start(column, index))
        before = self.blamed.size  # `keep` leaves the emptied words just past the new size
        if not self.blamed.keep(bits, self.starts, self.dropped):
            return
        for index in range(variable.count):
            if store.lacked_at(variable, index, time):
                start = self._start(column, index)
                for number in range(before):
                    place = self.blamed.places[number]
                    if self.dropped[place] & bits[start + place]:
                        store.cite_lacking(variable, index)
                        break

    def linearise(self, rows: Rows) -> None:
        if self.supports.equation is not None:
            weights, total = self.supports.equation
            rows.equal([(x.view, weights[n]) for n, x in enumerate(self.scope)], total)

    def holds(self, store: Store) -> bool:
        starts = self.starts
        starts.size = 0
        for column in range(len(self.columns)):
            variable = self.columns[column]
            starts.push(self._start(column, variable.index_of(variable.guess)))
        for place in range(self.supports.words):
            rows: i64 = -1
            column = 0
            while rows != 0 and column < starts.size:
                rows &= self.supports.bits[starts.items[column] + place]
                column += 1
            if rows != 0:
                return True
        return False

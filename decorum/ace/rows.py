"""Turns a table's rows into the bit sets that the table propagators read."""

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

from decorum.ace.binary_table import Relation
from decorum.kernel.bits import bit, highest, words_for
from decorum.kernel.stack import Stack, filled

_HASH_MASK: Final = (1 << 60) - 1


@final
class Rows:
    """Rows over value indices. A cell is one index, or `~n` for the set `sets[n]`, a bit mask."""

    def __init__(self, sizes: list[int]) -> None:
        self.sizes = vec[i64](sizes)
        self.arity = len(self.sizes)
        self.cells = Stack()
        self.sets: list[int] = []
        self.set_cells: dict[int, int] = {}

    def count(self) -> i64:
        return self.cells.size // self.arity

    def cell_for(self, mask: int) -> i64:
        if mask & (mask - 1) == 0:
            return mask.bit_length() - 1
        if mask not in self.set_cells:
            self.set_cells[mask] = ~len(self.sets)
            self.sets.append(mask)
        return self.set_cells[mask]

    def wildcard(self, column: i64) -> i64:
        return self.cell_for((1 << int(self.sizes[column])) - 1)

    def mask_of(self, cell: i64) -> int:
        return 1 << int(cell) if cell >= 0 else self.sets[~cell]

    def members(self, cell: i64) -> list[int]:
        if cell >= 0:
            return [cell]
        digits = bin(self.sets[~cell])[:1:-1]
        return [index for index, digit in enumerate(digits) if digit == "1"]

    def read(self, rows: tuple[tuple[object, ...], ...], codes: list[dict[object, int]]) -> None:
        """Append the rows whose every value has a cell in its column's `codes`."""
        cells = self.cells
        for row in rows:
            start = cells.size
            for column in range(self.arity):
                cell = codes[column].get(row[column])
                if cell is None:
                    cells.size = start
                    break
                cells.push(cell)

    def read_truths(self, truths: vec[i64]) -> None:
        """Append a row for each true place of a row-major array over all the values."""
        strides = filled(self.arity, 1)
        for column in range(self.arity - 2, -1, -1):
            strides[column] = strides[column + 1] * self.sizes[column + 1]
        for place in range(len(truths)):
            if truths[place]:
                for column in range(self.arity):
                    self.cells.push(place // strides[column] % self.sizes[column])

    def truths(self, forbidden: bool) -> vec[i64]:
        """The row-major array that says of each combination whether it is allowed."""
        total: i64 = 1
        for size in self.sizes:
            total *= size
        truths = filled(total, 1 if forbidden else 0)
        for start in range(0, self.cells.size, self.arity):
            self._mark(truths, start, 0, 0, 0 if forbidden else 1)
        return truths

    def _mark(self, truths: vec[i64], start: i64, column: i64, place: i64, truth: i64) -> None:
        """Recurses once for each set in the row, and those are few where `truths` is small."""
        while column < self.arity:
            cell = self.cells.items[start + column]
            place *= self.sizes[column]
            column += 1
            if cell < 0:
                for index in self.members(cell):
                    self._mark(truths, start, column, place + index, truth)
                return
            place += cell
        truths[place] = truth

    def relation(self, forbidden: bool) -> Relation:
        return Relation(self.sizes[0], self.sizes[1], self.truths(forbidden))

    def take_set_rows(self) -> list[list[int]]:
        """Remove and return the rows that hold a set."""
        cells = self.cells.copy()
        self.cells.size = 0
        taken: list[list[int]] = []
        for start in range(0, len(cells), self.arity):
            row = [int(cell) for cell in cells[start : start + self.arity]]
            if min(row) < 0:
                taken.append(row)
            else:
                for cell in row:
                    self.cells.push(cell)
        return taken

    def complement(self) -> None:
        """Replace rows that hold no set by rows for all other combinations.

        Each prefix of a row gives one row: the prefix, the values that never follow it, anything.
        """
        cells = self.cells.copy()
        self.cells.size = 0
        groups: list[list[int]] = [list(range(0, len(cells), self.arity))]
        for column in range(self.arity):
            longer: list[list[int]] = []
            for group in groups:
                by_value: dict[int, list[int]] = {}
                for start in group:
                    by_value.setdefault(cells[start + column], []).append(start)
                longer.extend(by_value.values())
                absent = (1 << int(self.sizes[column])) - 1
                for value in by_value:
                    absent ^= 1 << value
                if absent:
                    for before in range(column):
                        self.cells.push(cells[group[0] + before])
                    self.cells.push(self.cell_for(absent))
                    for after in range(column + 1, self.arity):
                        self.cells.push(self.wildcard(after))
            groups = longer

    def compress(self) -> None:
        """Merge rows that differ in one column. Catalogues of products shrink a hundredfold."""
        hashes = filled(self.count(), 0)
        for place in range(self.cells.size):
            hashes[place // self.arity] ^= _hash(self.cells.items[place], place % self.arity)
        for column in range(self.arity - 1, -1, -1):
            if len(hashes) > 64:  # one word is as good as less
                hashes = self._merge_on(column, hashes)

    def _merge_on(self, column: i64, hashes: vec[i64]) -> vec[i64]:
        cells = self.cells.items
        arity = self.arity
        slots = filled(4 << highest(len(hashes)), -1)
        rests = vec[i64]()  # of each kept row, the hash of its other columns
        masks: dict[int, int] = {}
        for row in range(len(hashes)):
            cell = cells[row * arity + column]
            rest = hashes[row] ^ _hash(cell, column)
            slot = (rest >> 20) & (len(slots) - 1)
            while slots[slot] >= 0 and not (
                rests[slots[slot]] == rest and self._agree(slots[slot], row, column)
            ):
                slot = (slot + 1) & (len(slots) - 1)
            kept = slots[slot]
            if kept >= 0:
                mask = masks.get(kept) or self.mask_of(cells[kept * arity + column])
                masks[kept] = mask | self.mask_of(cell)
            else:
                kept = slots[slot] = len(rests)
                rests = append(rests, rest)
                for place in range(arity):
                    cells[kept * arity + place] = cells[row * arity + place]
        for merged, mask in masks.items():
            cells[merged * arity + column] = self.cell_for(mask)
        self.cells.size = len(rests) * arity
        for row in range(len(rests)):
            rests[row] ^= _hash(cells[row * arity + column], column)
        return rests

    def _agree(self, first: i64, second: i64, but: i64) -> bool:
        cells = self.cells.items
        for column in range(self.arity):
            same = cells[first * self.arity + column] == cells[second * self.arity + column]
            if not same and column != but:
                return False
        return True


def _hash(cell: i64, column: i64) -> i64:
    mixed = ((cell * 1000003 + column + 1) * 0x2545F4914F6CDD1D) & _HASH_MASK
    return ((mixed ^ (mixed >> 29)) * 0x369DEA0F31A53F85) & _HASH_MASK


@final
class Supports:
    """For each value of each column, the set of rows that hold it. Immutable, and shared."""

    def __init__(self, rows: Rows) -> None:
        self.equation: tuple[list[int], int] | None = None  # weights by column, and their total
        rows.compress()
        count = rows.count()
        words = words_for(count)
        firsts = filled(rows.arity + 1, 0)
        for column in range(rows.arity):
            firsts[column + 1] = firsts[column] + rows.sizes[column]
        bits = filled(firsts[rows.arity] * words, 0)
        members = [vec[i64](rows.members(~number)) for number in range(len(rows.sets))]
        for row in range(count):
            for column in range(rows.arity):
                cell = rows.cells.items[row * rows.arity + column]
                start = firsts[column] * words + (row >> 6)
                if cell >= 0:
                    bits[start + cell * words] |= bit(row)
                else:
                    for index in members[~cell]:
                        bits[start + index * words] |= bit(row)
        self.count = count
        self.words = words
        self.firsts = firsts  # by column, the number of values before it
        self.bits = bits  # by value, then by word

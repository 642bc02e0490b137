"""The rows as HiGHS holds them: a column for each cell, and one line for each sum."""

from collections.abc import Callable, Iterable
from math import inf, sqrt

from decorum.kernel.store import Store
from decorum.lp.arrays import np
from decorum.lp.highs import Floats, Integers, Outcome, Programme
from decorum.lp.row import Key, Row

_WIDEST_SPREAD = 1 << 56  # of a row's weights, beyond which HiGHS would refuse it
_NOISE = 1e-12  # of a multiplier, beside the largest


class Line:
    """A sum, with the rows that limit it from below and from above."""

    __slots__ = ("ends", "key", "place", "rows", "unit")

    def __init__(self, key: Key, unit: float) -> None:
        self.key = key
        self.unit = unit  # what HiGHS has it divided by
        self.place = -1
        self.rows: tuple[list[Row], list[Row]] = ([], [])
        self.ends: list[Row | None] = [None, None]  # the tightest that bind, as HiGHS has them


class Matrix:
    """A line that loses its rows is left free, so that the basis stays; `prune` deletes it."""

    def __init__(self, store: Store) -> None:
        self.store = store
        self.programme = Programme()
        self.columns: dict[int, int] = {}  # by cell
        self.uses: list[int] = []  # by column: the rows that mention it
        self.cells = self.lows = self.highs = np.zeros(0, np.int64)  # by column, as HiGHS has them
        self.lines: list[Line] = []
        self.size = 0  # terms, over all rows
        self.objective = 0  # a view to minimise. Its bounds are left out, lest they hide the duals.
        self._by_key: dict[Key, Line] = {}
        self._line_of: dict[Row, tuple[Line, bool]] = {}
        self._changed: dict[Line, None] = {}
        self._conditional: dict[Row, Line] = {}
        self._crossed: dict[Line, None] = {}
        self._loaded = 0  # lines
        self._costed = 0
        self._floor = 0

    def column(self, cell: int) -> int:
        if cell not in self.columns:
            self.columns[cell] = len(self.uses)
            self.uses.append(0)
        return self.columns[cell]

    def add(self, row: Row) -> None:
        sizes = list(map(abs, row.terms.values()))
        if max(sizes) > _WIDEST_SPREAD * min(sizes):
            return
        key, is_upper = row.key()
        line = self._by_key.get(key)
        if line is None:
            line = self._by_key[key] = Line(key, sqrt(max(sizes)) * sqrt(min(sizes)))
            line.place = len(self.lines)
            self.lines.append(line)
        line.rows[is_upper].append(row)
        self._line_of[row] = line, is_upper
        if row.conditions:
            self._conditional[row] = line
        self._count(row, line, 1)

    def discard(self, row: Row) -> None:
        if row in self._line_of:
            line, is_upper = self._line_of.pop(row)
            line.rows[is_upper].remove(row)
            self._conditional.pop(row, None)
            self._count(row, line, -1)

    def _count(self, row: Row, line: Line, change: int) -> None:
        self._changed[line] = None
        self.size += change * len(row.terms)
        for cell in row.terms:
            self.uses[self.column(cell)] += change

    def prune(self) -> None:
        """Delete the lines that have no rows, if they are many."""
        empty = [line for line in self.lines[: self._loaded] if not any(line.rows)]
        if 4 * len(empty) > len(self.lines):
            self.programme.delete_rows([line.place for line in empty])
            self._loaded -= len(empty)
            for line in empty:
                del self._by_key[line.key]
                self._changed.pop(line, None)
                self._crossed.pop(line, None)
            self.lines = list(self._by_key.values())
            for place, line in enumerate(self.lines):
                line.place = place

    def minimise(self, view: int, floor: int) -> None:
        """View 0 for no objective. `floor` is its declared least."""
        self.objective, self._floor = view, floor
        self.column(view >> 1)

    def solve(self, spend: Callable[[int], bool]) -> Outcome:
        """Within the current bounds."""
        if not self._load():
            return Outcome.FAILED
        self._bound_lines(self._changed | dict.fromkeys(self._conditional.values()))
        spend(20 * len(self._conditional))
        self._changed = {}
        self._bound_columns()
        return Outcome.INFEASIBLE if self._crossed else self.programme.solve(spend)

    def _load(self) -> bool:
        programme, columns = self.programme, self.columns
        if (missing := len(columns) - len(self.cells)) > 0:
            programme.add_columns(missing)
            self.cells = np.array(list(columns), np.int64)
            self.lows, self.highs = (np.pad(ends, (0, missing)) for ends in (self.lows, self.highs))
        if self._costed != self.objective:
            programme.set_cost(columns.get(self._costed >> 1, 0), 0.0)
            programme.set_cost(columns[self.objective >> 1], -1.0 if self.objective & 1 else 1.0)
            self._costed = self.objective
        rows = [
            ([columns[cell] for cell, _ in line.key], [w / line.unit for _, w in line.key])
            for line in self.lines[self._loaded :]
        ]
        if rows and not programme.add_rows(rows):
            return False
        self._loaded = len(self.lines)
        return True

    def _bound_lines(self, lines: Iterable[Line]) -> None:
        for line in lines:
            ends = [self._tightest(rows) for rows in line.rows]
            if ends != line.ends:
                below, above = line.ends = ends
                low = -inf if below is None else -below.limit / line.unit
                high = inf if above is None else above.limit / line.unit
                self.programme.bound_row(line.place, min(low, high), high)
                if below is not None and above is not None and below.limit + above.limit < 0:
                    self._crossed[line] = None
                else:
                    self._crossed.pop(line, None)

    def _tightest(self, rows: list[Row]) -> Row | None:
        tightest = None
        for row in rows:
            if (tightest is None or row.limit < tightest.limit) and row.binds(self.store):
                tightest = row
        return tightest

    def crossed(self) -> list[Row]:
        """Two rows that left no room for their sum at the last `solve`, if there were any."""
        return [row for line in self._crossed for row in line.ends if row is not None][:2]

    def current_bounds(self) -> tuple[Integers, Integers]:
        """By column. The objective has only its declared least."""
        bounds = np.frombuffer(bytes(self.store.bound), np.int64)
        lows, highs = bounds[2 * self.cells], -bounds[2 * self.cells + 1]
        if self.objective:
            column = self.columns[self.objective >> 1]
            if self.objective & 1:
                lows[column], highs[column] = -(1 << 62), -self._floor
            else:
                lows[column], highs[column] = self._floor, 1 << 62
        return lows, highs

    def _bound_columns(self) -> None:
        lows, highs = self.current_bounds()
        moved = np.flatnonzero((lows != self.lows) | (highs != self.highs))
        self.lows, self.highs = lows, highs
        self.programme.bound_columns(moved, lows[moved].astype(float), highs[moved].astype(float))

    def rows_behind(self, multipliers: Floats) -> tuple[list[Row], list[float]]:
        """The rows that HiGHS's multipliers point to, each with a positive factor."""
        rows, factors = [], []
        sizes = np.nan_to_num(np.abs(multipliers), posinf=0.0)
        places = np.flatnonzero(sizes > _NOISE * sizes.max(initial=0.0))
        for place, multiplier in zip(places.tolist(), multipliers[places].tolist(), strict=True):
            line = self.lines[place]
            if (row := line.ends[multiplier < 0]) is not None:
                rows.append(row)
                factors.append(abs(multiplier) / line.unit)
        return rows, factors

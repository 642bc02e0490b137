"""A dense dual simplex method for linear programs in which every variable and row is bounded.

Any basis is dual feasible once its variables sit at the right bounds, so there is no first phase
and each objective starts from the basis of the last. The results are only as good as floats.
"""

from __future__ import annotations

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from decorum.bce.reals.matrix import Matrix

_TOLERANCE: Final = 1e-9


@final
class Simplex:
    """Variables `0..columns - 1` are structural; variable `columns + i` is the value of row i."""

    def __init__(self, most_rows: i64, columns: i64) -> None:
        size = int(most_rows + columns)
        self.columns = columns
        self.rows: i64 = 0
        self.tableau = Matrix(most_rows + 1, columns)  # basic from non-basic; then the objective
        self.lo = vec[float]([0.0] * size)
        self.hi = vec[float]([0.0] * size)
        self.values = vec[float]([0.0] * size)
        self.multipliers = vec[float]([0.0] * int(most_rows))  # of the rows, in the last proof
        self.work: i64 = 0
        self._basic = vec[i64]([0] * int(most_rows))
        self._free = vec[i64]([0] * int(columns))  # the non-basic variables
        self._free_values = vec[float]([0.0] * int(columns))

    def start(self, rows: i64) -> None:
        """Begin, once the first `rows` rows of the tableau and all bounds are filled in."""
        self.rows = rows
        for row in range(rows):
            self._basic[row] = self.columns + row
        for column in range(self.columns):
            self._free[column] = column
            self.values[column] = self.lo[column]

    def minimise(self, variable: i64, sign: float, most_work: i64 = 1 << 62) -> bool:
        """Minimise `sign` times a structural variable; false if there is no feasible point.

        Either way `multipliers` combine the rows into one that proves it. Once `work` passes
        `most_work` it stops early, and another call goes on from there.
        """
        cells, columns = self.tableau.cells, self.columns
        costs = self.rows * columns
        for column in range(columns):
            cells[costs + column] = sign if self._free[column] == variable else 0.0
        for row in range(self.rows):
            if self._basic[row] == variable:
                self.tableau.add_row(self.rows, row, sign, 0)
        for column in range(columns):
            free, cost = self._free[column], cells[costs + column]
            at_top = cost < 0.0 or (cost == 0.0 and self.values[free] >= self.hi[free])
            self.values[free] = self.hi[free] if at_top else self.lo[free]
        for _ in range(2 * (self.rows + columns) + 10):
            row = self._most_violated()
            if row < 0 or self.work > most_work:
                break
            column = self._entering(row)
            if column < 0:
                self._read_multipliers(row)
                return False
            self._pivot(row, column)
        self._read_multipliers(self.rows)
        return True

    def _most_violated(self) -> i64:
        """Compute the basic variables, and return the row of the one farthest out of bounds."""
        cells, columns, free_values = self.tableau.cells, self.columns, self._free_values
        self.work += self.rows * columns
        for column in range(columns):
            free_values[column] = self.values[self._free[column]]
        worst: i64 = -1
        distance = _TOLERANCE
        for row in range(self.rows):
            value = 0.0
            for column in range(columns):
                value += cells[row * columns + column] * free_values[column]
            basic = self._basic[row]
            self.values[basic] = value
            excess = value - self.hi[basic] if value > self.hi[basic] else self.lo[basic] - value
            if excess > distance:
                worst, distance = row, excess
        return worst

    def _entering(self, row: i64) -> i64:
        """The ratio test. A variable that cannot make up the violation alone just changes bound."""
        cells, columns, basic = self.tableau.cells, self.columns, self._basic[row]
        direction = -1.0 if self.values[basic] > self.hi[basic] else 1.0
        target = self.lo[basic] if direction > 0.0 else self.hi[basic]
        missing = abs(target - self.values[basic])
        while True:
            best: i64 = -1
            best_cost, best_rate = 1.0, 0.0
            for column in range(columns):
                free = self._free[column]
                rate = direction * cells[row * columns + column]
                room = (self.hi[free] if rate > 0.0 else self.lo[free]) - self.values[free]
                if room and abs(rate) > _TOLERANCE:
                    cost = abs(cells[self.rows * columns + column]) + 1e-12
                    if cost * best_rate < best_cost * abs(rate):
                        best, best_cost, best_rate = column, cost, abs(rate)
            if best < 0:
                return best
            free = self._free[best]
            missing -= best_rate * (self.hi[free] - self.lo[free])
            if missing <= _TOLERANCE:
                self.values[basic] = target
                return best
            at_bottom = self.values[free] == self.lo[free]
            self.values[free] = self.hi[free] if at_bottom else self.lo[free]

    def _pivot(self, row: i64, column: i64) -> None:
        tableau, cells, columns = self.tableau, self.tableau.cells, self.columns
        pivot = cells[row * columns + column]
        cells[row * columns + column] = -1.0
        tableau.scale_row(row, -1.0 / pivot)
        for other in range(self.rows + 1):
            factor = cells[other * columns + column]
            if factor and other != row:
                cells[other * columns + column] = 0.0
                tableau.add_row(other, row, factor, 0)
                self.work += columns
        self._basic[row], self._free[column] = self._free[column], self._basic[row]

    def _read_multipliers(self, row: i64) -> None:
        for index in range(self.rows):
            self.multipliers[index] = 0.0
        for column in range(self.columns):
            weight = self.tableau.cells[row * self.columns + column]
            if self._free[column] >= self.columns and abs(weight) > 1e-13:
                self.multipliers[self._free[column] - self.columns] = weight
        if row < self.rows and self._basic[row] >= self.columns:
            self.multipliers[self._basic[row] - self.columns] = -1.0

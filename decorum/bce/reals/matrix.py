"""Dense matrices of floats. Nothing here is rigorous: callers check what they derive from it."""

from __future__ import annotations

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from decorum.bce.reals.rounding import INF


@final
class Matrix:
    """`cells[row * columns + column]`."""

    def __init__(self, rows: i64, columns: i64) -> None:
        self.rows = rows
        self.columns = columns
        self.cells = vec[float]([0.0] * int(rows * columns))

    def clear(self) -> None:
        """Set every cell to zero."""
        cells = self.cells
        for at in range(len(cells)):
            cells[at] = 0.0

    def add_row(self, target: i64, source: i64, factor: float, start: i64) -> None:
        """Add a multiple of one row to another, from column `start` on."""
        cells = self.cells
        offset = (source - target) * self.columns
        for at in range(target * self.columns + start, (target + 1) * self.columns):
            cells[at] += factor * cells[at + offset]

    def scale_row(self, row: i64, factor: float) -> None:
        """Multiply a row."""
        cells = self.cells
        for at in range(row * self.columns, (row + 1) * self.columns):
            cells[at] *= factor

    def solve(self) -> bool:
        """Turn `[A B]`, with A square, into `[junk A^-1 B]`; false if A looks singular.

        Zeros are skipped, so a banded A of order n costs n row operations for each diagonal.
        """
        cells, columns = self.cells, self.columns
        for step in range(self.rows):
            best = step
            for row in range(step + 1, self.rows):
                if abs(cells[row * columns + step]) > abs(cells[best * columns + step]):
                    best = row
            pivot = cells[best * columns + step]
            if not 1e-300 < abs(pivot) < INF:
                return False
            for column in range(step, columns):
                moved = cells[best * columns + column]
                cells[best * columns + column] = cells[step * columns + column]
                cells[step * columns + column] = moved / pivot
            for row in range(step + 1, self.rows):
                if cells[row * columns + step]:
                    self.add_row(row, step, -cells[row * columns + step], step)
        for step in range(self.rows - 1, 0, -1):
            for row in range(step):
                if cells[row * columns + step]:
                    self.add_row(row, step, -cells[row * columns + step], self.rows)
        return True

    def basis(self) -> list[int]:
        """A well-conditioned choice of one column for each row, or -1; destroys the matrix."""
        cells, columns = self.cells, self.columns
        chosen = []
        for row in range(self.rows):
            best: i64 = -1
            pivot = 0.0
            for column in range(columns):
                if abs(cells[row * columns + column]) > abs(pivot):
                    best, pivot = column, cells[row * columns + column]
            chosen.append(int(best))
            for later in range(row + 1, self.rows if best >= 0 else 0):
                if cells[later * columns + best]:
                    self.add_row(later, row, -cells[later * columns + best] / pivot, 0)
                    cells[later * columns + best] = 0.0
        return chosen

"""Row-major arrays over the values of one or two variables: of truths, or of levels."""

from librt.vecs import append, vec
from mypy_extensions import i64

from decorum.ace.binary_table import Matrix
from decorum.conditional.levels import BEST, level_of
from decorum.kernel.stack import filled

Entries = tuple[tuple[tuple[object, ...], float], ...]


def read_entries(entries: Entries, codes: list[dict[object, int]]) -> tuple[vec[i64], vec[i64]]:
    """The rows of a preference as value indices, and their levels."""
    cells = vec[i64]()
    levels = vec[i64]()
    known: dict[object, int] = {}
    for values, degree in entries:
        for column in range(len(codes)):
            cells = append(cells, codes[column][values[column]])
        if degree not in known:
            known[degree] = level_of(degree)
        levels = append(levels, known[degree])
    return cells, levels


def dense(sizes: list[int], cells: vec[i64], levels: vec[i64], default: i64) -> vec[i64]:
    width: i64 = sizes[1] if len(sizes) == 2 else 1
    grid = filled(sizes[0] * width, default)
    for row in range(len(levels)):
        place = cells[2 * row] * width + cells[2 * row + 1] if len(sizes) == 2 else cells[row]
        grid[place] = levels[row]
    return grid


def spread(grid: vec[i64], width: i64, rows: vec[i64], columns: vec[i64], other: i64) -> vec[i64]:
    """The grid of the given rows and columns. Where either is -1, it holds `other`."""
    result = filled(len(rows) * len(columns), other)
    for row in range(len(rows)):
        if rows[row] >= 0:
            for column in range(len(columns)):
                if columns[column] >= 0:
                    result[row * len(columns) + column] = grid[rows[row] * width + columns[column]]
    return result


def lower_to(grid: vec[i64], other: vec[i64]) -> None:
    for place in range(len(grid)):
        grid[place] = min(grid[place], other[place])


def transposed(grid: vec[i64], width: i64) -> vec[i64]:
    height = len(grid) // width
    result = grid[:]
    for row in range(height):
        for column in range(width):
            result[column * height + row] = grid[row * width + column]
    return result


def as_levels(matrix: Matrix) -> vec[i64]:
    """The worst level for the pairs that a table forbids, and the best for the rest."""
    grid = filled(matrix.height * matrix.width, 0)
    for row in range(matrix.height):
        for column in range(matrix.width):
            if matrix.allows(row, column):
                grid[row * matrix.width + column] = BEST
    return grid

"""Mixed-integer rounding cuts, from single rows and from rows of the simplex tableau (Gomory's).

A sum of rows, with their slacks, is an equation in integers that are not negative once each cell
is measured from a bound. Rounding that is valid whatever the multipliers, so it is done exactly.
"""

from math import sqrt

from decorum.kernel.atoms import Atom
from decorum.kernel.kernel import Kernel
from decorum.kernel.linearisation import Point
from decorum.kernel.store import Store
from decorum.lp.arrays import np
from decorum.lp.highs import Floats
from decorum.lp.matrix import Matrix
from decorum.lp.row import Row, add_up, declared_floor, without_zeros

_MOST_TRIED = 25  # tableau rows, in one round
_MOST_KEPT = 15
_MOST_TERMS = 30_000  # in the rows that one cut adds up
_LEAST_FRACTION = 0.02
_LEAST_DEPTH = 1e-3  # the distance from the point to a cut
_SMALL_DIVISORS = np.arange(2, 201)
_LARGE_DIVISOR = 1 << 24
_HEAVIEST = 1 << 20  # a cut's weights are rounded to stay below this
_WORK_PER_TERM = 40


def rounding_cuts(kernel: Kernel, matrix: Matrix, values: Floats, point: Point) -> list[Row]:
    """The deepest few, at an optimum of the matrix."""
    fractions = np.abs(values - np.rint(values))
    total = matrix.columns[matrix.objective >> 1]  # rounding it would hardly raise the bound
    basic = enumerate(matrix.programme.basic_columns())
    candidates = [(-fractions[c], place) for place, c in basic if c >= 0 and c != total]
    cuts: list[Row | None] = []
    for fraction, place in sorted(candidates)[:_MOST_TRIED]:
        if -fraction > _LEAST_FRACTION:
            parts, divisor = _tableau_row(matrix, matrix.programme.inverse_row(place), point)
            size = sum(len(row.terms) for row, _ in parts)
            kernel.clock.spend(len(values) + _WORK_PER_TERM * min(size, _MOST_TERMS))
            if parts and size <= _MOST_TERMS:
                cuts.append(_rounded(kernel.store, parts, divisor, point))
    cuts += _from_single_rows(kernel, matrix, fractions, point)
    deepest = sorted(((_depth(cut, point), cut) for cut in cuts if cut), key=lambda pair: -pair[0])
    return [cut for depth, cut in deepest[:_MOST_KEPT] if depth > _LEAST_DEPTH]


def _tableau_row(
    matrix: Matrix, multipliers: Floats, point: Point
) -> tuple[list[tuple[Row, int]], int]:
    """Rows with whole multipliers of either sign, and what those were multiplied by."""
    rows, factors = [], []
    for place in np.flatnonzero(np.abs(multipliers) > 1e-9).tolist():
        line = matrix.lines[place]
        below, above = line.ends
        row = above or below
        if above is not None and below is not None and below.limit + above.limit > 0:
            row = max(above, below, key=lambda end: _depth(end, point))
        if row is not None:
            rows.append(row)
            factors.append(float(multipliers[place]) / line.unit * (1 if row is above else -1))
    scaled = np.outer(_SMALL_DIVISORS, factors)
    exact = np.flatnonzero(np.abs(scaled - np.rint(scaled)).max(axis=1, initial=0.0) < 1e-7)
    divisor = int(_SMALL_DIVISORS[exact[0]]) if len(exact) else _LARGE_DIVISOR
    return [(row, round(f * divisor)) for row, f in zip(rows, factors, strict=True)], divisor


def _from_single_rows(
    kernel: Kernel, matrix: Matrix, fractions: Floats, point: Point
) -> list[Row | None]:
    """Each tight row that has unequal weights, divided by those of its fractional cells."""
    fractional = set(matrix.cells[fractions > _LEAST_FRACTION].tolist())
    cuts: list[Row | None] = []
    kernel.clock.spend(matrix.size)
    for line in matrix.lines:
        is_total = any(cell == matrix.objective >> 1 for cell, _ in line.key)
        if line.unit > 1 and len(cuts) < _MOST_TRIED and not is_total:
            divisors = sorted({abs(w) for cell, w in line.key if cell in fractional} - {1})
            for row in line.ends if divisors else ():
                if row is not None and _depth(row, point) > -_LEAST_DEPTH:
                    kernel.clock.spend(_WORK_PER_TERM * len(row.terms) * len(divisors[-3:]))
                    cuts += [_rounded(kernel.store, [(row, 1)], d, point) for d in divisors[-3:]]
    return cuts


def _rounded(store: Store, parts: list[tuple[Row, int]], divisor: int, point: Point) -> Row | None:
    total = add_up(parts)
    conditions = list(total.conditions)
    limit = total.limit
    shifted: list[tuple[int, int, int]] = []  # a view, its floor, and its weight of either sign
    for cell, weight in total.terms.items():
        view, floor = _nearer_bound(store, cell, point)
        shifted.append((view, floor, -weight if view & 1 else weight))
        limit -= shifted[-1][2] * floor
    rest = limit % divisor
    if not _LEAST_FRACTION < rest / divisor < 1 - _LEAST_FRACTION / 4:
        return None

    def rounded(weight: int) -> int:  # it never falls as the weight rises, and is superadditive
        return (divisor - rest) * (weight // divisor) + max(0, weight % divisor - rest)

    slacks = add_up([(row, -rounded(times)) for row, times in parts])
    terms, limit = slacks.terms, rounded(limit) + slacks.limit
    for view, floor, weight in shifted:
        times = rounded(weight)
        terms[view >> 1] = terms.get(view >> 1, 0) + (-times if view & 1 else times)
        limit += times * floor
        if floor > declared_floor(store, view):
            conditions.append((view, floor))
    return _lightened(store, without_zeros(terms), limit, conditions, total, point)


def _lightened(
    store: Store,
    terms: dict[int, int],
    limit: int,
    conditions: list[Atom],
    total: Row,
    point: Point,
) -> Row | None:
    """With small weights, each rounded the way that costs nothing at the cell's nearer bound."""
    divisor = 1 + max(map(abs, terms.values()), default=0) // _HEAVIEST
    light: dict[int, int] = {}
    shift = 0
    for cell, weight in terms.items() if divisor > 1 else ():
        view, floor = _nearer_bound(store, cell, point)
        sign = -1 if view & 1 else 1
        light[cell] = sign * (sign * weight // divisor)
        limit -= sign * weight * floor
        shift += sign * light[cell] * floor
        if floor > declared_floor(store, view):
            conditions.append((view, floor))
    terms = without_zeros(light) if divisor > 1 else terms
    cut = Row(terms, limit // divisor + shift, tuple(dict.fromkeys(conditions)), total.support)
    return cut.reduced() if terms else None


def _nearer_bound(store: Store, cell: int, point: Point) -> Atom:
    """A true atom on the cell, near the point. For two values, one that is always true."""
    low, high = declared_floor(store, 2 * cell), -declared_floor(store, 2 * cell + 1)
    if high > low + 1:
        low, high = store.bound[2 * cell], -store.bound[2 * cell + 1]
    return (2 * cell, low) if 2 * point(2 * cell) <= low + high else (2 * cell + 1, -high)


def _depth(row: Row, point: Point) -> float:
    total = sum([weight * point(2 * cell) for cell, weight in row.terms.items()])
    return (total - row.limit) / sqrt(sum([weight * weight for weight in row.terms.values()]))

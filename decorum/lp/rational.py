"""A linear programme with rational data: HiGHS proposes a basis, and fractions prove its worth."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from heapq import heapify, heappop, heappush
from math import inf, isfinite
from typing import NamedTuple

from decorum.lp.arrays import np
from decorum.lp.highs import Outcome, Programme

Weights = dict[int, Fraction]
Ends = tuple[Fraction | None, Fraction | None]  # None where there is no limit
Spend = Callable[[int], bool]  # as for `Programme.solve`

_WORK_PER_FRACTION = 40
_MOST_ELIMINATED = 400_000  # operations on fractions, each weighed by its length
_CLOSE = 1e-10  # relative; a proof that is this near to the optimum is not worth improving


class Sum(NamedTuple):
    """The weighted columns lie within the ends, on some grounds, which are a bit set."""

    weights: Weights
    ends: Ends
    grounds: int


class Proof(NamedTuple):
    least: Fraction | None  # of the objective; None if there is no solution at all
    grounds: int


class RationalProgramme:
    """The first sums are for good, and the others are replaced by each `load`."""

    def __init__(self, columns: int, sums: list[Sum], spend: Spend) -> None:
        self.sums: list[Sum] = []
        self.values: list[float] = []  # by column, if the last `minimise` reached an optimum
        self._programme = Programme()
        self._programme.add_columns(columns)
        self._spend = spend
        self._basis: list[int] = []
        self._ends: Sequence[Ends] = ()
        self._loose: Sequence[Ends] = ()
        self._grounds: Sequence[int] = ()
        self._add(sums)
        self._lasting = len(self.sums)

    def _add(self, sums: list[Sum]) -> None:
        """Those with numbers that HiGHS would refuse are left out."""
        usable = [s for s in sums if s.weights and all(abs(w) < 1e14 for w in s.weights.values())]
        rows = [(list(s.weights), list(map(float, s.weights.values()))) for s in usable]
        if rows and self._programme.add_rows(rows):
            for each in usable:
                self._programme.bound_row(len(self.sums), *_floats(each.ends))
                self.sums.append(each)

    def load(
        self, sums: list[Sum], ends: Sequence[Ends], loose: Sequence[Ends], grounds: Sequence[int]
    ) -> None:
        """Proofs use the columns' `ends`, on their grounds. Points need keep only to `loose`."""
        self._programme.delete_rows(range(self._lasting, len(self.sums)))
        del self.sums[self._lasting :]
        self._add(sums)
        self._ends, self._loose, self._grounds = ends, loose, grounds
        lows, highs = np.array([_floats(each) for each in loose]).T
        self._programme.bound_columns(np.arange(len(loose)), lows.copy(), highs.copy())
        self._spend(_WORK_PER_FRACTION * (2 * len(ends) + sum(len(s.weights) for s in sums)))

    def minimise(self, column: int, sign: int) -> Proof | None:
        """A sign of 0 asks only for a point. None if nothing is proven."""
        programme, self.values = self._programme, []
        programme.set_cost(column, float(sign))
        try:
            outcome = programme.solve(self._spend)
            if outcome is Outcome.INFEASIBLE:
                return self._refutation(programme.ray().tolist())
            if outcome is not Outcome.OPTIMAL:
                return None
            values, duals = programme.optimum()
            self.values = np.nan_to_num(values).tolist()
            self._basis = programme.basic_columns()
            return self._bound({column: Fraction(sign)}, duals.tolist()) if sign else None
        finally:
            programme.set_cost(column, 0.0)

    def _refutation(self, ray: list[float]) -> Proof | None:
        factors = _fractions(ray)
        unit = max(map(abs, factors.values()), default=1)
        simple = {row: (each / unit).limit_denominator() for row, each in factors.items()}
        for multipliers in factors, simple:
            if (found := self._add_up({}, multipliers)) is not None and found[0] > 0:
                return Proof(None, found[1])
        return None

    def _bound(self, costs: Weights, duals: list[float]) -> Proof | None:
        """Rounding leaves a little of each basic column in the sum, which a wide one magnifies."""
        found = self._add_up(costs, _fractions(duals))
        optimum = sum(self.values[column] * int(sign) for column, sign in costs.items())
        if found is None or found[0] < optimum - _CLOSE * (1 + abs(optimum)):
            columns: dict[int, Weights] = {column: {} for column in self._basis if column >= 0}
            for row in self._tight_rows():
                for column, weight in self.sums[row].weights.items():
                    if column in columns:
                        columns[column][row] = weight
            totals = [costs.get(column, Fraction(0)) for column in columns]
            if exact := eliminate(list(columns.values()), totals, self._spend):
                found = max(filter(None, (found, self._add_up(costs, exact))), default=None)
        return None if found is None else Proof(*found)

    def _add_up(self, costs: Weights, multipliers: Weights) -> tuple[Fraction, int] | None:
        """The least that the costs can come to, and why. It is true whatever the multipliers."""
        least, grounds, rest = Fraction(0), 0, dict(costs)
        for row, times in multipliers.items():
            weights, ends, own = self.sums[row]
            if times and (end := ends[times < 0]) is not None:
                least += times * end
                grounds |= own
                for column, weight in weights.items():
                    rest[column] = rest.get(column, 0) - times * weight
                self._spend(2 * _WORK_PER_FRACTION * len(weights))
        for column, weight in rest.items():
            if weight:
                if (end := self._ends[column][weight < 0]) is None:
                    return None
                least += weight * end
                grounds |= self._grounds[column]
        return least, grounds

    def _tight_rows(self) -> list[int]:
        slack = {~each for each in self._basis if each < 0}
        return [row for row in range(len(self.sums)) if row not in slack]

    def vertex(self) -> Weights | None:
        """The exact point behind the `values`, if that is not too much work. It is only a guess."""
        values, basic = self.values, set(self._basis)
        point = {c: _nearer(self._loose[c], x) for c, x in enumerate(values) if c not in basic}
        rows, totals = [], []
        for row in self._tight_rows():
            weights, ends, _ = self.sums[row]
            total = _nearer(ends, sum(float(w) * values[c] for c, w in weights.items()))
            totals.append(total - sum(w * point[c] for c, w in weights.items() if c in point))
            rows.append({c: w for c, w in weights.items() if c not in point})
        solved = eliminate(rows, totals, self._spend)
        return None if solved is None else dict.fromkeys(basic, Fraction(0)) | solved | point


def eliminate(rows: list[Weights], totals: list[Fraction], spend: Spend) -> Weights | None:
    """Solve a square system, shortest row first; None if it is singular or fills in too much."""
    users: dict[int, set[int]] = {}
    for place, row in enumerate(rows):
        for column in row:
            users.setdefault(column, set()).add(place)
    queue = [(len(row), place) for place, row in enumerate(rows)]
    heapify(queue)
    pivots: dict[int, tuple[int, Fraction]] = {}  # by row: the column, and its weight
    steps = 0
    while queue:
        length, place = heappop(queue)
        row = rows[place]
        if place in pivots or length != len(row):
            continue
        if not row or steps > _MOST_ELIMINATED:
            return None
        for column in row:
            users[column].remove(place)
        pivot = min(row, key=lambda column: len(users[column]))
        weight = row.pop(pivot)
        pivots[place] = pivot, weight
        for other in users.pop(pivot):
            target = rows[other]
            times = target.pop(pivot) / weight
            totals[other] -= times * totals[place]
            for column, each in row.items():
                if rest := target.get(column, 0) - times * each:
                    target[column] = rest
                    users[column].add(other)
                else:
                    del target[column]
                    users[column].remove(other)
            heappush(queue, (len(target), other))
            work = length * (1 + times.denominator.bit_length() // 512)
            steps += work
            spend(2 * _WORK_PER_FRACTION * work)
    solved: Weights = {}
    for place, (pivot, weight) in reversed(pivots.items()):
        known = sum(each * solved.get(column, 0) for column, each in rows[place].items())
        solved[pivot] = (totals[place] - known) / weight
        spend(2 * _WORK_PER_FRACTION * len(rows[place]))
    return solved


def _fractions(factors: list[float]) -> Weights:
    return {row: Fraction(each) for row, each in enumerate(factors) if each and isfinite(each)}


def _floats(ends: Ends) -> tuple[float, float]:
    low, high = ends
    return (
        -inf if low is None or abs(low) > 1e19 else float(low),
        inf if high is None or abs(high) > 1e19 else float(high),
    )


def _nearer(ends: Ends, value: float) -> Fraction:
    low, high = _floats(ends)
    return ends[high - value < value - low] or Fraction(0)

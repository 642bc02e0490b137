"""The one door to HiGHS. Import it only when a programme is to be solved: it loads NumPy."""

from collections.abc import Callable, Sequence
from enum import Enum
from typing import Any

from decorum.lp.arrays import np  # before anything else loads it

# isort: split
import highspy
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
SparseRow = tuple[Sequence[int], Sequence[float]]  # columns, and their coefficients

_OPTIONS: dict[str, Any] = {
    "output_flag": False,
    "threads": 1,
    "solver": "simplex",
    "presolve": "off",  # which would lose the basis, and the ray of an infeasible programme
}
_WORK_PER_CALL = 3000
_WORK_PER_ITERATION = 150
_WORK_PER_SLICE = 600_000  # between two chances to stop


class Outcome(Enum):
    OPTIMAL = 1
    INFEASIBLE = 2
    UNFINISHED = 3  # the work ran out; the next `solve` goes on from there
    FAILED = 4


_OUTCOMES = {
    highspy.HighsModelStatus.kOptimal: Outcome.OPTIMAL,
    highspy.HighsModelStatus.kInfeasible: Outcome.INFEASIBLE,
    highspy.HighsModelStatus.kIterationLimit: Outcome.UNFINISHED,
}


def tolerance(values: Floats) -> float:
    """How far off the values of an optimum may be. The largest sets the scale of the rounding."""
    return min(1e-6 + 1e-10 * float(np.abs(values).max(initial=0.0)), 1e-3)


def is_fractional(values: Floats) -> NDArray[np.bool_]:
    return np.greater(np.abs(values - np.rint(values)), tolerance(values))


class Programme:
    """A linear programme to be minimised, which keeps its basis as it is changed.

    Nothing that it returns is to be trusted. A multiplier, in `duals` or `ray`, is positive where
    the row's lower end holds it back, and negative where its upper end does.
    """

    def __init__(self) -> None:
        self._highs: Any = highspy._core._Highs()
        for name, value in _OPTIONS.items():
            self._highs.setOptionValue(name, value)

    def add_columns(self, count: int) -> None:
        self._highs.addVars(count, np.zeros(count), np.zeros(count))

    def bound_columns(self, columns: Integers, lows: Floats, highs: Floats) -> None:
        self._highs.changeColsBounds(len(columns), columns, lows, highs)

    def set_cost(self, column: int, cost: float) -> None:
        self._highs.changeColCost(column, cost)

    def add_rows(self, rows: Sequence[SparseRow]) -> bool:
        """They start out free. False if HiGHS refuses them."""
        starts = np.cumsum([0, *(len(columns) for columns, _ in rows)])
        columns = [column for row in rows for column in row[0]]
        values = [value for row in rows for value in row[1]]
        free = np.full(len(rows), np.inf)
        status = self._highs.addRows(len(rows), -free, free, len(values), starts, columns, values)
        return bool(status != highspy.HighsStatus.kError)

    def bound_row(self, row: int, low: float, high: float) -> None:
        self._highs.changeRowBounds(row, low, high)

    def delete_rows(self, rows: Sequence[int]) -> None:
        """In rising order. The others close up."""
        self._highs.deleteRows(len(rows), rows)

    def solve(self, spend: Callable[[int], bool]) -> Outcome:
        """In short slices. `spend` is told the work of each; it may raise, or say False to stop."""
        highs = self._highs
        size = highs.getNumRow() + highs.getNumCol() + highs.getNumNz() // 8
        per_iteration = _WORK_PER_ITERATION + size // 6
        highs.setOptionValue("simplex_iteration_limit", max(_WORK_PER_SLICE // per_iteration, 100))
        while True:
            if highs.run() == highspy.HighsStatus.kError:
                # Whoever used HiGHS first in this thread has chosen the number of threads.
                highs.setOptionValue("threads", 0)
                highs.run()
            outcome = _OUTCOMES.get(highs.getModelStatus(), Outcome.FAILED)
            iterations = max(highs.getInfoValue("simplex_iteration_count")[1], 0)
            if outcome is Outcome.FAILED:
                highs.clearSolver()
            may_go_on = spend(_WORK_PER_CALL + 2 * size + iterations * per_iteration)
            if outcome is not Outcome.UNFINISHED or not may_go_on:
                return outcome

    def optimum(self) -> tuple[Floats, Floats]:
        """The values by column, and the duals by row."""
        solution = self._highs.getSolution()
        return np.array(solution.col_value), np.array(solution.row_dual)

    def ray(self) -> Floats:
        """Multipliers by row, whose sum is a contradiction (Farkas' lemma); else empty."""
        _, exists, ray = self._highs.getDualRay()
        return np.array(ray if exists else [])

    def basic_columns(self) -> list[int]:
        """By place in the basis; negative for a row's slack."""
        return list(self._highs.getBasicVariables()[1].tolist())

    def inverse_row(self, place: int) -> Floats:
        """Multipliers by row, whose sum has no basic column but the one at this place."""
        return np.array(self._highs.getBasisInverseRow(place)[1])

"""A local search for a point that nearly satisfies some rules. It proves nothing."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from decorum.bce.reals.box import Box, BoxRule, Unknown, width
from decorum.bce.reals.comparison import DIFFERENT, EQUAL, FAILS, HOLDS
from decorum.bce.reals.interval import least, middle, most
from decorum.bce.reals.matrix import Matrix
from decorum.bce.reals.rounding import INF

_MOST_STEPS: Final = 30
_MOST_ROWS: Final = 1000
_MARGIN: Final = 1e-14  # how far inside an inequality to aim, relative to the size of its terms


@final
class Projection:
    """Gauss-Newton steps of least norm onto the equations and the inequalities that were broken."""

    def __init__(self, box: Box) -> None:
        self._box = box
        self._weights = vec[float]([0.0] * len(box.unknowns))  # how freely each unknown moves
        self._row = vec[float]([0.0] * len(box.unknowns))
        self._active: list[BoxRule] = []
        self._residuals: list[float] = []

    def run(self, rules: list[BoxRule]) -> bool:
        """Move the guesses, within the spans; true if the rules then look satisfied."""
        for unknown in self._box.unknowns:
            unknown.guess = _clipped(unknown, unknown.guess)
            room = least(width(unknown.span), 1.0 + abs(unknown.guess))
            self._weights[unknown.index] = 0.0 if unknown.whole else room * room
        binding = [rule.comparison.relation == EQUAL for rule in rules]
        best = INF
        setbacks: i64 = 0
        for _ in range(_MOST_STEPS):
            error = self._measure(rules, binding)
            if error <= 1.0:
                return True
            setbacks += error > 0.9 * best
            best = least(best, error)
            if error == INF or setbacks > 4 or not self._step():
                break
        return False

    def _measure(self, rules: list[BoxRule], binding: list[bool]) -> float:
        """Linearise the binding rules, and return the largest violation in units of the margin."""
        self._active, self._residuals = [], []
        worst = 0.0
        for position, rule in enumerate(rules):
            tape, comparison = rule.tape, rule.comparison
            for place in range(len(rule.unknowns)):
                guess = rule.unknowns[place].guess
                tape.leaves[place].value = (guess, guess)
            self._box.spend(2 * tape.size)
            verdict = comparison.check()
            if verdict == HOLDS and not (binding[position] and comparison.total):
                continue
            if not comparison.total or comparison.relation == DIFFERENT:
                if verdict == FAILS:
                    return INF
                continue
            binding[position] = True
            tape.differentiate()
            size = 0.0
            for leaf in tape.leaves:
                size += abs(middle(leaf.adjoint) * leaf.value[0])
            margin = _MARGIN * size + 4.0 * width(tape.root.value) + 1e-100
            value = middle(tape.root.value)
            if not abs(value) + margin < INF:
                return INF
            self._active.append(rule)
            if comparison.relation == EQUAL:
                self._residuals.append(value)
                worst = most(worst, abs(value) / (margin + 1e-30))
            else:
                self._residuals.append(value + margin)
                worst = most(worst, 0.0 if verdict == HOLDS else 1.5 + abs(value) / margin)
        return worst

    def _step(self) -> bool:
        """Solve `J W J' y = residuals`, and move by `-W J' y`."""
        size: i64 = len(self._active)
        if size > _MOST_ROWS:
            return False
        normal = Matrix(size, size + 1)
        for row, rule in enumerate(self._active):
            self._scatter(rule, 1.0)
            for column, other in enumerate(self._active):
                total = 0.0
                for place in range(len(other.unknowns)):
                    entry = self._row[other.unknowns[place].index]
                    if entry:
                        total += entry * middle(other.tape.leaves[place].adjoint)
                # The larger diagonal lets dependent rows through.
                damped = total * (1.0 + 1e-13) if total else 1.0
                normal.cells[row * (size + 1) + column] = damped if row == column else total
            normal.cells[row * (size + 1) + size] = self._residuals[row]
            for unknown in rule.unknowns:
                self._row[unknown.index] = 0.0
        self._box.spend(size * size)
        if not normal.solve():
            return False
        for row, rule in enumerate(self._active):
            self._scatter(rule, normal.cells[row * (size + 1) + size])
        finite = True
        for unknown in self._box.unknowns:
            wanted = unknown.guess - self._row[unknown.index]
            self._row[unknown.index] = 0.0
            if abs(wanted) < INF:
                unknown.guess = _clipped(unknown, wanted)
                if unknown.guess != wanted:
                    self._weights[unknown.index] *= 1e-9
            else:
                finite = False
        return finite

    def _scatter(self, rule: BoxRule, factor: float) -> None:
        for place in range(len(rule.unknowns)):
            index = rule.unknowns[place].index
            self._row[index] += (
                factor * self._weights[index] * middle(rule.tape.leaves[place].adjoint)
            )


def _clipped(unknown: Unknown, x: float) -> float:
    if not abs(x) < INF:  # the arithmetic behind the guess overflowed
        return middle(unknown.span)
    return least(most(x, unknown.span[0]), unknown.span[1])

"""Interval Newton on a square system: the preconditioned operator of Hansen and Sengupta."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from decorum.bce.reals.box import Box, BoxRule, Unknown, gain, width
from decorum.bce.reals.interval import (
    Span,
    add,
    magnitude,
    meet,
    middle,
    most,
    mul_reverse,
    scale,
    sub,
)
from decorum.bce.reals.matrix import Matrix
from decorum.bce.reals.nodes import EVERYWHERE
from decorum.bce.reals.rounding import EPSILON, INF, NORMAL, add_down, div_up, mul_up, up

LARGEST_SYSTEM: Final = 1500
_INFLATIONS: Final = 12

NO_STEP: Final = 0  # the derivatives are unbounded or singular
NO_ROOT: Final = 1
STEPPED: Final = 2
ONE_ROOT: Final = 3  # for each value of the parameters


@final
class Newton:
    """Solves as many equations as unknowns. Their other variables are parameters."""

    def __init__(self, box: Box, rules: list[BoxRule], unknowns: list[Unknown]) -> None:
        size = len(rules)
        column_of = {unknown.key: column for column, unknown in enumerate(unknowns)}
        columns = [column_of.get(key, -1) for rule in rules for key in rule.tape.keys]
        self.rules = vec[BoxRule](rules)
        self.unknowns = vec[Unknown](unknowns)
        self.gained = 0.0  # by the last `contract`, on the unknown that gained most
        self._box = box
        self._size: i64 = size
        # The Jacobian, as a midpoint and a radius for each leaf of each rule.
        self._columns = vec[i64](columns)
        self._midpoints = vec[float]([0.0] * len(columns))
        self._radii = vec[float]([0.0] * len(columns))
        self._matrix = Matrix(size, 2 * size)
        self._row = vec[float]([0.0] * size)
        self._centre = vec[float]([0.0] * size)
        self._reach = vec[float]([0.0] * size)  # of each unknown from its centre
        # Pairs of bounds: the rules at the centre, and for each row of the preconditioned system
        # its right side and its diagonal entry; then the result of a step.
        self._values = vec[float]([0.0] * (2 * size))
        self._right = vec[float]([0.0] * (2 * size))
        self._diagonal = vec[float]([0.0] * (2 * size))
        self._image = vec[float]([0.0] * (2 * size))

    def contract(self) -> bool:
        """Narrow the box by one step; false on a contradiction."""
        self.gained = 0.0
        outcome = self._step(False)
        if outcome == NO_STEP:
            return True
        used = 0
        for rule in self.rules:
            used |= rule.used()
        if outcome == NO_ROOT:
            return self._box.fail(used)
        for index in range(self._size):
            unknown = self.unknowns[index]
            old = unknown.span
            if not self._box.narrow(unknown, _pair(self._image, index), used):
                return False
            self.gained = most(self.gained, gain(old, unknown.span))
        return True

    def certify(self) -> bool:
        """Look for a root in or near the box, and prove that it exists and is the only one there.

        The unknowns are overwritten: on success with a tight enclosure of the root.
        """
        for attempt in range(_INFLATIONS):
            for unknown in self.unknowns:
                margin = (
                    0.1 * width(unknown.span) + 4.0 * EPSILON * magnitude(unknown.span) + 1e-150
                )
                unknown.span = add(unknown.span, scale(float(1 << attempt), (-margin, margin)))
            outcome = self._step(True)
            if outcome <= NO_ROOT:
                return False
            for index in range(self._size):
                self.unknowns[index].span = _pair(self._image, index)
            if outcome == ONE_ROOT:
                self._tighten()
                return True
        return False

    def _tighten(self) -> None:
        for _ in range(_INFLATIONS):
            gained = 0.0
            if self._step(False) >= STEPPED:
                for index in range(self._size):
                    unknown = self.unknowns[index]
                    gained = most(gained, gain(unknown.span, _pair(self._image, index)))
                    unknown.span = meet(unknown.span, _pair(self._image, index))
            if gained < 0.5:
                return

    def _step(self, inflating: bool) -> i64:
        """Compute an image that holds every root in the box, and leave the box alone."""
        if not (self._linearise() and self._matrix.solve() and self._precondition()):
            return NO_STEP
        self._bound_steps()
        size, cells = self._size, self._matrix.cells
        outcome: i64 = ONE_ROOT
        for row in range(size):
            spread = 0.0
            for column in range(size):
                if cells[2 * size * row + column] and self._reach[column]:
                    spread += cells[2 * size * row + column] * self._reach[column]
            spread = self._summed(spread)
            span, centre = self.unknowns[row].span, (self._centre[row], self._centre[row])
            steps = (-INF, INF) if inflating else sub(span, centre)
            right = add(_pair(self._right, row), (-spread, spread))
            steps = mul_reverse(right, _pair(self._diagonal, row), steps)
            if steps[0] > steps[1]:
                return NO_ROOT
            lo, hi = add(centre, steps)
            self._image[2 * row], self._image[2 * row + 1] = lo, hi
            if not (span[0] < lo and hi < span[1]):
                outcome = STEPPED
            if magnitude(steps) < self._reach[row]:
                self._reach[row] = magnitude(steps)
        return outcome

    def _linearise(self) -> bool:
        """Evaluate the Jacobian on the box, and the rules at its centre."""
        size, cells = self._size, self._matrix.cells
        for index in range(size):
            span = self.unknowns[index].span
            centre = self._centre[index] = middle(span)
            self._reach[index] = magnitude(sub(span, (centre, centre)))
        self._matrix.clear()
        entry: i64 = 0
        for row in range(size):
            rule = self.rules[row]
            tape = rule.tape
            self._box.spend(2 * tape.size + size)
            rule.load()
            if tape.evaluate() != EVERYWHERE:
                return False
            tape.differentiate()
            for leaf in tape.leaves:
                column = self._columns[entry]
                if column >= 0:
                    slope = middle(leaf.adjoint)
                    radius = magnitude(sub(leaf.adjoint, (slope, slope)))
                    if radius == INF:
                        return False
                    cells[2 * size * row + column] = self._midpoints[entry] = slope
                    # The second term pays for the rounding of sums of products of midpoints.
                    self._radii[entry] = up(radius + abs(slope) * float(size + 2) * EPSILON, 2.0)
                    leaf.value = (self._centre[column], self._centre[column])
                entry += 1
            cells[2 * size * row + size + row] = 1.0
            if tape.evaluate() != EVERYWHERE:
                return False
            self._values[2 * row], self._values[2 * row + 1] = tape.root.value
        return True

    def _precondition(self) -> bool:
        """Multiply by the approximate inverse in the right half of the matrix.

        The left half gets the magnitudes of the entries off the diagonal.
        """
        size, cells, midpoints = self._size, self._matrix.cells, self._row
        for row in range(size):
            self._box.spend(size + (len(self._columns) >> 2))
            start = 2 * size * row
            for column in range(size):
                cells[start + column] = midpoints[column] = 0.0
            right = (0.0, 0.0)
            end: i64 = 0
            for source in range(size):
                factor = cells[start + size + source]
                first = end
                end += len(self.rules[source].unknowns)
                if not factor:
                    continue
                if not abs(factor) < INF:
                    return False
                right = sub(right, scale(factor, _pair(self._values, source)))
                for entry in range(first, end):
                    column = self._columns[entry]
                    if column >= 0:
                        midpoints[column] += factor * self._midpoints[entry]
                        cells[start + column] += abs(factor) * self._radii[entry] + NORMAL
            radius = self._summed(cells[start + row])
            for column in range(size):
                cells[start + column] += abs(midpoints[column])
                if not cells[start + column] < INF:
                    return False
            cells[start + row] = 0.0
            diagonal = add((midpoints[row], midpoints[row]), (-radius, radius))
            self._diagonal[2 * row], self._diagonal[2 * row + 1] = diagonal
            self._right[2 * row], self._right[2 * row + 1] = right
        return True

    def _bound_steps(self) -> None:
        """If the diagonal dominates, no root is farther from the centre than the worst row allows.

        This is what makes progress on an unbounded box.
        """
        size, cells = self._size, self._matrix.cells
        limit = 0.0
        for row in range(size):
            others = 0.0
            for column in range(size):
                others += cells[2 * size * row + column]
            excess = add_down(self._diagonal[2 * row], -self._summed(others))
            if excess <= 0.0:
                return
            limit = most(limit, div_up(magnitude(_pair(self._right, row)), excess))
        for row in range(size):
            if limit < self._reach[row]:
                self._reach[row] = limit

    def _summed(self, total: float) -> float:
        """An upper bound of a sum of products of non-negative terms that came to `total`."""
        return mul_up(total + NORMAL, 1.0 + float(2 * self._size + 4) * EPSILON)


def choose_unknowns(equations: list[BoxRule], preferences: dict[int, float]) -> list[int]:
    """The keys of unknowns for which the equations are well conditioned; too few if none are."""
    keys = list(preferences)
    if len(equations) * len(keys) > LARGEST_SYSTEM**2:
        return []
    column_of = {key: column for column, key in enumerate(keys)}
    jacobian = Matrix(len(equations), len(keys))
    for row, rule in enumerate(equations):
        rule.load()
        if rule.tape.evaluate() != EVERYWHERE:
            return []
        rule.tape.differentiate()
        for place, key in enumerate(rule.tape.keys):
            if key in column_of:
                slope = middle(rule.tape.leaves[place].adjoint)
                jacobian.cells[row * len(keys) + column_of[key]] = slope * preferences[key]
    return [keys[column] for column in jacobian.basis() if column >= 0]


def _pair(bounds: vec[float], index: i64) -> Span:
    return bounds[2 * index], bounds[2 * index + 1]

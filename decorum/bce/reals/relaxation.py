"""Narrowing by a linear relaxation: each rule is enclosed between two planes.

The simplex method only proposes how to combine the planes. The combination is then worked out in
interval arithmetic (Neumaier and Shcherbina, "Safe bounds in linear and mixed-integer linear
programming"), and rests on just the rules that it uses.
"""

from __future__ import annotations

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from decorum.bce.reals.box import Box, BoxRule, Unknown, gain, width
from decorum.bce.reals.comparison import FAILS, OPEN
from decorum.bce.reals.interval import Span, add, least, middle, most, mul, mul_reverse, scale, sub
from decorum.bce.reals.rounding import INF
from decorum.bce.reals.simplex import Simplex

LARGEST_TABLEAU: Final = 100_000
_PATIENCE: Final = 16  # bounds tried before a sweep that gains nothing is given up
_REACHED: Final = 0.02  # a bound this close to a feasible point, in radii, is not worth moving


@final
class Relaxation:
    """The linear relaxation of some rules of a box, over all of their unknowns."""

    def __init__(self, box: Box, rules: list[BoxRule], unknowns: list[Unknown]) -> None:
        self.gained = 0.0  # by the last `contract`, on the unknown that gained most
        self.goal: i64 = -1  # the unknown to minimise first, whose optimum becomes the guess
        self._box = box
        self._rules = vec[BoxRule](rules)
        self._unknowns = vec[Unknown](unknowns)
        self._simplex = Simplex(len(rules), len(unknowns))
        self._column_of = vec[i64]([0] * len(box.unknowns))
        for column, unknown in enumerate(unknowns):
            self._column_of[unknown.index] = column
        # In the linear program, a column is an unknown less its centre, over its radius.
        self._centres = vec[float]([0.0] * len(unknowns))
        self._radii = vec[float]([0.0] * len(unknowns))
        self._reached = vec[i64]([0] * (2 * len(unknowns)))
        self._combined = vec[float]([0.0] * (2 * len(unknowns)))
        # For each row: its rule, whose leaves hold its slopes; its scale; and its range.
        self._row_rules = vec[BoxRule](rules)
        self._row_scales = vec[float]([0.0] * len(rules))
        self._row_ranges = vec[float]([0.0] * (2 * len(rules)))

    def contract(self) -> bool:
        """Move each bound as far as the planes allow; false on a contradiction."""
        self.gained = 0.0
        if not self._build():
            return False
        simplex = self._simplex
        consistent = True
        if simplex.rows > 0 and self.goal >= 0:
            consistent = self._push(2 * self._column_of[self.goal])
            for column in range(len(self._unknowns)):
                offset = self._radii[column] * simplex.values[column]
                self._unknowns[column].guess = self._centres[column] + offset
        tries: i64 = 0
        for side in range(2 * len(self._unknowns) if simplex.rows > 1 else 0):
            if consistent and not self._reached[side]:
                consistent = self._push(side)
                tries += 1
                if tries >= _PATIENCE and self.gained < _REACHED:
                    break
        return consistent

    def _build(self) -> bool:
        simplex = self._simplex
        for column in range(len(self._unknowns)):
            span = self._unknowns[column].span
            radius = 0.5 * width(span)
            self._centres[column] = middle(span)
            self._radii[column] = radius if 1e-300 < radius < INF else 0.0
            self._reached[2 * column] = self._reached[2 * column + 1] = not self._radii[column]
            simplex.lo[column], simplex.hi[column] = -1.0, 1.0
        rows: i64 = 0
        for rule in self._rules:
            if rule.holds:
                continue
            self._box.spend(3 * rule.tape.size)
            rule.load()
            comparison = rule.comparison
            verdict = comparison.revise()
            if verdict == FAILS:
                return self._box.fail(rule.used())
            if verdict == OPEN and comparison.binds():
                allowed = sub(comparison.allowed, rule.tape.relax())
                rows += self._add_row(rows, rule, allowed)
        simplex.start(rows)
        return True

    def _add_row(self, row: i64, rule: BoxRule, allowed: Span) -> bool:
        """Fill in a row of the linear program, unless it could rule nothing out."""
        simplex = self._simplex
        cells, columns = simplex.tableau.cells, simplex.columns
        for column in range(columns):
            cells[row * columns + column] = 0.0
        at_centre = reach = 0.0
        for position in range(len(rule.unknowns)):
            unknown = rule.unknowns[position]
            column = self._column_of[unknown.index]
            slope = middle(rule.tape.leaves[position].adjoint)
            if slope and width(unknown.span) == INF:
                return False
            cells[row * columns + column] = slope * self._radii[column]
            at_centre += slope * self._centres[column]
            reach += abs(slope * self._radii[column])
        lo, hi = allowed[0] - at_centre, allowed[1] - at_centre
        if not (1e-300 < reach < INF and (lo > -reach or hi < reach)):
            return False
        simplex.tableau.scale_row(row, 1.0 / reach)
        simplex.lo[columns + row] = least(most(lo / reach, -1.5), 1.5)
        simplex.hi[columns + row] = least(most(hi / reach, -1.5), 1.5)
        self._row_rules[row] = rule
        self._row_scales[row] = reach
        self._row_ranges[2 * row], self._row_ranges[2 * row + 1] = allowed
        return True

    def _push(self, side: i64) -> bool:
        """Move the lower (even `side`) or the upper bound of column `side // 2`."""
        simplex, column = self._simplex, side >> 1
        feasible = simplex.minimise(column, -1.0 if side & 1 else 1.0)
        self._box.spend(simplex.work >> 3)
        simplex.work = 0
        if feasible:
            for other in range(simplex.columns):
                if simplex.values[other] <= simplex.lo[other] + _REACHED:
                    self._reached[2 * other] = 1
                if simplex.values[other] >= simplex.hi[other] - _REACHED:
                    self._reached[2 * other + 1] = 1
            if self._reached[side] and self._unknowns[column].index != self.goal:
                return True
        unknown = self._unknowns[column]
        old = unknown.span
        if not self._apply_multipliers(column):
            return False
        self._reached[side] = 1
        self.gained = most(self.gained, gain(old, unknown.span))
        radius = self._radii[column]
        if radius:
            simplex.lo[column] = (unknown.span[0] - self._centres[column]) / radius
            simplex.hi[column] = (unknown.span[1] - self._centres[column]) / radius
        return True

    def _apply_multipliers(self, target: i64) -> bool:
        """Narrow one column by the combination of rows that the simplex method found."""
        combined = self._combined
        for at in range(len(combined)):
            combined[at] = 0.0
        rest = (0.0, 0.0)
        used = 0
        for row in range(self._simplex.rows):
            weight = self._simplex.multipliers[row] / self._row_scales[row]
            if not 0.0 < abs(weight) < INF:
                continue
            rule = self._row_rules[row]
            used |= rule.used()
            allowed = (self._row_ranges[2 * row], self._row_ranges[2 * row + 1])
            rest = add(rest, scale(weight, allowed))
            for position in range(len(rule.unknowns)):
                at = 2 * self._column_of[rule.unknowns[position].index]
                slope = scale(weight, rule.tape.leaves[position].adjoint)
                combined[at], combined[at + 1] = add((combined[at], combined[at + 1]), slope)
        for column in range(len(self._unknowns)):
            if column != target and (combined[2 * column] or combined[2 * column + 1]):
                slope = (combined[2 * column], combined[2 * column + 1])
                rest = sub(rest, mul(slope, self._unknowns[column].span))
        unknown = self._unknowns[target]
        slope = (combined[2 * target], combined[2 * target + 1])
        allowed = mul_reverse(rest, slope, unknown.span)
        if allowed[0] > allowed[1]:
            return self._box.fail(used)
        return self._box.narrow(unknown, allowed, used)

"""Adds up the linear rules around an objective into one that bounds it as tightly as they all do.

The simplex method only proposes the factors. The addition is exact, so rounding can cost strength
but never a solution.

Not compiled.
"""

from collections import deque
from collections.abc import Iterator

from decorum.ace.at_most_one import AtMostOne
from decorum.bce.difference import Difference
from decorum.bce.linear import Linear
from decorum.bce.reals.simplex import Simplex
from decorum.kernel.atoms import INTEGER_LIMIT, Atom
from decorum.kernel.clause import Clause
from decorum.kernel.kernel import Kernel
from decorum.kernel.rule import Rule
from decorum.search.optimise.sums import declared_range, weights_of

Inequality = tuple[dict[int, int], int]  # positive weights by view, and the limit of their sum
_Terms = tuple[tuple[int, int], ...]  # even views in order, with weights; the first is positive

_MOST_COLUMNS = 5000
_MOST_CELLS = 1_000_000  # of the tableau
_STEP = 4_000_000  # cells visited between two looks at the clock
_TOLERANCE = 1e-7
_CELLS_PER_WORK = 16
_WORK_PER_TERM = 30


class Surrogate:
    """The linear relaxation of as many rules as fit, those nearest to the score first."""

    def __init__(self, kernel: Kernel, score: int) -> None:
        """Requires a fixpoint at level 0."""
        self.kernel = kernel
        self.score = score
        self.columns = {score & ~1: 0}  # by even view
        self.rows: dict[_Terms, list[int]] = {}  # the least and the most of each sum
        self._unvisited = deque(self.columns)
        self._gather()
        self.units = [max(abs(weight) for _, weight in terms) for terms in self.rows]
        self.simplex = Simplex(len(self.rows), len(self.columns))
        self._fill_tableau()

    def _fill_tableau(self) -> None:
        """Scaled so that the largest entry of each row and column is 1."""
        simplex, width = self.simplex, len(self.columns)
        scales: dict[int, float] = {}
        for terms, unit in zip(self.rows, self.units, strict=True):
            for view, weight in terms:
                scales[view] = max(scales.get(view, 0.0), abs(weight) / unit)
        bound, cells = self.kernel.store.bound, simplex.tableau.cells
        for view, scale in scales.items():
            simplex.lo[self.columns[view]] = float(bound[view]) * scale
            simplex.hi[self.columns[view]] = float(-bound[view ^ 1]) * scale
        for row, (terms, (least, most)) in enumerate(self.rows.items()):
            unit = self.units[row]
            simplex.lo[width + row], simplex.hi[width + row] = least / unit, most / unit
            for view, weight in terms:
                cells[row * width + self.columns[view]] = weight / unit / scales[view]
        simplex.start(len(self.rows))

    def _gather(self) -> None:
        for rule in self._rules_outwards():
            inequality = self._as_inequality(rule)
            if inequality is not None:
                width = len(self.columns) + sum(v & ~1 not in self.columns for v in inequality[0])
                if width > _MOST_COLUMNS or width * (len(self.rows) + 1) > _MOST_CELLS:
                    return
                self._add_row(*inequality)

    def _rules_outwards(self) -> Iterator[Rule]:
        """The rules on each column, once; those of columns added meanwhile too."""
        seen: set[int] = set()
        while self._unvisited:
            x = self.kernel.store.owner[self._unvisited.popleft() >> 1]
            for rule in (*x.propagators, *x.clauses):
                if rule not in seen:
                    seen.add(rule)
                    self.kernel.clock.spend(_WORK_PER_TERM)
                    yield self.kernel.book.rules[rule]

    def _as_inequality(self, rule: Rule) -> Inequality | None:
        store = self.kernel.store
        if not store.is_true(rule.guard_view, rule.guard_value):
            return None
        if isinstance(rule, Linear):
            return weights_of(rule), rule.limit
        if isinstance(rule, Difference):
            return {rule.before: 1, rule.after ^ 1: 1}, -rule.gap
        if isinstance(rule, AtMostOne):
            return self._at_most(1, list(zip(rule.views, rule.values, strict=True)))
        if isinstance(rule, Clause):
            words = list(rule.atoms)
            atoms = zip(words[::2], words[1::2], strict=True)
            negated = [(v ^ 1, 1 - value) for v, value in atoms if not store.is_false(v, value)]
            return self._at_most(len(negated) - 1, negated)
        return None

    def _at_most(self, count: int, atoms: list[Atom]) -> Inequality | None:
        """So many of the atoms are true at most: a sum if each tells a variable's values apart."""
        owner = self.kernel.store.owner
        for view, value in atoms:
            x = owner[view >> 1]
            if x.cell != view >> 1 or declared_range(self.kernel, view) != (value - 1, value):
                return None
        weights = {view: 1 for view, _ in atoms}
        if len({view >> 1 for view in weights}) < max(len(atoms), 2):
            return None
        return weights, count + sum(value - 1 for _, value in atoms)

    def _add_row(self, weights: dict[int, int], limit: int) -> None:
        """A sum and its negation share a row."""
        self.kernel.clock.spend(_WORK_PER_TERM * len(weights))
        sign = -1 if min(weights) & 1 else 1
        terms = tuple(sorted((v & ~1, (-sign if v & 1 else sign) * w) for v, w in weights.items()))
        reach = self._reach(terms)
        ends = self.rows.setdefault(terms, [-reach, reach])
        if sign > 0:
            ends[1] = min(ends[1], limit)
        else:
            ends[0] = max(ends[0], -limit)
        for view, _ in terms:
            if view not in self.columns:
                self.columns[view] = len(self.columns)
                self._unvisited.append(view)

    def _reach(self, terms: _Terms) -> int:
        """More than the magnitude of any part of the sum, and of any weight."""
        return sum(abs(w) * (1 + max(map(abs, declared_range(self.kernel, v)))) for v, w in terms)

    def advance(self) -> Inequality | None:
        """Work for a short while; the sum of the rules, once it is as tight as it gets."""
        simplex = self.simplex
        simplex.work = 0
        simplex.minimise(0, 1.0 if self.score & 1 else -1.0, _STEP)
        self.kernel.clock.spend(simplex.work // _CELLS_PER_WORK)
        if simplex.work > _STEP:
            return None
        factors = {
            terms: -simplex.multipliers[row] / self.units[row]
            for row, terms in enumerate(self.rows)
            if 0 < abs(simplex.multipliers[row]) < INTEGER_LIMIT
        }
        # Where the rows have no solution, the simplex method leaves the sign of its proof open.
        return min((self._add_up(factors, sign) for sign in (1, -1)), key=self._tightness)

    def views_at_their_least(self) -> list[int]:
        """In the optimum of the relaxation. Requires that `advance` has given its sum."""
        simplex = self.simplex
        views = []
        for view, column in self.columns.items():
            if simplex.values[column] < simplex.lo[column] + _TOLERANCE:
                views.append(view)
            elif simplex.values[column] > simplex.hi[column] - _TOLERANCE:
                views.append(view ^ 1)
        return views

    def _add_up(self, factors: dict[_Terms, float], sign: int) -> Inequality:
        size = sum(
            abs(factor) * (self._reach(terms) + max(map(abs, self.rows[terms])))
            for terms, factor in factors.items()
        )
        signed: dict[int, int] = {}
        limit = 0
        for terms, factor in factors.items():
            times = int(sign * factor / size * (INTEGER_LIMIT >> 2))
            limit += times * self.rows[terms][times > 0]
            for view, weight in terms:
                signed[view] = signed.get(view, 0) + times * weight
        return {view + (w < 0): abs(w) for view, w in signed.items() if w}, limit

    def _tightness(self, inequality: Inequality) -> tuple[bool, bool]:
        """Least where it refutes the current bounds, then where it limits the score."""
        weights, limit = inequality
        bound = self.kernel.store.bound
        return sum(w * bound[v] for v, w in weights.items()) <= limit, self.score not in weights

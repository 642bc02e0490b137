"""Equations in integers: elimination shows what they leave of each variable's residues.

The relaxation cannot tell that `x == 2 * y` and `x == 2 * z + 1` clash.
"""

from collections.abc import Iterable
from math import gcd

from decorum.kernel.atoms import FALSE, Atom
from decorum.kernel.kernel import Kernel
from decorum.kernel.rule import Constraint
from decorum.lp.inference import conclude
from decorum.lp.row import Key, Row

_MOST_TERMS = 20_000  # over all the equations
_MOST_STEPS = 400_000  # of one elimination
_WORK_PER_STEP = 8
_CONSTANT = 0  # as a parameter: the number 1
_FOR_NEWS = 8  # credit, in eliminations under decisions

Form = dict[int, int]  # whole weights by parameter. Cells are the first parameters.


class Equation:
    """The sum of `upper` equals its limit, since `lower` is its opposite."""

    def __init__(self, lower: Row, upper: Row) -> None:
        self.terms = upper.terms
        self.total = upper.limit
        self.conditions = lower.conditions + upper.conditions
        self.support = lower.support + upper.support


def equations_among(rows: Iterable[Row]) -> list[Equation]:
    halves: dict[tuple[Key, int, bool], list[Row]] = {}
    equations = []
    for row in rows:
        if len(row.terms) > 1:
            key, is_upper = row.key()
            halves.setdefault((key, row.limit, is_upper), []).append(row)
            others = halves.get((key, -row.limit, not is_upper), [])
            if others:
                equations.append(Equation(others.pop(), halves[key, row.limit, is_upper].pop()))
    return equations


class Lattice:
    """All the integer solutions of some equations, with each cell a form over free parameters.

    Each equation is reduced by Euclid's algorithm on its weights, which changes the parameters
    but not the points that they reach. `used` are bit sets of the equations that a form rests on.
    """

    def __init__(self) -> None:
        self.forms: dict[int, Form] = {}  # by cell
        self.used: dict[int, int] = {}  # by cell
        self.users: dict[int, dict[int, None]] = {}  # by parameter: the cells that may have it
        self.steps = 0

    def require(self, terms: dict[int, int], total: int, bit: int) -> int:
        """Add an equation. If no solution is left, give the equations to blame; else 0."""
        form, used = {_CONSTANT: -total}, bit
        for cell, weight in terms.items():
            if cell not in self.forms:
                self.forms[cell], self.used[cell], self.users[cell] = {cell: 1}, 0, {cell: None}
            self._add_into(form, self.forms[cell], weight)
            used |= self.used[cell]
        constant = form.pop(_CONSTANT, 0)
        divisor = gcd(*form.values())
        if constant % divisor if divisor else constant:
            return used
        while form:
            pivot = min(form, key=lambda p: (abs(form[p]), len(self.users[p])))
            weight = form.pop(pivot)
            change = {p: -((2 * w + weight) // (2 * weight)) for p, w in form.items()}
            form = {p: rest for p, w in form.items() if (rest := w + weight * change[p])}
            if form:
                form[pivot] = weight
            else:
                change |= {_CONSTANT: -constant // weight, pivot: -1}
            self._shift(pivot, change, used)
        return 0

    def _shift(self, parameter: int, change: Form, used: int) -> None:
        """Put the parameter plus the change in its place, everywhere."""
        for cell in list(self.users[parameter]):
            form = self.forms[cell]
            if parameter in form:
                self._add_into(form, change, form[parameter])
                self.used[cell] |= used
                for other in change.keys() - {_CONSTANT}:
                    self.users[other][cell] = None

    def _add_into(self, form: Form, other: Form, times: int) -> None:
        self.steps += len(other) * (1 + abs(times).bit_length() // 256)
        for parameter, weight in other.items():
            if total := form.get(parameter, 0) + times * weight:
                form[parameter] = total
            else:
                form.pop(parameter, None)

    def residue(self, cell: int) -> tuple[int, int]:
        """The cell is the first number plus a multiple of the second, which may be 0."""
        form = self.forms[cell]
        return form.get(_CONSTANT, 0), gcd(*(w for p, w in form.items() if p != _CONSTANT))


class Equations:
    """Eliminates at the base of each search, and under decisions as often as that has paid."""

    def __init__(self, kernel: Kernel) -> None:
        self.kernel = kernel
        self.store = kernel.store
        self.equations: list[Equation] = []
        self.refutations = 0
        self._credit = 0.0

    def read(self, rows: Iterable[Row]) -> None:
        """The shortest equations first, as many as fit."""
        self.equations, size = [], 0
        for equation in sorted(equations_among(rows), key=lambda each: len(each.terms)):
            size += len(equation.terms)
            if size <= _MOST_TERMS:
                self.equations.append(equation)
        self.kernel.clock.work += 2 * _WORK_PER_STEP * size
        self._credit = _FOR_NEWS

    def tighten(self, is_base: bool) -> bool:
        """Learn a contradiction, or bounds moved to the right residues; False if neither."""
        self._credit += 1.0 if is_base else 0.02
        if self._credit < 1 or not self.equations:
            return False
        has_news = self.eliminate()
        self._credit = min(self._credit + (_FOR_NEWS if has_news else -1.5), 8 * _FOR_NEWS)
        return has_news

    def eliminate(self) -> bool:
        store, lattice = self.store, Lattice()
        for place, equation in enumerate(self.equations):
            if lattice.steps < _MOST_STEPS and all(store.is_true(*a) for a in equation.conditions):
                steps = lattice.steps
                terms, total = {}, equation.total
                for cell, weight in equation.terms.items():
                    if self._is_fixed(cell):
                        total -= weight * store.bound[2 * cell]
                    else:
                        terms[cell] = weight
                clashing = lattice.require(terms, total, 1 << place)
                self.kernel.clock.spend(
                    _WORK_PER_STEP * (lattice.steps - steps + len(equation.terms))
                )
                if clashing:
                    self.refutations += 1
                    conclude(self.kernel, FALSE, *self._grounds(clashing))
                    return True
        has_news = False
        for cell in lattice.forms:
            residue, modulus = lattice.residue(cell)
            for view, wanted in (2 * cell, residue), (2 * cell + 1, -residue):
                bound = store.bound[view]
                least = bound + (wanted - bound) % modulus if modulus else wanted
                if least > bound:
                    has_news = True
                    if not self._raise(view, least, modulus, lattice.used[cell]):
                        return True
        return has_news

    def _raise(self, view: int, least: int, modulus: int, used: int) -> bool:
        store = self.store
        premises, support = self._grounds(used)
        if modulus:
            premises.append((view, max(least - modulus + 1, -(1 << 62))))
        if least > -store.bound[view ^ 1]:
            self.refutations += 1
            conclude(self.kernel, FALSE, [*premises, (view ^ 1, store.bound[view ^ 1])], support)
            return False
        conclude(self.kernel, (view, least), premises, support)
        return True

    def _is_fixed(self, cell: int) -> bool:
        return self.store.bound[2 * cell] == -self.store.bound[2 * cell + 1]

    def _grounds(self, used: int) -> tuple[list[Atom], dict[Constraint, None]]:
        premises: dict[Atom, None] = {}
        support: dict[Constraint, None] = {}
        for equation, digit in zip(self.equations, bin(used)[:1:-1], strict=False):
            if digit == "1":
                support |= dict.fromkeys(equation.support)
                premises |= dict.fromkeys(equation.conditions)
                for cell in filter(self._is_fixed, equation.terms):
                    for view in 2 * cell, 2 * cell + 1:
                        premises[view, self.store.bound[view]] = None
        self.kernel.clock.work += _WORK_PER_STEP * (len(premises) + len(self.equations))
        return list(premises), support

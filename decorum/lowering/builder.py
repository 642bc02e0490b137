"""Builds one kernel constraint out of clauses, guarded propagators and helper variables.

Compiled.
"""

from collections.abc import Iterable

from librt.vecs import append, vec
from mypy_extensions import i64

from decorum.ace.member import Member
from decorum.expressions import Domain
from decorum.kernel.atoms import FALSE, TRUE, Atom, negation
from decorum.kernel.clause import Clause
from decorum.kernel.definitions import is_total
from decorum.kernel.kernel import Kernel
from decorum.kernel.rule import Constraint, Rule
from decorum.kernel.variable import Var
from decorum.lowering.sums import Sum, check_range, declared_bounds

# A variable is listed, at about 70 bytes a value, when a constraint needs its single values and
# it has no more than this many; a table or a global constraint lists up to the larger number.
LIST_FREELY = 128
LIST_AT_MOST = 4096
# A rule on more variables than this is wide: it keeps its totals by differences, and repair moves
# a few of its variables. On fewer, reading them all costs less than that bookkeeping.
WIDE = 48


def is_wide(variables: int) -> bool:
    return variables > WIDE


def is_listable(variable: Var, most: int | None = None) -> bool:
    """Depends on the declared domain alone, so that a model's history changes no propagation."""
    return len(variable.values) > 0 or variable.declared_size() <= (most or LIST_FREELY)


def declared_domain(variable: Var) -> Domain:
    if len(variable.values):
        return Domain.of(variable.values)
    return Domain(((variable.declared_low, variable.declared_high),))


def domain_key(variable: Var) -> object:
    """Equal for variables with the same declared values."""
    if len(variable.values):
        return bytes(variable.values)
    return variable.declared_low, variable.declared_high


def _ranges_within(values: Domain, low: int, high: int, inside: bool) -> list[tuple[int, int]]:
    """The ranges of the values in `low..high`; if not `inside`, the gaps between them."""
    found = []
    for start, end in values.ranges:
        if start <= high and low <= end:
            if inside:
                found.append((max(start, low), min(end, high)))
            elif start > low:
                found.append((low, start - 1))
            low = end + 1
    if not inside and low <= high:
        found.append((low, high))
    return found


def _mentions(rule: Rule, variable: Var) -> bool:
    if isinstance(rule, Clause):
        for place in range(0, len(rule.atoms), 2):
            if rule.atoms[place] >> 1 == variable.cell:
                return True
        return False
    return rule.guard_view >> 1 == variable.cell or variable in rule.scope


class Builder:
    """Helpers are private to the constraint, and are freed with it.

    Only declared domains are ever consulted: the current ones may widen again.
    """

    def __init__(self, kernel: Kernel, label: object = None) -> None:
        self.kernel = kernel
        self.constraint = Constraint(label)
        self._equalities: dict[tuple[Var, int], Atom] = {}
        self._totals: dict[Var, None] | None = None  # the outputs of wide rules

    def own(self, helper: Var) -> Var:
        if self.constraint.helpers is None:
            self.constraint.helpers = []
        self.constraint.helpers.append(helper)
        return helper

    def new_var(self, low: int, high: int) -> Var:
        check_range(max(-low, high))
        return self.own(self.kernel.new_var(low, high))

    def new_listed_var(self, values: Iterable[int]) -> Var:
        ordered = sorted(set(values))
        check_range(max(-ordered[0], ordered[-1]))
        return self.own(self.kernel.new_listed_var(ordered))

    def new_atom(self) -> Atom:
        return (self.new_var(0, 1).view, 1)

    def post(self, rule: Rule, guard: Atom = TRUE) -> None:
        """Where the guard is true, the rule holds."""
        if guard != FALSE:
            rule.guard_view, rule.guard_value = guard
            self.constraint.rules.append(rule)
            self._note_total(rule)

    def _note_total(self, rule: Rule) -> None:
        if rule.is_wide and rule.output is not None:
            if self._totals is None:
                self._totals = {}
            self._totals[rule.output] = None

    def is_total(self, variable: Var) -> bool:
        """Whether a wide rule defines it, here or in a constraint that is already posted."""
        is_own = self._totals is not None and variable in self._totals
        return is_own or is_total(self.kernel.book, variable)

    def mark(self) -> int:
        """For `define`."""
        return len(self.constraint.rules)

    def define(self, output: Var, mark: int) -> None:
        """The rules on `output` that were posted since the mark say what it is.

        This only guides repair, in which the guess of an output follows its inputs.
        """
        rules = self.constraint.rules
        for number in range(mark, len(rules)):
            rule = rules[number]
            if rule.output is None and _mentions(rule, output):
                rule.output = output
                self._note_total(rule)

    def defined(self, atom: Atom, mark: int) -> Atom:
        """`define`, for the atom of a two-valued helper."""
        self.define(self.kernel.store.owner[atom[0] >> 1], mark)
        return atom

    def clause(self, atoms: Iterable[Atom]) -> None:
        """At least one of the atoms is true."""
        weakest: dict[int, int] = {}
        for view, value in atoms:
            if view == 0:
                if value <= 0:
                    return
            elif view not in weakest or value < weakest[view]:
                if view ^ 1 in weakest and value + weakest[view ^ 1] <= 1:
                    return
                weakest[view] = value
        words = vec[i64]()
        for view, value in weakest.items():
            words = append(append(words, view), value)
        self.constraint.rules.append(Clause(words))

    def imply(self, guard: Atom, *atoms: Atom) -> None:
        """Where the guard is true, so is one of the atoms."""
        self.clause((negation(guard), *atoms))

    def when_all(self, atoms: Iterable[Atom]) -> Atom:
        """A guard that is true where all the atoms are, and free elsewhere."""
        needed = [atom for atom in dict.fromkeys(atoms) if atom != TRUE]
        if FALSE in needed:
            return FALSE
        if len(needed) < 2:
            return needed[0] if needed else TRUE
        guard = self.new_atom()
        mark = self.mark()
        self.clause([guard, *map(negation, needed)])
        return self.defined(guard, mark)

    def conjunction(self, atoms: Iterable[Atom]) -> Atom:
        """An atom that is true exactly where all the atoms are."""
        needed = [atom for atom in dict.fromkeys(atoms) if atom != TRUE]
        whole = self.when_all(needed)
        if len(needed) > 1:
            mark = self.mark()
            for atom in needed:
                self.imply(whole, atom)
            self.defined(whole, mark)
        return whole

    def equals(self, variable: Var, value: int) -> Atom:
        """An atom that is true exactly where the variable has this value."""
        low, high = declared_bounds(variable)
        index = variable.index_of(value) if low <= value <= high else -1
        if index < 0:
            return FALSE
        if high - low > 1 and is_listable(variable):
            self.kernel.list_values(variable)
            return (variable.flag_view(index), 1)
        if value in (low, high):
            return variable.at_most(value) if value == low else variable.at_least(value)
        if (variable, value) not in self._equalities:
            self._equalities[variable, value] = self.is_in(variable, Domain(((value, value),)))
        return self._equalities[variable, value]

    def is_in(self, variable: Var, values: Domain) -> Atom:
        """An atom that is true exactly where the variable has one of the values."""
        inside, mark = self.new_atom(), self.mark()
        self.confine(variable, values, inside)
        self.confine(variable, values, negation(inside), False)
        return self.defined(inside, mark)

    def confine(self, variable: Var, values: Domain, guard: Atom, inside: bool = True) -> None:
        """Where the guard is true, the variable has one of the values; if not `inside`, none."""
        low, high = declared_bounds(variable)
        ranges = _ranges_within(values, low, high, inside)
        if not ranges:
            self.imply(guard)
        elif len(ranges) == 1 and (guard == TRUE or ranges[0][0] == low or ranges[0][1] == high):
            self.imply(guard, variable.at_least(ranges[0][0]))
            self.imply(guard, variable.at_most(ranges[0][1]))
        else:
            if is_listable(variable):
                self.kernel.list_values(variable)
            self.post(Member(variable, ranges), guard)

    def count_of(self, atom: Atom) -> Sum:
        """1 where the atom is true, else 0."""
        view, value = atom
        if view == 0:
            return Sum({}, int(value <= 0))
        variable = self.kernel.store.owner[view >> 1]
        if variable.cell == view >> 1 and variable.declared_high == variable.declared_low + 1:
            return Sum({variable: -1 if view & 1 else 1}, 1 - value)
        helper, mark = self.new_var(0, 1), self.mark()
        self.imply(atom, (helper.view, 1))
        self.imply((helper.view, 1), atom)
        self.define(helper, mark)
        return Sum.of(helper)

    def guard_if_defined(self, terms: Iterable[Sum], guard: Atom, positive: bool) -> Atom:
        """The guard for the core of a relation: an undefined term makes the relation false."""
        defined = [atom for term in terms for atom in term.defined]
        if not defined:
            return guard
        if not positive:
            return self.when_all([guard, *defined])
        for atom in defined:
            self.imply(guard, atom)
        return guard

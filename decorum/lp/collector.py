"""Asks the rules of a constraint for their rows."""

from collections.abc import Callable, Iterable

from decorum.kernel.atoms import TRUE, Atom, negation
from decorum.kernel.clause import Clause
from decorum.kernel.kernel import Kernel
from decorum.kernel.linearisation import Point, Rows, Terms
from decorum.kernel.rule import Constraint, Rule
from decorum.kernel.variable import Var
from decorum.lp.distinct import keep_distinct
from decorum.lp.row import Row, declared_floor, declared_range, is_two_valued, without_zeros

WORK_PER_TERM = 30
_WORK_PER_RULE = 100
_MOST_FLAGS = 16  # of a variable whose bound, in a clause, is written as a sum of them

Grounds = tuple[tuple[Atom, ...], tuple[Constraint, ...]]  # conditions, and support
Separator = Callable[[Rows, Point], None]


class Collector(Rows):
    """What it is told holds on its `grounds`: the guard and the constraint of the rule at hand."""

    def __init__(self, kernel: Kernel, grounds: Grounds = ((), ())) -> None:
        self.store = kernel.store
        self.clock = kernel.clock
        self.grounds = grounds
        self.rows: list[Row] = []
        self.separators: list[tuple[Separator, Grounds]] = []
        self.differences: list[tuple[Var, Var, Grounds]] = []
        self.clashes: list[tuple[Atom, Atom, Grounds]] = []  # two-valued atoms, not both true
        self.bounds: dict[int, list[Row]] = {}  # by view: rows of one term and one condition
        self._triples: list[list[Atom]] = []

    def read(self, rules: Iterable[Rule]) -> None:
        """Rules of one constraint."""
        for rule in rules:
            self.clock.spend(_WORK_PER_RULE)
            guard = (int(rule.guard_view), int(rule.guard_value))
            self.grounds = (() if guard == TRUE else (guard,), (rule.constraint,))
            rule.linearise(self)
        self._read_triples()

    def _read_triples(self) -> None:
        """Under a guard, a small at-most-one is clauses of three atoms, with one in common."""
        triples, self._triples = self._triples, []
        common = set.intersection(*map(set, triples)) if len(triples) > 2 else set()
        support = self.grounds[1]
        self.grounds = (tuple(map(negation, common)), support)
        for atoms in triples:
            if len(common) == 1:
                first, second = (negation(atom) for atom in atoms if atom not in common)
                self.clashes.append((first, second, self.grounds))
            else:
                self.grounds = ((), support)
                self.weigh([(atom, -1) for atom in atoms], [], -1)

    def declared(self, view: int) -> int:
        return declared_floor(self.store, view)

    def at_most(self, terms: Terms, limit: int, *conditions: Atom) -> None:
        weights: dict[int, int] = {}
        for view, weight in terms:
            weights[view >> 1] = weights.get(view >> 1, 0) + (-weight if view & 1 else weight)
        self.clock.spend(_WORK_PER_RULE + WORK_PER_TERM * len(weights))
        weights.pop(0, None)
        guards, support = self.grounds
        needed = {atom: None for atom in guards + conditions if atom[1] > self.declared(atom[0])}
        self.rows.append(Row(without_zeros(weights), limit, tuple(needed), support).reduced())

    def weigh(self, atoms: Iterable[tuple[Atom, int]], terms: Terms, limit: int) -> None:
        listed = list(terms)
        for (view, value), weight in atoms:
            variable = self.store.owner[view >> 1]
            if is_two_valued(self.store, (view, value)):
                listed.append((view, weight))
                limit += weight * (value - 1)
            elif value <= self.declared(view):
                limit -= weight
            elif variable.count and variable.cell == view >> 1:
                sign = -1 if view & 1 else 1
                taken = (n for n in range(variable.count) if sign * variable.value_at(n) >= value)
                listed += [(variable.flag_view(index), weight) for index in taken]
            elif weight < 0 and value <= -self.declared(view ^ 1):
                limit -= weight  # the atom has no column, so the row must allow for its worst
        self.at_most(listed, limit)

    def clause(self, atoms: list[Atom]) -> None:
        store = self.store
        atoms = [atom for atom in atoms if atom[0]]
        wide = [atom for atom in atoms if not is_two_valued(store, atom)]
        if len(atoms) < 2:
            return
        if wide and all(0 < store.owner[view >> 1].count <= _MOST_FLAGS for view, _ in wide):
            self.weigh([(atom, -1) for atom in atoms], [], -1)
        elif len(wide) > 1:
            return
        elif wide:
            ((view, value),) = wide
            others = (negation(atom) for atom in atoms if atom[0] != view)
            if not store.owner[view >> 1].is_real:
                self.at_most([(view, -1)], -value, *others)
        elif len(atoms) == 2:
            self.clashes.append((negation(atoms[0]), negation(atoms[1]), self.grounds))
        elif len(atoms) == 3:
            self._triples.append(atoms)
        else:
            self.weigh([(atom, -1) for atom in atoms], [], -1)

    def distinct(self, items: list[Var], offsets: list[int]) -> None:
        keep_distinct(self, self.store, list(zip(items, offsets, strict=True)))

    def differ(self, x: Var, y: Var, offset: int) -> None:
        if offset == 0:
            self.differences.append((x, y, self.grounds))

    def on_demand(self, separate: Separator) -> None:
        self.separators.append((separate, self.grounds))

    def implied_bounds(self, view: int) -> list[tuple[Atom, int]]:
        return [(row.conditions[0], -row.limit) for row in self.bounds.get(view, ())]

    def rely_on(self, atom: Atom, view: int) -> None:
        guards, support = self.grounds
        more = [c for r in self.bounds.get(view, ()) if atom in r.conditions for c in r.support]
        self.grounds = (guards, tuple(dict.fromkeys([*support, *more])))

    def tie_flags(self, variable: Var, indices: list[int], with_value: bool) -> None:
        """The rows that a listed variable's flags obey: one is true, and it gives the value."""
        flags = [(variable.flag_view(index), variable.value_at(index)) for index in indices]
        low, high = declared_range(self.store, variable.cell)
        self.at_most([(flag, 1) for flag, _ in flags], 1)
        if len(indices) == variable.count:
            self.at_most([(flag, -1) for flag, _ in flags], -1)
            if with_value:
                self.equal([*((f, value - low) for f, value in flags), (variable.view, -1)], -low)
        elif with_value:
            self.at_most([*((f, value - low) for f, value in flags), (variable.view, -1)], -low)
            self.at_most([*((f, high - value) for f, value in flags), (variable.view, 1)], high)


def has_sums(kernel: Kernel) -> bool:
    """Whether any rule but a clause has rows. On clauses alone, nogoods do as well."""
    collector = Collector(kernel)
    for rule in kernel.book.rules:
        if rule.id >= 0 and not isinstance(rule, Clause):
            collector.read([rule])
            if collector.rows or collector.differences or collector.separators:
                return True
    return False

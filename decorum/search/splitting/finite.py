"""The finite variables that a search over reals must fix: guards, operands, and any listed.

Not compiled.
"""

from __future__ import annotations

from collections.abc import Mapping

from decorum.bce.reals.comparison import FAILS
from decorum.bce.reals.interval import Span
from decorum.bce.reals.rule import RealRule
from decorum.errors import ModelError
from decorum.kernel.atoms import Atom, negation
from decorum.kernel.kernel import Kernel
from decorum.kernel.variable import HELPER, Var
from decorum.search.splitting.choices import half_towards
from decorum.search.splitting.guards import excuses


class FiniteSide:
    """Call `open_choice` and then `open_operand`; if both give None, the fields are up to date.

    Only an enumeration has `listed` variables. `activity` gives, by slot, the flag of each variable
    that may be inactive; such a variable needs no value while its flag is false.
    """

    def __init__(
        self,
        kernel: Kernel,
        rules: list[RealRule],
        start: Mapping[Var, Span],
        activity: Mapping[int, Var],
        listed: list[Var] | None,
    ) -> None:
        self.in_force: list[RealRule] | None = None  # the same object while it is unchanged
        self.atoms: list[Atom] = []  # that fix all of them
        self.values: dict[Var, int] = {}  # of those that are listed or operands
        self._kernel = kernel
        self._start = start
        self._activity = activity
        self._listed = listed
        self._operands: list[Var] = []
        self._split_guards: set[int] = set()  # cells
        self._take(rules)

    def _take(self, rules: list[RealRule]) -> None:
        self.rules = rules
        self._guarded = [rule for rule in rules if rule.guard_view]
        self._helpers = {  # of each constraint, the cells that a split may name
            owner.label: [helper.cell for helper in owner.helpers or ()]
            for owner in dict.fromkeys(rule.constraint for rule in rules)
        }

    def follow(self, rules: list[RealRule]) -> dict[int, int]:
        """Take the rules of the same constraints, lowered afresh. Returns new cells by old."""
        before = self._helpers
        self._take(rules)
        self.in_force = None
        if any(label not in self._helpers for label in before):
            raise ModelError("a question between two solutions changed what is active; start again")
        cells = {
            old: new
            for label in before
            for old, new in zip(before[label], self._helpers[label], strict=True)
        }
        self._split_guards = {cells.get(cell, cell) for cell in self._split_guards}
        return cells

    def open_choice(self) -> Atom | None:
        """A split on a listed variable that is no operand, or else on a guard."""
        store = self._kernel.store
        self.atoms, self.values = [], {}
        for variable in self._listed or ():
            is_narrow = variable.declared_size() <= 2 or not self._is_operand(variable)
            if is_narrow and not self._note(variable):
                return half_towards(store, variable, variable.guess)
        excused = self._excused()
        for rule in self._guarded:
            guard = (rule.guard_view, rule.guard_value)
            if self._guard_of(rule) in excused:
                continue
            if not store.is_true(*guard) and not store.is_false(*guard):
                self._split_guards.add(self._guard_of(rule).cell)
                return guard if self._is_preferred(rule) else negation(guard)
            self.atoms.append(guard if store.is_true(*guard) else negation(guard))
        in_force = [
            rule
            for rule in self.rules
            if store.is_true(rule.guard_view, rule.guard_value)
            and self._guard_of(rule) not in excused
        ]
        if in_force != self.in_force:
            self.in_force = in_force
            operands = [x for rule in in_force for x in rule.scope if not x.is_real]
            self._operands = list(dict.fromkeys(operands + (self._listed or [])))
        return None

    def open_operand(self) -> Var | None:
        """A finite variable that is still to be fixed."""
        return next((x for x in self._operands if x not in self.values and not self._note(x)), None)

    def _note(self, variable: Var) -> bool:
        """Record the variable's value; false if it needs one and has none."""
        store = self._kernel.store
        flag = self._activity.get(variable.slot)
        if flag is not None and flag is not variable and store.high(flag) == 0:
            return True
        if not store.is_fixed(variable):
            return False
        value = self.values[variable] = store.low(variable)
        self.atoms += [(variable.view, value), (variable.view ^ 1, -value)]
        return True

    def _is_operand(self, variable: Var) -> bool:
        rules = self._kernel.book.rules
        return any(isinstance(rules[rule], RealRule) for rule in variable.propagators)

    def _guard_of(self, rule: RealRule) -> Var:
        return self._kernel.store.owner[rule.guard_view >> 1]

    def _excused(self) -> set[Var]:
        """The guards that are left open. One that was ever split stays in play."""
        excused: set[Var] = set()
        guards = dict.fromkeys(map(self._guard_of, self._guarded))
        unsettled = {x for x in guards if x.slot == HELPER and x.cell not in self._split_guards}
        for guard in guards:
            if guard in unsettled:
                reasons = excuses(self._kernel, guard, unsettled)
                if reasons is None:
                    unsettled.remove(guard)
                else:
                    excused.add(guard)
                    self.atoms += reasons
        return excused

    def _is_preferred(self, rule: RealRule) -> bool:
        """Whether to try a guard true first: a helper follows the start of the reals."""
        store = self._kernel.store
        has_start = all(x in self._start for x in rule.scope if x.is_real)
        if self._guard_of(rule).slot != HELPER or not has_start:
            return store.guess_of(rule.guard_view) >= rule.guard_value
        for place, variable in enumerate(rule.scope):
            span = self._start[variable] if variable.is_real else (float(variable.guess),) * 2
            rule.comparison.tape.leaves[place].value = span
        return rule.comparison.check() != FAILS

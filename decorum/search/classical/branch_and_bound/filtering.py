"""FC, FC+ and MAC on variables that may be inactive. MAC+ is the kernel's own propagation."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from decorum.kernel.filtering import FILTER, SKIP, Filtering, is_assignable
from decorum.kernel.rule import Rule
from decorum.kernel.stack import filled
from decorum.kernel.variable import Var
from decorum.search.classical.branch_and_bound.outline import Outline
from decorum.search.classical.network import Network


@final
class ConditionalFiltering(Filtering):
    """Holds back the rules that relate variables or states; those on helpers always run.

    Unless it `maintains` arc consistency, a rule waits until one of its variables is assigned.
    Unless it `looks_at_inactive` variables, a rule waits until each is known to be active or not.
    It serves one search from the root, in which only nogoods are added.
    """

    def __init__(
        self, network: Network, outline: Outline, maintains: bool, looks_at_inactive: bool
    ) -> None:
        super().__init__(network.store)
        self.agenda = network.kernel.agenda
        self.maintains = maintains
        self.looks_at_inactive = looks_at_inactive
        self.preference = outline.level
        self.needed = self.store.low(outline.level)  # at the root, where all is propagated
        self.activity = filled(len(self.store.owner), 0)  # by cell: a view, or 0 for always
        for slot in range(network.count):
            self.activity[network.variables[slot].cell] = network.activity[slot]
            self.activity[outline.states[slot].cell] = network.activity[slot]
        rules = network.kernel.book.rules
        self.may_wait = filled(len(rules), 0)  # by id
        for rule in rules:
            if rule.id >= 0 and _may_wait(rule, outline):
                self.may_wait[rule.id] = 1
        self._urgent: dict[Var, vec[i64]] = {}

    def due(self, variable: Var, rules: vec[Rule]) -> vec[i64]:
        store = self.store
        if variable is self.preference:
            return variable.propagators if store.low(variable) > self.needed else vec[i64]()
        view = self.activity[variable.cell]
        if view != 0 and not self.looks_at_inactive and store.newest[view] >= self.since:
            for rule in variable.propagators:  # just activated, so both ways are yet to be revised
                self.agenda.schedule(rules[rule])
        if self.maintains or variable.count == 0 or variable.size == 1:
            return variable.propagators
        if variable not in self._urgent:
            urgent = [rule for rule in variable.propagators if self._is_urgent(rules[rule])]
            self._urgent[variable] = vec[i64](urgent)
        return self._urgent[variable]

    def _is_urgent(self, rule: Rule) -> bool:
        return not self.may_wait[rule.id] or rule.guard_view != 0

    def admit(self, rule: Rule, changed: Var) -> i64:
        if self.may_wait[rule.id] and self._waits(rule):
            return SKIP
        self.checks += 1
        return FILTER

    def _waits(self, rule: Rule) -> bool:
        store = self.store
        is_due = self.maintains
        binds = store.is_true(rule.guard_view, rule.guard_value)
        for variable in rule.scope:
            if variable is not self.preference:
                is_due = is_due or store.is_fixed(variable)
                view = self.activity[variable.cell]
                is_open = view != 0 and store.bound[view] + store.bound[view ^ 1] != 0
                # Only a state, or a guard that is still open, wakes the rule once that is known.
                will_wake = variable.slot < 0 or not binds
                if is_open and will_wake and not self.looks_at_inactive:
                    return True
        return not is_due


def _may_wait(rule: Rule, outline: Outline) -> bool:
    related = [variable for variable in rule.scope if variable is not outline.level]
    is_definition = rule.constraint.basis is not None and not rule.constraint.basis
    if len(related) < 2 or is_definition:
        return False
    return all(is_assignable(variable) or variable in outline.slots for variable in related)

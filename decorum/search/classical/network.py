"""The user's variables as a search sees them, with a saved value each, and tests of rules."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from decorum.kernel.clause import Clause
from decorum.kernel.kernel import Kernel
from decorum.kernel.rule import Rule
from decorum.kernel.stack import Stack, filled
from decorum.kernel.variable import Var
from decorum.search.classical.settings import Settings


@final
class Network:
    """Variables go by slot. A saved value is no constraint: the kernel knows nothing of it.

    A rule is *plain* if it reads only these variables, so that their values alone can test it.
    """

    def __init__(self, kernel: Kernel, settings: Settings) -> None:
        self.kernel = kernel
        self.store = kernel.store
        self.filtering = kernel.agenda.filtering
        self.variables = vec[Var](settings.cells)
        self.count: i64 = len(settings.cells)
        self.activity = filled(self.count, 0)  # a view that is 1 where it is active; 0 for always
        for slot, flag in settings.activity.items():
            self.activity[slot] = flag.view
        self.activations = settings.activations
        self.saved = filled(self.count, 0)
        self.is_saved = filled(self.count, 0)
        self._plain_rules: dict[Var, list[Rule]] = {}
        self._scopes: dict[Rule, list[Var]] = {}
        self._guesses = Stack()

    def save_starts(self) -> None:
        for slot in range(self.count):
            variable = self.variables[slot]
            self.saved[slot] = variable.start
            is_known = variable.has_start and variable.index_of(variable.start) >= 0
            self.is_saved[slot] = 1 if is_known else 0

    def owns(self, variable: Var) -> bool:
        slot = variable.slot
        return slot >= 0 and self.variables[slot] is variable and not variable.is_real

    def is_active(self, slot: i64) -> bool:
        """Whether the slot holds a finite variable that is certain to need a value."""
        view = self.activity[slot]
        return self.owns(self.variables[slot]) and (view == 0 or self.store.is_true(view, 1))

    def size_of(self, variable: Var) -> i64:
        if variable.count:
            return variable.size
        return self.store.high(variable) - self.store.low(variable) + 1

    def scope_of(self, rule: Rule) -> list[Var]:
        """Each variable that the rule reads, its guard's too."""
        if rule.guard_view == 0 and not isinstance(rule, Clause):
            return rule.scope
        if rule not in self._scopes:
            views = [rule.guard_view]
            if isinstance(rule, Clause):
                views = [rule.atoms[place] for place in range(0, len(rule.atoms), 2)]
            owners = [self.store.owner[view >> 1] for view in views if view != 0]
            self._scopes[rule] = list(dict.fromkeys(rule.scope + owners))
        return self._scopes[rule]

    def plain_rules(self, variable: Var) -> list[Rule]:
        """Those of a constraint on several variables; the domain accounts for the others."""
        if variable not in self._plain_rules:
            book = self.kernel.book
            ids = dict.fromkeys([*variable.propagators, *variable.clauses])
            rules = [book.rules[each] for each in ids]
            self._plain_rules[variable] = [rule for rule in rules if self._is_plain(rule)]
        return self._plain_rules[variable]

    def _is_plain(self, rule: Rule) -> bool:
        scope = self.scope_of(rule)
        self.kernel.clock.work += len(scope)
        return len(scope) > 1 and all(self.owns(variable) for variable in scope)

    def has_value(self, variable: Var) -> bool:
        return self.is_saved[variable.slot] != 0 or self.store.is_fixed(variable)

    def can_test(self, rule: Rule, apart_from: Var) -> bool:
        for variable in self.scope_of(rule):
            if variable is not apart_from and not self.has_value(variable):
                return False
        return True

    def is_fixed_but_for(self, rule: Rule, apart_from: Var) -> bool:
        for variable in self.scope_of(rule):
            if variable is not apart_from and not self.store.is_fixed(variable):
                return False
        return True

    def allows(self, rule: Rule, variable: Var, value: i64) -> bool:
        """One check: this value, with the others at their only value or else their saved one."""
        store = self.store
        scope = self.scope_of(rule)
        guesses = self._guesses
        guesses.size = 0
        for each in scope:
            guesses.push(each.guess)
        for each in scope:
            each.guess = store.low(each) if store.is_fixed(each) else self.saved[each.slot]
        variable.guess = value
        holds = store.guess_of(rule.guard_view) < rule.guard_value or rule.holds(store)
        for place in range(len(scope)):
            scope[place].guess = guesses.items[place]
        self.filtering.checks += 1
        self.kernel.clock.spend(len(scope))
        return holds

"""How hard the kernel filters: backward checking, forward checking, or arc consistency."""

from typing import Final

from librt.vecs import vec
from mypy_extensions import i64

from decorum.kernel.rule import Rule
from decorum.kernel.store import Store
from decorum.kernel.variable import HELPER, Var

# Levels.
BC: Final = 0
FC: Final = 1
MAC: Final = 2

# What to do with a propagator.
SKIP: Final = 0
TEST: Final = 1  # it may fail, but reduces nothing
FILTER: Final = 2

WIDE: Final = 1024  # a range of more values is halved, and not tried value by value


def is_assignable(variable: Var) -> bool:
    """Whether a search gives it one value at a time. Any other is always propagated."""
    if variable.slot == HELPER or variable.is_real:
        return False
    return variable.count > 0 or variable.declared_size() <= WIDE


class Filtering:
    """Below MAC a propagator runs only when one of its variables has been assigned.

    Under FC it then filters the others; under BC it only tests, once two are assigned. A variable
    is *assigned* when it has one value left and the agenda has reached it. Clauses always
    propagate. Whoever raises the level must be back at a fixpoint of the higher one, or else call
    `Kernel.reconsider_all`.

    Below MAC, `checks` counts the tuples that are put to a rule for the first time since one of
    their values was assigned or restored. Under MAC it counts the calls on propagators.
    """

    def __init__(self, store: Store) -> None:
        self.store = store
        self.level: i64 = MAC
        self.checks: i64 = 0
        self.since: i64 = 0  # the first entry that the current propagation follows up
        self.restored: set[int] = set()  # views, since the last fixpoint

    def due(self, variable: Var, rules: vec[Rule]) -> vec[i64]:
        """The ids of the propagators that an event on the variable calls for, in order."""
        ids = variable.propagators
        if not is_assignable(variable):
            return ids
        if not self.store.is_fixed(variable):
            return vec[i64]()
        if self.level == FC:
            return ids
        # The earliest culprit is met first, so that a jump goes furthest.
        keys = [int(self._last_fixed(rules[each], variable)) << 32 | int(each) for each in ids]
        keys.sort()
        return vec[i64]([key & 0xFFFFFFFF for key in keys])

    def _last_fixed(self, rule: Rule, apart_from: Var) -> i64:
        latest: i64 = 0
        for variable in rule.scope:
            if variable is not apart_from:
                latest = max(latest, self._fixed_at(variable) + 1)
        return latest

    def _fixed_at(self, variable: Var) -> i64:
        store = self.store
        if variable.count and variable.size == 1:
            return store.newest[variable.flag_view(variable.next_index(0))]
        return max(store.newest[variable.view], store.newest[variable.view ^ 1])

    def admit(self, rule: Rule, changed: Var) -> i64:
        """SKIP, TEST or FILTER. `changed` is the store's constant for a rule that was queued."""
        store = self.store
        assigned: i64 = 0
        waiting: i64 = 0
        last = store.constant
        is_plain = rule.guard_view == 0
        for variable in rule.scope:
            if not is_assignable(variable):
                is_plain = False
            elif store.is_fixed(variable) and (variable.events == 0 or variable is changed):
                assigned += 1
            else:
                waiting += 1
                last = variable
        if not is_plain or len(rule.scope) == 1:
            self.checks += 1
            return FILTER
        if assigned < (2 if self.level == BC else 1):
            return SKIP
        is_news = changed is not store.constant and self._fixed_at(changed) >= self.since
        if self.level == BC or waiting > 1:
            self.checks += 1 if is_news else 0
        elif waiting == 1 and is_news:
            self.checks += last.size if last.count else store.high(last) - store.low(last) + 1
        elif waiting == 1 and changed is store.constant:
            self.checks += self._restored_values(last)
        return TEST if self.level == BC else FILTER

    def _restored_values(self, variable: Var) -> i64:
        values: i64 = 0
        index = variable.next_index(0)
        while index >= 0:
            if (variable.flag_view(index) ^ 1) in self.restored:
                values += 1
            index = variable.next_index(index + 1)
        return values

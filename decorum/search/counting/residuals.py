"""What is left of a rule under the present domains."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from decorum.ace.all_different import AllDifferent
from decorum.ace.at_most_one import AtMostOne
from decorum.ace.binary_table import BinaryTable
from decorum.ace.element import Element
from decorum.ace.member import Member
from decorum.ace.not_equal import NotEqual
from decorum.ace.pseudo_boolean import PseudoBooleanSum
from decorum.ace.table import Table
from decorum.bce.difference import Difference
from decorum.bce.linear import Linear
from decorum.bce.linear_not_equal import LinearNotEqual
from decorum.bce.maximum import Maximum
from decorum.kernel.clause import Clause
from decorum.kernel.rule import Rule
from decorum.kernel.stack import Stack
from decorum.kernel.store import Store
from decorum.kernel.variable import Var

# Which way a rule wants an open variable to go.
UP: Final = 1
DOWN: Final = 2
EITHER: Final = 3


@final
class Residual:
    """Reads one rule at a time, at a fixpoint.

    The rule, the domains of the variables in `open` and the words added to `state` must decide
    which of their assignments satisfy it. For any rule the values of its fixed variables do; the
    common ones need less, so that more components are alike.
    """

    def __init__(self, store: Store) -> None:
        self.store = store
        self.open = Stack()  # pairs of a variable's cell and a direction
        self.state = Stack()

    def read(self, rule: Rule) -> bool:
        """False if nothing is left: every remaining assignment satisfies the rule."""
        store = self.store
        self.open.size = 0
        if isinstance(rule, Clause):
            return self._clause(rule.atoms)
        if store.is_false(rule.guard_view, rule.guard_value):
            return False
        binds = store.is_true(rule.guard_view, rule.guard_value)
        if not binds:
            self._wants(rule.guard_view ^ 1)
        if isinstance(rule, Linear):
            return self._linear(rule)
        if isinstance(rule, AtMostOne):
            return self._at_most_one(rule)
        if isinstance(rule, PseudoBooleanSum):
            return self._pseudo_boolean(rule)
        if isinstance(rule, Maximum):
            return self._maximum(rule)
        if isinstance(rule, Element):
            return self._element(rule)
        if isinstance(rule, Difference) and (
            rule.gap - store.bound[rule.before ^ 1] <= store.bound[rule.after]
        ):
            return False
        return self._any_rule(rule, binds)

    def _wants(self, view: i64) -> None:
        """The rule is the easier to satisfy, the greater this view is."""
        cell = self.store.owner[view >> 1].cell
        if cell == view >> 1:
            self.open.push_pair(cell, 1 + (view & 1))
        else:
            self.open.push_pair(cell, EITHER)

    def _clause(self, atoms: vec[i64]) -> bool:
        store = self.store
        for place in range(0, len(atoms), 2):
            if store.is_true(atoms[place], atoms[place + 1]):
                return False
            if not store.is_false(atoms[place], atoms[place + 1]):
                self._wants(atoms[place])
        return self.open.size > 0

    def _linear(self, rule: Linear) -> bool:
        bound = self.store.bound
        fixed: i64 = 0
        most: i64 = 0
        for place in range(len(rule.views)):
            view = rule.views[place]
            most -= rule.weights[place] * bound[view ^ 1]
            if bound[view] == -bound[view ^ 1]:
                fixed += rule.weights[place] * bound[view]
            else:
                self._wants(view ^ 1)
        self.state.push(fixed)
        return most > rule.limit and self.open.size > 0

    def _at_most_one(self, rule: AtMostOne) -> bool:
        taken: i64 = 0
        possible: i64 = 0
        for place in range(len(rule.views)):
            if self.store.is_true(rule.views[place], rule.values[place]):
                taken += 1
            elif not self.store.is_false(rule.views[place], rule.values[place]):
                possible += 1
                self._wants(rule.views[place] ^ 1)
        self.state.push(taken)
        return taken + possible > 1 and self.open.size > 0

    def _pseudo_boolean(self, rule: PseudoBooleanSum) -> bool:
        store = self.store
        for place in range(len(rule.views)):
            view = rule.views[place]
            value = rule.values[place]
            if not store.is_true(view, value) and not store.is_false(view, value):
                self.open.push_pair(store.owner[view >> 1].cell, EITHER)
        gained = rule.terms.least
        if store.is_fixed(rule.total):
            gained -= store.low(rule.total)
        else:
            self.open.push_pair(rule.total.cell, EITHER)
        self.state.push(gained)
        return self.open.size > 0

    def _maximum(self, rule: Maximum) -> bool:
        """Of the fixed items only the highest matters, and none that stays below the result."""
        bound = self.store.bound
        least = bound[rule.result]
        highest = least - 1
        may_exceed = False
        for item in rule.items:
            may_exceed = may_exceed or -bound[item ^ 1] > least
            if bound[item] == -bound[item ^ 1]:
                highest = max(highest, bound[item])
            elif -bound[item ^ 1] >= least:
                self.open.push_pair(item >> 1, EITHER)
        self.state.push(highest)
        is_met = self._note(self.store.owner[rule.result >> 1]) and highest == least
        return self.open.size > 0 and (may_exceed or not is_met)

    def _element(self, rule: Element) -> bool:
        self._note(rule.index)
        self._note(rule.result)
        place = rule.index.next_index(0)
        while place >= 0:
            self._note(rule.items[place])
            place = rule.index.next_index(place + 1)
        return self.open.size > 0

    def _note(self, variable: Var) -> bool:
        """Enter an open variable, or the value of a fixed one; True if it is fixed."""
        if self.store.is_fixed(variable):
            self.state.push(self.store.low(variable))
            return True
        self.open.push_pair(variable.cell, EITHER)
        return False

    def _any_rule(self, rule: Rule, binds: bool) -> bool:
        mark = self.state.size
        last = self.store.constant
        are_listed = True
        for variable in rule.scope:
            if not self._note(variable):
                last = variable
                are_listed = are_listed and variable.count > 0
        if binds and are_listed and isinstance(rule, AllDifferent):
            self.state.size = mark  # the values that are taken have left the domains
        if binds and self.open.size == 2:
            return not self._is_settled(rule, last)
        return self.open.size > 0

    def _is_settled(self, rule: Rule, last: Var) -> bool:
        """Whether filtering has left the one open variable only values that satisfy the rule."""
        if isinstance(rule, (Table, BinaryTable)):
            return True
        if not isinstance(rule, (Member, NotEqual, LinearNotEqual, AllDifferent)):
            return False
        if last.count:
            return True
        low = int(self.store.low(last))
        high = int(self.store.high(last))
        holes = rule.holes(self.store, last)
        return not any(first <= high and low <= end for first, end in holes)

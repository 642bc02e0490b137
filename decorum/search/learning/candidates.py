"""The variables whose moves might mend a broken rule, and the values worth trying for each."""

from typing import Final, final

from mypy_extensions import i64

from decorum.kernel.definitions import is_broken, variable_at, width
from decorum.kernel.kernel import Kernel
from decorum.kernel.rule import Rule
from decorum.kernel.stack import Stack
from decorum.kernel.variable import Var
from decorum.search.learning.parameters import FEW_VALUES, NARROW

_DEEPEST: Final = 5  # of definitions within definitions
_MOST: Final = 2 * NARROW  # candidates at a time


@final
class Candidates:
    """An output is never one: its inputs are, since it follows them."""

    def __init__(self, kernel: Kernel, turn: i64 = 0) -> None:
        self.book = kernel.book
        self.store = kernel.store
        self.found = Stack()  # a cell, and a value that was proposed for it or else its guess
        self.proposals = Stack()
        self.values = Stack()
        self.turn = turn  # so that ties do not all go to the first variable and the lowest value

    def gather(self, rule: Rule) -> None:
        """A wide rule gives others each time."""
        self.found.size = 0
        self._from_rule(rule, self.store.constant, _DEEPEST)

    def _from_rule(self, rule: Rule, output: Var, depth: i64) -> None:
        store = self.store
        if not rule.is_wide:
            places = width(rule)
            first = self._next_turn(places)
            for offset in range(min(places, _MOST)):
                variable = variable_at(store, rule, (first + offset) % places)
                if variable is not output:
                    value = rule.output_value(store, variable)
                    self._from_variable(variable, store.nearest(variable, value), depth)
            return
        proposals = self.proposals
        size = proposals.size
        rule.propose(store, proposals)
        while proposals.size > size:
            value = proposals.pop()
            view = proposals.pop()
            variable = store.owner[view >> 1]
            value = -value if view & 1 else value
            if variable.cell != view >> 1:
                flagged = variable.value_at((view >> 1) - variable.first_flag)
                value = flagged if value else variable.guess
            if variable is not output and variable is not rule.output:
                self._from_variable(variable, store.nearest(variable, value), depth)

    def _from_variable(self, variable: Var, value: i64, depth: i64) -> None:
        store = self.store
        if store.is_fixed(variable) or variable.is_real or self.found.size >= 2 * _MOST:
            return
        if variable.definitions == 0:
            for place in range(0, self.found.size, 2):
                if self.found.items[place] == variable.cell:
                    return
            self.found.push_pair(variable.cell, value)
        elif depth > 0:
            for number in range(variable.degree()):
                rule = self.book.rules[variable.rule_at(number)]
                if rule.output is variable and not rule.is_wide:
                    self._from_rule(rule, variable, depth - 1)
                elif rule.output is variable:
                    self._towards(rule, variable, value, depth - 1)

    def _towards(self, rule: Rule, total: Var, value: i64, depth: i64) -> None:
        """Ask a total's definition how it could come to another value."""
        guess = total.guess
        if value == guess:
            value = self.store.nearest(total, guess + 2 * self._next_turn(2) - 1)
        self.book.set_guess(total, value)
        if is_broken(self.store, rule):
            self._from_rule(rule, total, depth)
        self.book.set_guess(total, guess)

    def list_values(self, variable: Var, proposed: i64) -> None:
        """Put in `values` the one proposed, then all if they are few, else some near and far."""
        store = self.store
        self.values.size = 0
        self._offer(variable, proposed)
        low = store.low(variable)
        high = store.high(variable)
        if variable.count:
            index = self._next_turn(variable.count)
            for _ in range(min(variable.size, FEW_VALUES)):
                index = variable.next_index(index + 1)
                index = variable.next_index(0) if index < 0 else index
                if variable.value_at(index) != proposed:
                    self._offer(variable, variable.value_at(index))
        elif proposed == variable.guess or high - low < NARROW:
            step: i64 = 1
            while step <= proposed - low or step <= high - proposed:
                if step <= proposed - low:
                    self._offer(variable, proposed - step)
                if step <= high - proposed:
                    self._offer(variable, proposed + step)
                step += 1 if high - low < NARROW else min(step, high - low - step + 1)

    def _offer(self, variable: Var, value: i64) -> None:
        if value != variable.guess:
            self.values.push(value)

    def _next_turn(self, places: i64) -> i64:
        self.turn = (self.turn * 1_103_515_245 + 12_345) & 0x7FFF_FFFF
        return (self.turn >> 8) % places

"""Moves that are tried on the guesses, measured, and taken back."""

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

from decorum.kernel.definitions import binds, is_broken, output_guess, width
from decorum.kernel.kernel import Kernel
from decorum.kernel.rule import Rule
from decorum.kernel.stack import Stack, grown
from decorum.kernel.variable import Var

# A wide rule has many variables to mend it with, so a unit of its violation is the lesser evil.
_WIDE_SHARE: Final = 0.4
_MOST_MOVED: Final = 64  # variables in one trial, outputs included


@final
class Trial:
    """Outputs follow each move. Nothing becomes a suspect, so all must be undone in the end."""

    def __init__(self, kernel: Kernel) -> None:
        self.book = kernel.book
        self.store = kernel.store
        self.log = Stack()  # the cell and the old guess of each variable moved
        self.affected = Stack()  # ids of the rules on those
        self.marks = Stack()  # for each `move`: the sizes of `log` and `affected` before it
        self.places = vec[i64]()  # by rule id: where it is in `affected`, if it is
        self.penalties = vec[float]()  # by place in `affected`: as it was before the trial
        self.newly_broken: Rule | None = None  # a narrow rule, as of the last `gain`
        self.work: i64 = 0

    def move(self, variable: Var, value: i64) -> None:
        store = self.store
        self.marks.push_pair(self.log.size, self.affected.size)
        self.places = grown(self.places, len(self.book.rules), 0)
        done = self.log.size
        self._set(variable, value)
        while done < self.log.size < 2 * _MOST_MOVED:
            moved = store.owner[self.log.items[done]]
            done += 2
            for number in range(moved.degree()):
                rule = self.book.rules[moved.rule_at(number)]
                output = rule.output
                if output is None or output is moved or output is variable:
                    continue
                if is_broken(store, rule):
                    self._set(output, output_guess(store, rule, output))

    def _set(self, variable: Var, value: i64) -> None:
        if value == variable.guess:
            return
        affected = self.affected
        for number in range(variable.degree()):
            rule = variable.rule_at(number)
            place = self.places[rule]
            if place >= affected.size or affected.items[place] != rule:
                self._affect(self.book.rules[rule])
        self.log.push_pair(variable.cell, variable.guess)
        self.book.set_guess(variable, value)

    def _affect(self, rule: Rule) -> None:
        place = self.places[rule.id] = self.affected.size
        self.affected.push(rule.id)
        if place == len(self.penalties):
            self.penalties = append(self.penalties, 0.0)
        self.penalties[place] = self.penalty(rule) if rule.is_suspect else 0.0

    def undo(self) -> None:
        """Take back the last `move`."""
        self.affected.size = self.marks.pop()
        size = self.marks.pop()
        while self.log.size > size:
            guess = self.log.pop()
            self.book.set_guess(self.store.owner[self.log.pop()], guess)

    def has_moved(self, variable: Var) -> bool:
        for place in range(0, self.log.size, 2):  # noqa: SIM110 - a generator is slow when compiled
            if self.log.items[place] == variable.cell:
                return True
        return False

    def penalty(self, rule: Rule) -> float:
        if rule.is_implied:
            return 0.0
        if rule.is_wide:
            self.work += 1
            return _WIDE_SHARE * rule.violation(self.store) if binds(self.store, rule) else 0.0
        self.work += 1 + (width(rule) >> 2)
        return 1.0 if is_broken(self.store, rule) else 0.0

    def gain(self) -> float:
        """By how much the moves have lowered the penalties of all rules."""
        gain = 0.0
        self.newly_broken = None
        for place in range(self.affected.size):
            rule = self.book.rules[self.affected.items[place]]
            change = self.penalties[place] - self.penalty(rule)
            gain += change
            if change < 0.0 and not rule.is_wide:
                self.newly_broken = rule
        return gain

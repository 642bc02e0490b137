"""Supports: solutions that prove values valid. They are kept between queries, and checked again
only against the constraints added since.

Compiled.
"""

from typing import final

from librt.vecs import append, vec
from mypy_extensions import i64

from decorum.kernel.rule import Constraint
from decorum.kernel.stack import Stack, filled, grown
from decorum.kernel.variable import HELPER, Var
from decorum.search.learning.guesses import Guesses


@final
class Support:
    """An assignment that satisfies every live constraint with a serial up to its own."""

    def __init__(self, values: vec[i64], query: i64, serial: i64) -> None:
        self.values = values  # by cell
        self.query = query  # the number of the query that found it
        self.serial = serial
        self.claims: i64 = 0  # the values whose last support it is
        # For the query `judged_in`.
        self.judged_in: i64 = query
        self.stands = True
        self.wanted = Stack()  # if it does not stand: the open values that it has


@final
class Stage:
    """Lends the guesses to a query, and gives them back as they were."""

    def __init__(self, guesses: Guesses) -> None:
        self.guesses = guesses
        self.kernel = guesses.kernel
        self.store = guesses.store
        self.query: i64 = 0
        self.variables = vec[Var]()  # helpers included
        self.known = vec[Var]()  # by cell: its owner when last seen, since cells are reused
        self.born = vec[i64]()  # by cell: the first query that saw that owner
        self.newest: list[Constraint] = []  # the live ones, newest first, as far as was needed
        self.is_set = False  # a support has been loaded or taken in this query
        self._words = vec[i64]()
        self._suspects = Stack()
        self._displaced: list[Var] = []
        self._marks = _marks_of(guesses)

    def open(self, oldest: i64) -> None:
        """Begin a query, whose supports have serials from `oldest` on."""
        self.query += 1
        self.is_set = False
        self._survey()
        self.newest = []
        for constraint in reversed(self.kernel.constraints):
            if constraint.serial <= oldest:
                break
            self.newest.append(constraint)
        self._words = words = grown(self._words, 4 * len(self.variables), 0)
        place: i64 = 0
        for variable in self.variables:
            words[place] = variable.guess
            words[place + 1] = variable.start
            words[place + 2] = variable.phase
            words[place + 3] = (
                (1 if variable.has_start else 0)
                | (2 if variable.displaced else 0)
                | (4 if variable.is_unsettled else 0)
            )
            place += 4
        self._save_suspects()
        self._displaced = self.guesses.displaced.copy()
        self._marks = _marks_of(self.guesses)

    def _save_suspects(self) -> None:
        suspects = self.kernel.suspects
        rules = self.kernel.book.rules
        self._suspects.size = 0
        for place in range(suspects.size):
            if rules[suspects.items[place]].is_suspect:
                self._suspects.push(suspects.items[place])

    def _survey(self) -> None:
        owner = self.store.owner
        self.born = grown(self.born, len(owner), 0)
        has_changed = False
        while len(self.known) < len(owner):
            self.known = append(self.known, self.store.constant)
        for cell in range(len(owner)):
            if self.known[cell] is not owner[cell]:
                self.known[cell] = owner[cell]
                self.born[cell] = self.query
                has_changed = True
        if has_changed:
            self.variables = vec[Var](
                [owner[n] for n in range(1, len(owner)) if owner[n].cell == n]
            )

    def close(self) -> None:
        words = self._words
        place: i64 = 0
        for variable in self.variables:
            self.kernel.book.set_guess(variable, words[place])
            variable.start = words[place + 1]
            variable.phase = words[place + 2]
            variable.has_start = words[place + 3] & 1 != 0
            variable.displaced = words[place + 3] & 2 != 0
            variable.is_unsettled = words[place + 3] & 4 != 0
            place += 4
        self._clear_suspects()
        rules = self.kernel.book.rules
        for place in range(self._suspects.size):
            self.kernel.suspect(rules[self._suspects.items[place]])
        guesses = self.guesses
        guesses.displaced = self._displaced
        guesses.has_starts, guesses.settled_at, guesses.partial_at, guesses.partial = self._marks
        guesses.followed = 0
        self.newest = []

    def _clear_suspects(self) -> None:
        suspects = self.kernel.suspects
        rules = self.kernel.book.rules
        while suspects.size:
            rules[suspects.pop()].is_suspect = False

    def value_in(self, support: Support, variable: Var) -> i64:
        """A variable that is newer than the support is free, so any value will do."""
        if self.born[variable.cell] > support.query:
            return variable.declared_low
        return support.values[variable.cell]

    def stands(self, support: Support) -> bool:
        """Whether it is plainly a solution still. If so it is marked as one."""
        if support.judged_in != self.query:
            support.judged_in = self.query
            support.stands = self._meets_new_choices(support)
            support.wanted.size = 0
            if support.stands:
                support.serial = self.kernel.serial
        return support.stands

    def _meets_new_choices(self, support: Support) -> bool:
        for constraint in self.newest:
            if constraint.serial <= support.serial:
                break
            if not constraint.is_choice or len(constraint.scope) != 1:
                return False
            variable = constraint.scope[0]
            guess = variable.guess
            variable.guess = self.value_in(support, variable)
            holds = True
            for rule in constraint.rules:
                holds = holds and rule.holds(self.store)
            variable.guess = guess
            if not holds:
                return False
        return True

    def load(self, support: Support) -> None:
        """Make it the start, with only the constraints that it has not met left to check."""
        for variable in self.variables:
            value = self.value_in(support, variable)
            self.kernel.book.set_guess(variable, value)
            variable.start = variable.phase = value
            variable.has_start = variable.slot != HELPER
            variable.displaced = False
        self._clear_suspects()
        for constraint in self.newest:
            if constraint.serial <= support.serial:
                break
            for rule in constraint.rules:
                self.kernel.suspect(rule)
        self.guesses.displaced = []
        self.guesses.has_starts = self.is_set = True
        self.guesses.followed = 0

    def take(self) -> Support:
        """The solution in the guesses, which becomes the start."""
        values = filled(len(self.store.owner), 0)
        for variable in self.variables:
            values[variable.cell] = variable.guess
        self.guesses.settle()
        self.is_set = True
        return Support(values, self.query, self.kernel.serial)


def _marks_of(guesses: Guesses) -> tuple[bool, i64, i64, dict[Var, int | None]]:
    """What `Guesses.settle` overwrites, besides the variables."""
    return guesses.has_starts, guesses.settled_at, guesses.partial_at, guesses.partial

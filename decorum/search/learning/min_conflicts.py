"""Min-conflicts moves: mends a rule in or near a wide one by moving guesses, with no decision.

Deciding would hold thousands of variables before propagation forced one of them to give way.
"""

from typing import Final, final

from mypy_extensions import i64

from decorum.kernel.definitions import variable_at, width
from decorum.kernel.kernel import Kernel
from decorum.kernel.rule import Rule
from decorum.kernel.stack import Stack
from decorum.kernel.variable import HELPER, Var
from decorum.search.learning.candidates import Candidates
from decorum.search.learning.guesses import Guesses
from decorum.search.learning.parameters import (
    COMPARED_MOVERS,
    FREE_TRIAL_WORK,
    MOST_MOVERS,
    NARROW,
)
from decorum.search.learning.trial import Trial

_LEAST_GAIN: Final = 1e-12
_MOVE_PRICE: Final = 1e-3  # breaks ties in favour of the start
_HOPELESS: Final = -1e30
_DEEPEST: Final = 3  # of the definitions between a variable and a wide rule


@final
class MinConflicts:
    """A move is one variable's, or that and another's which mends what the first one broke.

    It is made only if it lowers the total penalty. Whatever it does, the guesses stay within the
    domains and every rule that it touches is tested again, so no answer rests on it.
    """

    def __init__(self, kernel: Kernel, guesses: Guesses) -> None:
        self.kernel = kernel
        self.store = kernel.store
        self.guesses = guesses
        self.trial = Trial(kernel)
        self.first = Candidates(kernel)
        self.second = Candidates(kernel, 1)
        self.path = Stack()  # the cells and values of the moves on trial
        self.best = Stack()  # and of the best so far
        self.best_score = _HOPELESS
        self.best_gains = False
        self.best_mends = False
        self.began: i64 = 0  # the kernel's work when the solve did
        self.wasted: i64 = 0  # work on attempts that failed, or whose moves a backtrack undid
        self.at_stake: i64 = 0  # on the others

    def begin(self) -> None:
        self.began = self.kernel.clock.work
        self.wasted = self.at_stake = 0

    def rewind(self) -> None:
        if self.guesses.has_starts:
            self.wasted += self.at_stake
            self.at_stake = 0

    def is_for(self, rule: Rule) -> bool:
        """Whether the rule is wide or shares a variable with one, and moves have been paying."""
        others = self.kernel.clock.work - self.began - self.wasted - self.at_stake
        if self.wasted > FREE_TRIAL_WORK + ((others + self.at_stake) >> 2):
            return False
        if rule.is_wide:
            return True
        depth: i64 = _DEEPEST if len(self.store.sums) > self.store.free_sums.size else i64(0)
        feeds_wide = False
        for place in range(min(width(rule), NARROW)):
            variable = variable_at(self.store, rule, place)
            if variable.slot == HELPER and not (
                variable.definitions or self.store.is_fixed(variable)
            ):
                return False  # its guess may be stale, which is no reason to move the user's
            feeds_wide = feeds_wide or self._feeds_wide(variable, depth)
        return feeds_wide

    def _feeds_wide(self, variable: Var, depth: i64) -> bool:
        rules = self.kernel.book.rules
        for rule in variable.wide_rules:
            if rules[rule].is_wide:
                return True
        if depth > 0:
            for number in range(variable.degree()):
                output = rules[variable.rule_at(number)].output
                is_input = output is not None and output is not variable
                if output is not None and is_input and self._feeds_wide(output, depth - 1):
                    return True
        return False

    def improve(self, rule: Rule) -> bool:
        """Make a move that helps a broken rule; else leave the least harmful one in `best`."""
        self.best.size = self.trial.work = 0
        self.best_score = _HOPELESS
        self.best_gains = self.best_mends = False
        enough = COMPARED_MOVERS if self.guesses.has_starts else 1
        for attempt in range(MOST_MOVERS if rule.is_wide else i64(1)):
            self.first.gather(rule)
            found = self.first.found
            for place in range(0, found.size, 2):
                self._try_first(rule, self.store.owner[found.items[place]], found.items[place + 1])
                if self.best_mends and not self.guesses.has_starts:
                    break
            if self.best_mends or (self.best_gains and attempt + 1 >= enough):
                break
        work = self.trial.work + 1
        if self.best_gains:
            self.at_stake += work
            for place in range(0, self.best.size, 2):
                mover = self.store.owner[self.best.items[place]]
                self.guesses.move(mover, self.best.items[place + 1])
        else:
            self.wasted += work
        self.kernel.clock.spend(work)
        return self.best_gains

    def _try_first(self, rule: Rule, variable: Var, proposed: i64) -> None:
        trial = self.trial
        penalty = trial.penalty(rule)
        nearest_miss = _HOPELESS
        chosen = variable.guess
        self.first.list_values(variable, proposed)
        values = self.first.values
        for place in range(values.size):
            self._push(variable, values.items[place])
            if trial.penalty(rule) < penalty:
                gain = self._rate(rule)
                if trial.newly_broken is not None and gain > nearest_miss:
                    nearest_miss, chosen = gain, values.items[place]
            self._pop()
            if self.best_mends and not self.guesses.has_starts:
                return
        if chosen != variable.guess and not self.best_gains:
            self._push(variable, chosen)
            trial.gain()
            broken = trial.newly_broken
            if broken is not None:
                self._try_second(rule, broken)
            self._pop()

    def _try_second(self, rule: Rule, broken: Rule) -> None:
        second = self.second
        second.gather(broken)
        for place in range(0, second.found.size, 2):
            variable = self.store.owner[second.found.items[place]]
            if not self.trial.has_moved(variable):
                second.list_values(variable, second.found.items[place + 1])
                for number in range(second.values.size):
                    self._push(variable, second.values.items[number])
                    if self.trial.penalty(broken) == 0.0:
                        self._rate(rule)
                    self._pop()

    def _push(self, variable: Var, value: i64) -> None:
        self.path.push_pair(variable.cell, value)
        self.trial.move(variable, value)

    def _pop(self) -> None:
        self.path.size -= 2
        self.trial.undo()

    def _rate(self, rule: Rule) -> float:
        """Keep the moves on trial if they are the best so far, and give their gain."""
        score = gain = self.trial.gain()
        path = self.path
        for place in range(0, path.size, 2):
            variable = self.store.owner[path.items[place]]
            if variable.has_start and variable.guess == variable.start:
                score += _MOVE_PRICE
            elif not variable.displaced:
                score -= 2.0 * _MOVE_PRICE if variable.is_priced else _MOVE_PRICE
        gains = gain > _LEAST_GAIN
        if gains > self.best_gains or (gains == self.best_gains and score > self.best_score):
            self.best_score = score
            self.best_gains = gains
            is_clean = gains and self.trial.newly_broken is None
            self.best_mends = is_clean and self.trial.penalty(rule) == 0.0
            self.best.size = 0
            for place in range(path.size):
                self.best.push(path.items[place])
        return gain

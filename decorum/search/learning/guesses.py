"""A full assignment that follows the domains, and the rules that it may break."""

from typing import Final, final

from mypy_extensions import i64

from decorum.kernel.definitions import is_broken, output_guess
from decorum.kernel.kernel import Kernel
from decorum.kernel.rule import Rule
from decorum.kernel.variable import HELPER, Var

_CROWDED: Final = 256  # values, and rules
_MOST_FOLLOWS: Final = 4  # of one output at a time, since definitions may be circular


@final
class Guesses:
    """Each variable has a *guess*: its start if that remains, else another value that does.

    The guess of a rule's output follows the guesses of its inputs, as far as its domain lets it.

    After `follow`, every rule that is not in `kernel.suspects` holds at the guesses. So when no
    suspect is left the guesses are a solution, however few variables were decided.
    """

    def __init__(self, kernel: Kernel) -> None:
        self.kernel = kernel
        self.store = kernel.store
        self.displaced: list[Var] = []  # holds all that are off their start, or unsettled
        self.repriced: list[Var] = []  # priced variables whose guess moved; their reader drains it
        self.has_starts = False
        self.moves: i64 = 0  # counts the changes of a guess
        self.followed: i64 = 0  # the entries below have been followed
        self.follows: i64 = 0  # what `Var.followed` counts on from
        self.may_return = False  # some start may have come back into its domain
        self.settled_at: i64 = -1  # the kernel's serial at the last solution
        # Left by a local changes search that failed: its largest consistent assignment, in which
        # None stands for no value, and the kernel's serial then.
        self.partial: dict[Var, int | None] = {}
        self.partial_at: i64 = -1

    def set_start(self, variable: Var, value: i64) -> None:
        variable.start = variable.phase = value
        variable.has_start = self.has_starts = self.may_return = True
        self.unsettle(variable)

    def clear_start(self, variable: Var) -> None:
        variable.start = variable.phase = variable.declared_low
        variable.has_start = False
        self.move(variable, variable.start)
        self.unsettle(variable)
        self.followed = 0

    def unsettle(self, variable: Var) -> None:
        """Have the next `settle` report the variable, whatever its guess."""
        variable.is_unsettled = True
        self.partial.pop(variable, None)
        self._displace(variable)

    def forget(self) -> None:
        """Clear every start. Requires level 0."""
        self.has_starts = False
        self.settled_at = self.partial_at = -1
        for cell in range(1, len(self.store.owner)):
            if self.store.owner[cell].cell == cell:
                self.clear_start(self.store.owner[cell])

    def settle(self) -> list[Var]:
        """Accept the guesses as the last solution, and `take_as_start`."""
        self.settled_at = self.kernel.serial
        if self.partial_at >= 0:
            self.partial, self.partial_at = {}, -1
        return self.take_as_start()

    def take_as_start(self) -> list[Var]:
        """Make the guesses the start. Returns a list that holds all whose start changed."""
        moved = [each for each in self.displaced if self.store.owner[each.cell] is each]
        self.displaced = []
        self.has_starts = True
        for variable in moved:
            variable.start = variable.phase = variable.guess
            variable.has_start = variable.slot != HELPER and not variable.is_real
            variable.displaced = variable.is_unsettled = False
        return moved

    def follow(self, returning: bool = True) -> None:
        """Bring the guesses within the domains. Requires a fixpoint."""
        store = self.store
        if returning and self.has_starts and (store.unchanged < self.followed or self.may_return):
            self._return_to_starts()
        for entry in range(min(self.followed, store.unchanged), store.top):
            view = store.entry_view[entry]
            if view != 0 and store.guess_of(view) < store.entry_value[entry]:
                self._evict(store.owner[view >> 1])
        self.followed = store.unchanged = store.top
        if returning:
            self.follows += _MOST_FOLLOWS
            self._update_outputs()

    def _update_outputs(self) -> None:
        kernel = self.kernel
        while kernel.outdated.size:
            rule = kernel.book.rules[kernel.outdated.pop()]
            if rule.is_outdated:
                rule.is_outdated = False
                if is_broken(self.store, rule):
                    self._move_output(rule)

    def _move_output(self, rule: Rule) -> bool:
        """Let the output of a broken rule give way, and say whether it did."""
        output = rule.output
        if output is None or output.followed >= self.follows + _MOST_FOLLOWS:
            return False
        value = output_guess(self.store, rule, output)
        if value == output.guess:
            return False
        output.followed = max(output.followed, self.follows) + 1
        self.move(output, value)
        return True

    def _return_to_starts(self) -> None:
        store = self.store
        self.may_return = False
        still: list[Var] = []
        for variable in self.displaced:
            if store.owner[variable.cell] is variable:
                if store.contains(variable, variable.start):
                    self.move(variable, variable.start)
                elif not store.contains(variable, variable.guess) or variable.count == 0:
                    self._evict(variable)
                variable.displaced = variable.is_unsettled or variable.guess != variable.start
                if variable.displaced:
                    still.append(variable)
        self.displaced = still

    def _evict(self, variable: Var) -> None:
        wanted = variable.start
        if variable.count > _CROWDED and variable.degree() > _CROWDED and not variable.has_start:
            # On their lowest values, all items of a large all_different would move at each step.
            wanted = variable.value_at(variable.cell * 40_503 % 65_537 % variable.count)
        self.move(variable, self.store.nearest(variable, wanted))

    def least_conflict(self, variable: Var) -> bool:
        """Move a listed variable to the value that breaks fewest rules; True if that is none."""
        guess = best = variable.guess
        fewest = self._broken_on(variable, 1 << 30)
        index = variable.next_index(0)
        while index >= 0 and fewest > 0:
            self.kernel.book.set_guess(variable, variable.value_at(index))
            broken = self._broken_on(variable, fewest) if variable.guess != guess else fewest
            if broken < fewest:
                fewest = broken
                best = variable.guess
            index = variable.next_index(index + 1)
        self.kernel.book.set_guess(variable, guess)
        self.move(variable, best)
        return fewest == 0

    def _broken_on(self, variable: Var, enough: i64) -> i64:
        rules = self.kernel.book.rules
        broken: i64 = 0
        for number in range(variable.degree()):
            rule = rules[variable.rule_at(number)]
            if (rule.output is None or rule.output is variable) and is_broken(self.store, rule):
                broken += 1
                if broken == enough:
                    break
        return broken

    def move(self, variable: Var, value: i64) -> None:
        if variable.guess != value:
            kernel = self.kernel
            kernel.book.set_guess(variable, value)
            self.moves += 1
            self._displace(variable)
            if variable.is_priced and not variable.is_repriced:
                variable.is_repriced = True
                self.repriced.append(variable)
            for number in range(variable.degree()):
                kernel.suspect(kernel.book.rules[variable.rule_at(number)])

    def _displace(self, variable: Var) -> None:
        if not variable.displaced:
            variable.displaced = True
            if len(self.displaced) > 2 * len(self.store.owner):  # mostly freed variables, then
                owner = self.store.owner
                self.displaced = [each for each in self.displaced if owner[each.cell] is each]
            self.displaced.append(variable)

    def broken_rule(self, returning: bool = True) -> Rule | None:
        """A rule that the guesses break. It stays a suspect.

        Unless they are `returning` to their starts, guesses move only when they must.
        """
        self.follow(returning)
        kernel = self.kernel
        suspects = kernel.suspects
        while suspects.size:
            rule = kernel.book.rules[suspects.items[suspects.size - 1]]
            if rule.is_suspect:
                if is_broken(self.store, rule):
                    if not (returning and self._move_output(rule)):
                        return rule
                    self._update_outputs()
                    continue
                rule.is_suspect = False
            suspects.size -= 1
            kernel.clock.spend(1)
        return None


@final
class Detour:
    """Lets a question's searches start at its own solutions. The kernel may change meanwhile."""

    def __init__(self, guesses: Guesses) -> None:
        self.guesses = guesses
        self._had_starts = guesses.has_starts
        self._starts: dict[Var, tuple[i64, bool, bool]] = {}

    def start_here(self) -> None:
        """The guesses are a solution."""
        guesses = self.guesses
        for x in guesses.displaced:
            if x not in self._starts:
                self._starts[x] = x.start, x.has_start, x.is_unsettled
        guesses.take_as_start()

    def end(self) -> None:
        guesses = self.guesses
        for x, (start, has_start, is_unsettled) in self._starts.items():
            if guesses.store.owner[x.cell] is x:
                guesses.set_start(x, start)
                x.has_start, x.is_unsettled = has_start, is_unsettled
        guesses.has_starts = self._had_starts

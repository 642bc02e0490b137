"""Chooses the decisions that mend a broken rule and keep as much of the start as they can."""

from typing import final

from mypy_extensions import i64

from decorum.kernel.clause import Clause
from decorum.kernel.definitions import is_broken, is_total, variable_at, width
from decorum.kernel.kernel import Kernel
from decorum.kernel.rule import Constraint, Rule
from decorum.kernel.variable import HELPER, Var
from decorum.search.branching.brancher import Brancher
from decorum.search.learning.guesses import Guesses
from decorum.search.learning.min_conflicts import MinConflicts
from decorum.search.learning.parameters import FEW_VALUES, LARGEST_HELD, MOST_PUSHES, NARROW, WINDOW


@final
class Repair(Brancher):
    """Variables that can keep their start are decided first, so the others give way to them.

    Helper variables come last: their guesses may be stale, and must not move the user's variables.
    In and around a wide rule, `MinConflicts` is tried before any decision.
    """

    def __init__(self, kernel: Kernel, guesses: Guesses) -> None:
        self.kernel = kernel
        self.store = kernel.store
        self.guesses = guesses
        self.min_conflicts = MinConflicts(kernel, guesses)
        self.pushes: i64 = 0  # since the last backtrack
        self.halves = False  # approach a wide range's guess by halving, after it has failed
        # Where the scans for open variables have got to. A backtrack rewinds them.
        self.held_for: object = None  # a constraint, or one rule of a large one
        self.to_hold: list[Var] = []
        self.kept_until: i64 = 0
        self.broken: Rule | None = None
        self.broken_at: i64 = 0  # `guesses.moves` then
        self.scanned: Rule | None = None
        self.scanned_in: i64 = 0  # `store.rewinds` then
        self.fixed_until: i64 = 0
        self.fenced_until: i64 = 0
        self.fence: list[Var] = []

    def begin(self) -> None:
        self.halves = False
        self.min_conflicts.begin()

    def rewind(self) -> None:
        self.held_for = self.broken = self.scanned = None
        self.fenced_until = self.pushes = 0
        self.min_conflicts.rewind()
        self.fence.clear()

    def decide(self) -> bool:
        """Make one decision; False if none is needed, since the guesses are a solution."""
        # Moves need a limit: a gain may be tiny, and the outputs that follow a move may undo it.
        moves_left = len(self.store.owner)
        while True:
            rule = self._broken_rule()
            if rule is None:
                return False
            if moves_left > 0 and self.min_conflicts.is_for(rule):
                moves_left -= 1
                if self.min_conflicts.improve(rule):
                    continue
                if rule.is_wide and self._push():
                    return True
            mover = self._mover(rule)
            if mover is None:
                break
            moves_left -= 1
            if not self.guesses.least_conflict(mover) or moves_left < 0:
                self.decide_towards(mover, mover.guess, False)
                return True
        variable = self._keepable(rule)
        if variable is None:
            variable = self.open_in(rule)
            if self.guesses.has_starts and variable.slot != HELPER:
                variable = self._neighbour_to_hold() or variable
        self.decide_towards(variable, variable.guess, self.halves)
        return True

    def _broken_rule(self) -> Rule | None:
        """While no guess moves, the same rule stays broken, and a long one is not read again."""
        guesses = self.guesses
        guesses.follow()
        if self.broken is None or self.broken_at != guesses.moves:
            rule = guesses.broken_rule()
            self.broken = None if rule is None else self._cause_of(rule)
            self.broken_at = guesses.moves
        return self.broken

    def _cause_of(self, rule: Rule) -> Rule:
        """A total that cannot follow its inputs breaks other rules too; its own comes first."""
        if len(rule.scope) <= LARGEST_HELD:
            for variable in rule.scope:
                if variable.definitions and variable is not rule.output:
                    for each in variable.wide_rules:
                        cause = self.kernel.book.rules[each]
                        if cause.output is variable and is_broken(self.store, cause):
                            return cause
        return rule

    def _push(self) -> bool:
        """Decide the least harmful move for a wide rule, and leave what it breaks to be mended."""
        best = self.min_conflicts.best
        if best.size == 0 or self.halves or self.pushes >= MOST_PUSHES:
            return False
        self.pushes += 1
        variable = self.store.owner[best.items[0]]
        value = best.items[1]
        if variable.count:
            self.decide_towards(variable, value, False)
        elif value < variable.guess:
            self.kernel.decide(variable.view ^ 1, -value)
        else:
            self.kernel.decide(variable.view, value)
        return True

    def decide_towards(self, variable: Var, value: i64, halves: bool) -> None:
        """One step towards giving an open variable a value that it still has."""
        low = self.store.low(variable)
        high = self.store.high(variable)
        if variable.count:
            self.kernel.decide(variable.flag_view(variable.index_of(value)), 1)
        elif halves and (high >> 1) - (low >> 1) > NARROW // 2:
            middle = (low >> 1) + (high >> 1)
            if value <= middle:
                self.kernel.decide(variable.view ^ 1, -middle)
            else:
                self.kernel.decide(variable.view, middle + 1)
        elif value < high:
            self.kernel.decide(variable.view ^ 1, -value)
        else:
            self.kernel.decide(variable.view, value)

    def _mover(self, rule: Rule) -> Var | None:
        """In a rule on two variables, a small one that has lost its start and may pick freely."""
        if len(rule.scope) == 2 and rule.constraint.helpers is None and not self.halves:
            for variable in rule.scope:
                has_moved = variable.has_start and variable.guess != variable.start
                if has_moved and 1 < variable.size <= FEW_VALUES:
                    return variable
        return None

    def _can_keep(self, variable: Var) -> bool:
        is_kept = variable.has_start and variable.guess == variable.start
        is_open = is_kept and not self.store.is_fixed(variable)
        return is_open and not is_total(self.kernel.book, variable)

    def _keepable(self, rule: Rule) -> Var | None:
        """The next variable to hold for a broken rule. Of a large constraint, only near ones."""
        constraint = rule.constraint
        is_local = len(constraint.scope) > LARGEST_HELD >= width(rule)
        subject: object = rule if is_local else constraint
        if subject is not self.held_for:
            self.held_for = subject
            self.to_hold = self._inputs_near(rule) if is_local else constraint.scope
            self.kept_until = 0
        while self.kept_until < len(self.to_hold):
            variable = self.to_hold[self.kept_until]
            if self._can_keep(variable):
                return variable
            self.kept_until += 1
        return None

    def _inputs_near(self, rule: Rule) -> list[Var]:
        """The rule's variables, and then those that its helpers share a small rule with."""
        store = self.store
        near = list(dict.fromkeys([variable_at(store, rule, n) for n in range(width(rule))]))
        done = 0
        while done < len(near) < LARGEST_HELD:
            helper = near[done]
            done += 1
            if helper.slot == HELPER and not store.is_fixed(helper):
                for number in range(min(helper.degree(), LARGEST_HELD)):
                    other = self.kernel.book.rules[helper.rule_at(number)]
                    for place in range(width(other) if width(other) <= NARROW else i64(0)):
                        if variable_at(store, other, place) not in near:
                            near.append(variable_at(store, other, place))
        return near

    def _neighbour_to_hold(self) -> Var | None:
        """A neighbour to fix at its start, so that a variable that must move picks around it."""
        displaced = self.guesses.displaced
        while True:
            while self.fence:
                if self._can_keep(self.fence[-1]):
                    return self.fence[-1]
                self.fence.pop()
            if self.fenced_until >= len(displaced):
                return None
            variable = displaced[self.fenced_until]
            self.fenced_until += 1
            if variable.slot != HELPER and not self.store.is_fixed(variable):
                self._fence_in(variable)

    def _fence_in(self, variable: Var) -> None:
        last: Constraint | None = None
        for number in range(variable.degree()):
            constraint = self.kernel.book.rules[variable.rule_at(number)].constraint
            if constraint is not last and len(constraint.scope) <= NARROW:
                last = constraint
                self.fence.extend(constraint.scope)

    def open_in(self, rule: Rule) -> Var:
        """The open variable of a broken rule that has the best claim to be decided."""
        store = self.store
        best = store.constant
        if isinstance(rule, Clause):
            for place in range(0, len(rule.atoms), 2):
                if not store.is_false(rule.atoms[place], rule.atoms[place + 1]):
                    best = self._better(best, store.owner[rule.atoms[place] >> 1])
        elif not store.is_true(rule.guard_view, rule.guard_value):
            best = store.owner[rule.guard_view >> 1]
        else:
            scope = rule.scope
            first = self._first_open(rule) if len(scope) > WINDOW else i64(0)
            for place in range(first, len(scope)):
                if place > first + WINDOW and best is not store.constant:
                    break
                if not store.is_fixed(scope[place]):
                    best = self._better(best, scope[place])
        if best is store.constant:
            raise AssertionError(f"{type(rule).__name__} is broken, but did not propagate")
        return best

    def _first_open(self, rule: Rule) -> i64:
        scope = rule.scope
        if rule is not self.scanned or self.scanned_in != self.store.rewinds:
            self.scanned = rule
            self.scanned_in = self.store.rewinds
            self.fixed_until = 0
        while self.fixed_until < len(scope) and self.store.is_fixed(scope[self.fixed_until]):
            self.fixed_until += 1
        return self.fixed_until

    def _better(self, best: Var, rival: Var) -> Var:
        if rival.is_real:
            return best
        if best is self.store.constant:
            return rival
        if self._comes_last(best) != self._comes_last(rival):
            return rival if self._comes_last(best) else best
        return rival if 0 < rival.size < best.size else best

    def _comes_last(self, variable: Var) -> bool:
        return variable.slot == HELPER or is_total(self.kernel.book, variable)

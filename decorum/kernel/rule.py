"""Constraints as the kernel sees them, and the rules that they are made of."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from mypy_extensions import i64, mypyc_attr

from decorum.kernel.linearisation import Rows
from decorum.kernel.running_sum import RunningSum
from decorum.kernel.stack import Stack
from decorum.kernel.store import NO_ENTRY, Store
from decorum.kernel.variable import ON_CHANGE, Var

DETACHED: Final = -1


@final
class Constraint:
    """The unit of adding, removing and blame: some rules, and the helper variables they share."""

    def __init__(self, label: object = None) -> None:
        self.label = label  # the model's handle, if it is the user's
        self._rules: list[Rule] | None = []
        self._only_rule: Rule | None = None  # stands for that list, once packed
        self.scope: list[Var] = []  # the user's variables
        self.helpers: list[Var] | None = None
        self.basis: list[Constraint] | None = None  # the explanation that it was added with
        self.derived: dict[Constraint, None] | None = None  # those that have it in their basis
        self.is_live = False
        self.on_withdrawn: Callable[[], None] | None = None  # called once it has gone
        self.serial: i64 = 0  # the order of adding
        self.weight = 1.0  # contention
        # A choice says one thing about one variable. Nogoods keep it as a literal, and outlive it.
        self.is_choice = False
        # It at most defines its helpers, so a proof about other variables holds without it.
        self.is_bookkeeping = False
        self.supports_nogoods = False  # some nogood may name it
        self.pool_epoch: i64 = 0  # see `Nogoods`
        self.stamp: i64 = 0  # scratch, for unions

    @property
    def rules(self) -> list[Rule]:
        if self._rules is None:
            assert self._only_rule is not None
            self._rules, self._only_rule = [self._only_rule], None
        return self._rules

    @rules.setter
    def rules(self, rules: list[Rule]) -> None:
        self._rules, self._only_rule = rules, None

    def pack(self) -> None:
        """Most constraints have one rule. Each list less is work less for Python's collector."""
        rules = self.rules
        if len(rules) == 1:
            self._rules, self._only_rule = None, rules[0]


# The owner of learned clauses and of the rules that carve out a declared domain. Never blamed.
NOBODY: Final = Constraint()


@mypyc_attr(allow_interpreted_subclasses=True)
class Rule:
    """A clause or a propagator.

    A propagator must be *monotone* (narrower domains never give fewer reductions), must fail when
    all of its variables are fixed to values that break it, and must keep no state that a removal
    or a backtrack could outdate. It need not reach its own fixpoint: its reductions wake it again.

    It binds only where its guard is true. While the guard is open the rule runs on trial, and a
    failure makes the guard false. The kernel cites the guard.
    """

    def __init__(self, scope: list[Var]) -> None:
        self.scope = scope
        self.id: i64 = DETACHED
        self.constraint = NOBODY
        self.newest_entry: i64 = NO_ENTRY  # of its reductions that `Dependencies` has taken in
        self.guard_view: i64 = 0
        self.guard_value: i64 = 0
        self.is_cheap = False  # runs at each event, through `react`, and is not queued
        self.waits_for_a_value = False  # it has two variables, and is idle while both are open
        self.is_queued = False
        self.is_suspect = False  # listed as perhaps not holding at the guesses
        self.is_outdated = False  # listed as having an output that may not follow its inputs
        self.is_implied = False  # by other rules, so the guesses need not be tested against it
        # A wide rule keeps track of the guesses, and supplies `violation` and `propose`.
        self.is_wide = False
        self.running: RunningSum | None = None  # of a wide rule; the store keeps it up to date
        self.output: Var | None = None  # a variable that it defines, and whose guess gives way

    def events(self, place: i64) -> i64:
        """What to wait for on `scope[place]`. It must never change."""
        return ON_CHANGE

    def propagate(self, store: Store) -> bool:
        """Filter through the store; False on a contradiction."""
        raise NotImplementedError

    def react(self, store: Store, changed: Var) -> bool:
        """Filter, given that only `changed` (which may be the guard's variable) needs a look."""
        return self.propagate(store)

    def explain(self, store: Store, view: i64, value: i64, hint: i64, time: i64) -> None:
        """Cite atoms, true before `time`, that with this rule imply `view >= value`.

        The atom may be weaker than the reduction that was made. It is FALSE for `Store.fail`.
        """
        raise NotImplementedError

    def holds(self, store: Store) -> bool:
        """Whether the guesses of the scope satisfy the rule, guard aside."""
        raise NotImplementedError

    def linearise(self, rows: Rows) -> None:
        """Add linear rows that the rule implies, if it has useful ones."""

    def output_value(self, store: Store, output: Var) -> i64:
        """The guess for the output that would make the rule hold; if none is known, its own."""
        return output.guess

    def violation(self, store: Store) -> float:
        """About how many variables of a wide rule must move for it to hold; 0 where it holds.

        Unlike `holds`, it sees only the guesses that were set by `Rulebook.set_guess`.
        """
        raise NotImplementedError

    def propose(self, store: Store, moves: Stack) -> None:
        """Push pairs of a view and a guess for it that would lessen a wide rule's violation.

        Each call gives a few, and the next call others.
        """

    def read_guesses(self, store: Store) -> None:
        """A wide rule without a running sum is being attached."""

    def note_guess(self, variable: Var, old: i64) -> None:
        """A guess in the scope of a wide rule without a running sum has changed."""

    def translates(self, view: i64, source: i64, hint: i64) -> bool:
        """Whether raising the premise on `source` would raise the reduced `view` by as much."""
        return False

    def holes(self, store: Store, variable: Var) -> list[tuple[int, int]]:
        """Ranges of values of an unlisted variable that the rule now forbids."""
        return []

    def twin(self, variable: Var) -> tuple[Var, int] | None:
        """`(other, offset)` if the rule says `variable == other + offset`, so holes carry over."""
        return None


class Derived(Rule):
    """A rule that a search infers from others. It is made under a decision, and goes with it.

    A nogood that uses it rests on its `support` instead.
    """

    def __init__(self, scope: list[Var], support: list[Constraint]) -> None:
        super().__init__(scope)
        self.support = support
        self.level: i64 = 0

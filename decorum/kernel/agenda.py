"""The propagation loop, and the work that it has still to do."""

from collections.abc import Callable
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from decorum.errors import ModelError
from decorum.kernel.channel import channel, channel_afresh
from decorum.kernel.clause import Clause
from decorum.kernel.clock import Clock
from decorum.kernel.cycles import refute_cycle
from decorum.kernel.filtering import MAC, SKIP, TEST, Filtering
from decorum.kernel.rule import Derived, Rule
from decorum.kernel.rulebook import Rulebook
from decorum.kernel.stack import Queue, Stack
from decorum.kernel.store import CHANNEL, Store
from decorum.kernel.variable import ON_BOUNDS, ON_CHANGE, ON_HIGH, ON_LOW, Var

_LOOKAHEAD: Final = 32  # in the queue of variables
_FIRST_CYCLE_CHECK: Final = 6  # wakes of one variable in one propagation
_CREEPING: Final = 700  # wakes, after which the linear rules concerned are solved together
_DAMPED: Final = 40  # wakes, after which a damped propagation passes on no more changes

# Limits on one propagation: the wakes of a variable (plus one for each cell), and the entries.
MOST_WAKES: Final = 250_000
MOST_ENTRIES: Final = 16_000_000


class Creep(ModelError):
    """Bounds move in small steps over a wide range, and no cycle of differences is to blame."""


@final
class Agenda:
    """Work stays here until it is done, so a contradiction or an interruption loses none."""

    def __init__(self, store: Store, book: Rulebook, clock: Clock) -> None:
        self.store = store
        self.book = book
        self.clock = clock
        self.filtering = Filtering(store)
        self.head: i64 = 0  # the first entry not yet followed up
        self.unsynced = Stack()  # cells of listed variables that were restored
        self.woken = Queue()  # cells of variables with events
        self.queued = Queue()  # rule ids
        self.round: i64 = 0
        self.creeping: Var | None = None
        # Given the first entry of a propagation that creeps; False if it met a contradiction.
        self.shortcut: Callable[[int], bool] | None = None
        self.is_damped = False  # the shortcut chose to end this propagation short of its fixpoint
        self.derived: list[Derived] = []  # by rising level

    def schedule(self, rule: Rule) -> None:
        if not rule.is_queued:
            rule.is_queued = True
            self.queued.push(rule.id)

    def derive(self, rule: Derived) -> None:
        """Add a rule until the last decision is undone. Requires that there is one."""
        rule.level = self.store.level
        self.book.attach(rule)
        self.derived.append(rule)
        self.schedule(rule)

    def drop_stale_work(self) -> None:
        """Work piles up while a contradiction stands; keep each piece once."""
        if self.queued.size > 2 * len(self.book.rules):
            self.queued = Queue()
            for rule in self.book.rules:
                if rule.is_queued:
                    self.queued.push(rule.id)
        if self.unsynced.size > 2 * len(self.store.owner):
            cells = dict.fromkeys(self.unsynced.copy())
            self.unsynced = Stack()
            for cell in cells:
                self.unsynced.push(cell)

    def restored(self, view: i64) -> None:
        """Schedule all that could reduce `view` again, now that its bound has weakened."""
        if self.filtering.level != MAC:
            self.filtering.restored.add(view)
        for clause in self.book.watches.watching(view):
            self.schedule(self.book.rules[clause])

    def reconsider(self, variable: Var) -> None:
        """Schedule the variable's channel, and all of its propagators that may have work."""
        bound = self.store.bound
        is_open = not self.store.is_fixed(variable)
        if variable.count:
            self.unsynced.push(variable.cell)
        for rule in variable.propagators:
            pair = self.book.pairs[rule]
            other = pair ^ variable.view
            if not (pair != 0 and is_open and bound[other] != -bound[other ^ 1]):
                self.schedule(self.book.rules[rule])

    def is_idle(self) -> bool:
        waiting = self.unsynced.size + self.woken.size + self.queued.size
        return waiting == 0 and self.head == self.store.top

    def clear(self) -> None:
        """Forget all work, on a return to an earlier fixpoint."""
        self.head = self.store.top
        while self.woken.size:
            self.store.owner[self.woken.pop()].events = 0
        while self.queued.size:
            self.book.rules[self.queued.pop()].is_queued = False
        while self.derived and self.derived[-1].level > self.store.level:
            self.book.detach(self.derived.pop())

    def run(self) -> bool:
        """Propagate to the fixpoint; False on a contradiction, which the store then describes."""
        store = self.store
        book = self.book
        book.accomplices.size = store.premises.size = 0
        self.round += 1
        self.is_damped = False
        since = store.top
        self.filtering.since = self.head
        cycle_check: i64 = _FIRST_CYCLE_CHECK
        while self.unsynced.size:
            variable = store.owner[self.unsynced.items[self.unsynced.size - 1]]
            if variable.count and not channel_afresh(store, variable):
                return False
            self.unsynced.size -= 1
        while self._drain():
            self.clock.spend(1)
            if self.woken.size:
                self._put_smallest_first()
                variable = store.owner[self.woken.pop()]
                events = variable.events
                variable.events = 0
                if variable.wake_round != self.round:
                    variable.wake_round = self.round
                    variable.wakes = 0
                variable.wakes += 1
                if not self._notify(variable, events):
                    self._wake(variable, events)
                    return False
                if variable.wakes >= cycle_check and events & ON_BOUNDS and variable.count == 0:
                    cycle_check *= 2
                    if self._ends_creep(variable, since):
                        return False
                if store.top - since > MOST_ENTRIES:
                    self._give_up(variable)
            elif self.queued.size:
                rule = book.rules[self.queued.pop()]
                if rule.is_queued:  # not a stale id
                    rule.is_queued = False
                    if not self._run_queued(rule):
                        self.schedule(rule)
                        return False
            else:
                if self.filtering.level != MAC:
                    self.filtering.restored.clear()
                return True
        return False

    def _put_smallest_first(self) -> None:
        """Among listed variables, the one with the fewest values prunes most and fails soonest."""
        owner = self.store.owner
        ring = self.woken.ring
        best = front = self.woken.front
        fewest = owner[ring[front]].size
        if fewest > 1:
            for offset in range(1, min(self.woken.size, _LOOKAHEAD)):
                place = (front + offset) & (len(ring) - 1)
                if 0 < owner[ring[place]].size < fewest:
                    best = place
                    fewest = owner[ring[place]].size
            ring[front], ring[best] = ring[best], ring[front]

    def _drain(self) -> bool:
        """Follow up new entries with the clauses and the channel, and note their events."""
        store = self.store
        while self.head < store.top:
            view = store.entry_view[self.head]
            if view != 0:
                watches = self.book.watches
                words = watches.lists[view][0]
                if words > 1:
                    self.clock.work += words >> 3
                    if not watches.visit(view, self.book.rules):
                        return False
                variable = store.owner[view >> 1]
                own = store.entry_cause[self.head] == CHANNEL
                if variable.count and not own and not channel(store, variable, view):
                    return False
                if len(variable.propagators):
                    if view >> 1 != variable.cell:
                        self._wake(variable, ON_CHANGE)
                    else:
                        self._wake(variable, ON_CHANGE | (ON_HIGH if view & 1 else ON_LOW))
            self.head += 1
            self.clock.work += 1
        return True

    def _wake(self, variable: Var, events: i64) -> None:
        if variable.events == 0:
            self.woken.push(variable.cell)
        variable.events |= events

    def _notify(self, variable: Var, events: i64) -> bool:
        if events == 0:  # the variable was freed while it waited
            return True
        if self.filtering.level != MAC:
            return self._notify_weakly(variable)
        if self.is_damped and variable.wakes > _DAMPED and not self.store.is_fixed(variable):
            return self._test_rules(variable)
        fixed = variable.count == 0 or self.store.is_fixed(variable)
        if fixed and not self._notify_each(variable.on_fixed, variable):
            return False
        if events & ON_LOW and not self._notify_each(variable.on_low, variable):
            return False
        if events & ON_HIGH and not self._notify_each(variable.on_high, variable):
            return False
        return self._notify_each(variable.on_change, variable)

    def _notify_each(self, ids: vec[i64], variable: Var) -> bool:
        store = self.store
        rules = self.book.rules
        self.clock.work += len(ids)
        self.filtering.checks += len(ids)
        for rule_id in ids:
            rule = rules[rule_id]
            if not rule.is_cheap:
                self.schedule(rule)
            elif rule.guard_view == 0:
                store.cause = rule_id
                if not rule.react(store, variable):
                    return False
                if self.head < store.top and not self._drain():
                    return False
            elif not self._run_guarded(rule) or not self._drain():
                return False
        return True

    def _test_rules(self, variable: Var) -> bool:
        """Let the rules that bind the variable fail, but not reduce anything."""
        store = self.store
        for rule_id in variable.propagators:
            rule = self.book.rules[rule_id]
            if store.is_true(rule.guard_view, rule.guard_value):
                store.cause = rule_id
                store.on_trial = True
                succeeded = rule.propagate(store)
                store.on_trial = False
                if not succeeded:
                    return False
            elif not self._run_guarded(rule):
                return False
        return True

    def _notify_weakly(self, variable: Var) -> bool:
        rules = self.book.rules
        for rule_id in self.filtering.due(variable, rules):
            if not self._run_weakly(rules[rule_id], variable) or not self._drain():
                return False
        return True

    def _run_weakly(self, rule: Rule, changed: Var) -> bool:
        store = self.store
        duty = self.filtering.admit(rule, changed)
        effort = store.effort
        succeeded = True
        store.cause = rule.id
        if duty == TEST:
            store.on_trial = True
            succeeded = rule.propagate(store)
            store.on_trial = False
        elif duty != SKIP:
            reacts = rule.is_cheap and rule.guard_view == 0 and changed is not store.constant
            succeeded = rule.react(store, changed) if reacts else self._run_guarded(rule)
        self.clock.work += len(rule.scope) + ((store.effort - effort) >> 3)
        return succeeded

    def _run_queued(self, rule: Rule) -> bool:
        if isinstance(rule, Clause):
            return self.book.watches.revisit(rule)
        if self.filtering.level != MAC:
            return self._run_weakly(rule, self.store.constant)
        effort = self.store.effort
        succeeded = self._run_guarded(rule)
        read = len(rule.scope) if rule.running is None else i64(1)
        self.clock.work += read + ((self.store.effort - effort) >> 3)
        return succeeded

    def _run_guarded(self, rule: Rule) -> bool:
        store = self.store
        if store.is_false(rule.guard_view, rule.guard_value):
            return True
        store.cause = rule.id
        if store.is_true(rule.guard_view, rule.guard_value):
            return rule.propagate(store)
        store.on_trial = True
        if not rule.propagate(store):
            hint = store.failed_hint
            if store.failed_view != 0:
                self.book.explain_failure()
                hint = store.because()
            store.record(rule.guard_view ^ 1, 1 - rule.guard_value, rule.id, hint)
        store.on_trial = False
        return True

    def _ends_creep(self, variable: Var, since: i64) -> bool:
        store = self.store
        for view in range(variable.view, variable.view + 2):
            if not variable.is_real and refute_cycle(self.book, store.newest[view], since):
                return True
        shortcut = None if variable.is_real or variable.wakes < _CREEPING else self.shortcut
        if shortcut is not None and not shortcut(since):
            return True
        if variable.wakes > MOST_WAKES + len(store.owner):
            self._give_up(variable)
        return False

    def _give_up(self, variable: Var) -> None:
        self.creeping = variable
        raise Creep("bounds creep in small steps over a wide range")

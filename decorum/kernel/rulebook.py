"""The attached rules by id, what wakes them, and the premises of what they did."""

from typing import final

from librt.vecs import append, vec
from mypy_extensions import i64

from decorum.kernel.channel import explain_channel
from decorum.kernel.clause import Clause, Watches
from decorum.kernel.rule import DETACHED, Rule
from decorum.kernel.stack import Stack, without
from decorum.kernel.store import CHANNEL, DECISION, Store
from decorum.kernel.variable import ON_CHANGE, ON_FIXED, ON_HIGH, ON_LOW, Var


@final
class Rulebook:
    def __init__(self, store: Store) -> None:
        self.store = store
        self.watches = Watches(store)
        self.rules = vec[Rule]()
        # By id: for a rule that `waits_for_a_value`, the xor of its two views; else 0.
        self.pairs = vec[i64]()
        self.vacant = Rule([])  # stands at each free id
        self.free_ids = Stack()
        self.accomplices = Stack()  # further causes of the current failure, where it is a cycle

    def attach(self, rule: Rule) -> None:
        if self.free_ids.size:
            rule.id = self.free_ids.pop()
            self.rules[rule.id] = rule
        else:
            rule.id = len(self.rules)
            self.rules = append(self.rules, rule)
            self.pairs = append(self.pairs, 0)
        is_pair = rule.waits_for_a_value and rule.guard_view == 0
        self.pairs[rule.id] = rule.scope[0].view ^ rule.scope[1].view if is_pair else i64(0)
        if isinstance(rule, Clause):
            self.watches.attach(rule)
        self.link(rule, True)
        self._track(rule, True)

    def detach(self, rule: Rule) -> None:
        if isinstance(rule, Clause):
            self.watches.detach(rule)
        self.link(rule, False)
        self._track(rule, False)
        self._release(rule)

    def _track(self, rule: Rule, present: bool) -> None:
        """Start or stop keeping what a definition or a wide rule needs."""
        if rule.output is not None:
            rule.output.definitions += 1 if present else -1
        if rule.is_wide or rule.running is not None:
            for variable in rule.scope:
                variable.wide_rules = _edited(variable.wide_rules, rule.id, present)
            if rule.running is None:
                if present:
                    rule.read_guesses(self.store)
                return
            if rule.guard_view != 0:
                variable = self.store.owner[rule.guard_view >> 1]
                variable.wide_rules = _edited(variable.wide_rules, rule.id, present)
            if present:
                self.store.attach_sum(rule.running)
            else:
                self.store.detach_sum(rule.running)

    def set_guess(self, variable: Var, value: i64) -> None:
        """Change a guess, and what the wide rules keep of it."""
        old = variable.guess
        variable.guess = value
        if len(variable.wide_rules) and value != old:
            self.store.note_guess(variable, old)
            for rule in variable.wide_rules:
                if self.rules[rule].running is None:
                    self.rules[rule].note_guess(variable, old)

    def detach_learned(self, clauses: list[Clause]) -> None:
        """Like `detach` on each, in one pass over the watch lists concerned."""
        views: dict[int, None] = {}
        for clause in clauses:
            views[clause.atoms[0] ^ 1] = views[clause.atoms[2] ^ 1] = None
            self.link(clause, False)
            self._release(clause)
        for view in views:
            self.watches.drop_detached(view, self.rules)

    def _release(self, rule: Rule) -> None:
        self.rules[rule.id] = self.vacant
        self.free_ids.push(rule.id)
        rule.id = DETACHED
        rule.is_queued = rule.is_suspect = rule.is_outdated = False

    def link(self, rule: Rule, present: bool) -> None:
        """Enter the rule in its variables' lists, or take it out of them."""
        if isinstance(rule, Clause):
            change = i64(1) if present else i64(-1)
            for place in range(0, len(rule.atoms), 2):
                if rule.atoms[place] != 0:
                    variable = self.store.owner[rule.atoms[place] >> 1]
                    if rule.is_learned:
                        variable.atoms_in_nogoods += change
                    else:
                        variable.clauses = _edited(variable.clauses, rule.id, present)
            return
        for place in range(len(rule.scope)):
            _subscribe(rule.scope[place], rule.events(place), rule.id, present)
        if rule.guard_view != 0:
            variable = self.store.owner[rule.guard_view >> 1]
            events: i64 = ON_HIGH if rule.guard_view & 1 else ON_LOW
            if variable.cell != rule.guard_view >> 1:
                events = ON_CHANGE if rule.guard_view & 1 else ON_FIXED
            _subscribe(variable, events, rule.id, present)

    def explain_entry(self, entry: i64, value: i64) -> None:
        """Put in `store.premises` why the entry's view reached `value`, which it may exceed."""
        store = self.store
        store.premises.size = 0
        view = store.entry_view[entry]
        cause = store.entry_cause[entry]
        hint = store.entry_hint[entry]
        if cause >= 0:
            rule = self.rules[cause]
            if view == rule.guard_view ^ 1 and store.entry_value[entry] > -rule.guard_value:
                self._explain(0, 1, cause, hint, entry)  # it failed on trial
                return
        self._explain(view, value, cause, hint, entry)
        self._cite_guard(cause)

    def explain_failure(self) -> None:
        """Put in `store.premises` true atoms that the failed rule forbids together."""
        store = self.store
        view = store.failed_view
        value = store.failed_value
        store.premises.size = 0
        self._explain(view, value, store.failed_cause, store.failed_hint, store.top)
        if view != 0:
            store.cite(view ^ 1, 1 - value)
        if not store.on_trial:
            self._cite_guard(store.failed_cause)

    def _explain(self, view: i64, value: i64, cause: i64, hint: i64, time: i64) -> None:
        if hint < 0:
            self.store.cite_sealed(hint)
        elif cause == CHANNEL:
            explain_channel(self.store, view, value, hint, time)
        elif cause != DECISION:
            self.rules[cause].explain(self.store, view, value, hint, time)

    def _cite_guard(self, cause: i64) -> None:
        if cause >= 0 and self.rules[cause].guard_view != 0:
            self.store.cite(self.rules[cause].guard_view, self.rules[cause].guard_value)


def _subscribe(variable: Var, events: i64, rule: i64, present: bool) -> None:
    variable.propagators = _edited(variable.propagators, rule, present)
    if events & ON_CHANGE:
        variable.on_change = _edited(variable.on_change, rule, present)
        return
    if events & ON_LOW:
        variable.on_low = _edited(variable.on_low, rule, present)
    if events & ON_HIGH:
        variable.on_high = _edited(variable.on_high, rule, present)
    if events & ON_FIXED:
        variable.on_fixed = _edited(variable.on_fixed, rule, present)


def _edited(rules: vec[i64], rule: i64, present: bool) -> vec[i64]:
    return append(rules, rule) if present else without(rules, rule)

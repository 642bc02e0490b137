"""Turns a failure into a nogood: resolution back to the first unique implication point."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from decorum.kernel.clause import Clause
from decorum.kernel.kernel import Kernel
from decorum.kernel.nogoods import Support
from decorum.kernel.rule import Constraint
from decorum.kernel.stack import Stack, grown
from decorum.kernel.store import DECISION, NO_ENTRY
from decorum.search.learning.parameters import MINIMISING_DEPTH

# The marks of trail entries.
_UNSEEN: Final = 0
_NEEDED: Final = 1  # the nogood needs the entry's view at `needed[entry]`
_IMPLIED: Final = 2  # by the nogood's other atoms
_ESSENTIAL: Final = 3  # known not to be

_STEPS_PER_LOOK: Final = 2048  # at the clock


@final
class Analysis:
    def __init__(self, kernel: Kernel) -> None:
        self.kernel = kernel
        self.store = kernel.store
        self.book = kernel.book
        self.support = Support(kernel.nogoods)
        self.mark = vec[i64]()  # by entry
        self.needed = vec[i64]()  # by entry
        self.marked = Stack()  # entries; the first `involved` of them took part in the failure
        self.involved: i64 = 0
        self.earlier = Stack()  # the needed entries of lower levels
        self.rules = Stack()  # ids of the rules resolved on
        self.pending = Stack()  # premises, during the recursion
        self.level_stamps = vec[i64]()
        self.view_stamps = vec[i64]()
        self.stamp: i64 = 0  # counts the failures analysed
        self.open: i64 = 0  # needed entries of the failure's level
        self.backjump: i64 = 0  # the level at which the last nogood asserts its first atom

    def learn(self) -> Clause:
        """The nogood of the current failure. `marked` stays readable until the next call."""
        store = self.store
        self._begin()
        for rule in self.kernel.blame.failed_rules():
            self.rules.push(rule.id)
        self.book.explain_failure()
        level: i64 = 0
        for place in range(0, store.premises.size, 2):
            entry = store.entry_for(store.premises.items[place], store.premises.items[place + 1])
            if entry != NO_ENTRY:
                level = max(level, store.entry_level[entry])
        self._need_premises(level)
        entry = store.top if level == store.level else self.kernel.level_tops.items[level]
        resolved: i64 = 0
        while self.open > 0:
            entry -= 1
            if self.mark[entry] == _NEEDED:
                self.open -= 1
                if self.open > 0:
                    resolved += 1
                    if resolved % _STEPS_PER_LOOK == 0:  # `_begin` clears what a stop leaves
                        self.kernel.clock.look()
                    self._explain(entry, self.needed[entry])
                    self._need_premises(level)
        self.involved = self.marked.size
        return self._nogood(entry if level > 0 else NO_ENTRY)

    def decisions_behind(self, view: i64, value: i64) -> list[int]:
        """The levels whose decisions made a true atom true."""
        store = self.store
        self._begin()
        store.premises.size = 0
        store.cite(view, value)
        return self._decisions_behind_premises()

    def decisions_behind_failure(self) -> list[int]:
        """The levels whose decisions led to the current failure."""
        self._begin()
        for rule in self.kernel.blame.failed_rules():
            self.rules.push(rule.id)
        self.book.explain_failure()
        return self._decisions_behind_premises()

    def grounds(self) -> list[Constraint]:
        """The constraints by which the decisions just given had their effect."""
        rules = [self.book.rules[rule] for rule in self.rules.copy()]
        level = self.store.entry_level
        entries = [int(entry) for entry in self.marked.copy() if level[entry] == 0]
        return self.kernel.blame.grounds(rules, entries)

    def _decisions_behind_premises(self) -> list[int]:
        store = self.store
        self._need_premises(0)
        levels: list[int] = []
        while self.earlier.size:
            entry = self.earlier.pop()
            if store.entry_cause[entry] == DECISION:
                levels.append(store.entry_level[entry])
            else:
                self._explain(entry, store.entry_value[entry])
                self._need_premises(0)
        levels.sort()
        return levels

    def _begin(self) -> None:
        store = self.store
        while self.marked.size:
            self.mark[self.marked.pop()] = _UNSEEN
        self.mark = grown(self.mark, store.top, _UNSEEN)
        self.needed = grown(self.needed, store.top, 0)
        self.level_stamps = grown(self.level_stamps, store.level + 1, 0)
        self.view_stamps = grown(self.view_stamps, len(store.bound), 0)
        self.stamp += 1
        self.earlier.size = self.rules.size = self.open = 0

    def _explain(self, entry: i64, value: i64) -> None:
        self.book.explain_entry(entry, value)
        if self.store.entry_cause[entry] >= 0:
            self.rules.push(self.store.entry_cause[entry])

    def _need_premises(self, level: i64) -> None:
        store = self.store
        atoms = store.premises.items
        for place in range(0, store.premises.size, 2):
            value = atoms[place + 1]
            entry = store.entry_for(atoms[place], value)
            if entry == NO_ENTRY:
                continue
            if self.mark[entry] != _UNSEEN:
                self.needed[entry] = max(self.needed[entry], value)
                continue
            self._set_mark(entry, _NEEDED)
            self.needed[entry] = value
            if store.entry_level[entry] == 0:
                continue
            if store.entry_level[entry] == level:
                self.open += 1
            else:
                self.earlier.push(entry)
                self.level_stamps[store.entry_level[entry]] = self.stamp

    def _set_mark(self, entry: i64, mark: i64) -> None:
        self.mark[entry] = mark
        self.marked.push(entry)

    def _nogood(self, asserted: i64) -> Clause:
        store = self.store
        kept = Stack()
        for number in range(self.earlier.size):
            entry = self.earlier.items[number]
            if not self._is_outdone(entry, asserted) and not self._is_redundant(entry):
                kept.push(entry)
                if store.entry_level[entry] > store.entry_level[kept.items[0]]:
                    kept.items[kept.size - 1] = kept.items[0]
                    kept.items[0] = entry
        self.backjump = store.entry_level[kept.items[0]] if kept.size else 0

        atoms = self.pending
        atoms.size = 0
        if asserted != NO_ENTRY:
            self._negate_into(atoms, store.entry_view[asserted], self.needed[asserted])
        levels: i64 = 1
        for number in range(kept.size):
            entry = kept.items[number]
            self._negate_into(atoms, store.entry_view[entry], self.needed[entry])
            if self.level_stamps[store.entry_level[entry]] == self.stamp:
                self.level_stamps[store.entry_level[entry]] = 0
                levels += 1
        self._gather_support()
        choices = self.support.choices
        for place in range(0, choices.size, 2):
            if self.view_stamps[choices.items[place]] != self.stamp:  # else a stronger one is there
                self._negate_into(atoms, choices.items[place], choices.items[place + 1])

        nogood = Clause(atoms.copy())
        nogood.support = self.support.named()
        nogood.is_pooled = self.support.is_pooled
        nogood.levels = levels
        nogood.last_used = self.stamp
        return nogood

    def _negate_into(self, atoms: Stack, view: i64, value: i64) -> None:
        self.view_stamps[view] = self.stamp
        atoms.push_pair(view ^ 1, 1 - value)

    def _is_outdone(self, entry: i64, asserted: i64) -> bool:
        """Whether the nogood holds a stronger atom on the same view."""
        store = self.store
        later = store.newest[store.entry_view[entry]]
        while later > entry:
            lower = store.entry_level[later] < store.entry_level[asserted]
            if later == asserted or (lower and self.mark[later] == _NEEDED):
                return True
            later = store.entry_previous[later]
        return False

    def _is_redundant(self, entry: i64) -> bool:
        # An atom that stands in for a weaker one must stay: its own proof may use that one.
        store = self.store
        weaker = store.entry_previous[entry]
        while weaker != NO_ENTRY and store.entry_level[weaker] > 0:
            if self.mark[weaker] == _NEEDED:
                return False
            weaker = store.entry_previous[weaker]
        marked = self.marked.size
        rules = self.rules.size
        self.pending.size = 0
        if self._is_implied(entry, self.needed[entry], MINIMISING_DEPTH):
            return True
        # Take back what the attempt would have added to the support, but keep its dead ends.
        self.rules.size = rules
        for number in range(marked, self.marked.size):
            if self.mark[self.marked.items[number]] == _IMPLIED:
                self.mark[self.marked.items[number]] = _UNSEEN
        return False

    def _is_implied(self, entry: i64, value: i64, depth: i64) -> bool:
        store = self.store
        if depth == 0 or store.entry_cause[entry] == DECISION:
            return False
        self._explain(entry, value)
        start = self.pending.size
        for place in range(0, store.premises.size, 2):
            needed = store.premises.items[place + 1]
            premise = store.entry_for(store.premises.items[place], needed)
            if premise == NO_ENTRY or self.mark[premise] == _IMPLIED:
                continue
            level = store.entry_level[premise]
            if self.mark[premise] == _NEEDED and (level == 0 or self.needed[premise] >= needed):
                continue
            if level == 0:
                self._set_mark(premise, _IMPLIED)
            elif self.mark[premise] != _UNSEEN or self.level_stamps[level] != self.stamp:
                return False
            else:
                self.pending.push(premise)
        while self.pending.size > start:
            premise = self.pending.pop()
            if self.mark[premise] != _IMPLIED:
                if not self._is_implied(premise, store.entry_value[premise], depth - 1):
                    self._set_mark(premise, _ESSENTIAL)
                    return False
                self._set_mark(premise, _IMPLIED)
        return True

    def _gather_support(self) -> None:
        store = self.store
        support = self.support
        support.reset()
        for number in range(self.rules.size):
            rule = self.book.rules[self.rules.items[number]]
            support.add_rule(rule)
            if isinstance(rule, Clause):
                rule.last_used = self.stamp
        for number in range(self.marked.size):
            entry = self.marked.items[number]
            if store.entry_level[entry] == 0 and self.mark[entry] != _UNSEEN:
                support.add_justified(self.kernel.justifier.justified(entry))

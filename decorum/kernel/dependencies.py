"""What rests on what, among the reductions made with no decision.

Propagation records only causes. The graph is built when first needed, and each entry is explained
once, always before anything older is taken out, so its history is still whole.

The reasons of a rule with a running sum are as long as the sum, so removal never asks for them.
Such a *summed* entry goes with any older entry on the rule's variables, and propagation makes it
again if it still follows. While it lives, then, its history is whole too.
"""

from heapq import heappop, heappush
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from decorum.kernel.rulebook import Rulebook
from decorum.kernel.stack import Stack, filled, grown
from decorum.kernel.store import NO_ENTRY, Store

# An edge is three words, of which the premise is first. Those that lead to one entry lie together.
_DEPENDENT: Final = 1
_EARLIER: Final = 2  # the edge before it from the same premise
_EDGE: Final = 3
_NONE: Final = -1


@final
class Dependencies:
    """The nodes are entries of the trail at level 0. They keep their places until `compact`."""

    def __init__(self, store: Store, book: Rulebook) -> None:
        self.store = store
        self.book = book
        self.known: i64 = 0  # the entries below are in the graph
        self.unexplained = Stack()  # oldest first; may hold some explained since
        self.edges = Stack()
        # By entry.
        self.same_cause = vec[i64]()  # the one before it from the same rule
        self.first_in = vec[i64]()  # _NONE until explained
        self.end_in = vec[i64]()
        self.last_out = vec[i64]()
        self.stamps = vec[i64]()  # scratch, for unions
        self.stamp: i64 = 0
        self.reach = vec[i64]()  # scratch, at a view's newest entry: its oldest being taken out

    def _know(self, end: i64) -> None:
        """Take in the entries below `end`."""
        if end <= self.known:
            return
        if end > len(self.first_in):
            self.same_cause = grown(self.same_cause, end, NO_ENTRY)
            self.first_in = grown(self.first_in, end, _NONE)
            self.end_in = grown(self.end_in, end, _NONE)
            self.last_out = grown(self.last_out, end, _NONE)
            self.stamps = grown(self.stamps, end, 0)
        for entry in range(self.known, end):
            self.first_in[entry] = _NONE
            if not self._is_summed(entry):
                self.unexplained.push(entry)
            self._index(entry)
        self.known = end

    def _is_summed(self, entry: i64) -> bool:
        cause = self.store.entry_cause[entry]
        is_hinted = cause >= 0 and self.store.entry_hint[entry] >= 0
        return is_hinted and self.book.rules[cause].running is not None

    def _index(self, entry: i64) -> None:
        self.last_out[entry] = _NONE
        cause = self.store.entry_cause[entry]
        if cause >= 0:
            rule = self.book.rules[cause]
            self.same_cause[entry] = rule.newest_entry
            rule.newest_entry = entry

    def is_explained(self, entry: i64) -> bool:
        return entry < self.known and self.first_in[entry] != _NONE

    def cited(self) -> list[int]:
        """The entries of the atoms in `store.premises`."""
        atoms = self.store.premises
        entries = {
            int(self.store.entry_for(atoms.items[place], atoms.items[place + 1])): None
            for place in range(0, atoms.size, 2)
        }
        atoms.size = 0
        return [entry for entry in entries if entry != NO_ENTRY]

    def premises(self, entry: i64) -> list[i64]:
        self._know(entry + 1)
        self._explain(entry)
        edges = self.edges.items
        return [edges[edge] for edge in range(self.first_in[entry], self.end_in[entry], _EDGE)]

    def _explain(self, entry: i64) -> None:
        if self.first_in[entry] != _NONE:
            return
        store = self.store
        self.book.explain_entry(entry, store.entry_value[entry])
        atoms = store.premises
        first = self.first_in[entry] = self.edges.size
        for place in range(0, atoms.size, 2):
            premise = store.entry_for(atoms.items[place], atoms.items[place + 1])
            if premise != NO_ENTRY and self.last_out[premise] < first:
                self._link(premise, entry)
        atoms.size = 0
        self.end_in[entry] = self.edges.size

    def _link(self, premise: i64, dependent: i64) -> None:
        edge = self.edges.size
        self.edges.push_pair(premise, dependent)
        self.edges.push(self.last_out[premise])
        self.last_out[premise] = edge

    def ancestry(self, entries: list[int], stops_at_sums: bool = False) -> list[int]:
        """These entries and all that they rest on, oldest first."""
        self._know(max(entries, default=-1) + 1)
        self.stamp += 1
        waiting: list[int] = []  # negated: the store reads its past fastest from the newest on
        for given in entries:
            self._await(given, waiting)
        found: list[int] = []
        while waiting:
            found.append(-heappop(waiting))
            entry: i64 = found[-1]
            if stops_at_sums and self.first_in[entry] == _NONE and self._is_summed(entry):
                continue
            self._explain(entry)
            for edge in range(self.first_in[entry], self.end_in[entry], _EDGE):
                self._await(self.edges.items[edge], waiting)
        found.reverse()
        return found

    def _await(self, entry: i64, waiting: list[int]) -> None:
        if self.stamps[entry] != self.stamp:
            self.stamps[entry] = self.stamp
            heappush(waiting, int(-entry))

    def hand_over(self, rule: i64, doomed: Stack) -> None:
        """Add to `doomed` the reductions of a rule that is about to go."""
        self._know(self.store.top)
        self._hand_over_after(rule, NO_ENTRY, doomed)

    def _hand_over_after(self, rule: i64, time: i64, doomed: Stack) -> None:
        cause = self.book.rules[rule]
        entry = cause.newest_entry
        while entry > time:
            if self.store.entry_view[entry] != 0:
                doomed.push(entry)
            entry = self.same_cause[entry]
        cause.newest_entry = entry

    def take_out(self, doomed: Stack) -> Stack:
        """Undo these reductions and all that rest on them. Returns the views concerned."""
        store = self.store
        oldest = store.top
        for place in range(doomed.size):
            oldest = min(oldest, doomed.items[place])
        unexplained = self.unexplained
        takes_all = store.has_crept_since(oldest)  # which is cheaper than to explain them all
        while unexplained.size and unexplained.items[unexplained.size - 1] >= oldest:
            if takes_all:
                doomed.push(unexplained.pop())
            else:
                self._explain(unexplained.pop())

        store.rewinds += 1
        views = Stack()
        reach = self.reach = grown(self.reach, store.top, NO_ENTRY)
        while doomed.size:
            entry = doomed.pop()
            view = store.entry_view[entry]
            if view != 0:
                newest = store.newest[view]
                if reach[newest] == NO_ENTRY:
                    views.push(view)
                    reach[newest] = entry
                reach[newest] = min(reach[newest], entry)
                store.entry_view[entry] = 0
                edge = self.last_out[entry]
                while edge != _NONE:
                    doomed.push(self.edges.items[edge + _DEPENDENT])
                    edge = self.edges.items[edge + _EARLIER]
                for rule in store.owner[view >> 1].wide_rules:
                    if self.book.rules[rule].running is not None:
                        self._hand_over_after(rule, entry, doomed)
        for place in range(views.size):
            view = views.items[place]
            newest = store.newest[view]
            self._relink(view, reach[newest], doomed)
            reach[newest] = NO_ENTRY
        return views

    def _relink(self, view: i64, oldest: i64, survivors: Stack) -> None:
        """Close the gaps in a view's chain, from its entry `oldest` on. `survivors` is scratch."""
        store = self.store
        before = store.bound[view]
        entry = store.newest[view]
        while entry > oldest:
            if store.entry_view[entry] != 0:
                survivors.push(entry)
            entry = store.entry_previous[entry]
        store.newest[view] = store.entry_previous[oldest]
        store.bound[view] = store.entry_old[oldest]
        if view & 1:
            store.flip_bit(view >> 1, 1)  # a flag has one entry, so no survivor
        while survivors.size:
            self._chain(survivors.pop(), view)
        store.note_bound(view, before)

    def _chain(self, entry: i64, view: i64) -> None:
        store = self.store
        store.entry_previous[entry] = store.newest[view]
        store.entry_old[entry] = store.bound[view]
        store.newest[view] = entry
        store.bound[view] = store.entry_value[entry]

    def _may_be_summed_up(self, entry: i64) -> bool:
        """Whether a summed entry may rest on this one."""
        for rule in self.store.owner[self.store.entry_view[entry] >> 1].wide_rules:
            is_summing = self.book.rules[rule].running is not None
            if is_summing and self.book.rules[rule].newest_entry > entry:
                return True
        return False

    def compact(self) -> None:
        """Shorten the trail to the current bounds and what they rest on. Requires a fixpoint.

        A weaker bound that is dropped is found again by propagation if the stronger one goes.
        """
        store = self.store
        self._know(store.top)
        current: list[int] = []
        for entry in range(store.top):
            view = store.entry_view[entry]
            if view != 0 and (store.newest[view] == entry or self._may_be_summed_up(entry)):
                current.append(entry)
        kept = self.ancestry(current, stops_at_sums=True)
        for entry in range(store.top):
            view = store.entry_view[entry]
            if store.entry_cause[entry] >= 0:
                self.book.rules[store.entry_cause[entry]].newest_entry = NO_ENTRY
            if view != 0 and store.newest[view] != NO_ENTRY:
                store.newest[view] = NO_ENTRY
                store.bound[view] = store.entry_old[entry]

        old_edges = self.edges.items
        self.edges = Stack()
        moved_to = filled(store.top, NO_ENTRY)
        store.top = store.unchanged = self.unexplained.size = 0
        store.rewinds += 1
        store.sealed.size = 0  # every sealed entry that is left has its premises in the graph
        for old in kept:
            entry = moved_to[old] = store.top
            store.top += 1
            store.entry_view[entry] = store.entry_view[old]
            store.entry_value[entry] = store.entry_value[old]
            store.entry_cause[entry] = store.entry_cause[old]
            store.entry_hint[entry] = store.entry_hint[old]
            self._chain(entry, store.entry_view[entry])
            self._index(entry)
            if self.first_in[old] == _NONE:
                self.first_in[entry] = _NONE
                continue
            first = self.edges.size
            for edge in range(self.first_in[old], self.end_in[old], _EDGE):
                self._link(moved_to[old_edges[edge]], entry)
            self.first_in[entry] = first
            self.end_in[entry] = self.edges.size
        self.known = store.top

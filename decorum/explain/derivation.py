"""Reads a proof off the trail of a kernel that holds only the constraints to blame."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Mapping
from heapq import heappop, heappush
from itertools import islice
from typing import Any

from decorum.explain.lines import Line, common, reached_from
from decorum.explain.subjects import Subject
from decorum.kernel.atoms import Atom, negation
from decorum.kernel.clause import Clause
from decorum.kernel.kernel import Kernel
from decorum.kernel.rule import Constraint
from decorum.kernel.store import DECISION, NO_ENTRY
from decorum.kernel.variable import Var

_MOST_TRIED = 1500  # cases
_MOST_COMPARED = 300  # for one choice
_MOST_REFUTED = 20
_MOST_SHOWN = 5
_MOST_VALUES = 16  # of a variable whose values are tried one by one


class Derivation:
    """`cite` adds to a line what a kernel constraint's label stands for.

    A label that is itself a line stands for that line's fact.
    """

    def __init__(
        self,
        kernel: Kernel,
        subjects: Mapping[Var, Subject],
        activity: Mapping[int, Var],
        cite: Callable[[Line, Any], None],
    ) -> None:
        self.kernel = kernel
        self.store = kernel.store
        self.subjects = subjects
        self.activity = activity
        self.cite = cite
        self.lines: list[Line] = []  # each after its premises
        self._by_entry: dict[int, Line] = {}
        self._tries_left = _MOST_TRIED
        kernel.compact_at = 1 << 62  # compacting would drop the hints that explain the entries

    def contradiction(self) -> Line:
        """The line for the failure just met. It comes last, with the failed reduction before it."""
        kernel, store = self.kernel, self.store
        kernel.book.explain_failure()
        entries = self._cited_entries()
        view, value = store.failed_view, store.failed_value
        opposing = store.entry_for(view ^ 1, 1 - value) if view else NO_ENTRY
        rules = kernel.blame.failed_rules()
        failed = self._line_about(view, value)
        against = [opposing, self._activity_entry(view)]
        self._read([*entries, *against])
        if opposing in entries:
            entries.remove(opposing)
        failed.premises = self._lines_of(entries)
        for rule in rules:
            self._blame(failed, rule.constraint.label)
        failed.is_hidden |= failed.only_restates()
        clash = Line(premises=self._lines_of(against) | {failed: None})
        self.lines += [failed, clash]
        return clash

    def read_choices(self) -> None:
        """Have the lines for the entries so far say all that their constraint states outright."""
        self._read(list(range(self.store.top)))
        outright = [line for line in self.lines if not line.premises and not line.is_hidden]
        whole: dict[Hashable, Any] = {}
        for line in outright:
            whole[line.kind()] = common(whole.get(line.kind(), line.values), line.values)
        for line in outright:
            line.values = whole[line.kind()]

    def by_search(self, constraints: list[Constraint], cells: list[Var]) -> list[Line]:
        """The lines so far, and one that leaves the rest to a search. Requires a fixpoint.

        It cites the constraints that may still fail, and all that is known of their variables.
        """
        store = self.store
        undecided = [each for each in constraints if not self._is_met(each)]
        scope = {cell for each in undecided for cell in each.scope}
        entries = [n for n in range(store.top) if store.owner[store.entry_view[n] >> 1] in scope]
        self._read(entries)
        searched = [self.subjects[cell].x for cell in cells if cell in scope]
        last = Line(premises=self._lines_of(entries), searched=searched)
        for constraint in undecided:
            self._blame(last, constraint.label)
        return [*self.lines, last]

    def _is_met(self, constraint: Constraint) -> bool:
        """Whether it plainly holds for all the values that remain."""
        return constraint.helpers is None and all(
            any(map(self.store.is_true, list(rule.atoms)[::2], list(rule.atoms)[1::2]))
            if isinstance(rule, Clause)
            else all(map(self.store.is_fixed, constraint.scope))
            for rule in constraint.rules
        )

    def by_cases(self, cells: list[Var]) -> bool:
        """Try to reach a contradiction by refuting a few cases, each by propagation alone."""
        for _ in range(_MOST_REFUTED):
            atom = self._best_case(cells)
            if atom is None:
                return False
            self._refute(atom)
            if not self.kernel.propagate():
                needed = reached_from(self.contradiction())
                return sum(line.refutes is not None for line in needed) <= _MOST_SHOWN
        return False

    def _best_case(self, cells: list[Var]) -> Atom | None:
        """The case that ends the proof in the fewest reductions; else the first that fails."""
        first = None
        ending: dict[Atom, int] = {}
        for atom in islice(self._cases(cells), min(self._tries_left, _MOST_COMPARED)):
            self._tries_left -= 1
            if length := self._length_to_failure(atom):
                first = first or atom
                if rest := self._length_to_failure(negation(atom)):
                    ending[atom] = length + rest
        return min(ending, key=ending.__getitem__, default=first)

    def _length_to_failure(self, atom: Atom) -> int:
        """The reductions that the atom leads to, itself included; 0 if it leads to no failure."""
        top = self.store.top
        self.kernel.decide(*atom)
        length = 0 if self.kernel.propagate() else self.store.top - top
        self.kernel.backtrack(0)
        return length

    def _cases(self, cells: list[Var]) -> Iterator[Atom]:
        store = self.store
        for cell in sorted(cells, key=lambda x: x.size or store.high(x) - store.low(x) + 1):
            activity = self.activity.get(cell.slot, cell)
            if store.is_fixed(cell) or (activity is not cell and not store.low(activity)):
                continue
            if 0 < cell.size <= _MOST_VALUES:
                indices = filter(cell.has_index, range(cell.count))
                yield from ((cell.flag_view(index), 1) for index in indices)
            elif not cell.is_real:
                middle = (store.low(cell) + store.high(cell)) // 2
                yield from (cell.at_least(middle + 1), cell.at_most(middle))

    def _refute(self, atom: Atom) -> None:
        kernel = self.kernel
        top = self.store.top
        kernel.decide(*atom)
        kernel.propagate()
        self._read([top])
        lemma = self._line_about(*negation(atom))
        lemma.refutes = self._by_entry[top]
        lemma.premises = {self.contradiction(): None}
        self.lines.append(lemma)
        self._by_entry = {entry: line for entry, line in self._by_entry.items() if entry < top}
        kernel.backtrack(0)
        kernel.post_atom(*negation(atom)).label = lemma

    def _cited_entries(self) -> list[int]:
        store = self.store
        atoms = store.premises.copy()
        return [store.entry_for(atoms[n], atoms[n + 1]) for n in range(0, len(atoms), 2)]

    def _activity_entry(self, view: int) -> int:
        """Two facts about a variable clash only if it is active."""
        cell = self.store.owner[view >> 1]
        activity = self.activity.get(cell.slot, cell)
        if activity is cell or not self.store.low(activity):
            return NO_ENTRY
        return self.store.entry_for(activity.view, 1)

    def _lines_of(self, entries: list[int]) -> dict[Line, None]:
        return {self._by_entry[entry]: None for entry in entries if entry != NO_ENTRY}

    def _read(self, entries: list[int]) -> None:
        """Make lines for these entries and all that they rest on."""
        store, book = self.store, self.kernel.book
        premises: dict[int, list[int]] = {}
        waiting = sorted(-entry for entry in entries)  # a heap: the newest first is fastest
        while waiting:
            entry = -heappop(waiting)
            if entry != NO_ENTRY and entry not in premises and entry not in self._by_entry:
                self.kernel.clock.spend(1)
                book.explain_entry(entry, store.entry_value[entry])
                premises[entry] = self._cited_entries()
                for premise in premises[entry]:
                    heappush(waiting, -premise)
        for entry in sorted(premises):
            line = self._line_about(store.entry_view[entry], store.entry_value[entry])
            line.premises = self._lines_of(premises[entry])
            cause = store.entry_cause[entry]
            if cause >= 0:
                self._blame(line, book.rules[cause].constraint.label)
            line.is_supposed = cause == DECISION
            line.is_hidden |= line.only_restates()
            self._by_entry[entry] = line
            self.lines.append(line)

    def _blame(self, line: Line, label: object) -> None:
        if isinstance(label, Line):
            line.premises[label] = None
        else:
            self.cite(line, label)

    def _line_about(self, view: int, value: int) -> Line:
        """A line that says an atom. It is hidden if the atom is about no variable of the user's."""
        subject = self.subjects.get(self.store.owner[view >> 1])
        values = None if subject is None else subject.values_of(view, value)
        return Line(subject, values, is_hidden=not values)

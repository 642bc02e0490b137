"""Clauses over atoms, and their two watches."""

from typing import Final, cast, final

from librt.vecs import extend, vec
from mypy_extensions import i64

from decorum.kernel.linearisation import Rows
from decorum.kernel.rule import Constraint, Rule
from decorum.kernel.stack import filled, grown
from decorum.kernel.store import Store
from decorum.kernel.variable import Var

_NO_SCOPE: Final[list[Var]] = []

# A watch list holds its used length, then three words for each watcher: the bound that makes the
# watched atom false; the rule id and a blocking atom's view, packed; the blocking atom's value.
_FIRST: Final = 1
_STRIDE: Final = 3
_VIEW_MASK: Final = (1 << 31) - 1
_BINARY: Final = 1 << 31


@final
class Clause(Rule):
    """At least one atom is true. No two of them share a view.

    `atoms` holds views and values in turn, padded to two atoms with FALSE. The first two are
    watched. At a fixpoint with no decision made, a watch is false only if the other is true.
    """

    def __init__(self, atoms: vec[i64]) -> None:
        super().__init__(_NO_SCOPE)
        while len(atoms) < 4:
            atoms = extend(atoms, vec[i64]([0, 1]))
        self.atoms = atoms
        self.resume: i64 = 4  # where the last look for a new watch ended

        self.is_learned = False
        self.is_pooled = False  # rests on the pool of `Nogoods`, and not on `support`
        self.support = vec[Constraint]()
        self.levels: i64 = 0  # decision levels that it spanned when learned
        self.last_used: i64 = 0

    def explain(self, store: Store, view: i64, value: i64, hint: i64, time: i64) -> None:
        atoms = self.atoms
        for place in range(0, len(atoms), 2):
            if atoms[place] != view and atoms[place] != 0:
                store.cite(atoms[place] ^ 1, 1 - atoms[place + 1])

    def linearise(self, rows: Rows) -> None:
        rows.clause([(self.atoms[n], self.atoms[n + 1]) for n in range(0, len(self.atoms), 2)])

    def holds(self, store: Store) -> bool:
        atoms = self.atoms
        for place in range(0, len(atoms), 2):
            if store.guess_of(atoms[place]) >= atoms[place + 1]:
                return True
        return False

    def output_value(self, store: Store, output: Var) -> i64:
        atoms = self.atoms
        for place in range(0, len(atoms), 2):
            if atoms[place] >> 1 == output.cell:
                return -atoms[place + 1] if atoms[place] & 1 else atoms[place + 1]
        return output.guess

    def rest_on(self, constraints: list[Constraint]) -> None:
        """As a nogood, go when any of these goes."""
        self.support = vec[Constraint](constraints)
        for constraint in constraints:
            constraint.supports_nogoods = True

    def is_cause(self, store: Store) -> bool:
        """Whether an entry on the trail rests on this clause."""
        for place in range(0, 4, 2):
            entry = store.entry_for(self.atoms[place], self.atoms[place + 1])
            if entry >= 0 and store.entry_cause[entry] == self.id:
                return True
        return False

    def swap(self, first: i64, second: i64) -> None:
        atoms = self.atoms
        atoms[first], atoms[second] = atoms[second], atoms[first]
        atoms[first + 1], atoms[second + 1] = atoms[second + 1], atoms[first + 1]


@final
class Watches:
    """For each view, the clauses to visit when its bound rises."""

    def __init__(self, store: Store) -> None:
        self.store = store
        self.nothing = filled(_FIRST, _FIRST)
        self.lists = vec[vec[i64]]()

    def make_room(self) -> None:
        """Call after making cells."""
        missing = len(self.store.bound) - len(self.lists)
        if missing > 0:
            self.lists = extend(self.lists, vec[vec[i64]]([self.nothing] * missing))

    def attach(self, clause: Clause) -> None:
        self._watch(clause, 0)
        self._watch(clause, 2)

    def detach(self, clause: Clause) -> None:
        self._unwatch(clause, 0)
        self._unwatch(clause, 2)

    def drop_detached(self, view: i64, rules: vec[Rule]) -> None:
        """Clear one list of the clauses whose ids were freed without `detach`."""
        watchers = self.lists[view]
        kept: i64 = _FIRST
        for place in range(_FIRST, watchers[0], _STRIDE):
            if rules[watchers[place + 1] >> 32].id >= 0:
                for word in range(_STRIDE):
                    watchers[kept + word] = watchers[place + word]
                kept += _STRIDE
        watchers[0] = kept

    def watching(self, view: i64) -> list[i64]:
        """The ids of the clauses that watch an atom on `view` which is not true."""
        watchers = self.lists[view ^ 1]
        bound = self.store.bound[view]
        return [
            watchers[place + 1] >> 32
            for place in range(_FIRST, watchers[0], _STRIDE)
            if bound < 1 - watchers[place]
        ]

    def _watch(self, clause: Clause, place: i64) -> None:
        atoms = clause.atoms
        if atoms[place] == 0:
            return
        view = atoms[place] ^ 1
        watchers = self.lists[view]
        end = watchers[0]
        if end + _STRIDE > len(watchers):
            watchers = grown(watchers[:], 2 * end + _STRIDE, 0)
            self.lists[view] = watchers
        binary: i64 = _BINARY if len(atoms) == 4 else 0
        watchers[end] = 1 - atoms[place + 1]
        watchers[end + 1] = clause.id << 32 | binary | atoms[2 - place]
        watchers[end + 2] = atoms[3 - place]
        watchers[0] = end + _STRIDE

    def _unwatch(self, clause: Clause, place: i64) -> None:
        if clause.atoms[place] == 0:
            return
        watchers = self.lists[clause.atoms[place] ^ 1]
        last = watchers[0] - _STRIDE
        found = last
        while watchers[found + 1] >> 32 != clause.id:
            found -= _STRIDE
        for word in range(_STRIDE):
            watchers[found + word] = watchers[last + word]
        watchers[0] = last

    def revisit(self, clause: Clause) -> bool:
        """Restore the invariant of a clause from any state."""
        store = self.store
        atoms = clause.atoms
        if store.is_true(atoms[0], atoms[1]) or store.is_true(atoms[2], atoms[3]):
            return True
        for place in range(0, 4, 2):
            if store.is_false(atoms[place], atoms[place + 1]):
                other = self._replacement(clause)
                if other > 0:
                    self._unwatch(clause, place)
                    clause.swap(place, other)
                    self._watch(clause, place)
        if store.is_false(atoms[2], atoms[3]):
            return store.record(atoms[0], atoms[1], clause.id, 0)
        if store.is_false(atoms[0], atoms[1]):
            return store.record(atoms[2], atoms[3], clause.id, 0)
        return True

    def _replacement(self, clause: Clause) -> i64:
        """The place of an unwatched atom that is not false, else 0."""
        atoms = clause.atoms
        bound = self.store.bound
        resume = clause.resume
        for place in range(resume, len(atoms), 2):
            if -bound[atoms[place] ^ 1] >= atoms[place + 1]:
                clause.resume = place
                return place
        for place in range(4, resume, 2):
            if -bound[atoms[place] ^ 1] >= atoms[place + 1]:
                clause.resume = place
                return place
        return 0

    def visit(self, view: i64, rules: vec[Rule]) -> bool:
        """Propagate the clauses whose watch the bound of `view` makes false."""
        store = self.store
        bound = store.bound
        watchers = self.lists[view]
        end = watchers[0]
        reached = bound[view]
        # A blocker may be any atom of the clause. Removal finds a clause only through a watch, so
        # only under a decision, which is undone in order, may a blocker stand in for one.
        searching = store.level > 0
        place: i64 = _FIRST
        while place < end:
            packed = watchers[place + 1]
            blocker = packed & _VIEW_MASK
            if watchers[place] > reached or (searching and bound[blocker] >= watchers[place + 2]):
                place += _STRIDE
                continue
            if packed & _BINARY:
                if not store.record(blocker, watchers[place + 2], packed >> 32, 0):
                    return False
                place += _STRIDE
                continue
            clause = cast(Clause, rules[packed >> 32])
            atoms = clause.atoms
            if atoms[0] == view ^ 1:
                clause.swap(0, 2)
            if bound[atoms[0]] < atoms[1]:
                other = self._replacement(clause)
                if other > 0:
                    clause.swap(2, other)
                    self._watch(clause, 2)
                    end -= _STRIDE
                    watchers[0] = end
                    watchers[place] = watchers[end]
                    watchers[place + 1] = watchers[end + 1]
                    watchers[place + 2] = watchers[end + 2]
                    continue
                if not store.record(atoms[0], atoms[1], clause.id, 0):
                    return False
            watchers[place + 1] = clause.id << 32 | atoms[0]
            watchers[place + 2] = atoms[1]
            place += _STRIDE
        return True

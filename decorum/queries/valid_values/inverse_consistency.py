"""Global inverse consistency: for each value, a solution that has it or a proof that none does.

Compiled.
"""

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

from decorum.kernel.atoms import Atom
from decorum.kernel.stack import Stack, filled, grown
from decorum.kernel.variable import Var
from decorum.queries.valid_values.supports import Stage, Support
from decorum.search.learning.learner import Learner

Ranges = tuple[tuple[int, int], ...]

_WORTH_REPAIRING: Final = 4  # open values in a support; fewer are packed afresh
_MOST_STRIKES: Final = 2  # failures to pack a value, before it waits for a search of its own
_MOST_UNPACKED: Final = 12  # values dropped from one packing
_PACKING_CONFLICTS: Final = 100
_MOST_WORDS: Final = 8_000_000  # in all the supports that are kept


@final
class ValueTable:
    """Variables that are listed or two-valued, and their values, which are numbered in a row."""

    def __init__(self, variables: list[Var], conditions: list[Var], nobody: Support) -> None:
        """A value counts where its variable's condition is at its top. The constant always is."""
        self.variables = vec[Var](variables)
        self.conditions = vec[Var](conditions)
        self.firsts = vec[i64]([0])  # by variable: the number of its first value
        # By value.
        self.places = vec[i64]()  # of its variable
        self.values = vec[i64]()
        self.views = vec[i64]()  # with `bounds`, the atom that says it
        self.bounds = vec[i64]()
        for place, variable in enumerate(variables):
            for index in range(variable.declared_size()):
                value = variable.value_at(index)
                view = variable.view + 1 - index
                bound = value if index else -value
                self.places = append(self.places, place)
                self.values = append(self.values, value)
                self.views = append(
                    self.views, variable.flag_view(index) if variable.count else view
                )
                self.bounds = append(self.bounds, 1 if variable.count else bound)
            self.firsts = append(self.firsts, len(self.values))
        count = len(self.values)
        self.supports = vec[Support]([nobody] * count)  # the last that had it
        self.valid_in = filled(count, 0)  # the last query that found it valid
        self.reported = filled(count, -1)

    def changes(self, query: i64) -> list[tuple[int, Ranges]]:
        """The place and the valid values of each variable that differs from the last report."""
        changes: list[tuple[int, Ranges]] = []
        for place in range(len(self.variables)):
            differs = False
            for item in range(self.firsts[place], self.firsts[place + 1]):
                is_valid: i64 = 1 if self.valid_in[item] == query else 0
                differs = differs or is_valid != self.reported[item]
                self.reported[item] = is_valid
            if differs:
                changes.append((place, self._reported_ranges(place)))
        return changes

    def _reported_ranges(self, place: i64) -> Ranges:
        ranges: list[tuple[int, int]] = []
        for item in range(self.firsts[place], self.firsts[place + 1]):
            if self.reported[item]:
                value = int(self.values[item])
                first = ranges.pop()[0] if ranges and ranges[-1][1] == value - 1 else value
                ranges.append((first, value))
        return tuple(ranges)


@final
class InverseConsistency:
    """Supports that a change broke are repaired; other open values are packed into new ones.

    A refutation is an ordinary nogood, so it lasts as long as the constraints that it rests on.
    """

    def __init__(self, learner: Learner, variables: list[Var], conditions: list[Var]) -> None:
        self.learner = learner
        self.kernel = learner.kernel
        self.store = learner.store
        self.stage = Stage(learner.guesses)
        self.nobody = Support(vec[i64](), 0, 0)
        self.table = ValueTable(variables, conditions, self.nobody)
        self.kept: list[Support] = []  # oldest first
        self.open = Stack()  # values
        self.strikes = vec[i64]()  # by value
        self.has_solution = False

    def run(self) -> bool:
        """Settle every value; False if there is no solution. Requires a fixpoint at level 0.

        `begin` must come first, and `stage.close` must follow whatever is raised.
        """
        self.has_solution = False
        self._find_open_values()
        for support in self.kept[::-1]:
            if support.judged_in == self.stage.query and not support.stands:
                self._repair(support)
        if not self.stage.is_set and self.kept and (self.open.size or not self.has_solution):
            self.stage.load(self.kept[-1])
        for place in range(self.open.size):
            if self._is_open(self.open.items[place]):
                self._pack_from(place)
        if not self.has_solution and self._find([]):
            self._keep()
        return self.has_solution

    def begin(self) -> None:
        if not self._has_room():
            self._forget_unused()
        self.kept = [support for support in self.kept if support.claims]
        oldest = self.kernel.serial
        for support in self.kept:
            oldest = min(oldest, support.serial)
        self.stage.open(oldest)

    def _has_room(self) -> bool:
        return len(self.kept) * len(self.store.owner) < _MOST_WORDS

    def _forget_unused(self) -> None:
        """Drop the supports that did not serve the last query."""
        supports = self.table.supports
        for item in range(len(supports)):
            support = supports[item]
            if support.judged_in != self.stage.query or not support.stands:
                support.claims -= 1
                supports[item] = self.nobody

    def _find_open_values(self) -> None:
        table = self.table
        stage = self.stage
        self.open.size = 0
        self.strikes = grown(self.strikes, len(table.values), 0)
        for item in range(len(table.values)):
            if not self._is_ruled_out(item):
                support = table.supports[item]
                if support is not self.nobody and stage.stands(support):
                    table.valid_in[item] = stage.query
                    self.has_solution = True
                else:
                    self.open.push(item)
                    self.strikes[item] = 0
                    if support is not self.nobody:
                        support.wanted.push(item)

    def _is_ruled_out(self, item: i64) -> bool:
        table = self.table
        if self.store.is_false(table.views[item], table.bounds[item]):
            return True
        condition = table.conditions[table.places[item]]
        return self.store.is_false(condition.view, condition.declared_high)

    def _is_open(self, item: i64) -> bool:
        if self.table.valid_in[item] == self.stage.query or self.kernel.is_contradictory:
            return False
        return not self._is_ruled_out(item)

    def _atoms(self, item: i64) -> list[Atom]:
        table = self.table
        atom = (int(table.views[item]), int(table.bounds[item]))
        condition = table.conditions[table.places[item]]
        return [atom] if condition is self.store.constant else [(int(condition.view), 1), atom]

    def _find(self, atoms: list[Atom]) -> bool:
        self.learner.begin()
        found = self.learner.find(atoms)
        self.kernel.backtrack(0)
        return found is True

    def _repair(self, support: Support) -> None:
        still: i64 = 0
        for place in range(support.wanted.size):
            still += 1 if self._is_open(support.wanted.items[place]) else 0
        if still >= _WORTH_REPAIRING:
            self.stage.load(support)
            if self._find([]):
                self._keep()

    def _pack_from(self, first: i64) -> None:
        """Settle one open value, in a solution with as many of the later ones as fit easily."""
        leader = self._atoms(self.open.items[first])
        atoms: list[Atom] = []
        if self._assume(leader, atoms):
            needed = len(atoms)
            for place in range(first + 1, self.open.size):
                item = self.open.items[place]
                if self.strikes[item] < _MOST_STRIKES and self._is_open(item):
                    self.strikes[item] += 0 if self._assume(self._atoms(item), atoms) else 1
            if self._completes(atoms, needed):
                self._keep()
                return
        self.kernel.backtrack(0)
        if self._find(leader):
            self._keep()

    def _assume(self, atoms: list[Atom], assumed: list[Atom]) -> bool:
        """Decide the atoms and add them to `assumed`, unless propagation fails."""
        kernel = self.kernel
        level = self.store.level
        for view, value in atoms:
            if self.store.is_true(view, value) and level:
                continue
            if not self.store.is_false(view, value):
                kernel.decide(view, value)
                assumed.append((view, value))
                if kernel.propagate():
                    continue
            kernel.backtrack(level)
            del assumed[level:]
            return False
        return True

    def _completes(self, atoms: list[Atom], needed: i64) -> bool:
        learner = self.learner
        learner.begin()
        for _ in range(_MOST_UNPACKED):
            found = learner.find(atoms, _PACKING_CONFLICTS)
            if found is None or self.kernel.is_contradictory:
                return False
            if found:
                self.kernel.backtrack(0)
                return True
            if learner.broken_assumption < needed:
                return False
            del atoms[learner.broken_assumption]
        return False

    def _keep(self) -> None:
        """The solution in the guesses becomes the support of all its values."""
        table = self.table
        support = self.stage.take()
        self.has_solution = True
        has_room = self._has_room()
        if has_room:
            self.kept.append(support)
        for place in range(len(table.variables)):
            condition = table.conditions[place]
            if condition.guess == condition.declared_high:
                variable = table.variables[place]
                item = table.firsts[place] + variable.index_of(variable.guess)
                table.valid_in[item] = self.stage.query
                if has_room:
                    table.supports[item].claims -= 1
                    table.supports[item] = support
                    support.claims += 1
        self.kernel.clock.spend(len(table.variables) >> 3)

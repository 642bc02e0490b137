"""The most preferred value first, and of equals the one that leaves the easiest problem."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from decorum.conditional.levels import BEST, FORBIDDEN, Rating
from decorum.kernel.clause import Clause
from decorum.kernel.stack import filled
from decorum.kernel.variable import Var
from decorum.search.classical.branch_and_bound.outline import Outline
from decorum.search.classical.network import Network


@final
class PreferredValues:
    """After the preference comes the start, and then section 3.2 of the paper: a composite's
    member of the highest degree, or the value that activates the fewest constraints."""

    def __init__(self, network: Network, outline: Outline) -> None:
        self.network = network
        self.store = network.store
        self.book = network.kernel.book
        self.outline = outline
        self.degrees = filled(network.count, 0)  # by slot
        for constraint in network.kernel.constraints:
            slots = [each.slot for each in constraint.scope if network.owns(each)]
            if len(slots) > 1 and constraint not in network.activations:
                for slot in slots:
                    self.degrees[slot] += 1
        self._activated: dict[Var, dict[int, list[int]]] = {}

    def ranked(self, variable: Var) -> vec[i64]:
        """The remaining values of a listed variable, the best first."""
        slot = variable.slot
        members = self.outline.members.get(slot)
        levels = self._levels(variable)
        if self.outline.states[slot] is not variable:
            of_state = self._levels(self.outline.states[slot])
            if members is not None:
                of_state = self._by_member(slot, members, of_state)
            for index in range(variable.count):
                levels[index] = min(levels[index], of_state[index])
        keys: list[tuple[int, bool, int, int]] = []
        for index in range(variable.count):
            if variable.has_index(index):
                value = variable.value_at(index)
                moves = not variable.has_start or value != variable.start
                cost = self._cost(slot, index) if members is None else -self.degrees[members[index]]
                keys.append((-levels[index], moves, cost, value))
        keys.sort()
        return vec[i64]([key[3] for key in keys])

    def _levels(self, variable: Var) -> vec[i64]:
        """By index, the best level that the preferences which apply leave to each value."""
        levels = filled(variable.count, FORBIDDEN)
        ratings: list[Rating] = []
        for number in variable.propagators:
            rule = self.book.rules[number]
            applies = self.store.is_true(rule.guard_view, rule.guard_value)
            if isinstance(rule, Rating) and applies and variable in rule.scope:  # not as its guard
                ratings.append(rule)
        index = variable.next_index(0)
        while index >= 0:
            level: i64 = BEST
            for rating in ratings:
                level = min(level, rating.best_with(variable, index))
            levels[index] = level
            index = variable.next_index(index + 1)
        self.network.kernel.clock.work += len(ratings) * variable.size
        return levels

    def _by_member(self, slot: int, members: list[int], of_state: vec[i64]) -> vec[i64]:
        """A member is as good as its best state."""
        levels = filled(len(members), FORBIDDEN)
        choices = self.outline.choices[slot]
        state: i64 = 0
        for place, member in enumerate(members):
            for own in self._levels(self.outline.states[member]):
                if state < len(choices) and choices[state] == place:
                    levels[place] = max(levels[place], min(own, of_state[state]))
                    state += 1
        return levels

    def _cost(self, slot: int, index: i64) -> i64:
        """The number of constraints on the variables that this value would make active."""
        state = self.outline.states[slot]
        if state not in self._activated:
            self._activated[state] = self._targets(state)
        cost: i64 = 0
        for target in self._activated[state].get(state.flag_view(index) ^ 1, []):
            if not self.network.is_active(target):
                cost += self.degrees[target]
        return cost

    def _targets(self, state: Var) -> dict[int, list[int]]:
        """By the view that denies one of its values, the slots that the value activates."""
        targets: dict[int, list[int]] = {}
        for number in state.clauses:
            clause = self.book.rules[number]
            if isinstance(clause, Clause) and len(clause.atoms) == 4:
                for place in (0, 2):
                    slot = self.store.owner[clause.atoms[place] >> 1].slot
                    if slot >= 0 and self.network.activity[slot] == clause.atoms[place]:
                        targets.setdefault(clause.atoms[2 - place], []).append(slot)
        return targets

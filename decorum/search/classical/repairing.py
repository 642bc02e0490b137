"""Searches that repair a saved assignment, and filter from the values that they fix alone."""

from mypy_extensions import i64

from decorum.kernel.filtering import BC
from decorum.kernel.rule import Rule
from decorum.kernel.stack import Marks
from decorum.kernel.variable import Var
from decorum.search.classical.path import Path
from decorum.search.classical.reasons import Choice
from decorum.search.classical.settings import Settings
from decorum.search.learning.learner import Learner

# By slot: a saved value, whether there is one, and a rank.
Memory = dict[int, tuple[int, int, int]]


class Repairing(Path):
    """Each choice remembers the saved values that changed under it, to restore them if it fails."""

    def __init__(self, learner: Learner, settings: Settings) -> None:
        super().__init__(learner, settings)
        count = len(settings.cells)
        self.values.looks_ahead = False
        self.memories: list[Memory] = []  # by level, from 1
        self.narrowed = Marks(count)  # slots whose domains have changed
        self.unguessed = Marks(count)  # slots whose saved values may not be their guesses
        self.saved_count: i64 = 0

    def touch(self, variable: Var) -> None:
        super().touch(variable)
        if variable.slot >= 0:
            self.narrowed.add(variable.slot)

    def choose(self, choice: Choice) -> None:
        super().choose(choice)
        self.memories.append({})

    def end(self) -> None:
        super().end()
        self.memories = []

    def take_stock(self) -> None:
        """Begin with the network's saved values. A variable that has none waits, with rank 1."""
        self.saved_count = 0
        for slot in range(self.network.count):
            self.saved_count += self.network.is_saved[slot]
            self.order.set_rank(slot, 1 - self.network.is_saved[slot])
            self.narrowed.add(slot)
            self.unguessed.add(slot)

    def save(self, slot: i64, value: i64, is_saved: i64, rank: i64) -> None:
        network = self.network
        before = (
            int(network.saved[slot]),
            int(network.is_saved[slot]),
            int(self.order.ranks[slot]),
        )
        self.memories[-1].setdefault(slot, before)
        self.overwrite(slot, value, is_saved, rank)

    def overwrite(self, slot: i64, value: i64, is_saved: i64, rank: i64) -> None:
        network = self.network
        self.saved_count += is_saved - network.is_saved[slot]
        network.saved[slot] = value
        network.is_saved[slot] = is_saved
        self.order.set_rank(slot, rank)
        self.unguessed.add(slot)

    def restore(self) -> None:
        """Put back the saved values as they were before the choices that have been removed."""
        while len(self.memories) > len(self.choices):
            for slot, (value, is_saved, rank) in self.memories.pop().items():
                self.overwrite(slot, value, is_saved, rank)
                self.narrowed.add(slot)

    def release(self) -> None:
        """Remove the newest choice, and keep the saved values that it led to."""
        self.undo(len(self.choices) - 1)
        inner = self.memories.pop()
        outer = self.memories[-1]
        if len(inner) > len(outer):
            inner.update(outer)
            self.memories[-1] = inner
        else:
            for slot, before in inner.items():
                outer.setdefault(slot, before)

    def is_lost(self, slot: i64) -> bool:
        """Whether the variable has a saved value that is no longer in its domain."""
        network = self.network
        if not network.is_saved[slot] or not network.is_active(slot):
            return False
        return not self.store.contains(network.variables[slot], network.saved[slot])

    def is_broken(self, rule: Rule) -> bool:
        """Whether the saved values break a plain rule, in a way that no domain shows."""
        network = self.network
        scope = network.scope_of(rule)
        fixed: i64 = 0
        for variable in scope:
            if not network.is_saved[variable.slot]:
                return False
            fixed += 1 if self.store.is_fixed(variable) else 0
        if fixed == len(scope):
            return False
        filters = self.settings.filtering != BC and len(scope) == 2
        if filters and fixed == 1 and scope[0].count > 0 and scope[1].count > 0:
            return False
        first = scope[0]
        value = self.store.low(first) if self.store.is_fixed(first) else network.saved[first.slot]
        return not network.allows(rule, first, value)

    def doubtful_rules(self, tested_at: i64) -> list[Rule]:
        """The plain rules that are newer than this serial, or have a start that is."""
        network = self.network
        partial = self.learner.guesses.partial
        rules: dict[Rule, None] = {}
        for slot in range(network.count):
            variable = network.variables[slot]
            if network.is_saved[slot]:
                is_new = variable.is_unsettled and variable not in partial
                for rule in network.plain_rules(variable):
                    if is_new or rule.constraint.serial > tested_at:
                        rules[rule] = None
        return list(rules)

    def completion(self) -> Choice | None:
        network = self.network
        while self.unguessed.members.size:
            slot = self.unguessed.pop()
            variable = network.variables[slot]
            if network.is_saved[slot] and self.store.contains(variable, network.saved[slot]):
                self.learner.guesses.move(variable, network.saved[slot])
        return super().completion()

"""Heuristic repair, with conflict-directed backjumping.

After Minton et al., "Minimizing Conflicts: a Heuristic Repair Method for Constraint Satisfaction
and Scheduling Problems", as Verfaillie and Schiex run it.
"""

from typing import final

from mypy_extensions import i64

from decorum.kernel.rule import Rule
from decorum.kernel.stack import Marks, filled
from decorum.search.classical.repairing import Repairing
from decorum.search.classical.settings import Settings
from decorum.search.learning.learner import Learner


@final
class HeuristicRepairSearch(Repairing):
    """Every variable has a saved value. Only one in conflict is repaired, and then stays fixed."""

    def __init__(self, learner: Learner, settings: Settings) -> None:
        super().__init__(learner, settings)
        self.broken: set[Rule] = set()
        self.conflicts = filled(len(settings.cells), 0)  # by slot: the broken rules on it
        self.moved = Marks(len(settings.cells))  # slots whose rules are to be tested again

    def run(self) -> bool:
        has_begun = False
        while True:
            if self.propagate():
                if not has_begun:
                    self.complete_start()
                    has_begun = True
                self.find_conflicts()
                if not self.extend():
                    return True
            else:
                conflict = self.explain()
                if not self.refute(conflict.newest_age(), conflict):
                    return False
                self.restore()

    def complete_start(self) -> None:
        """Test what is new since the start, and give greedy values to variables with none."""
        network = self.network
        self.broken.clear()
        self.conflicts = filled(network.count, 0)
        self.take_stock()
        for rule in self.doubtful_rules(self.learner.guesses.settled_at):
            self.test(rule)
        for slot in range(network.count):
            if network.is_active(slot) and not network.is_saved[slot]:
                self.save(slot, self.values.ranked(network.variables[slot])[0], 1, 0)

    def overwrite(self, slot: i64, value: i64, is_saved: i64, rank: i64) -> None:
        if value != self.network.saved[slot] or is_saved != self.network.is_saved[slot]:
            self.moved.add(slot)
        super().overwrite(slot, value, is_saved, rank)

    def find_conflicts(self) -> None:
        """Save the values that have been fixed, and give rank 1 to the variables in conflict."""
        network = self.network
        for slot in self.narrowed.members.copy():
            variable = network.variables[slot]
            if network.is_active(slot) and self.store.is_fixed(variable):
                self.save(slot, self.store.low(variable), 1, 0)
        tested: set[Rule] = set()
        while self.moved.members.size:
            for rule in network.plain_rules(network.variables[self.moved.pop()]):
                if rule not in tested:
                    tested.add(rule)
                    self.test(rule)
        while self.narrowed.members.size:
            slot = self.narrowed.pop()
            is_sound = network.is_saved[slot] and not self.conflicts[slot]
            self.order.set_rank(slot, 0 if is_sound and not self.is_lost(slot) else 1)

    def test(self, rule: Rule) -> None:
        is_broken = self.is_broken(rule)
        if is_broken == (rule in self.broken):
            return
        self.broken.symmetric_difference_update([rule])
        for variable in self.network.scope_of(rule):
            self.conflicts[variable.slot] += 1 if is_broken else -1
            self.narrowed.add(variable.slot)

"""Local changes, after Verfaillie and Schiex, "Solution Reuse in Dynamic Constraint Satisfaction
Problems"."""

from typing import final

from mypy_extensions import i64

from decorum.kernel.rule import Rule
from decorum.kernel.stack import Marks
from decorum.kernel.variable import Var
from decorum.search.classical.repairing import Repairing
from decorum.search.classical.settings import Settings
from decorum.search.learning.learner import Learner


@final
class LocalChangesSearch(Repairing):
    """The paper's recursion, with a level for each call of lc-value.

    The choices fix V1, and V2 has saved values. V3 is the variables without one, each ranked by
    the level that unassigned it, so that the innermost call's come first.
    """

    def __init__(self, learner: Learner, settings: Settings) -> None:
        super().__init__(learner, settings)
        self.order.skips_fixed = False
        self.has_succeeded = False
        self.largest: dict[Var, int | None] = {}  # the largest consistent assignment so far
        self.largest_count: i64 = -1
        self.outgrown = Marks(len(settings.cells))  # slots that may differ from it

    def run(self) -> bool:
        self.take_start()
        held = self.floor  # choices up to this level are not released
        entering: Var | None = None
        while True:
            if not self.propagate():
                if not self.step_back(self.explain()):
                    self.keep_largest()
                    return False
                self.restore()
                held = min(held, self.store.level)
                entering = None
                continue
            self.make_room(entering)
            self.note_size()
            entering = None
            level = self.store.level
            if level > held and self.order.top_rank() < level:
                self.release()  # all that it displaced have values again: it joins V2
            elif (choice := self.next_choice()) is not None:
                self.choose(choice)
                entering = choice.variable
            elif (choice := self.completion()) is not None:
                self.choose(choice)
                held = self.store.level
            else:
                self.has_succeeded = True
                return True

    def make_room(self, entering: Var | None) -> None:
        """Assign the variable just chosen, and unassign those that the fixed ones contradict."""
        while self.narrowed.members.size:
            slot = self.narrowed.pop()
            if self.is_lost(slot):
                self.unassign(slot)
        if entering is not None and not self.store.is_fixed(entering):
            self.unassign(entering.slot)  # a wide range takes several choices
        elif entering is not None:
            self.save(entering.slot, self.store.low(entering), 1, 0)
            for rule in self.network.plain_rules(entering):
                self.mend(rule)

    def mend(self, rule: Rule) -> None:
        """If the rule is broken, unassign its open variable with the smallest domain."""
        if self.is_broken(rule):
            scope = self.network.scope_of(rule)
            loose = [each for each in scope if not self.store.is_fixed(each)]
            self.unassign(min(loose, key=self.network.size_of).slot)

    def unassign(self, slot: i64) -> None:
        self.save(slot, self.network.saved[slot], 0, self.store.level)

    # The start, and the next one

    def take_start(self) -> None:
        """Keep a consistent part of the start, or of what the last search that failed left."""
        network = self.network
        guesses = self.learner.guesses
        for variable, value in guesses.partial.items():
            if variable.slot < network.count and network.owns(variable):
                network.is_saved[variable.slot] = 0 if value is None else 1
                network.saved[variable.slot] = variable.start if value is None else value
        self.take_stock()
        for slot in range(network.count):
            self.outgrown.add(slot)
        self.largest_count = -1
        self.make_room(None)
        for rule in self.doubtful_rules(max(guesses.settled_at, guesses.partial_at)):
            self.mend(rule)

    def overwrite(self, slot: i64, value: i64, is_saved: i64, rank: i64) -> None:
        super().overwrite(slot, value, is_saved, rank)
        self.outgrown.add(slot)

    def note_size(self) -> None:
        network = self.network
        if self.saved_count > self.largest_count:
            self.largest_count = self.saved_count
            while self.outgrown.members.size:
                slot = self.outgrown.pop()
                value = int(network.saved[slot]) if network.is_saved[slot] else None
                if network.owns(network.variables[slot]):
                    self.largest[network.variables[slot]] = value

    def keep_largest(self) -> None:
        if self.largest_count >= 0 and not self.has_succeeded:
            guesses = self.learner.guesses
            guesses.partial = self.largest.copy()
            guesses.partial_at = self.kernel.serial

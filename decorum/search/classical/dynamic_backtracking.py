"""Ginsberg's dynamic backtracking, on a kernel that filters.

After sections 2 and 4 of Jussien and Lhomme, "Dynamic Backtracking with Constraint Propagation".
"""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from decorum.kernel.atoms import Atom
from decorum.kernel.rule import Constraint
from decorum.kernel.variable import Var
from decorum.search.classical.reasons import Choice, Reason
from decorum.search.classical.search import Search
from decorum.search.classical.settings import Settings
from decorum.search.learning.learner import Learner


@final
class DynamicBacktrackingSearch(Search):
    """Every choice is a constraint, and so is every elimination, which goes with its grounds."""

    def __init__(self, learner: Learner, settings: Settings) -> None:
        super().__init__(learner, settings)
        self.made: dict[Choice, Constraint] = {}
        self.age: i64 = 0
        self.watched: dict[Var, None] | None = None  # the kernel's `touched`, while ours is there

    def run(self) -> bool:
        while True:
            if self.propagate():
                choice = self.next_choice() or self.completion()
                if choice is None:
                    return True
                self.add(choice)
                continue
            conflict = self.tracer.explain_failure()
            if conflict.newest_age() <= self.floor:
                self.refutation = conflict
                return False
            culprit = conflict.choices[-1]
            self.remove(culprit)
            if self.is_worth_recording(conflict):
                self.record(conflict)
            else:
                self.eliminate(culprit, conflict.without(culprit))

    def add(self, choice: Choice) -> None:
        self.last = choice
        choice.age = self.age = self.age + 1
        self.made[choice] = constraint = self.kernel.post_atom(choice.view, choice.value)
        self.tracer.imposed[constraint] = Reason([choice], 0)

    def remove(self, choice: Choice) -> None:
        if choice is not self.last:  # the variable that ran out of values should come first
            self.last = None
        for gone in self.kernel.withdraw([self.made.pop(choice)]):
            del self.tracer.imposed[gone]

    def eliminate(self, choice: Choice, reason: Reason) -> None:
        grounds = [self.made[each] for each in reason.choices]
        denial = self.kernel.post_atom(choice.view ^ 1, 1 - choice.value, grounds)
        self.tracer.imposed[denial] = reason

    def propagate(self) -> bool:
        kernel = self.kernel
        kernel.clock.spend(40)
        if not kernel.propagate():
            self.note_failure()
            return False
        for variable in self._take_touched():
            self.touch(variable)
        return True

    def _take_touched(self) -> dict[Var, None]:
        touched = self.kernel.touched or {}
        self.kernel.touched = {}
        if self.watched is not None:
            self.watched.update(touched)
        return touched

    def begin(self, assumptions: list[Atom]) -> bool:
        self.watched = self.kernel.touched
        self.kernel.touched = {}
        self.age = 0
        self.floor = len(assumptions)
        for view, value in assumptions:
            self.add(Choice(view, value, self.store.constant, vec[i64]()))
        return True

    def end(self) -> None:
        kernel = self.kernel
        self._take_touched()
        kernel.touched = self.watched
        kernel.withdraw(list(self.tracer.imposed))
        self.tracer.imposed.clear()
        self.made.clear()
        if self.settings.filtering < kernel.agenda.filtering.level:
            kernel.reconsider_all()

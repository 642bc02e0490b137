"""Ginsberg's dynamic backtracking, on a kernel that filters.

After sections 2 and 4 of Jussien and Lhomme, "Dynamic Backtracking with Constraint Propagation".
"""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from decorum.kernel.atoms import Atom
from decorum.kernel.clause import Clause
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
            # The kernel is contradictory until the culprit goes, so only its removal propagates.
            if self.is_worth_recording(conflict):
                self.record(conflict)
            else:
                self.eliminate(culprit, conflict.without(culprit))
            self.remove(culprit)

    def add(self, choice: Choice) -> None:
        self.last = choice
        choice.age = self.age = self.age + 1
        self.made[choice] = self._imposed(choice.view, choice.value, Reason([choice], 0))
        self.kernel.add_constraint(self.made[choice])

    def remove(self, choice: Choice) -> None:
        if choice is not self.last:  # the variable that ran out of values should come first
            self.last = None
        constraint = self.made.pop(choice)
        for gone in [constraint, *(constraint.derived or {})]:
            del self.tracer.imposed[gone]
        self.kernel.remove_constraint([constraint])

    def eliminate(self, choice: Choice, reason: Reason) -> None:
        denial = self._imposed(choice.view ^ 1, 1 - choice.value, reason)
        self.kernel.add_constraint(denial, [self.made[each] for each in reason.choices])

    def _imposed(self, view: i64, value: i64, reason: Reason) -> Constraint:
        """Noted before it is added, so that `end` removes it even if time runs out meanwhile."""
        constraint = Constraint()
        constraint.rules.append(Clause(vec[i64]([view, value])))
        constraint.is_choice = True
        self.tracer.imposed[constraint] = reason
        return constraint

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

"""Searches the independent parts of a model apart, each on a kernel of its own with no costs."""

from __future__ import annotations

from librt.vecs import vec
from mypy_extensions import i64

from decorum.expressions import Variable, holds
from decorum.graphs import components
from decorum.kernel.clause import Clause
from decorum.problem.constraint import Constraint
from decorum.problem.problem import Problem

_WORK_TO_LOWER = 20  # for each rule
_WORK_TO_CHECK = 60  # for each mention of a variable
_FIRST_CONFLICTS = 200


class Parts:
    """An `Apart`. Requires finite variables that are always active, and a fixpoint at level 0."""

    def __init__(self, problem: Problem, constraints: list[Constraint]) -> None:
        self.problem = problem
        scopes = [[x.slot for x in each._variables] for each in constraints]
        self.waiting = [[constraints[place] for place in part] for part in components(scopes)]
        self.largest = max(map(_rules_in, self.waiting), default=0)
        self.open: list[Problem] = []
        self.conflicts = _FIRST_CONFLICTS
        store = problem.kernel.store
        self.codes = {
            x: int(store.nearest(cell := problem.cells[x.slot], cell.start))
            for x in problem.variables.values()
        }

    def search(self) -> bool | None:
        unsolved, self.open = self.open, []
        while unsolved or self.waiting:
            part = unsolved.pop() if unsolved else self._opened(self.waiting.pop())
            if part is not None and self._search(part) is False:
                self._report_clash(part)
                return False
        self.conflicts += self.conflicts // 2
        return None if self.open else True

    def _report_clash(self, part: Problem) -> None:
        """Have the model keep the refutation with its grounds, so that none has to repeat it."""
        kernel = self.problem.kernel
        labels = (each.label for each in part.kernel.explain_contradiction())
        nogood = Clause(vec[i64]())
        nogood.rest_on([each._lowered for each in labels if isinstance(each, Constraint)])
        kernel.backtrack(0)
        kernel.add_nogood(nogood)

    def values(self) -> list[int]:
        return list(self.codes.values())

    def _value(self, x: Variable) -> object:
        symbols = x.declared.symbols
        return self.codes[x] if symbols is None else symbols[self.codes[x]]

    def _opened(self, constraints: list[Constraint]) -> Problem | None:
        """None where the start is a solution already."""
        clock = self.problem.kernel.clock
        clock.spend(_WORK_TO_CHECK * sum(len(each._variables) for each in constraints))
        if all(holds(each._expr, self._value) for each in constraints):
            return None
        part = Problem()
        part.truth_tables = self.problem.truth_tables
        part.kernel.clock.report = lambda _: clock.look()
        part.borrow(list(dict.fromkeys(x for each in constraints for x in each._variables)))
        for each in constraints:
            part.kernel.post(part.lower(each._expr, each._variables, each))
            clock.spend(_WORK_TO_LOWER * len(each._lowered.rules))
        for x in part.variables.values():
            if self.problem.cells[x.slot].has_start:
                part.set_start(x, self._value(x))
        part.learner.begin(self.problem.learner.seed)
        return part

    def _search(self, part: Problem) -> bool | None:
        learner, whole = part.learner, self.problem.learner
        work, nodes, conflicts = part.kernel.clock.work, learner.nodes, learner.conflicts
        try:
            found = learner.find([], self.conflicts)
        finally:
            whole.nodes += learner.nodes - nodes
            whole.conflicts += learner.conflicts - conflicts
            whole.kernel.clock.work += part.kernel.clock.work - work
        if found is None:
            self.open.append(part)
        elif found:
            self.codes.update({x: int(part.cells[x.slot].guess) for x in part.variables.values()})
        return found


def _rules_in(constraints: list[Constraint]) -> int:
    return sum(len(each._lowered.rules) for each in constraints)

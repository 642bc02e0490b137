"""One call of `Model.solutions`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Protocol

from decorum.expressions import REAL, Variable
from decorum.kernel.kernel import Kernel
from decorum.kernel.variable import Var
from decorum.problem.problem import Problem
from decorum.problem.snapshot import Snapshot
from decorum.search import Strategy
from decorum.search.enumeration import Enumeration
from decorum.solve.goals import CostGoal
from decorum.solve.result import Result
from decorum.solve.solve import Solve
from decorum.solve.totals import Totals

if TYPE_CHECKING:
    from decorum.solve.reals import RealSide


class Enumerator(Protocol):
    kernel: Kernel

    def advance(self) -> Result | None:
        """The next solution, if there is one."""


class Listing(Solve):
    """Leaves the previous solution and the start alone, and ignores what there is to optimise."""

    def __init__(self, problem: Problem, strategy: Strategy, reals: RealSide | None = None) -> None:
        super().__init__(problem, strategy, 0, reals)
        if levels := problem.costs.levels:
            self.totals = Totals(problem, {n: CostGoal(level) for n, level in levels.items()})
            self.totals.has_bounds = False

    def take(self, values: dict[Variable, Any]) -> None:
        entries = {x.slot: (x, value) for x, value in values.items()}
        self.found = Snapshot(self.problem.variables).updated(entries)
        self.moved = dict.fromkeys(values) if self.problem.solution is not None else {}
        self.rate()


class Enumerate(Listing):
    """One solution for each combination of values of the `listed` finite variables, or of all."""

    def __init__(
        self,
        problem: Problem,
        strategy: Strategy,
        listed: list[Variable] | None = None,
        reals: RealSide | None = None,
    ) -> None:
        super().__init__(problem, strategy, reals)
        self.finite = [x for x in problem.variables.values() if x.sort is not REAL]
        cells = telling_cells(
            problem, list(problem.variables.values()) if listed is None else listed
        )
        self.tree = Enumeration(self.learner, self.searcher.find, cells)

    def advance(self) -> Result | None:
        """The next solution, if there is one."""
        if self.kernel.store.level == 0:
            self.problem.propagate()
        if not self.tree.advance():
            return None
        reals = {} if self.reals is None else self.reals.accept()
        self.take({x: self.problem.guessed_value(x) for x in self.finite} | reals)
        return self.result(self._status_so_far())


def telling_cells(problem: Problem, variables: list[Variable]) -> list[tuple[Var, Var | None]]:
    """The cells that tell assignments apart, each after the activity that it needs, if any."""
    cells = [(problem.cells[x.slot], problem.activity.get(x.slot)) for x in variables]
    return [(flag, None) for _, flag in cells if flag is not None] + [
        pair for pair in cells if not pair[0].is_real
    ]

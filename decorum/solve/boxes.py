"""One call of `Model.solutions` on a model with reals."""

from __future__ import annotations

from typing import Any

from decorum.expressions import REAL, Interval, Variable
from decorum.problem.problem import Problem
from decorum.search import Learning, Strategy
from decorum.search.splitting.enumeration import Paving
from decorum.search.splitting.searcher import Solution
from decorum.solve.reals import RealSide
from decorum.solve.result import Result, Status
from decorum.solve.solutions import Listing


class EnumerateBoxes(Listing):
    def __init__(self, problem: Problem, strategy: Strategy | None, precision: float) -> None:
        reals = RealSide(problem, strategy, precision)
        super().__init__(problem, Learning(), reals)
        reals.splitter.start.clear()
        finite = [problem.cells[x.slot] for x in problem.variables.values() if x.sort is not REAL]
        self._boxes = iter(Paving(reals.splitter, [*problem.activity.values(), *finite]))

    def advance(self) -> Result | None:
        """The next solution, if there is one."""
        problem = self.problem
        self.kernel.backtrack(0)
        problem.propagate()
        solution = next(self._boxes, None)
        if solution is None:
            return None
        self.take({x: self._value(x, solution) for x in problem.variables.values()})
        return self.result(Status.SAT if solution.is_proven else Status.APPROXIMATE)

    def _value(self, x: Variable, solution: Solution) -> Any:
        cell, activity = self.problem.cells[x.slot], self.problem.activity.get(x.slot)
        if activity is not None and not solution.values[activity]:
            return None
        if x.sort is REAL:
            return Interval(*solution.spans[cell]) if cell in solution.spans else x.declared
        code = solution.values[cell]
        return code if x.declared.symbols is None else x.declared.symbols[code]

"""One call of `Model.solutions` on a model with reals."""

from __future__ import annotations

from collections.abc import Iterator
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
    def __init__(
        self,
        problem: Problem,
        strategy: Strategy | None,
        precision: float,
        listed: list[Variable] | None = None,
    ) -> None:
        """With `listed`, a solution is passed over if an earlier one gave them the same values."""
        reals = RealSide(problem, strategy, precision)
        super().__init__(problem, Learning(), reals)
        reals.splitter.start.clear()
        self._precision = precision
        finite = [problem.cells[x.slot] for x in problem.variables.values() if x.sort is not REAL]
        self._boxes = iter(Paving(reals.splitter, [*problem.activity.values(), *finite]))
        if listed is not None:
            self._boxes = self._distinct(self._boxes, listed)

    def _distinct(self, boxes: Iterator[Solution], listed: list[Variable]) -> Iterator[Solution]:
        """Two enclosures of one root may differ, but they overlap."""
        seen: dict[tuple[Any, ...], list[list[Interval]]] = {}
        for solution in boxes:
            values = [self._value(x, solution) for x in listed]
            box = [value for value in values if isinstance(value, Interval)]
            finite = [... if isinstance(v, Interval) else _hashable(v) for v in values]
            known = seen.setdefault(tuple(finite), [])
            if not any(all(map(self._is_same, box, other)) for other in known):
                known.append(box)
                yield solution

    def _is_same(self, first: Interval, second: Interval) -> bool:
        width = max(first.max, second.max) - min(first.min, second.min)
        overlap = first.min <= second.max and second.min <= first.max
        return (first.min, first.max) == (second.min, second.max) or (
            overlap and width <= self._precision
        )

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


def _hashable(value: Any) -> Any:
    """A composite's value is a variable, whose `==` would build an expression."""
    return id(value) if isinstance(value, Variable) else value

"""The values that occur in a solution."""

from __future__ import annotations

from collections.abc import Callable
from operator import is_
from typing import Any

from decorum.expressions import REAL, Domain, Interval, Variable
from decorum.kernel.recovery import then_tidy
from decorum.lowering.builder import is_listable
from decorum.problem.problem import Problem
from decorum.queries.counting.census import Census, may_be_total
from decorum.queries.searching import has_solution
from decorum.queries.valid_values.inverse_consistency import InverseConsistency
from decorum.queries.valid_values.wide_values import WideValues


class ValidValues:
    """The answer for some variables. It is kept, and brought up to date by the next query."""

    def __init__(self, problem: Problem, variables: list[Variable]) -> None:
        self.problem = problem
        self.kernel = kernel = problem.kernel
        self.variables = variables
        self.has_reals = problem.reals is not None
        self.small: list[Variable] = []
        self.others: list[Variable] = []
        for x in variables:
            cell = problem.cells[x.slot]
            # With reals the guesses are only half of a solution, so they cannot be supports.
            is_small = not self.has_reals and (cell.count or is_listable(cell))
            (self.small if is_small else self.others).append(x)
            if is_small and cell.declared_size() != 2:
                kernel.list_values(cell)
        cells = [problem.cells[x.slot] for x in self.small]
        conditions = [problem.activity.get(x.slot, kernel.store.constant) for x in self.small]
        self.consistency = InverseConsistency(problem.learner, cells, conditions)
        self.domains: dict[str, Any] = dict.fromkeys(x.name for x in variables)

    def is_for(self, variables: list[Variable] | None) -> bool:
        """Whether it answers for these variables; None stands for all that the model has now."""
        problem, mine = self.problem, self.variables
        if self.kernel is not problem.kernel or self.has_reals != (problem.reals is not None):
            return False
        if variables is not None:
            return len(variables) == len(mine) and all(map(is_, variables, mine))
        newest = next(reversed(problem.variables.values()), None)
        return len(mine) == len(problem.variables) and newest is (mine[-1] if mine else None)

    def update(self, census: Callable[[], Census]) -> dict[str, Any] | None:
        """The valid values by name; None if there is no solution."""
        problem, consistency = self.problem, self.consistency
        if not problem.propagate():
            return None
        if self.has_reals:
            if not has_solution(problem, explains=False):
                return None
        else:
            consistency.begin()
            if not then_tidy(problem.kernel, consistency.run, consistency.stage.close):
                return None
        for place, ranges in consistency.table.changes(consistency.stage.query):
            x = self.small[place]
            self.domains[x.name] = Domain(ranges, x.declared.symbols)
        if self.others:
            wide = WideValues(problem, [x for x in self.others if x.sort is not REAL])
            for x in self.others:
                if may_be_total(problem, [x]) and (totals := census().values_of_total(x.slot)):
                    self.domains[x.name] = Domain(totals)
                else:
                    self.domains[x.name] = self._enclosure(x) if x.sort is REAL else wide.of(x)
        return self.domains.copy()

    def _enclosure(self, x: Variable) -> Any:
        problem = self.problem
        activity = problem.activity.get(x.slot)
        is_ever_active = activity is None or has_solution(problem, [(activity.view, 1)], False)
        problem.kernel.backtrack(0)
        problem.propagate()
        domain = problem.domain_of(x) if is_ever_active else Domain(())
        if not isinstance(domain, Interval):
            return domain
        from decorum.queries.valid_values.hulls import Hulls

        return Hulls(problem, len(self.others)).of(x, domain)

"""Gives local search the constraints and the goals of one solve."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from decorum.expressions import REAL, Expr, Variable
from decorum.kernel.atoms import TRUE
from decorum.kernel.rule import NOBODY
from decorum.kernel.variable import Var
from decorum.problem.constraint import Constraint
from decorum.problem.costs import COSTS
from decorum.problem.problem import Problem
from decorum.problem.snapshot import same_value
from decorum.search.optimise.goal import Goal
from decorum.search.optimise.landscape import Apart
from decorum.solve.goals import CostGoal

if TYPE_CHECKING:
    from decorum.problem.invariants import Invariants
    from decorum.search.optimise.local_search.nodes import Node
    from decorum.search.optimise.local_search.walk import Walk
    from decorum.search.optimise.scheduling.outline import Outline

# Moving one start or one successor breaks these, and propagation does far better on them.
_SEQUENCING = frozenset({"no_overlap", "no_overlap_setup", "cumulative", "circuit"})
# Local search evaluates these by a slow call, so they may be only a share of the constraints.
_CALLED = frozenset({"table", "regular", "predicate"})
_MOST_CALLED = 0.25
_MANY_TASKS = 200  # with fewer, the default search has a plan before they could be read
_WORK_TO_IMPORT = 60_000
_WORK_TO_BUILD = 50  # for each mention of a variable
_WORK_TO_FOLLOW = 3
_LARGEST_PART = 0.7  # of the kernel's rules; a larger one gains little from being alone


class ProblemLandscape:
    """A `Landscape`."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.goals: list[CostGoal] = []  # the levels of cost, the highest first
        self._before = problem.solution
        self._outlines: dict[Goal | None, Outline | None] = {}

    def cells(self) -> list[Var]:
        return self.problem.scope_of(self.problem.variables.values())

    def changed(self) -> list[Var]:
        problem, before = self.problem, self._before
        now = problem.solution
        if before is None or now is None:
            return []
        kept = (x for x in problem.variables.values() if x in before and x.sort is not REAL)
        return problem.scope_of([x for x in kept if not same_value(before[x], now[x])])

    def suits_walking(self) -> bool:
        operations = [each._expr.op for each in self.problem.constraints.values()]
        called = sum(op in _CALLED for op in operations)
        is_quick = called <= _MOST_CALLED * len(operations)
        return is_quick and _SEQUENCING.isdisjoint(operations) and self._is_plain()

    def work_to_open(self) -> int:
        mentions = sum(self.problem.mentions)
        if self.problem.invariants is None:
            return _WORK_TO_IMPORT + _WORK_TO_BUILD * mentions
        return _WORK_TO_FOLLOW * mentions

    def tasks(self) -> int:
        return sum(self.problem.resources.values())

    def is_large_schedule(self) -> bool:
        """With no costs, repairing a solution is left to the search, which reads less."""
        if self._before is not None and not self.goals:
            return False
        return self.tasks() >= _MANY_TASKS

    def outline(self, goal: Goal | None) -> Outline | None:
        from decorum.solve.schedule.outlining import outline_of

        goal = goal or next(iter(self.goals), None)
        if goal not in self._outlines and (goal is None or isinstance(goal, CostGoal)):
            self._outlines[goal] = outline_of(self.problem, self._constraints(), goal)
        return self._outlines.get(goal)

    def apart(self) -> Apart | None:
        from decorum.solve.parts import Parts

        if not self._is_plain():
            return None
        parts = Parts(self.problem, self._binding())
        return parts if parts.largest < _LARGEST_PART * self._rules_given() else None

    def _rules_given(self) -> int:
        """Of the constraints and the costs. Nogoods would be learned again in a part."""
        rules = self.problem.kernel.book.rules
        return sum(1 for rule in rules if rule.id >= 0 and rule.constraint is not NOBODY)

    def walk(self, goal: Goal | None, seed: int) -> Walk | None:
        from decorum.lowering.local_search.builder import NoFormError

        if not self._is_plain() or not (goal is None or isinstance(goal, CostGoal)):
            return None
        try:
            return self._walk(goal, seed)
        except NoFormError:
            return None

    def _is_plain(self) -> bool:
        """Whether every variable is finite and always has a value of its own."""
        problem = self.problem
        if problem.activity or any(cell.is_real for cell in problem.cells):
            return False
        return not any(x.members for x in problem.variables.values())

    def _walk(self, goal: CostGoal | None, seed: int) -> Walk:
        from decorum.problem.invariants import Invariants
        from decorum.search.optimise.local_search.walk import Walk

        problem = self.problem
        invariants = problem.invariants = problem.invariants or Invariants(problem.kernel)
        costs = [part.expr for level in problem.costs.levels.values() for part in level.parts]
        invariants.follow(list(problem.variables.values()), self._constraints(), costs)
        cells, store = self.cells(), problem.kernel.store
        if goal is None:
            layout = invariants.start_at(cells, [store.nearest(cell, cell.start) for cell in cells])
            return Walk(layout, invariants.cost([], []), seed)
        earlier = self.goals[: self.goals.index(goal)]
        held, cost = (
            [self._cost(invariants, each) for each in earlier],
            self._cost(invariants, goal),
        )
        layout = invariants.start_at(cells, [cell.start for cell in cells])
        for each in held:
            invariants.forbid_rise(each)
        return Walk(layout, cost, seed)

    def _binding(self) -> list[Constraint]:
        live = (each for each in self.problem.constraints.values() if each._lowered.is_live)
        return [each for each in live if each._expr.op not in COSTS and each._expr.op != "prefer"]

    def _constraints(self) -> list[Expr]:
        problem = self.problem
        exprs = [each._expr for each in self._binding()]
        if problem.objective is not None and problem.objective.part.defined != TRUE:
            number = problem.objective.part.expr
            exprs.append(number == number)  # false just where it is undefined
        return exprs

    def _cost(self, invariants: Invariants, goal: CostGoal) -> Node:
        scale = goal.level.scale
        parts = [(part.expr, part.sign * (scale // part.denominator)) for part in goal.level.parts]
        moves: list[tuple[Variable, Any, int]] = []
        if goal.moves is not None:
            for x in self.problem.variables.values():
                if charge := goal.moves.weight(x):
                    moves.append((x, goal.moves.start.of(x), charge))
        return invariants.cost(parts, moves)

"""One call of `Model.solve`: the start, then each thing to optimise in turn.

Compiled.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from time import monotonic
from typing import TYPE_CHECKING, Any

from mypy_extensions import mypyc_attr

from decorum.conditional.levels import BEST, level_of
from decorum.conditional.resting import rest, resume
from decorum.expressions import REAL, Variable
from decorum.kernel import rule
from decorum.kernel.atoms import INTEGER_LIMIT, TRUE, Atom
from decorum.kernel.recovery import call_back, then_tidy
from decorum.kernel.variable import Var
from decorum.problem.problem import Problem
from decorum.problem.snapshot import Snapshot, same_value
from decorum.search.optimise.goal import Goal
from decorum.search.optimise.incumbent import Incumbent, Subsolver
from decorum.search.optimise.portfolio import close_gap
from decorum.search.searcher import Searcher
from decorum.search.strategy import Context, Strategy
from decorum.solve.goals import ObjectiveGoal, PreferenceGoal, rate_guesses
from decorum.solve.result import Result, Stats, Status

if TYPE_CHECKING:
    from decorum.solve.least_change import LeastChange

_SECONDS_BETWEEN_REPORTS = 0.25


@mypyc_attr(allow_interpreted_subclasses=True)
class Solve:
    """Each solution found becomes the model's previous solution, and the start of what follows."""

    def __init__(self, problem: Problem, strategy: Strategy, seed: int = 0) -> None:
        self.problem = problem
        self.kernel = problem.kernel
        self.learner = problem.learner
        self.began = monotonic()
        self.learner.begin(seed)
        self.searcher = strategy._searcher(Context(self.learner, problem))
        self.strategy = strategy
        self._on_objective: Incumbent | None = None
        self.on_progress: Callable[[Result], object] | None = None
        self._next_report = self.began + _SECONDS_BETWEEN_REPORTS
        self.previous = problem.solution or Snapshot({})
        self.moved: dict[Variable, None] = {}  # holds all that differ from `previous`
        self.found: Snapshot | None = None
        self.posted: list[rule.Constraint] = []  # for this call only
        self.objective: Any = None
        self.bound: Any = None
        self.preference = 1.0
        self.limited_by: tuple[str, ...] = ()

    def run(self, hint: Mapping[Variable, Any], minimal_change: bool) -> Result:
        problem = self.problem
        clock = self.kernel.clock
        if self.on_progress is not None:
            clock.report = self._report_now_and_then
        for variable, value in hint.items():
            problem.set_start(variable, value)

        def tidy() -> None:
            self.withdraw(self.posted)
            for variable in hint:
                problem.restore_start(variable)

        try:
            status = then_tidy(problem.kernel, lambda: self.search(hint, minimal_change), tidy)
        except TimeoutError as error:
            if monotonic() < clock.deadline or error is not clock.stopped_by:
                raise  # not the time limit's
            status = self.status_so_far()
        clock.reset()
        return self.result(status)

    def search(self, hint: Mapping[Variable, Any], minimal_change: bool) -> Status:
        problem = self.problem
        objective = problem.objective
        if objective is not None and objective.defined != TRUE:
            self.post(objective.defined)
        problem.propagate()
        if not self.searcher.find([]):
            return Status.UNSAT
        self.accept()
        if objective is not None:
            self.optimise_objective()
        if problem.preferences:
            self.optimise_preference()
        if minimal_change:
            self.least_change(hint).run()
        is_optimal = objective is not None or problem.preferences or minimal_change
        return Status.OPTIMAL if is_optimal else Status.SAT

    def optimise_objective(self) -> None:
        objective = self.problem.objective
        assert objective is not None and objective.cell is not None
        goal = ObjectiveGoal(self.kernel, objective.cell.view + objective.maximizes)
        best = -self.objective if objective.maximizes else self.objective
        self._on_objective = self._incumbent(goal, best)
        self._optimise(self._on_objective)
        self.post(self._on_objective.at_most(self._on_objective.best))

    def optimise_preference(self) -> None:
        kernel = self.kernel
        kernel.backtrack(0)
        goal = PreferenceGoal(self.problem)
        incumbent = self._incumbent(goal, -level_of(self.preference))
        if incumbent.best > kernel.store.bound[goal.view()]:
            # Above the lowest level, the merged preferences can stand in for their parts.
            implied = self.problem.merged_preferences.implied_rules()
            rest(kernel, implied)
            then_tidy(kernel, lambda: self._optimise(incumbent), lambda: resume(kernel, implied))
            if incumbent.best > -BEST:
                goal.keep_bound(incumbent.best)
        self.post(incumbent.at_most(incumbent.best))

    def _incumbent(self, goal: Goal, best: int) -> Incumbent:
        return Incumbent(self.learner, goal, best, self.accept, self._finite_cells)

    def _finite_cells(self) -> list[Var]:
        problem = self.problem
        return [x for x in problem.scope_of(problem.variables.values()) if not x.is_real]

    def _optimise(self, incumbent: Incumbent) -> None:
        kernel = self.kernel

        def close() -> None:
            if incumbent.gap():
                close_gap(incumbent, self.subsolvers(incumbent))
            if kernel.is_contradictory:
                # With the last failure learned too, the next solve knows the bound while it holds.
                kernel.add_nogood(self.learner.analysis.learn())

        then_tidy(kernel, close, lambda: self.withdraw(incumbent.posted))

    def subsolvers(self, incumbent: Incumbent) -> list[Subsolver]:
        return self.strategy._subsolvers(incumbent, self.searcher)

    def least_change(self, hint: Mapping[Variable, Any]) -> LeastChange:
        from decorum.solve.least_change import LeastChange

        return LeastChange(self, hint)

    def core_searcher(self) -> Searcher:
        """A searcher after whose failures `Learner.core` can be asked."""
        return self.learner

    def post(self, atom: Atom) -> None:
        """Hold an atom true until the call ends."""
        self.kernel.backtrack(0)
        self.posted.append(self.kernel.post_atom(*atom))

    def withdraw(self, constraints: list[rule.Constraint]) -> None:
        if constraints:
            self.kernel.withdraw(constraints)

    def accept(self) -> None:
        """Take the guesses as the best solution so far."""
        problem = self.problem
        values = self.new_values()
        self.moved.update(dict.fromkeys(values))
        problem.adopt_solution(values)
        self.found = problem.solution
        self.rate()
        objective = problem.objective
        if objective is not None and objective.cell is not None and self.bound is None:
            cell = objective.cell
            self.bound = cell.declared_high if objective.maximizes else cell.declared_low
        self._report()

    def rate(self) -> None:
        """Note the objective and the preference of the solution found."""
        problem = self.problem
        objective = problem.objective
        if objective is not None and objective.cell is not None:
            view, value = objective.defined
            is_defined = self.kernel.store.guess_of(view) >= value
            self.objective = objective.cell.guess if is_defined else None
        if problem.preferences:
            self.preference, self.limited_by = rate_guesses(problem)

    def new_values(self) -> dict[Variable, Any]:
        """Make the guesses the start, and give the values of all the variables that moved."""
        holders = self.problem.holders
        moved = (holders[cell.slot] for cell in self.learner.guesses.settle() if cell.slot >= 0)
        return {
            x: self.problem.guessed_value(x) for x in moved if x is not None and x.sort is not REAL
        }

    def _report(self) -> None:
        if self.on_progress is not None:
            call_back(self.problem.kernel, self.on_progress, self.result(self.status_so_far()))
            self._next_report = monotonic() + _SECONDS_BETWEEN_REPORTS

    def _report_now_and_then(self, now: float) -> None:
        if now >= self._next_report:
            self._report()

    def status_so_far(self) -> Status:
        return Status.UNKNOWN if self.found is None else Status.SAT

    def is_same(self, x: Variable, before: Any, now: Any) -> bool:
        return same_value(before, now)

    def result(self, status: Status) -> Result:
        learner = self.learner
        stats = Stats(learner.nodes, learner.conflicts, learner.checks, monotonic() - self.began)
        found, previous = self.found, self.previous
        if found is None:
            return Result(status, stats)
        objective, incumbent = self.problem.objective, self._on_objective
        if objective is not None and incumbent is not None and incumbent.bound > -INTEGER_LIMIT:
            self.bound = -incumbent.bound if objective.maximizes else incumbent.bound
        changed = frozenset(
            x for x in self.moved if x in previous and not self.is_same(x, previous[x], found[x])
        )
        return Result(
            status,
            stats,
            found,
            changed,
            self.objective,
            self.bound,
            self.preference,
            self.limited_by,
        )

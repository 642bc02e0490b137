"""One call of `Model.solve`: a first solution, then each goal in turn.

Compiled.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from time import monotonic
from typing import TYPE_CHECKING, Any

from mypy_extensions import mypyc_attr

from decorum.expressions import REAL, Variable
from decorum.kernel import rule
from decorum.kernel.atoms import TRUE
from decorum.kernel.recovery import call_back, then_tidy
from decorum.problem.costs import Level
from decorum.problem.problem import Problem
from decorum.problem.snapshot import Snapshot, same_value
from decorum.search.optimise.bound_search import BoundSearch
from decorum.search.optimise.goal import Goal
from decorum.search.optimise.incumbent import Incumbent, Subsolver
from decorum.search.searcher import Searcher, explaining
from decorum.search.strategy import Context, Learning, Strategy
from decorum.solve.goals import CostGoal, PreferenceGoal, rate_guesses
from decorum.solve.landscape import ProblemLandscape
from decorum.solve.lexicographic import Lexicographic
from decorum.solve.moves import Charges, Moves, Start
from decorum.solve.result import Result, Stats, Status
from decorum.solve.totals import Totals

if TYPE_CHECKING:
    from decorum.solve.reals import RealSide

_SECONDS_BETWEEN_REPORTS = 0.25


@mypyc_attr(allow_interpreted_subclasses=True)
class Solve:
    """Each solution found becomes the model's previous solution, and the start of what follows."""

    def __init__(
        self, problem: Problem, strategy: Strategy, seed: int = 0, reals: RealSide | None = None
    ) -> None:
        self.problem = problem
        self.kernel = problem.kernel
        self.learner = problem.learner
        self.began = monotonic()
        self.learner.begin(seed)
        self.strategy = strategy
        self.reals = reals
        self.searcher: Searcher = (
            strategy._searcher(Context(self.learner, problem)) if reals is None else reals.splitter
        )
        self.landscape = ProblemLandscape(problem)
        self.on_progress: Callable[[Result], object] | None = None
        self._next_report = self.began + _SECONDS_BETWEEN_REPORTS
        self.previous = problem.solution or Snapshot({})
        self.moved: dict[Variable, None] = {}  # holds all that differ from `previous`
        self.found: Snapshot | None = None
        self.posted: list[rule.Constraint] = []  # for this call only
        self.totals: Totals | None = None  # where there is a cost of any kind
        self.preference = 1.0
        self.limited_by: tuple[str, ...] = ()

    def run(
        self,
        hint: Mapping[Variable, Any],
        minimal_change: Charges | None = None,
        move_cost: Charges | None = None,
        gap: float = 0.0,
    ) -> Result:
        problem = self.problem
        clock = self.kernel.clock
        if self.on_progress is not None:
            clock.report = self._report_now_and_then
        for variable, value in hint.items():
            problem.set_start(variable, value)

        def search() -> Status:
            return self._search(hint, minimal_change, move_cost, gap)

        def tidy() -> None:
            if self.reals is not None:
                self.reals.retire_goals()
            if self.posted:
                self.kernel.withdraw(self.posted)
            if move_cost is not None:
                problem.costs.discard_if_empty(0)
            for variable in hint:
                problem.restore_start(variable)

        try:
            status = then_tidy(self.kernel, search, tidy)
        except TimeoutError as error:
            if monotonic() < clock.deadline or error is not clock.stopped_by:
                raise  # not the time limit's
            status = self._status_so_far()
        clock.reset()
        return self.result(status)

    def _search(
        self,
        hint: Mapping[Variable, Any],
        minimal_change: Charges | None,
        move_cost: Charges | None,
        gap: float,
    ) -> Status:
        problem, reals = self.problem, self.reals
        goals = self._cost_goals(hint, move_cost)
        objective = problem.objective
        if objective is not None and objective.part.defined != TRUE:
            self.posted.append(self.kernel.post_atom(*objective.part.defined))
        if reals is not None:
            reals.begin(hint, goals, self.posted)
        problem.propagate()
        self.landscape.goals = list(goals.values())
        if not self._find_first():
            return Status.UNSAT
        self.accept()
        if not goals and not problem.preferences and minimal_change is None:
            return self._status_so_far()
        order = Lexicographic(problem, self.accept, self.posted)
        for number, goal in goals.items():
            if not self._minimise_level(order, number, goal, gap if number == 0 else 0.0):
                return self._status_so_far()
        if problem.preferences:
            preference = PreferenceGoal(problem)
            incumbent = self._incumbent(order, preference, preference.cost_of(self.preference))
            order.maximise_preference(incumbent, self._subsolvers)
        if minimal_change is not None:
            self._minimise_change(order, Start(self.previous, hint), minimal_change)
        if reals is not None and (reals.has_gap or not reals.is_proven):
            return self._status_so_far()
        return Status.OPTIMAL

    def _find_first(self) -> bool:
        if self.reals is not None:
            return bool(self.searcher.find([]))
        return self.strategy._find_first(self.learner, self.searcher, self.landscape)

    def _cost_goals(
        self, hint: Mapping[Variable, Any], move_cost: Charges | None
    ) -> dict[int, CostGoal]:
        """By level, the highest first."""
        problem = self.problem
        moves = None
        if move_cost is not None:
            start = Start(self.previous, hint)
            moves = Moves(
                problem, problem.costs.level(0), start, move_cost, self.reals, self.posted
            )
        levels = problem.costs.levels
        if not levels:
            return {}
        goals = {
            number: CostGoal(levels[number], moves if number == 0 else None)
            for number in sorted(levels, reverse=True)
        }
        self.totals = Totals(problem, goals)
        return goals

    def _minimise_level(
        self, order: Lexicographic, number: int, goal: CostGoal, gap: float
    ) -> bool:
        """False if it stopped within the gap, short of a proof."""
        assert self.totals is not None
        if self.reals is not None and goal.level.inexact:
            order.hold()
            return self.reals.minimise(number, self.accept, gap)
        incumbent = self._incumbent(order, goal, self.totals.values[number])
        incumbent.tolerance = gap
        if number == 0:
            self.totals.incumbent = incumbent
        # The cores of one term only bound it, which a search on that bound does better.
        uses_cores = self.reals is None and self.strategy._uses_cores and goal.has_several_terms()
        # Nor do they come easily in a large schedule, where they would hold up the portfolio.
        if uses_cores and self.landscape.is_large_schedule():
            uses_cores = self.landscape.outline(goal) is None
        prover = explaining(self.learner) if uses_cores else None
        order.minimise_sum(incumbent, goal, prover, self._subsolvers)
        return incumbent.bound == incumbent.best

    def _minimise_change(self, order: Lexicographic, start: Start, charges: Charges) -> None:
        """Whatever the strategy, since only the default search gives cores."""
        problem, reals, found = self.problem, self.reals, self.found
        assert found is not None
        level = Level(problem.costs.prices)
        moves = Moves(problem, level, start, charges, reals, self.posted)
        goal = CostGoal(level, moves)
        incumbent = self._incumbent(order, goal, moves.notice_in(found, self.moved))
        if reals is not None:
            reals.start_from({x: start.of(x) for x in reals.variables})
            order.minimise_sum(incumbent, goal, reals.splitter, None)
        else:
            learning = Learning()
            order.minimise_sum(
                incumbent,
                goal,
                explaining(self.learner),
                lambda each: learning._subsolvers(each, self.learner),
            )

    def _incumbent(self, order: Lexicographic, goal: Goal, best: int) -> Incumbent:
        """Begins the turn of a goal. A shared search follows it from here."""
        return order.incumbent(goal, best)

    def _subsolvers(self, incumbent: Incumbent) -> list[Subsolver]:
        if self.reals is not None:
            return [BoundSearch(incumbent, self.searcher)]
        incumbent.landscape = self.landscape
        return self.strategy._subsolvers(incumbent, self.searcher)

    def accept(self) -> None:
        """Take the guesses as the best solution so far."""
        problem = self.problem
        holders = problem.holders
        self.rate()
        moved = (holders[cell.slot] for cell in self.learner.guesses.settle() if cell.slot >= 0)
        values = {
            x: problem.guessed_value(x) for x in moved if x is not None and x.sort is not REAL
        }
        if self.reals is not None:
            values.update(self.reals.accept())
        self.moved.update(dict.fromkeys(values))
        problem.adopt_solution(values)
        self.found = problem.solution
        self._report()

    def rate(self) -> None:
        """Note the costs and the preference of the solution in the guesses."""
        if self.totals is not None:
            self.totals.read_guesses()
        if self.problem.preferences:
            self.preference, self.limited_by = rate_guesses(self.problem)

    def _report(self) -> None:
        if self.on_progress is not None:
            call_back(self.kernel, self.on_progress, self.result(self._status_so_far()))
            self._next_report = monotonic() + _SECONDS_BETWEEN_REPORTS

    def _report_now_and_then(self, now: float) -> None:
        if now >= self._next_report:
            self._report()

    def _status_so_far(self) -> Status:
        if self.found is None:
            return Status.UNKNOWN
        return Status.SAT if self.reals is None or self.reals.is_proven else Status.APPROXIMATE

    def _has_changed(self, x: Variable, found: Snapshot) -> bool:
        if x not in self.previous or same_value(self.previous[x], found[x]):
            return False
        reals = self.reals
        return reals is None or x.sort is not REAL or not reals.is_near(self.previous[x], found[x])

    def result(self, status: Status) -> Result:
        learner = self.learner
        stats = Stats(learner.nodes, learner.conflicts, learner.checks, monotonic() - self.began)
        found = self.found
        if found is None:
            return Result(status, stats)
        changed = frozenset([x for x in self.moved if self._has_changed(x, found)])
        result = Result(status, stats, found, changed, None, None, self.preference, self.limited_by)
        if self.totals is not None:
            span = None if self.reals is None else self.reals.span_of_level_0()
            vars(result).update(self.totals.attributes(found, self.moved, span))
        return result

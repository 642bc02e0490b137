"""Optimises goals one after another, each among the optima of those before it.

Compiled.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Final

from decorum.conditional.levels import BEST
from decorum.conditional.resting import rest, resume
from decorum.kernel import rule
from decorum.kernel.recovery import then_tidy
from decorum.kernel.variable import Var
from decorum.problem.problem import Problem
from decorum.search.learning.learner import UNLIMITED
from decorum.search.optimise.core_guided import CoreSearch
from decorum.search.optimise.goal import Goal, SumGoal
from decorum.search.optimise.incumbent import Incumbent, Subsolver
from decorum.search.optimise.portfolio import close_gap
from decorum.search.searcher import Searcher
from decorum.solve.goals import PreferenceGoal

# Cores get this much before the portfolio starts, whose bound on the whole sum costs time in
# proportion to the model and keeps the later cores from outliving the solve.
_CORE_CONFLICTS: Final = 400
_CORE_WORK: Final = 30_000
_CORE_WORK_PER_RULE: Final = 60
_MOST_SETBACKS: Final = 3  # each leaves a quarter of that
_LONG_SUM: Final = 200  # following the total of more terms would slow every change

Subsolvers = Callable[[Incumbent], list[Subsolver]]


class Lexicographic:
    """Requires a solution in the starts. What holds an optimum goes into `posted`."""

    def __init__(
        self, problem: Problem, accept: Callable[[], None], posted: list[rule.Constraint]
    ) -> None:
        self.problem = problem
        self.kernel = problem.kernel
        self.accept = accept
        self.posted = posted
        # The optima that cores prove, and that no constraint holds yet.
        self.proven: dict[SumGoal, int] = {}
        self.last: Incumbent | None = None  # of a goal that the portfolio closed, likewise

    def incumbent(self, goal: Goal, best: int) -> Incumbent:
        return Incumbent(self.problem.learner, goal, best, self.accept, self._finite_cells)

    def _finite_cells(self) -> list[Var]:
        problem = self.problem
        return [x for x in problem.scope_of(problem.variables.values()) if not x.is_real]

    def minimise_sum(
        self,
        incumbent: Incumbent,
        goal: SumGoal,
        prover: Searcher | None,
        subsolvers: Subsolvers | None,
    ) -> None:
        """By cores while they come easily, if there is a `prover`; then by the subsolvers."""
        ledger = goal.ledger
        self.kernel.backtrack(0)
        incumbent.raise_bound(ledger.bound)
        if ledger.total is not None and ledger.total.is_live:
            incumbent.raise_bound(self.kernel.store.bound[ledger.total_view()])
        if incumbent.is_open() and prover is not None:
            self._hold_last()
            search = CoreSearch(incumbent, goal, prover, lambda: list(self.proven))
            if subsolvers is None:
                is_closed = search.run(UNLIMITED, UNLIMITED)
            else:
                shift = 2 * ledger.setbacks
                work = _CORE_WORK + _CORE_WORK_PER_RULE * len(self.kernel.book.rules)
                is_closed = search.run(_CORE_CONFLICTS >> shift, work >> shift)
            self.kernel.backtrack(0)  # its assumptions are still made
            if is_closed:
                ledger.setbacks = 0
                if ledger.total is not None and len(ledger.weights()) > _LONG_SUM:
                    ledger.drop_total()
        if incumbent.is_open() and subsolvers is not None:
            ledger.setbacks = min(ledger.setbacks + 1, _MOST_SETBACKS)
            self.hold()
            goal.complete()
            self._close(incumbent, subsolvers)
        if ledger.bound == incumbent.best:
            self.proven[goal] = incumbent.best
        else:
            ledger.release_holds()
            self._hold_last()
            self.last = incumbent

    def maximise_preference(self, incumbent: Incumbent, subsolvers: Subsolvers) -> None:
        kernel, goal = self.kernel, incumbent.goal
        assert isinstance(goal, PreferenceGoal)
        self.hold()
        if incumbent.best > kernel.store.bound[goal.view()]:
            # Above the lowest level, the merged preferences can stand in for their parts.
            implied = self.problem.merged_preferences.implied_rules()
            rest(kernel, implied)
            then_tidy(
                kernel, lambda: self._close(incumbent, subsolvers), lambda: resume(kernel, implied)
            )
            if incumbent.best > -BEST:
                goal.keep_bound(incumbent.best)
        self.last = incumbent

    def hold(self) -> None:
        """Post that every optimum so far is kept, for searches that assume nothing lazily."""
        self.kernel.backtrack(0)
        self._hold_last()
        while self.proven:
            goal, optimum = self.proven.popitem()
            self.posted.append(goal.hold_at_bound())
            if goal.ledger.bound != optimum:
                raise AssertionError("the proof of a higher level was lost")

    def _hold_last(self) -> None:
        last, self.last = self.last, None
        if last is not None:
            if isinstance(last.goal, SumGoal):
                last.goal.complete()
            self.posted.append(self.kernel.post_atom(*last.at_most(last.best)))

    def _close(self, incumbent: Incumbent, subsolvers: Subsolvers) -> None:
        kernel = self.kernel

        def close() -> None:
            if incumbent.gap():
                close_gap(incumbent, subsolvers(incumbent))
            if kernel.is_contradictory:
                # With the last failure learned too, the next solve knows the bound while it holds.
                kernel.add_nogood(incumbent.learner.analysis.learn())

        then_tidy(kernel, close, lambda: kernel.withdraw(incumbent.posted))

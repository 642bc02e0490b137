"""Minimal correction sets (MCS): the best sets of constraints to give up, by core-guided search."""

from __future__ import annotations

from collections.abc import Callable, Collection

from decorum.kernel.recovery import is_harmless
from decorum.problem.constraint import Constraint
from decorum.problem.problem import Problem
from decorum.queries.searching import binds, has_solution, with_changes
from decorum.queries.ties import Ties
from decorum.queries.wishes import Rank, Wishes
from decorum.search.learning.learner import UNLIMITED
from decorum.search.optimise.core_guided import CoreSearch
from decorum.search.optimise.goal import SumGoal
from decorum.search.optimise.incumbent import Incumbent
from decorum.search.searcher import explaining
from decorum.solve.calls import new_solve

_PRECISION = 1e-8


class Relaxing:
    """One that is `lasting` keeps its selectors and proofs, so that the next `relax` costs what has
    changed. That requires all the prioritised constraints as its candidates, none entangled."""

    def __init__(
        self, problem: Problem, candidates: Collection[Constraint], lasting: bool = False
    ) -> None:
        self.problem = problem
        self.kernel = problem.kernel
        self.is_lasting = lasting
        self.wishes = Wishes(problem, candidates if lasting else ())
        self.ties = Ties(self.wishes)
        self.changed: list[Constraint] = []  # set aside or brought back, by the last `relax`
        self.best_so_far: set[Constraint] | None = None  # where `relax` was cut short
        self._unopened = sorted((c for c in candidates if c._relaxed or not lasting), key=hash)
        self._relaxed = {each for each in self._unopened if each._relaxed}
        self._best: set[Constraint] | None = None
        self._counts: dict[Rank, int] = {}  # of `_best`

    def repairs(self, most: float) -> list[set[Constraint]]:
        """The minimal sets whose removal gives a solution, best first."""

        def find() -> list[set[Constraint]]:
            selectors = self.wishes.open_together(self._unopened)
            found: list[set[Constraint]] = []
            while len(found) < most and (best := self._optimise()) is not None:
                found.append(best)
                lowering = selectors.new_lowering()
                lowering.clause(selectors.of[each] for each in sorted(best, key=hash))
                selectors.post(lowering.constraint)
            return found

        return with_changes(self.problem, find, self.close)

    def relax(self) -> set[Constraint] | None:
        """Set the best set aside; None, with nothing changed, if there is none."""
        self._best, self.changed = None, []
        try:
            self._open()
            self._optimise()
        except BaseException as error:
            if is_harmless(self.kernel, error):
                self.kernel.backtrack(0)
                if self._best is not None:
                    self.best_so_far = {wish for wish in self._best if not binds(wish)}
                self.close()
            raise
        self.kernel.backtrack(0)
        if self._best is not None:
            self._set_aside(self._best)
        if self.is_lasting:
            self.wishes.rebind(self.changed)
        else:
            self.close()
        return None if self._best is None else self._relaxed.copy()

    def note_replaced(self, constraint: Constraint) -> None:
        """Its selector has gone with its old expression."""
        if constraint._relaxed:
            self._unopened.append(constraint)

    def close(self) -> None:
        """Leave nothing in the kernel."""
        self.is_lasting = False
        self.wishes.withdraw()
        self.wishes.rebind(self.changed)

    def _open(self) -> None:
        unopened, self._unopened = self._unopened, []
        if self.is_lasting:
            self.wishes.open([each for each in unopened if each in self.problem.prioritised])
        else:
            self.wishes.open_together(unopened)

    def _set_aside(self, best: set[Constraint]) -> None:
        terms = self.wishes.terms
        for wish in sorted(best ^ self._relaxed, key=hash):
            if wish in terms and not (wish in best and binds(wish)):
                wish._relaxed = wish in best
                self.changed.append(wish)
                self.kernel.store.owner[terms[wish].view >> 1].start = int(not wish._relaxed)
            if wish in terms and wish._relaxed:
                self._relaxed.add(wish)
            else:
                self._relaxed.discard(wish)

    def _optimise(self) -> set[Constraint] | None:
        """The fewest of each priority in turn, then the oldest."""
        problem, wishes, kernel = self.problem, self.wishes, self.kernel
        self._best = None
        while not has_solution(problem):
            contradiction = kernel.contradiction()
            if wishes.accepts(kernel.blame.grounds(contradiction.rules, contradiction.premises)):
                return None
            wishes.open_blamed()
        self._accept()
        searcher = explaining(problem.learner)
        if problem.reals is not None:
            searcher = new_solve(problem, None, 0, _PRECISION).searcher
        rank: Rank | None = None
        while lower := [each for each in wishes.ranks if rank is None or each < rank]:
            rank = max(lower)
            goal = wishes.ranks[rank]
            incumbent = Incumbent(
                problem.learner, goal, self._counts.get(rank, 0), self._accept, list
            )
            CoreSearch(incumbent, goal, searcher, self._above(rank)).run(UNLIMITED, UNLIMITED)
        assert self._best is not None
        try:
            self.ties.settle(self._best, searcher)
        finally:
            self._best = self.ties.best
        return self._best

    def _above(self, rank: Rank) -> Callable[[], list[SumGoal]]:
        """Asked afresh, since opening a wish may bring a new priority."""
        return lambda: [goal for each, goal in self.wishes.ranks.items() if each > rank]

    def _accept(self) -> None:
        self._best = self.wishes.broken()
        self._counts = {rank: goal.ledger.value for rank, goal in self.wishes.ranks.items()}

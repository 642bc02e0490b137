"""Relaxation on request, or after every change."""

from typing import Literal

from decorum.problem.constraint import Constraint
from decorum.problem.problem import Problem
from decorum.queries.mcs import Relaxing
from decorum.queries.searching import Leaving, has_solution


class Relaxer:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        # Of the last decision, while it is known to stand, so that most changes need no new one.
        self._outcome: Literal["none relaxed", "some relaxed", "hopeless"] | None = None

    def relax(self) -> set[Constraint]:
        """Set the best set aside, or raise `Inconsistent`."""
        best = self._decide()
        if best is not None:
            return best
        leaving = Leaving(self.problem)

        def refuse() -> set[Constraint]:
            leaving.leave_out(self.problem.prioritised)
            has_solution(self.problem)
            raise self.problem.inconsistent()

        return leaving.during(refuse)

    def _decide(self) -> set[Constraint] | None:
        self._outcome = None
        best = Relaxing(self.problem, list(self.problem.prioritised)).relax()
        self._outcome = "hopeless" if best is None else "some relaxed" if best else "none relaxed"
        return best

    def renew(self, may_free: bool) -> None:
        """After a change. One that `may_free` can let relaxed constraints come back."""
        problem = self.problem
        outcome, self._outcome = self._outcome, None
        if not problem.prioritised:
            return
        if may_free and outcome != "none relaxed":
            outcome = None
        if outcome in ("none relaxed", "some relaxed"):
            outcome = outcome if has_solution(problem, explains=False) else None
            problem.kernel.backtrack(0)
        self._outcome = outcome
        if outcome is None:
            self._decide()

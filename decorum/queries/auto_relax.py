"""Relaxation on request, or after every change."""

from collections.abc import Callable, Iterable
from typing import Literal

from decorum.errors import Inconsistent
from decorum.expressions import quoted
from decorum.problem.constraint import Constraint
from decorum.problem.problem import Problem
from decorum.queries.mcs import Relaxing
from decorum.queries.searching import Leaving, has_solution


class Relaxer:
    def __init__(self, problem: Problem, note: Callable[[Iterable[Constraint]], None]) -> None:
        """`note` is told of the constraints that are set aside or come back."""
        self.problem = problem
        self._note = note
        self._lasting: Relaxing | None = None
        # Of the last decision, while it is known to stand, so that most changes need no new one.
        self._outcome: Literal["none relaxed", "some relaxed", "hopeless"] | None = None

    def relax(self, among: list[Constraint] | None, optimal: bool) -> set[Constraint]:
        """Set the best set aside, or raise `Inconsistent`."""
        problem, required = self.problem, []
        if among is not None:
            required = [each for each in among if each._priority is None]
            among = [each for each in dict.fromkeys(among) if each._priority is not None]
        best = self._decide(among, optimal)
        if best is not None:
            return best
        leaving = Leaving(problem)

        def refuse() -> set[Constraint]:
            leaving.leave_out(problem.prioritised if among is None else among)
            has_solution(problem)
            error = problem.inconsistent()
            blamed = {each.label for each in problem.kernel.explain_contradiction()}
            if kept := [each for each in required if each in blamed]:
                raise Inconsistent(
                    f"{error}; {quoted(kept[0].name)} has no priority, so relax keeps it, even in "
                    "among=. Give it one, or remove a set that repairs(among=) finds"
                )
            raise error

        return leaving.during(refuse)

    def _decide(self, among: list[Constraint] | None, optimal: bool) -> set[Constraint] | None:
        self._outcome = None
        relaxing = self._relaxing(among)
        best = relaxing.relax(optimal)
        self._note(relaxing.changed)
        if among is None and optimal:
            self._outcome = (
                "hopeless" if best is None else "some relaxed" if best else "none relaxed"
            )
        return best

    def _relaxing(self, among: list[Constraint] | None) -> Relaxing:
        problem, last = self.problem, self._lasting
        can_last = among is None and not problem.entangled and problem.reals is None
        if last is not None and last.is_lasting and last.kernel is problem.kernel:
            if can_last:
                return last
            last.close()
        self._lasting = Relaxing(problem, problem.prioritised if among is None else among, can_last)
        return self._lasting

    def note_replaced(self, constraint: Constraint) -> None:
        if self._lasting is not None and self._lasting.is_lasting:
            self._lasting.note_replaced(constraint)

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
            self._decide(None, True)

"""Relaxation on request, or after every change."""

from collections.abc import Callable, Iterable
from time import monotonic
from typing import Literal

from decorum.errors import Inconsistent
from decorum.expressions import quoted
from decorum.kernel.recovery import is_harmless
from decorum.problem.constraint import Constraint
from decorum.problem.problem import Problem
from decorum.queries.best_effort import good_set, loss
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
        best = self._decide(among) if optimal else self._decide_in_time(among)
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

    def _decide_in_time(self, among: list[Constraint] | None) -> set[Constraint] | None:
        """The proof gets half of the time, and the search for a good set the rest."""
        problem, clock = self.problem, self.problem.kernel.clock
        deadline = clock.deadline
        clock.deadline = (monotonic() + deadline) / 2
        try:
            return self._decide(among)
        except TimeoutError as error:
            if error is not clock.stopped_by or not is_harmless(problem.kernel, error):
                raise
            assert self._lasting is not None
            clock.deadline = deadline
            wishes = problem.prioritised if among is None else among
            found = self._lasting.best_so_far, good_set(problem, wishes)
            best = min((each for each in found if each is not None), key=loss, default=None)
            if best is None:
                raise
        finally:
            clock.deadline = deadline
        clock.reset()
        changed = [each for each in wishes if each._relaxed != (each in best)]
        for wish in changed:
            wish._relaxed = wish in best
        problem.unbind(changed)
        problem.rebind(changed)
        self._note(changed)
        return best

    def _decide(self, among: list[Constraint] | None) -> set[Constraint] | None:
        self._outcome = None
        relaxing = self._relaxing(among)
        best = relaxing.relax()
        self._note(relaxing.changed)
        if among is None:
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
            self._decide(None)

"""Finds the constraints to blame for a claim or a conflict."""

from __future__ import annotations

from collections.abc import Collection, Iterable

from decorum.explain.explanation import Explanation
from decorum.expressions import Expr
from decorum.kernel.recovery import call_back, then_tidy
from decorum.problem.constraint import Constraint
from decorum.problem.problem import Problem, with_derived
from decorum.queries.marco import MarcoMap
from decorum.queries.searching import Leaving, binds, has_solution, recorded_reason
from decorum.queries.shrinking import Shrinking
from decorum.queries.subproblem import Subproblem, denial_of


class Blaming:
    """One question. A claim is explained as the conflict that its denial makes."""

    def __init__(
        self, problem: Problem, claim: Expr | None = None, among: Iterable[Constraint] | None = None
    ) -> None:
        self.problem = problem
        self.claim = claim
        self.among = None if among is None else {c: None for c in among if c._because is None}
        self.leaving = Leaving(problem)
        self.reason: list[Constraint] = []  # the last one found, with those that are given

    def why(self, minimal: bool) -> Explanation | None:
        problem = self.problem
        problem.propagate()
        denial = denial_of(problem, self.claim)
        for lowered in denial:
            problem.kernel.post(lowered)

        def explain() -> Explanation | None:
            return self._explanation(minimal) if self._clashes() else None

        return then_tidy(
            problem.kernel,
            lambda: self.leaving.during(explain),
            lambda: problem.kernel.withdraw(denial),
        )

    def conflict(self, minimal: bool) -> Explanation | None:
        if not minimal and not self.problem.propagate():
            self.reason = recorded_reason(self.problem)
            return self._explanation(False)
        return self.leaving.during(lambda: self._conflict(minimal))

    def _conflict(self, minimal: bool) -> Explanation | None:
        if not self._clashes():
            return None
        if any(each._priority is not None for each in self._blamed()):
            everyone = self.problem.constraints.values() if self.among is None else self.among
            self.leaving.leave_out(each for each in everyone if each._priority is not None)
            self._clashes()  # if the required ones do, theirs is the reason
        return self._explanation(minimal)

    def conflicts(self, most: float) -> list[Explanation]:
        return self.leaving.during(lambda: self._conflicts(most))

    def _conflicts(self, most: float) -> list[Explanation]:
        seeds: MarcoMap[Constraint] = MarcoMap(self.problem.kernel.clock.deadline)
        found: list[Explanation] = []
        while (
            len(found) < most and (seed := call_back(self.problem.kernel, seeds.next)) is not None
        ):
            self.leaving.leave_out(seed)
            if self._clashes():
                found.append(self._explanation(True))
                self.problem.kernel.clock.look()  # time may have run out before it was minimal
                seeds.note_conflict(found[-1].constraints)
            else:
                seeds.note_solution_without(seed)
        return found

    def _clashes(self) -> bool:
        if has_solution(self.problem):
            return False
        self.reason = recorded_reason(self.problem)
        return True

    def _blamed(self) -> list[Constraint]:
        if self.among is None:
            return [each for each in self.reason if each._because is None]
        return [each for each in self.reason if each in self.among]

    def _explanation(self, minimal: bool) -> Explanation:
        blamed = self._blamed()
        if minimal:
            shrinking = Shrinking(blamed[::-1])  # an older constraint is the more basic reason
            try:
                self._shrink(shrinking)
            except TimeoutError as error:
                if error is not self.problem.kernel.clock.stopped_by:
                    raise
            blamed, minimal = shrinking.members[::-1], shrinking.is_minimal
        subproblem = Subproblem(self.problem, self.reason, self.claim)
        return Explanation(tuple(blamed), minimal, subproblem.prove)

    def _shrink(self, shrinking: Shrinking[Constraint]) -> None:
        problem, among = self.problem, self.among
        if among is not None and 2 * len(among) < len(problem.constraints):
            shrinking.run(self._clash_in_model)
            return
        candidates = shrinking.members
        if among is None:
            pool = self._with_consequences(self.reason)
        else:
            given = (
                c for c in problem.constraints.values() if c not in among and c._because is None
            )
            axioms = (c for c in problem.constraints.values() if c._because == ())
            pool = self._with_consequences([*self.reason, *filter(binds, (*given, *axioms))])
        subproblem = Subproblem(problem, pool, self.claim)
        deadline = problem.kernel.clock.deadline
        try:
            call_back(
                problem.kernel, lambda: shrinking.run(subproblem.tester(candidates, deadline))
            )
        finally:
            dropped = set(with_derived(set(candidates).difference(shrinking.members)))
            self.reason = [each for each in pool if each not in dropped]

    def _with_consequences(self, constraints: Collection[Constraint]) -> list[Constraint]:
        """These, and what was derived from these alone."""
        found = set(constraints)
        for each in with_derived(constraints):
            if each._because and not each._relaxed and found.issuperset(each._because):
                found.add(each)
        return sorted(found, key=hash)

    def _clash_in_model(self, members: list[Constraint]) -> list[Constraint] | None:
        """With every constraint that is given. Those are too many to copy."""
        kept = set(members)
        self.leaving.leave_out(each for each in self.among or () if each not in kept)
        return self._blamed() if self._clashes() else None

"""Finds the constraints to blame for a claim or a conflict: a minimal unsatisfiable subset."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable
from contextlib import suppress
from functools import partial

from decorum.explain.citing import is_structure
from decorum.explain.explanation import Explanation
from decorum.expressions import Expr, variables_of
from decorum.kernel.agenda import Creep
from decorum.kernel.recovery import call_back, then_tidy
from decorum.problem.constraint import Constraint
from decorum.problem.costs import COSTS
from decorum.problem.problem import Problem, with_derived
from decorum.queries.marco import MarcoMap
from decorum.queries.nearby import nearby
from decorum.queries.searching import (
    Leaving,
    has_solution,
    has_vague_grounds,
    recorded_reason,
    regrounded,
    search_briefly,
    until_time_is_up,
)
from decorum.queries.shrinking import Shrinking, Undecided
from decorum.queries.subproblem import Subproblem, denial_of
from decorum.queries.tester import Tester

_FEW = 12  # constraints, which are not worth shrinking by groups first
_PATIENCE_IN_GROUPS = 4  # hard tests
_CONFLICTS_NEARBY = 10  # a reason that takes more to show is no simpler

# Constraints, each with the one that stands for it: the oldest of its group, or itself.
Members = dict[Constraint, Constraint]


class Blaming:
    """One question. A claim is explained as the conflict that its denial makes."""

    def __init__(
        self,
        problem: Problem,
        claim: Expr | None = None,
        among: Iterable[Constraint] | None = None,
        grouped: bool = False,
    ) -> None:
        self.problem = problem
        self.claim = claim
        self.among = None if among is None else {c: None for c in among if c._because is None}
        self.grouped = grouped
        self.leaving = Leaving(problem)
        self.reason: list[Constraint] = []  # the last one found, with those that are given
        self.absent: set[Constraint] = set()  # left out when it was found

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
            self._note_reason(may_be_stale=True)
            return self._explanation(False)
        return self.leaving.during(lambda: self._conflict(minimal))

    def _conflict(self, minimal: bool) -> Explanation | None:
        if not self._clashes():
            return None
        if any(each._priority is not None for each in self._members()):
            everyone = self.problem.constraints.values() if self.among is None else self.among
            self.leaving.leave_out(each for each in everyone if each._priority is not None)
            if not self._clashes():  # if the required ones do, theirs is the reason
                self.leaving.leave_out([])
                self.problem.propagate()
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
        had_nogoods = bool(self.problem.kernel.nogoods.clauses)
        if has_solution(self.problem):
            return False
        self._note_reason(may_be_stale=had_nogoods)
        return True

    def _note_reason(self, may_be_stale: bool) -> None:
        """Earlier searches may have left nogoods that blame far more than they used."""
        self.reason = recorded_reason(self.problem)
        self.absent = set(self.leaving.out)
        if may_be_stale and has_vague_grounds(self.problem, self.reason):
            self.reason = regrounded(self.problem, self.reason)

    def _may_blame(self, constraint: Constraint) -> bool:
        is_stated = constraint._because is None if self.among is None else constraint in self.among
        is_binding = not constraint._relaxed and constraint._expr.op not in COSTS
        return is_stated and is_binding and constraint not in self.absent

    def _blamed(self) -> list[Constraint]:
        return list(filter(self._may_blame, self.reason))

    def _members(self) -> Members:
        """What is now to blame, oldest first."""
        blamed = self._blamed()
        if not self.grouped:
            return {each: each for each in blamed}
        names = {each._group for each in blamed}
        others = (each for name in names if name is not None for each in self.problem.groups[name])
        return _by_group({*blamed, *filter(self._may_blame, others)})

    def _explanation(self, minimal: bool) -> Explanation:
        is_minimal = False
        if minimal:
            with until_time_is_up(self.problem):
                is_minimal = self._minimise()
                if is_minimal and self.among is None and not self.grouped:
                    self._look_nearby()
        blamed = tuple(self._members())
        if is_minimal and self.grouped and any(each._group is not None for each in blamed):
            # The steps and the summary are about the members of the groups that take part.
            with until_time_is_up(self.problem):
                self._shrink({each: each for each in self._blamed()}, _PATIENCE_IN_GROUPS)
        subproblem = Subproblem(self.problem, self.reason, self.claim)
        whole_groups = {each: each._expr for each in blamed} if self.grouped else None
        return Explanation(blamed, is_minimal, partial(subproblem.prove, whole_groups))

    def _minimise(self) -> bool:
        if not self.grouped and len(blamed := self._blamed()) > _FEW:
            groups = _by_group(blamed)
            if 1 < len(set(groups.values())) <= len(blamed) // 2:
                self._shrink(groups)
        return self._shrink(self._members())

    def _look_nearby(self) -> None:
        """Prefer a reason among the constraints nearest to the claim, or to the newest change."""
        recorded = self.reason
        if not recorded or any(each._because is not None for each in recorded):
            return
        problem = self.problem
        seeds = recorded[-1]._variables if self.claim is None else variables_of(self.claim)
        near = list(filter(self._may_blame, nearby(problem, seeds)))
        if self.claim is None and all(each._priority is None for each in recorded):
            near = [each for each in near if each._priority is None]
        if set(recorded).issuperset(near):
            return
        subproblem = Subproblem(problem, sorted(near, key=hash), self.claim)

        def find() -> list[Constraint]:
            tester = Tester(subproblem, {c: c for c in near}, problem.kernel.clock.deadline)
            core = tester.test(near, _CONFLICTS_NEARBY)
            if core is None or set(core).issuperset(recorded):
                return recorded
            shrinking = Shrinking(sorted(core, key=_keenness))
            shrinking.run(tester.test)
            return sorted(shrinking.members, key=hash) if shrinking.is_minimal else recorded

        with suppress(Undecided, Creep):
            self.reason = min(recorded, call_back(problem.kernel, find), key=_burden)

    def _shrink(self, members: Members, patience: float = math.inf) -> bool:
        """Make `reason` smaller, also if time runs out. True if no member can be dropped."""
        problem, among = self.problem, self.among
        leaders = list(dict.fromkeys(members.values()))
        shrinking = Shrinking(sorted(leaders, key=_keenness), patience)
        if among is not None and 2 * len(among) < len(problem.constraints):
            shrinking.run(lambda kept, conflicts: self._clash_in_model(members, kept, conflicts))
            return shrinking.is_minimal
        given: list[Constraint] = []
        if among is not None:
            others = (c for c in problem.constraints.values() if c not in among and not c._because)
            given = [c for c in others if not c._relaxed and c._expr.op not in COSTS]
        pool = _with_consequences({*self.reason, *members, *given})
        subproblem = Subproblem(problem, pool, self.claim)

        def run() -> None:
            tester = Tester(subproblem, members, problem.kernel.clock.deadline)
            shrinking.run(tester.test, tester.rotate)

        try:
            call_back(problem.kernel, run)
        finally:
            kept = set(shrinking.members)
            if len(kept) < len(leaders):
                dropped = set(
                    with_derived(c for c, leader in members.items() if leader not in kept)
                )
                self.reason = [each for each in pool if each not in dropped]
        return shrinking.is_minimal

    def _clash_in_model(
        self, members: Members, leaders: list[Constraint], conflicts: int
    ) -> list[Constraint] | None:
        """With every constraint that is given. Those are too many to copy."""
        kept = set(leaders)
        self.leaving.leave_out(each for each in self.among or () if members.get(each) not in kept)
        is_solved = search_briefly(self.problem, [], conflicts)
        if is_solved is None:
            raise Undecided
        if is_solved:
            return None
        self.reason = recorded_reason(self.problem)
        return [members[each] for each in self._blamed()]


def _by_group(constraints: Iterable[Constraint]) -> Members:
    leaders: dict[str, Constraint] = {}
    return {
        each: each if each._group is None else leaders.setdefault(each._group, each)
        for each in sorted(constraints, key=hash)
    }


def _keenness(constraint: Constraint) -> tuple[bool, int]:
    """To keep a constraint in a reason: picks more than rules, and then the newest."""
    return len(constraint._variables) == 1, hash(constraint)


def _burden(reason: list[Constraint]) -> tuple[int, int, list[int]]:
    """Least for the reason with the fewest rules to read; then for the newest changes."""
    ages = sorted(-hash(each) for each in reason)
    return sum(not is_structure(each) for each in reason), len(reason), ages


def _with_consequences(constraints: Collection[Constraint]) -> list[Constraint]:
    """These, and what was derived from these alone."""
    found = set(constraints)
    for each in with_derived(constraints):
        if each._because and not each._relaxed and found.issuperset(each._because):
            found.add(each)
    return sorted(found, key=hash)

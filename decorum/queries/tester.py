"""Tests parts of a conflict on a small kernel of their own."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property

from decorum.kernel.agenda import Creep
from decorum.problem.constraint import Constraint
from decorum.queries.presolve import presolved
from decorum.queries.rotation import Rotation
from decorum.queries.searching import search_briefly
from decorum.queries.selectors import Selectors
from decorum.queries.shrinking import Undecided
from decorum.queries.subproblem import Subproblem, denial_of, denying, restated

_FEWEST_TO_ROTATE = 12  # members


class Tester:
    """Each member has a selector, which turns on all the constraints that it stands for."""

    def __init__(
        self, subproblem: Subproblem, member_of: Mapping[Constraint, Constraint], deadline: float
    ) -> None:
        """The subproblem's constraints that have no member always bind."""
        self.subproblem = subproblem
        self.member_of = member_of
        self.scratch = scratch = subproblem.open()
        scratch.kernel.clock.deadline = deadline
        self.selectors = selectors = Selectors(scratch, dict.fromkeys(member_of.values()))
        for constraint in subproblem.constraints:
            stand_in = _presolved(constraint)
            if constraint in member_of:
                selectors.of[stand_in] = selectors.of[member_of[constraint]]
            selectors.install(stand_in)
        for lowered in denial_of(scratch, subproblem.claim):
            selectors.post(lowered)

    def test(self, members: list[Constraint], conflicts: int) -> list[Constraint] | None:
        """Those of the members that clash, if they do."""
        scratch = self.scratch
        atoms = [self.selectors.of[member] for member in members]
        try:
            is_solved = search_briefly(scratch, atoms, conflicts)
        except Creep:
            scratch.kernel.backtrack(0)
            raise
        if is_solved is None:
            raise Undecided
        return None if is_solved else [members[place] for place in scratch.learner.core(atoms)]

    def rotate(
        self, broken: Constraint, members: list[Constraint], needed: set[Constraint]
    ) -> list[Constraint]:
        if len(members) - len(needed) < _FEWEST_TO_ROTATE or self._rotation is None:
            return []
        return self._rotation(broken, members, needed)

    @cached_property
    def _rotation(self) -> Rotation | None:
        scratch, constraints = self.scratch, self.subproblem.constraints
        if scratch.activity or scratch.reals is not None or any(c._because for c in constraints):
            return None
        fixed = [each._expr for each in constraints if each not in self.member_of]
        return Rotation(scratch, self.member_of, fixed + denying(self.subproblem.claim))


def _presolved(constraint: Constraint) -> Constraint:
    expr = constraint._expr if constraint._derived else presolved(constraint._expr)
    return constraint if expr is constraint._expr else restated(constraint, expr)

"""The constraints that the others imply."""

from __future__ import annotations

from collections.abc import Iterable

from decorum.expressions.node import TOP_LEVEL_ONLY
from decorum.kernel.recovery import then_tidy
from decorum.problem.constraint import Constraint
from decorum.problem.problem import Problem
from decorum.queries.searching import Leaving, binds, has_solution
from decorum.queries.subproblem import denial_of


def redundant(problem: Problem, among: Iterable[Constraint]) -> list[Constraint]:
    """Those whose removal, with all that was derived from them, would add no solution."""
    candidates = [each for each in among if binds(each) and each._expr.op not in TOP_LEVEL_ONLY]
    leaving = Leaving(problem)

    def is_implied(constraint: Constraint) -> bool:
        leaving.leave_out([constraint])
        denial = denial_of(problem, constraint._expr)
        for each in denial:
            problem.kernel.post(each)
        return not then_tidy(
            problem.kernel,
            lambda: has_solution(problem, explains=False),
            lambda: problem.kernel.withdraw(denial),
        )

    return leaving.during(lambda: list(filter(is_implied, candidates)))

"""A good set of wishes to give up, where cores do not prove the best one in time.

Cores find few solutions on the way. As soft constraints, the wishes get every subsolver.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection
from contextlib import suppress

from decorum.errors import ModelError
from decorum.expressions import Expr, soft
from decorum.expressions.node import TOP_LEVEL_ONLY
from decorum.problem.constraint import Constraint
from decorum.problem.costs import COSTS
from decorum.problem.problem import Problem
from decorum.queries.searching import binds
from decorum.solve.calls import new_solve

_HEAVIEST = 1 << 36
_PRECISION = 1e-8
_WORK_TO_LOWER = 100


def loss(given_up: Collection[Constraint]) -> list[tuple[float, int]]:
    """Sorts sets of wishes from the best, but for ties."""
    return sorted(Counter(wish._priority or 0 for wish in given_up).items(), reverse=True)


def good_set(problem: Problem, wishes: Collection[Constraint]) -> set[Constraint] | None:
    """The best that is found by the clock's deadline, on a kernel of its own.

    A wish that activates, or that others are derived from, has no soft form and is kept.
    """
    free = [each for each in wishes if not each._derived and each._expr.op not in TOP_LEVEL_ONLY]
    weights, scratch = _weights(free), Problem()
    clock = scratch.kernel.clock
    clock.deadline = problem.kernel.clock.deadline
    scratch.truth_tables = problem.truth_tables
    scratch.borrow(list(problem.variables.values()))

    def state(like: Constraint, expr: Expr) -> None:
        clock.spend(_WORK_TO_LOWER)
        twin = Constraint(like._name, True, expr, like._variables, None, None, like._serial)
        scratch.add_constraint(twin, propagates=False)

    with suppress(TimeoutError, ModelError):
        for each in problem.constraints.values():
            if each in weights:
                state(each, soft(each._expr, weights[each]))
            elif binds(each) and each._expr.op not in COSTS and each._expr.op != "prefer":
                state(each, each._expr)
        result = new_solve(scratch, None, 0, _PRECISION).run({})
        if scratch.solution is not None:
            if problem.solution is None:  # or the next solve would have to find it again
                for x, value in scratch.solution:
                    problem.set_start(x, value)
            still_aside = {each for each in wishes if each._relaxed and each not in weights}
            return still_aside | {problem.constraints[name] for name in result.costs}
    return None


def _weights(wishes: list[Constraint]) -> dict[Constraint, int]:
    """Each outweighs all of lower priority, as far as the numbers stay small."""
    by_priority, below = {}, 0
    for priority, count in reversed(loss(wishes)):
        by_priority[priority] = min(below + 1, _HEAVIEST)
        below += count * by_priority[priority]
    return {wish: by_priority[wish._priority or 0] for wish in wishes}

"""One call of `Model.count` or `Model.sample`."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from random import Random
from typing import Any

from decorum.errors import ModelError
from decorum.expressions import REAL, Variable, quoted
from decorum.kernel.recovery import then_tidy
from decorum.problem.problem import Problem
from decorum.queries.counting.census import Census
from decorum.queries.counting.sampling import Assignment, assignments
from decorum.queries.searching import has_solution
from decorum.search import Learning
from decorum.solve.calls import new_enumeration
from decorum.solve.result import Result, Status
from decorum.solve.solutions import Listing

_PRECISION = 1e-8


def count(problem: Problem, census: Census) -> int:
    _require_finite(problem)
    if not _is_solvable(problem):
        return 0
    if census.has_real_terms():
        return sum(1 for _ in _listed(problem))
    return census.count()[0]


def sample(problem: Problem, census: Census, size: int, seed: int) -> list[Result]:
    _require_finite(problem)
    random = Random(seed)
    if not _is_solvable(problem):
        raise problem.inconsistent()
    if census.has_real_terms():
        return random.choices(list(_listed(problem)), k=size)
    drawn = islice(assignments(census, census.count()[1], random), size)
    return [_as_result(problem, _decoded(census.mirror.problem, each)) for each in drawn]


def _require_finite(problem: Problem) -> None:
    for x in problem.variables.values() if problem.reals is not None else ():
        if x.sort is REAL:
            raise ModelError(
                f"only a finite model can be counted or sampled, but {quoted(x)} is real"
            )


def _is_solvable(problem: Problem) -> bool:
    """The counter learns no nogoods, so refuting a whole model is left to the default search."""
    return then_tidy(problem.kernel, lambda: has_solution(problem, explains=False), lambda: None)


def _listed(problem: Problem) -> Iterator[Result]:
    """Terms such as `sqrt(x)` are decided by splitting, so those solutions go one by one."""
    for result in iter(new_enumeration(problem, None, _PRECISION).advance, None):
        if result.status is not Status.SAT:
            raise ModelError(f"floating point cannot tell whether {result!r} is a solution")
        yield result


def _decoded(mirror: Problem, assignment: Assignment) -> dict[Variable, Any]:
    values: dict[Variable, Any] = {}
    for x in mirror.variables.values():
        if x.starts_active or assignment[mirror.activity[x.slot]]:
            code, symbols = assignment[mirror.cells[x.slot]], x.declared.symbols
            values[x] = code if symbols is None else symbols[code]
        else:
            values[x] = None
    return values


def _as_result(problem: Problem, values: dict[Variable, Any]) -> Result:
    """Costs and preferences are read from the model's own kernel, so it must hold the solution."""
    listing = Listing(problem, Learning())
    if problem.costs.levels or problem.preferences:
        atoms = []
        for x, value in values.items():
            if (flag := problem.activity.get(x.slot)) is not None:
                atoms.append(flag.at_most(0) if value is None else flag.at_least(1))
            if value is not None:
                code = value if x.declared.symbols is None else x.declared.positions[value]
                atoms += [problem.cells[x.slot].at_least(code), problem.cells[x.slot].at_most(code)]
        has_solution(problem, atoms, explains=False)
    listing.take(values)
    return listing.result(Status.SAT)

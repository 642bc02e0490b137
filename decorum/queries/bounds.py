"""The least and the greatest value of an expression over the solutions."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, cast

from decorum.errors import ModelError
from decorum.expressions import (
    REAL,
    Expr,
    Variable,
    as_read,
    quoted,
    required_variables,
    variables_of,
)
from decorum.expressions.objectives import as_objective
from decorum.kernel.recovery import then_tidy
from decorum.problem.problem import Objective, Problem
from decorum.queries.counting.census import Census, may_be_total
from decorum.queries.searching import has_solution
from decorum.solve.calls import new_solve
from decorum.solve.result import Status

_PRECISION = 1e-8


def bounds_of(problem: Problem, expr: Expr, census: Callable[[], Census]) -> tuple[Any, Any]:
    """Over the solutions in which it has a value. Costs, preferences and the start stay."""
    number, needed = _as_number(expr)
    # Under a budget the dearest product is a subset sum, which search is slow to prove.
    if may_be_total(problem, variables_of(number)) and (ends := census().bounds(number)):
        least, greatest = (
            as_read(end, [number]) if expr.sort is REAL else int(end) for end in ends
        )
        return least, greatest
    kernel = problem.kernel
    posted = [kernel.post_atom(problem.activity[x.slot].view, 1) for x in needed]
    least, greatest = then_tidy(
        kernel,
        lambda: (_extreme(problem, number, False), _extreme(problem, number, True)),
        lambda: kernel.withdraw(posted),
    )
    if least is not None:
        return least, greatest
    if has_solution(problem):
        raise ModelError(f"{quoted(expr)} has a value in no solution")
    raise problem.inconsistent()


def _as_number(expr: Expr) -> tuple[Expr, list[Variable]]:
    """What to optimise, and the optional variables that must be active for it to count."""
    needed = [x for x in required_variables(expr) if not x.starts_active]
    if needed and expr.op == "var" and expr.sort is not REAL:
        x = cast(Variable, expr)
        return as_objective(x.value_or(next(iter(x.declared))), "bounds"), needed
    if needed:
        raise ModelError(
            f"{quoted(expr)} may lack a value, since {quoted(needed[0])} may be inactive; "
            f"write {needed[0].name}.value_or(default)"
        )
    return as_objective(expr, "bounds"), needed


def _extreme(problem: Problem, number: Expr, maximizes: bool) -> Any:
    """A solve with this as its only goal; None if it finds no solution."""
    kernel, costs = problem.kernel, problem.costs
    deadline = kernel.clock.deadline
    goals = problem.objective, costs.levels, problem.preferences
    previous = problem.solution
    solve = None

    def optimise() -> Any:
        nonlocal solve
        problem.set_objective(Objective(number, maximizes, variables_of(number)))
        solve = new_solve(problem, None, 0, _PRECISION)
        result = solve.run({})
        kernel.clock.deadline = deadline
        if result.status not in (Status.OPTIMAL, Status.UNSAT):
            kernel.clock.look()  # raises, unless reals fell short of a proof in good time
            if not result:
                raise ModelError(f"the bounds of {quoted(number)} could not be established")
        return result.objective

    def tidy() -> None:
        problem.set_objective(None)
        problem.solution = previous
        for variable in () if solve is None else solve.moved:
            problem.restore_start(variable)

    try:
        problem.objective, costs.levels, problem.preferences = None, {}, {}
        return then_tidy(kernel, optimise, tidy)
    finally:
        problem.objective, costs.levels, problem.preferences = goals
        problem.solution = previous

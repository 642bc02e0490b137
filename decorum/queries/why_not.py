"""Prices a wish: the best solution with it, beside the solution without it."""

from __future__ import annotations

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from time import monotonic
from typing import Any

from decorum.errors import ModelError
from decorum.explain.phrases import say
from decorum.explain.trade_off import Difference, Item, TradeOff
from decorum.expressions import (
    REAL,
    Expr,
    Interval,
    Variable,
    as_constraint,
    quoted,
    required_variables,
    variables_of,
)
from decorum.expressions.node import TOP_LEVEL_ONLY
from decorum.kernel import rule
from decorum.kernel.recovery import then_tidy
from decorum.problem.constraint import Constraint
from decorum.problem.problem import Problem
from decorum.problem.snapshot import Snapshot, same_value
from decorum.queries.mus import Blaming
from decorum.queries.subproblem import denial_of
from decorum.solve.calls import new_enumeration, new_solve
from decorum.solve.moves import Charges
from decorum.solve.result import Result

_PRECISION = 1e-8
_NOISE = 1e-6  # relative: two searches on reals end this close to one optimum


def checked_wish(problem: Problem, given: Any) -> Expr:
    """Of a soft constraint, what it asks for."""
    is_key = isinstance(given, Constraint | str)
    wish = problem.constraint(given).expr if is_key else as_constraint(given)
    wish = wish.args[0] if wish.op == "soft" else wish
    if wish.op in TOP_LEVEL_ONLY:
        raise ModelError(f"{quoted(wish)} is not a wish that could be true or false")
    problem.check_owned(variables_of(wish))
    return wish


def why_not(problem: Problem, wish: Expr, move_cost: Charges | None) -> TradeOff:
    """The previous solution stays as it is."""
    explanation = Blaming(problem, ~wish).why(minimal=True)
    if explanation is not None:
        return TradeOff(explanation)
    previous = problem.solution
    deadline = problem.kernel.clock.deadline
    plan = _previous_plan(problem)
    if plan is None:
        halfway = (monotonic() + deadline) / 2
        plan = _best(problem, [], previous, move_cost if previous else None, halfway)
    problem.kernel.backtrack(0)
    start = previous or plan._snapshot
    granted = _best(problem, denial_of(problem, ~wish), start, move_cost, deadline)
    return TradeOff(None, granted, _difference(problem, wish, plan, granted, move_cost))


def _previous_plan(problem: Problem) -> Result | None:
    """The previous solution at today's prices, if it still is one. A search finds it first."""
    previous = problem.solution
    variables = problem.variables.values()
    if previous is None or any(x.sort is REAL or x not in previous for x in variables):
        return None
    first = new_enumeration(problem, None, _PRECISION).advance()
    problem.kernel.backtrack(0)
    return first if first is not None and not first.changed else None


def _best(
    problem: Problem,
    wishes: list[rule.Constraint],
    start: Snapshot | None,
    move_cost: Charges | None,
    deadline: float,
) -> Result:
    """Requires that there is a solution with the wishes."""
    kernel, previous = problem.kernel, problem.solution

    def begin_at(solution: Snapshot | None) -> None:
        problem.solution = solution
        for x in problem.variables.values():
            problem.restore_start(x)

    def search() -> Result:
        begin_at(start)
        for lowered in wishes:
            kernel.post(lowered)
        kernel.clock.deadline, kernel.clock.next_look = deadline, kernel.clock.work
        return new_solve(problem, None, 0, _PRECISION).run({}, 1, move_cost)

    def tidy() -> None:
        kernel.withdraw([each for each in wishes if each.is_live])
        begin_at(previous)

    try:
        result = then_tidy(kernel, search, tidy)
    finally:
        problem.solution = previous  # also where the kernel must be rebuilt
    if not result:
        kernel.clock.deadline = 0.0
        kernel.clock.look()  # raises the time limit's own error
    return result


def _difference(
    problem: Problem, wish: Expr, plan: Result, granted: Result, move_cost: Charges | None
) -> Difference:
    items = []
    for name in {**plan.costs, **granted.costs}:
        cost = problem.constraints[name]
        change = _minus(granted.costs.get(name, 0), plan.costs.get(name, 0))
        items.append(Item(name, str(cost), cost.expr.data, change))
    items.sort(key=lambda item: hash(problem.constraints[item.name or ""]))
    extra = _minus(granted.cost or 0, plan.cost or 0)
    if _is_number(plan.objective) and _is_number(granted.objective):
        items.append(Item(None, say("objective"), 0, _minus(granted.objective, plan.objective)))
    if move_cost is not None:
        paid = (_moves_paid(each, move_cost) for each in (granted, plan))
        items.append(Item(None, say("moves"), 0, _minus(*paid)))
    finite = (x for x in problem.variables.values() if x.sort is not REAL)
    moved = [x for x in finite if not same_value(plan[x], granted[x])]
    is_bound = all(plan[x] is not None for x in required_variables(wish))
    was_granted = is_bound and plan[wish] is True
    return Difference(
        extra, [each for each in items if each.change], moved, plan.preference, was_granted
    )


def _moves_paid(result: Result, move_cost: Charges) -> Any:
    moved: frozenset[Variable] = result.changed
    if not isinstance(move_cost, Mapping):
        return move_cost * len(moved)
    amounts = [move_cost[x] for x in moved if x in move_cost]
    is_mixed = len({type(each) for each in amounts} - {int}) > 1
    return sum(map(float, amounts) if is_mixed else amounts)


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float | Decimal | Fraction | Interval)


def _minus(after: Any, before: Any) -> Any:
    """Exact where both are. It is a float where either is one, or an interval."""
    pair = after, before
    if not any(isinstance(each, Interval | float) for each in pair):
        is_mixed = {type(after), type(before)} == {Decimal, Fraction}
        return Fraction(after) - Fraction(before) if is_mixed else after - before
    if any(isinstance(each, Interval) and each._exact is None for each in pair):
        change = float(after) - float(before)
        return 0.0 if abs(change) <= _NOISE * max(1.0, abs(float(before))) else change
    exact = (each._exact if isinstance(each, Interval) else Fraction(str(each)) for each in pair)
    first, second = exact
    return float(first - second)  # type: ignore[operator]

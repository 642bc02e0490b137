"""Proves a whole run of solutions at once, by following the line through two of them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from decorum.errors import ModelError
from decorum.expressions import (
    INT,
    Domain,
    Expr,
    Term,
    Variable,
    all_of,
    as_expr,
    evaluate,
    postorder,
    variables_of,
)
from decorum.kernel.recovery import call_back
from decorum.problem.problem import Problem
from decorum.queries.searching import binds

Values = Mapping[Variable, Any]

_MOST_CONFLICTS = 200  # in one search along the ray


def reach_of(problem: Problem, here: Values, there: Values, most: int) -> int:
    """A number of steps, at most `most`, up to which `here + steps * (there - here)` holds."""
    moved = [x for x in here if here[x] is not there[x]]
    if any(x.sort is not INT or here[x] is None or there[x] is None for x in moved):
        return 0
    strides = {x: there[x] - here[x] for x in moved if there[x] != here[x]}
    for x, stride in strides.items():
        low, high = next(run for run in x.declared.ranges if run[0] <= here[x] <= run[1])
        most = min(most, (high - here[x]) // stride if stride > 0 else (low - here[x]) // stride)
    if most == 0:
        return 0
    conditions = []
    may_lean_on_cycle = False
    for constraint in problem.constraints.values():
        if binds(constraint) and any(x in strides for x in constraint._variables):
            expr = constraint._expr
            if expr.op == "activates":
                expr = expr.args[0]
                may_lean_on_cycle |= not all(x.starts_active for x in variables_of(expr))
            truth = (
                None if expr.op in ("prefer", "cost", "soft") else evaluate(expr, here.__getitem__)
            )
            if truth is not None:  # a trigger must stay as it is, and any other stay true
                conditions.append(expr if truth else ~expr)
    claims = [(all_of(conditions), here)]
    if may_lean_on_cycle:  # each variable must still be activated by those before it alone
        claims += [
            (trigger, seen)
            for trigger, seen in _founding_triggers(problem, here)
            if any(x in strides for x in seen) and any(seen[x] is not here[x] for x in seen)
        ]
    kernel = problem.kernel
    try:
        for claim, values in claims:
            moving = {x: stride for x, stride in strides.items() if values.get(x) is not None}
            most = call_back(kernel, _last_step, claim, values, moving, most, kernel.clock.deadline)
    except ModelError:  # a term would overflow
        return 0
    return most


def _founding_triggers(problem: Problem, solution: Values) -> Iterator[tuple[Expr, Values]]:
    """The triggers that first activate each variable, with their variables' values by then."""
    shown: dict[Variable, Any] = dict.fromkeys(solution)

    def show(x: Variable) -> None:
        shown[x] = solution[x]
        while x.members:
            x = solution[x]
            shown[x] = solution[x]

    for x in solution:
        if x.starts_active:
            show(x)
    has_grown = True
    while has_grown:
        has_grown = False
        for x in solution:
            if shown[x] is None and solution[x] is not None:
                for trigger in problem.activations.triggers_of(x).values():
                    if evaluate(trigger, shown.__getitem__):
                        yield trigger, {y: shown[y] for y in variables_of(trigger)}
                        show(x)
                        has_grown = True
                        break


def _last_step(
    condition: Expr, here: Values, strides: dict[Variable, int], most: int, deadline: float
) -> int:
    step = Variable(None, "step", INT, Domain(((0, most),)))
    broken = ~_along(condition, {x: here[x] + stride * step for x, stride in strides.items()})
    fixed = [x for x in variables_of(broken) if x is not step]
    if any(x.members for x in fixed):
        return 0
    step.slot = 1 + max((x.slot for x in fixed), default=-1)
    scratch = Problem()
    scratch.kernel.clock.deadline = deadline
    scratch.borrow([*fixed, step])
    facts = [~x.active if here[x] is None else x == here[x] for x in fixed]
    facts += [x.active for x in fixed if here[x] is not None and not x.starts_active]
    for expr in (broken, *facts):  # the kernel alone, since `facts` says what is active
        scratch.kernel.post(scratch.lower(expr, variables_of(expr)))

    cell = scratch.cells[step.slot]
    good, limit = 0, most
    while good < most:
        scratch.learner.begin()
        found = scratch.learner.find([cell.at_most(limit)], _MOST_CONFLICTS)
        if found is None:
            break
        if found:
            most = cell.guess - 1
        else:
            good = limit
        limit = (good + most + 1) // 2
    return good


def _along(expr: Expr, terms: dict[Variable, Expr]) -> Expr:
    """The expression with these terms for their variables, which are active."""
    rebuilt: dict[int, Expr] = {id(x): term for x, term in terms.items()}
    for node in postorder(expr):
        args = tuple(rebuilt[id(arg)] for arg in node.args)
        if all(new is old for new, old in zip(args, node.args, strict=True)):
            rebuilt.setdefault(id(node), node)
        elif node.op in ("active", "value_or") and args[0] is not node.args[0]:
            rebuilt[id(node)] = as_expr(True) if node.op == "active" else args[0]
        else:
            rebuilt[id(node)] = Term(node.op, args, node.data, node.sort)
    return rebuilt[id(expr)]

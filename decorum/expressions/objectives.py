"""What can be minimised: a number, or an enum of dates, times or numbers, declared ascending."""

from __future__ import annotations

import math
from typing import Any

from decorum.expressions.enums import is_number, position, require_ascending, universe
from decorum.expressions.exact import as_read, exact
from decorum.expressions.functions import element
from decorum.expressions.node import ENUM, Expr
from decorum.expressions.operands import number, operand


def as_objective(value: Any, where: str) -> Expr:
    """The number to optimise. An enum of numbers stands for its value, any other for its rank."""
    expr = operand(value)
    if expr.sort is not ENUM or expr.op == "const":
        return number(expr, where)
    require_ascending(expr, f"be given to {where} in place of a number")
    values = universe(expr)
    return element(values, position(expr)) if all(map(is_number, values)) else position(expr)


def written_objective(objective: Expr) -> Expr:
    """The enum that `as_objective` made this of; else the objective itself."""
    if objective.op == "position":
        return objective.args[0]
    if objective.op == "element" and objective.args[0].op == "position":
        enum, options = objective.args[0].args[0], objective.args[1:]
        if universe(enum) == tuple(option.data for option in options if option.op == "const"):
            return enum
    return objective


def objective_as_read(total: Any, objective: Expr) -> Any:
    """An exact value or bound of the objective as a user reads it: for an enum, one of its own."""
    enum = written_objective(objective)
    if enum is objective:
        return as_read(total, [objective])
    values = universe(enum)
    if objective.op == "position":
        return values[min(max(math.floor(total), 0), len(values) - 1)]
    return next((v for v in values if exact(v) == total), as_read(total, [objective]))

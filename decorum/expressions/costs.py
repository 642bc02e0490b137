"""Costs and soft constraints: statements that add to what a solve minimises, and forbid nothing."""

import math
from typing import Any

from decorum.errors import ModelError
from decorum.expressions.node import BOOL, ENUM, Expr, Term
from decorum.expressions.operands import boolean, number, operand, plain
from decorum.expressions.quoting import quoted


def cost(expr: Any, level: int = 0) -> Expr:
    """Add `expr`, of either sign, to what `solve` minimises. Higher levels come first."""
    return Term("cost", (number(expr, "cost"),), _level(level), BOOL)


def soft(constraint: Any, cost: Any = 1, level: int = 0) -> Expr:
    """Let `constraint` be broken, at that `cost`. Where it does not bind, it costs nothing."""
    wish = boolean(constraint, "soft")
    price = operand(cost)
    if price.op != "const":
        raise ModelError(
            f"the cost of soft is a constant, not {quoted(price)}; "
            "write cost(if_then_else(constraint, 0, amount))"
        )
    if price.sort in (BOOL, ENUM) or price.data in (math.inf, -math.inf):
        raise ModelError(f"the cost of soft is a finite number, not {quoted(price.data)}")
    return Term("soft", (wish, price), _level(level), BOOL)


def _level(given: Any) -> int:
    level = plain(given)
    if not isinstance(level, int) or isinstance(level, bool):
        raise ModelError(f"a level is an integer, not {quoted(level)}")
    return int(level)

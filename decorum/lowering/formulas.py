"""From expressions with real terms to formulas and comparisons."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import cast

from decorum.bce.reals import functions
from decorum.bce.reals.comparison import AT_MOST, BELOW, DIFFERENT, EQUAL, Comparison
from decorum.bce.reals.formula import Formula, FormulaBuilder
from decorum.bce.reals.limits import decimal
from decorum.errors import ModelError
from decorum.expressions import INT, REAL, Expr, Variable, postorder

Leaf = Callable[[FormulaBuilder, Expr], int]
"""Gives the step for a variable, or for a term that is left to the finite domains."""

_FUNCTIONS = {
    name: getattr(functions, name.upper())
    for name in "abs sqrt exp log sin cos tan asin acos atan sinh cosh tanh".split()  # noqa: SIM905
}
_ARITHMETIC = frozenset({"add", "sub", "neg", "mul", "abs", "min", "max"})
_OPPOSITES = {"eq": "ne", "ne": "eq", "lt": "ge", "le": "gt", "gt": "le", "ge": "lt"}
_RELATIONS = {"eq": EQUAL, "ne": DIFFERENT, "le": AT_MOST, "ge": AT_MOST, "lt": BELOW, "gt": BELOW}


def comparison_of(expr: Expr, negated: bool, leaf: Leaf) -> Comparison:
    """`expr`, which compares two numbers, or its negation, which holds where it is undefined."""
    op = _OPPOSITES[expr.op] if negated else expr.op
    builder = FormulaBuilder()
    signs = [_infinite_sign(side) for side in expr.args]
    sides = [
        builder.constant(Fraction(sign)) if sign else step_for(builder, side, leaf)
        for sign, side in zip(signs, expr.args, strict=True)
    ]
    # Beside an infinity, all that counts of the other side is whether it is defined.
    left, right = (int(bool(sign) or not any(signs)) for sign in signs)
    difference = builder.sum(sides, (-left, right) if op in ("ge", "gt") else (left, -right))
    return Comparison(builder.formula(builder.unscaled(difference)), _RELATIONS[op], negated)


def formula_of(expr: Expr, leaf: Leaf) -> Formula:
    """The formula for a number."""
    builder = FormulaBuilder()
    return builder.formula(step_for(builder, expr, leaf))


def _infinite_sign(node: Expr) -> int:
    is_infinite = node.op == "const" and node.data in (math.inf, -math.inf)
    return int(math.copysign(1, node.data)) if is_infinite else 0


def _is_opened(node: Expr) -> bool:
    """Whether intervals compute the node, as opposed to a finite variable standing for it."""
    if node.op == "var":
        return False
    if node.sort is INT and node.op == "pow":
        return node.args[1].op == "const" and node.args[1].data >= 0
    return node.sort is REAL or (node.sort is INT and node.op in _ARITHMETIC)


def _operands(node: Expr) -> Sequence[Expr]:
    return node.args if _is_opened(node) else ()


def step_for(builder: FormulaBuilder, expr: Expr, leaf: Leaf) -> int:
    """Add a number to a builder, and return the position of its step."""
    steps: dict[int, int] = {}
    for node in postorder(expr, _operands):
        if node.op == "const":
            if _infinite_sign(node):
                raise ModelError(f"{node.data} can be a bound, but cannot be computed with")
            steps[id(node)] = builder.constant(decimal(node.data))
        elif node.op == "value_or" and _is_opened(node):
            is_active = leaf(builder, cast(Variable, node.args[0]).active)
            steps[id(node)] = builder.choice(is_active, [steps[id(a)] for a in node.args[::-1]])
        elif _is_opened(node):
            steps[id(node)] = _apply(builder, node.op, [steps[id(arg)] for arg in node.args])
        else:
            steps[id(node)] = leaf(builder, node)
    return steps[id(expr)]


def _apply(builder: FormulaBuilder, op: str, args: list[int]) -> int:
    match op:
        case "add":
            return builder.sum(args, [1] * len(args))
        case "sub":
            return builder.sum(args, (1, -1))
        case "neg":
            return builder.sum(args, (-1,))
        case "mul":
            return builder.product(*args)
        case "div":
            return builder.quotient(*args)
        case "pow":
            return builder.power(*args)
        case "max":
            return builder.maximum(args)
        case "min":
            return builder.sum([builder.maximum([builder.sum([a], (-1,)) for a in args])], (-1,))
        case "ite":
            return builder.choice(args[0], (args[2], args[1]))
        case "element":
            return builder.choice(args[0], args[1:])
        case "pi":
            return builder.pi()
    if op not in _FUNCTIONS:
        raise ModelError(f"unknown function {op!r} of reals; there are {', '.join(_FUNCTIONS)}")
    return builder.call(_FUNCTIONS[op], args[0])

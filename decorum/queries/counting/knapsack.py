"""A long weighted sum, such as a price, and the constraints that limit it.

As a rule it would tie all its variables into one component. It is kept out of the circuit, and
applied to the circuit's generating function instead.
"""

from __future__ import annotations

from math import gcd
from typing import Any, NamedTuple

from decorum.errors import ModelError
from decorum.expressions import (
    ENUM,
    INT,
    REAL,
    Expr,
    Term,
    exact,
    scaled,
    variables_of,
)
from decorum.kernel.holes import current_ranges
from decorum.kernel.variable import Var
from decorum.lowering import Lowering
from decorum.problem.problem import Problem

FEWEST_TERMS = 12
FEWEST_WEIGHTS = 5  # distinct ones. With fewer, the partial sums are few, and the cache copes
_MOST_VALUES = 128  # of a term's variable
_RANGES = {"le": (None, 0), "lt": (None, -1), "ge": (0, None), "gt": (1, None), "eq": (0, 0)}

Terms = frozenset[tuple[Var, int]]  # the weights are coprime, and the first cell's is positive


class Affine(NamedTuple):
    """An expression that is `(factor * sum + weight * total + constant) / denominator`."""

    terms: Terms
    factor: int
    total: Var | None  # a variable with too many values to be a term
    weight: int
    constant: int
    denominator: int

    def at(self, value: int) -> Any:
        """The exact value where the sum, or else the total, has this value."""
        return exact((self.factor or self.weight) * value + self.constant) / self.denominator


def affine(problem: Problem, expr: Expr) -> Affine | None:
    """None unless it is linear, in variables that are always active, of which one may be wide."""
    whole = scaled(expr) if all(x.starts_active for x in variables_of(expr)) else None
    if whole is None:
        return None
    lowering = Lowering(problem)
    try:
        linear = lowering.term(whole[0])
        is_plain = not (lowering.constraint.helpers or lowering.constraint.rules or linear.defined)
    except ModelError:
        return None
    finally:
        problem.kernel.free_helpers(lowering.constraint)
    wide = [x for x in linear.weights if x.declared_size() > _MOST_VALUES]
    if not is_plain or len(wide) > 1:
        return None
    total = wide[0] if wide else None
    weights = {x: weight for x, weight in linear.weights.items() if x is not total}
    factor = gcd(*weights.values())
    if weights and weights[min(weights, key=lambda x: x.cell)] < 0:
        factor = -factor
    terms = frozenset((x, weight // factor) for x, weight in weights.items())
    weight = 0 if total is None else linear.weights[total]
    return Affine(terms, factor, total, weight, linear.constant, whole[1])


def is_long(terms: Terms) -> bool:
    return len(terms) >= FEWEST_TERMS and len({abs(w) for _, w in terms}) >= FEWEST_WEIGHTS


class Limit(NamedTuple):
    """A comparison of an affine expression with zero. With a total, it defines that."""

    side: Affine
    op: str

    def sums(self, problem: Problem) -> list[tuple[int | None, int | None]]:
        """The ranges of the sum in which it holds, given the total's present domain."""
        _, factor, total, weight, constant, _ = self.side
        if total is None:
            return [_divided(*_RANGES[self.op], constant, factor)]
        ends = [
            sorted([-weight * a, -weight * b]) for a, b in current_ranges(problem.kernel, total)
        ]
        return [_divided(low, high, constant, factor) for low, high in ends]

    def total_at(self, value: int) -> int:
        return -(self.side.factor * value + self.side.constant) // self.side.weight


def _divided(
    low: int | None, high: int | None, constant: int, factor: int
) -> tuple[int | None, int | None]:
    """The integers `s` with `low <= factor * s + constant <= high`."""
    if factor < 0:
        low, high = high, low
    first = None if low is None else -((constant - low) // factor)
    return first, None if high is None else (high - constant) // factor


def as_limit(problem: Problem, expr: Expr) -> Limit | None:
    """The constraint, if it limits a long sum or equates a variable with one."""
    if expr.op not in _RANGES or any(side.sort is ENUM for side in expr.args):
        return None
    sort = REAL if any(side.sort is REAL for side in expr.args) else INT
    side = affine(problem, Term("sub", expr.args, None, sort))
    if side is None or not is_long(side.terms):
        return None
    if side.total is not None and (
        expr.op != "eq" or side.factor % side.weight or side.constant % side.weight
    ):
        return None
    return Limit(side, expr.op)

"""Reads an expression as a sum of times, or as the times at which it holds."""

from __future__ import annotations

from collections.abc import Container, Sequence
from math import inf
from typing import Final, NamedTuple

from decorum.expressions import ENUM, REAL, Domain, Expr, Variable, exact, variables_of
from decorum.expressions.walk import as_written, flatten
from decorum.solve.schedule.activities import ANY_TIME, Way

# For each comparison: the signs that the difference of its sides is at most 0 with, and a margin.
COMPARISONS: Final = {
    "le": ((1,), 0),
    "lt": ((1,), 1),
    "ge": ((-1,), 0),
    "gt": ((-1,), 1),
    "eq": ((1, -1), 0),
}
_MOST_NODES = 100_000  # of a sum, counting a shared one each time
_DEEPEST = 16
_NO_TIME = Domain(())


class Form(NamedTuple):
    """A constant plus weighted terms, none of which is a sum."""

    constant: int
    terms: list[tuple[int, Expr]]

    def negated(self) -> Form:
        return Form(-self.constant, [(-weight, term) for weight, term in self.terms])


def form_of(*parts: tuple[int, Expr]) -> Form:
    constant, terms, waiting = 0, [], list(parts)
    for _ in range(_MOST_NODES):
        if not waiting:
            break
        weight, node = waiting.pop()
        op, args = node.op, node.args
        if op == "const" and (amount := _whole_product(weight, node)) is not None:
            constant += amount
        elif op == "add":
            waiting += [(weight, arg) for arg in args]
        elif op == "sub":
            waiting += [(weight, args[0]), (-weight, args[1])]
        elif op == "neg":
            waiting.append((-weight, args[0]))
        elif op == "mul" and (amount := _whole_product(weight, args[0])) is not None:
            waiting.append((amount, args[1]))
        elif op == "mul" and (amount := _whole_product(weight, args[1])) is not None:
            waiting.append((amount, args[0]))
        else:
            written = as_written(node)
            terms.append((weight, written if isinstance(written, Variable) else node))
    return Form(constant, terms + waiting)


def _whole_product(weight: int, node: Expr) -> int | None:
    """None unless the node is a number, and the product an integer."""
    if node.op != "const" or node.sort is ENUM or node.data in (inf, -inf):
        return None
    amount = weight * (exact(node.data) if node.sort is REAL else node.data)
    return int(amount) if amount.denominator == 1 else None


def _timed_args(node: Expr) -> Sequence[Expr]:
    return () if node.op in ("active", "chosen") else node.args


def is_timed(expr: Expr, times: Container[Variable]) -> bool:
    """Whether its value depends on one of the times, and not just on their being active."""
    if isinstance(expr, Variable):
        return expr in times
    return any(x in times for x in variables_of(expr, _timed_args))


def times_allowed(
    expr: Expr, way: Way, times: Container[Variable], depth: int = 0
) -> Domain | None:
    """Where a condition on one activity holds in one of its modes; None if that is not plain."""
    if not is_timed(expr, times):
        return ANY_TIME if way.value(expr) else _NO_TIME
    op = expr.op
    if op in COMPARISONS or op == "ne":
        return _compared(expr, way, times)
    if op == "in" and isinstance(expr.args[0], Variable) and isinstance(expr.data, Domain):
        return expr.data
    if op not in ("and", "or", "not", "implies") or depth > _DEEPEST:
        return None
    common = ANY_TIME  # of the operands, or for a disjunction of their negations
    for place, arg in enumerate(flatten(expr) if op in ("and", "or") else expr.args):
        allowed = times_allowed(arg, way, times, depth + 1)
        if allowed is None:
            return None
        is_negated = op == "or" or (op == "implies" and place == 1)
        common = common.intersection(_outside(allowed) if is_negated else allowed)
    return common if op == "and" else _outside(common)


def _outside(allowed: Domain) -> Domain:
    return allowed.complement(*ANY_TIME.ranges[0])


def _compared(expr: Expr, way: Way, times: Container[Variable]) -> Domain | None:
    constant, terms = form_of((1, expr.args[0]), (-1, expr.args[1]))
    slope = 0
    for weight, term in terms:
        if isinstance(term, Variable) and term in times:
            slope += weight
        elif is_timed(term, times) or not isinstance(value := way.value(term), int):
            return None
        else:
            constant += weight * value
    if abs(slope) != 1:
        return None
    low, high = ANY_TIME.ranges[0]
    signs, margin = COMPARISONS.get(expr.op, COMPARISONS["eq"])
    for sign in signs:
        if sign * slope > 0:
            high = min(high, -sign * constant - margin)
        else:
            low = max(low, sign * constant + margin)
    allowed = Domain(((low, high),)) if low <= high else _NO_TIME
    return _outside(allowed) if expr.op == "ne" else allowed

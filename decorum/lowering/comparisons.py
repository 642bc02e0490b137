"""Lowers comparisons and `isin`.

Compiled.
"""

from decorum.expressions import BOOL, ENUM, INT, REAL, Expr, shared_order
from decorum.expressions.enums import positions
from decorum.expressions.scaling import scaled_comparison
from decorum.kernel.atoms import TRUE, Atom
from decorum.lowering import linear
from decorum.lowering.logic import require_equivalent
from decorum.lowering.lowering import Lowering, is_on_reals, relation
from decorum.lowering.sums import Sum

_OPPOSITE = {"eq": "ne", "ne": "eq", "lt": "ge", "le": "gt", "gt": "le", "ge": "lt"}


@relation(*_OPPOSITE)
def _comparison(lowering: Lowering, expr: Expr, guard: Atom, positive: bool) -> None:
    left, right = expr.args
    op = expr.op if positive else _OPPOSITE[expr.op]
    is_pair = left.op == right.op == "var" and left.sort is INT is right.sort and left is not right
    if is_pair and op == "ne":  # the commonest constraint of all, so it skips the sums
        linear.differ(lowering, lowering.cell(left), lowering.cell(right), 0, guard)
    elif op == "eq" and guard == TRUE and _is_choice(left, right):
        x = lowering.cell(left)
        value = positions(left)[right.data] if left.sort is ENUM else int(right.data)
        lowering.clause([x.at_least(value)])
        lowering.clause([x.at_most(value)])
    elif is_on_reals(expr) and (in_integers := scaled_comparison(expr)) is not None:
        lowering.require(in_integers, guard, positive)
    elif is_on_reals(expr):
        from decorum.lowering.reals import compare_reals

        compare_reals(lowering, expr, guard, positive)
    elif op in ("eq", "ne") and left.sort is BOOL and right.sort is BOOL:
        require_equivalent(lowering, left, right, guard=guard, positive=op == "eq")
    elif not (op == "eq" and positive and _as_cells(lowering, left, right, guard)):
        difference = _difference(lowering, expr, expr.op == "eq" and positive and guard == TRUE)
        guard = lowering.guard_if_defined([difference], guard, positive)
        compare_with_zero(lowering, difference, op, guard)


def _as_cells(lowering: Lowering, left: Expr, right: Expr, guard: Atom) -> bool:
    """Post `element == constant` as clauses if those suit it, and say whether they did."""
    if left.op != "element" or right.op != "const" or left.sort is not INT:
        return False
    from decorum.lowering.selection import require_selected

    return require_selected(lowering, left, int(right.data), guard)


def _is_choice(left: Expr, right: Expr) -> bool:
    return left.op == "var" and right.op == "const" and left.sort is right.sort is not REAL


def _difference(lowering: Lowering, expr: Expr, always_equal: bool) -> Sum:
    left, right = expr.args
    if left.sort is ENUM and expr.op in ("eq", "ne"):
        (first, second), _ = lowering.terms(expr.args)
        return first - second
    if left.sort is ENUM:
        order = shared_order(left, right, expr.op)
        return lowering.coded(left, order) - lowering.coded(right, order)
    if always_equal and "var" in (left.op, right.op):
        variable, other = (left, right) if left.op == "var" else (right, left)
        return lowering.term(variable) - lowering.term(other, lowering.cell(variable))
    return lowering.term(left) - lowering.term(right)


def compare_with_zero(lowering: Lowering, term: Sum, op: str, guard: Atom) -> None:
    if op == "eq":
        linear.is_zero(lowering, term, guard)
    elif op == "ne":
        linear.is_not_zero(lowering, term, guard)
    else:
        signed = term if op in ("lt", "le") else -term
        linear.at_most_zero(lowering, signed + int(op in ("lt", "gt")), guard)


@relation("in")
def _membership(lowering: Lowering, expr: Expr, guard: Atom, positive: bool) -> None:
    (item,) = expr.args
    if item.op == "var":
        variable = lowering.cell(item)
    else:
        term = lowering.coded(item, positions(item)) if item.sort is ENUM else lowering.term(item)
        guard = lowering.guard_if_defined([term], guard, positive)
        variable = linear.variable_for(lowering, term)
    lowering.confine(variable, expr.data, guard, positive)

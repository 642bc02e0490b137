"""Arithmetic on integers with decimal or fractional constants, restated exactly in integers.

Each real node becomes a linear form: integer expressions with fractions as coefficients. Forms that
meet, as the items of a maximum do, are counted in their greatest common unit.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, cast

from decorum.expressions.exact import exact, is_infinite, real_operands
from decorum.expressions.magnitude import LARGEST, magnitude
from decorum.expressions.node import BOOL, INT, REAL, Expr, Term
from decorum.expressions.walk import postorder

if TYPE_CHECKING:
    from fractions import Fraction

_MOST_BITS = 1 << 14  # of a coefficient, which repeated squaring would double without end


class _Form(NamedTuple):
    terms: list[tuple[Fraction, Expr]]
    """One whose coefficient is 0 stays, since it may be undefined."""
    constant: Fraction


class _Unscalable(Exception):
    pass


def scaled(expr: Expr) -> tuple[Expr, int] | None:
    """An integer expression and a denominator, whose quotient is always the number `expr`.

    None where it needs real arithmetic, or could pass the integer limit.
    """
    if expr.sort is not REAL:
        return expr, 1
    try:
        form = _Scaler().form_of(expr)
        denominator = _common_unit([form]).denominator
    except _Unscalable:
        return None
    whole = _counted(form, exact(1) / denominator)
    return (whole, denominator) if magnitude(whole) < LARGEST else None


def scaled_alike(items: Sequence[Expr]) -> list[Expr] | None:
    """Integer expressions that compare with each other as these numbers do, if there are any."""
    scaler = _Scaler()
    try:
        wholes, _ = _in_common_unit([scaler.form_of(item) for item in items])
    except _Unscalable:
        return None
    return wholes if all(2 * magnitude(whole) < LARGEST for whole in wholes) else None


def scaled_comparison(comparison: Expr) -> Expr | None:
    """The same comparison of numbers, as one of an integer expression with an integer."""
    op, (left, right) = comparison.op, comparison.args
    if is_infinite(left) and is_infinite(right):
        return None
    sides = (_constant(0) if is_infinite(side) else side for side in (left, right))
    try:
        terms, constant = _Scaler().form_of(Term("sub", tuple(sides), None, REAL))
        # The constant is rounded instead of scaled, so that it may have any size and any digits.
        (whole,), unit = _in_common_unit([_Form(terms, exact(0))])
    except _Unscalable:
        return None
    beyond = magnitude(whole) + 1
    if beyond >= LARGEST:
        return None
    limit: Any = right.data if is_infinite(right) else -constant / unit
    limit = max(-beyond, min(-left.data if is_infinite(left) else limit, beyond))
    if op in ("eq", "ne"):
        bound = int(limit) if limit == int(limit) else beyond
    else:
        bound = math.floor(limit) if op in ("le", "gt") else math.ceil(limit)
    return Term(op, (whole, _constant(bound)), None, BOOL)


class _Scaler:
    def __init__(self) -> None:
        self._forms: dict[int, _Form] = {}  # by id, for the real nodes that are not linear

    def form_of(self, expr: Expr) -> _Form:
        forms = self._forms
        for node in postorder(expr, lambda node: () if id(node) in forms else real_operands(node)):
            if node.sort is REAL and node.op != "const" and not _is_linear(node):
                forms[id(node)] = forms.get(id(node)) or self._applied(node)
        return self._flattened(expr)

    def _flattened(self, expr: Expr) -> _Form:
        """Pass factors down from each linear node to its operands, parents first."""
        factors: dict[int, Any] = {id(expr): exact(1)}
        terms: list[tuple[Fraction, Expr]] = []
        constant = exact(0)
        nodes = list(postorder(expr, lambda node: [arg for _, arg in _linear_operands(node)]))
        for node in reversed(nodes):
            factor = _checked(factors[id(node)])
            if _is_linear(node):
                for weight, arg in _linear_operands(node):
                    share = factor if weight == 1 else factor * weight
                    factors[id(arg)] = factors[id(arg)] + share if id(arg) in factors else share
            elif node.op == "const":
                constant += factor * _value(node)
            elif node.sort is REAL:
                inner = self._forms[id(node)]
                terms += [(factor * weight, term) for weight, term in reversed(inner.terms)]
                constant += factor * inner.constant
            else:
                terms.append((factor, node))
        merged: dict[Expr, Fraction] = {}  # else a shared form could double at each level
        for weight, term in reversed(terms):
            merged[term] = merged[term] + weight if term in merged else weight
        return _Form([(weight, term) for term, weight in merged.items()], constant)

    def _applied(self, node: Expr) -> _Form:
        op, args = node.op, node.args
        if op in ("mul", "div", "pow"):
            return _product(op, *map(self._flattened, args))
        if op == "value_or":  # as an "ite" that remembers what was written, and so needs
            op, args = "ite", (cast(Any, args[0]).active, *args)
        if op not in ("abs", "min", "max", "ite", "element"):
            raise _Unscalable
        chooser = args[: op in ("ite", "element")]
        wholes, unit = _in_common_unit([self._flattened(arg) for arg in args[len(chooser) :]])
        written = node if node.op == "value_or" else node.data
        return _Form([(unit, Term(op, (*chooser, *wholes), written, INT))], exact(0))


def _is_linear(node: Expr) -> bool:
    if node.sort is not REAL:
        return False
    if node.op == "mul":
        return "const" in (node.args[0].op, node.args[1].op)
    if node.op == "div":
        return node.args[1].op == "const" and node.args[1].data != 0
    return node.op in ("add", "sub", "neg")


def _linear_operands(node: Expr) -> list[tuple[Any, Expr]]:
    if not _is_linear(node):
        return []
    if node.op == "mul":
        constant, other = node.args if node.args[0].op == "const" else node.args[::-1]
        return [(_value(constant), other)]
    if node.op == "div":
        return [(1 / _value(node.args[1]), node.args[0])]
    signs = {"neg": [-1], "sub": [1, -1]}.get(node.op) or [1] * len(node.args)
    return list(zip(signs, node.args, strict=True))


def _product(op: str, left: _Form, right: _Form) -> _Form:
    if op == "mul" and right.terms and not left.terms:
        left, right = right, left
    if op == "mul" and right.terms:
        ((a,), unit), ((b,), other) = _in_common_unit([left]), _in_common_unit([right])
        return _Form([(_checked(unit * other), Term("mul", (a, b), None, INT))], exact(0))
    number = right.constant
    if right.terms or (op == "div" and not number):
        raise _Unscalable
    if op != "pow":
        factor = number if op == "mul" else 1 / number
        return _Form([(factor * w, term) for w, term in left.terms], factor * left.constant)
    if number.denominator > 1 or not 0 <= number < LARGEST.bit_length():
        raise _Unscalable
    (base,), unit = _in_common_unit([left])
    power = Term("pow", (base, _constant(int(number))), None, INT)
    return _Form([(_checked(unit ** int(number)), power)], exact(0))


def _common_unit(forms: list[_Form]) -> Fraction:
    """The greatest fraction of which every coefficient and constant is a multiple."""
    numbers = [weight for form in forms for weight, _ in form.terms]
    numbers += [form.constant for form in forms]
    denominator = 1
    for each in {number.denominator for number in numbers}:
        denominator = math.lcm(denominator, each)
        if denominator.bit_length() > _MOST_BITS:
            raise _Unscalable
    return exact(math.gcd(*(number.numerator for number in numbers)) or 1) / denominator


def _in_common_unit(forms: list[_Form]) -> tuple[list[Expr], Fraction]:
    unit = _common_unit(forms)
    return [_counted(form, unit) for form in forms], unit


def _counted(form: _Form, unit: Fraction) -> Expr:
    """How many of the unit the form is worth."""
    parts = []
    for weight, term in form.terms:
        times = int(weight / unit)
        is_bare = times == 1 and term.sort is INT
        parts.append(term if is_bare else Term("mul", (_constant(times), term), None, INT))
    if form.constant or not parts:
        parts.append(_constant(int(form.constant / unit)))
    return parts[0] if len(parts) == 1 else Term("add", tuple(parts), None, INT)


def _constant(value: int) -> Expr:
    return Term("const", (), value, INT)


def _value(constant: Expr) -> Fraction:
    if is_infinite(constant):
        raise _Unscalable
    return exact(constant.data)


def _checked(number: Fraction) -> Fraction:
    if max(number.numerator.bit_length(), number.denominator.bit_length()) > _MOST_BITS:
        raise _Unscalable
    return number

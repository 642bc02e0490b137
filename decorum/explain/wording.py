"""Facts, claims and causes in plain words, with the user's names and values."""

from __future__ import annotations

import math
from collections.abc import Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from typing import Any

from decorum.explain.steps import Step
from decorum.expressions import BOOL, Domain, Expr, Interval, Term, Variable, describe, postorder

MOST_LISTED = 8
_MOST_IN_LINE = 2  # constraints
_LONGEST_CLAIM = 160
_DIGITS = 6
_RELATIONS = {
    "eq": "{} is {}",
    "ne": "{} is not {}",
    "le": "{} is at most {}",
    "ge": "{} is at least {}",
    "lt": "{} is less than {}",
    "gt": "{} is more than {}",
}
_HEADLINES = {
    "{}": "{} must hold",
    "{} holds": "{} must hold",
    "{} does not hold": "{} cannot hold",
}
_TOTAL = {*_RELATIONS, "var", "const", "add", "sub", "neg", "mul", "abs", "min", "max"}
_OPPOSITE = {"eq": "ne", "ne": "eq", "lt": "ge", "le": "gt", "gt": "le", "ge": "lt"}


def listed(items: Sequence[str], conjunction: str) -> str:
    """`a, b or c`, cut short where there are many."""
    total = len(items)
    if total > MOST_LISTED:
        items = [*items[: MOST_LISTED - 2], f"{total - MOST_LISTED + 2} others"]
    return f"{', '.join(items[:-1])} {conjunction} {items[-1]}" if total > 1 else "".join(items)


def causes_of(step: Step, premises: list[int]) -> list[str]:
    """The right-hand side of a step, given the numbers of its premises; then any further lines."""
    names = [str(constraint) for constraint in step.constraints]
    parts = [step.note, _numbers(premises)]
    if len(names) > _MOST_IN_LINE or (names and step.note.startswith("shown")):
        return [", ".join(filter(None, [*parts, "with:"])), *(f"- {name}" for name in names)]
    is_bare = not premises and any(str(each) != each.name for each in step.constraints[:1])
    return [", ".join(filter(None, ["given " * is_bare + "; ".join(names), *parts]))]


def _numbers(premises: list[int]) -> str:
    texts = [str(a) if a == b else f"{a} to {b}" for a, b in _runs(Domain.of(premises))]
    if len(texts) > 1:
        return f"from {', '.join(texts[:-1])} and {texts[-1]}"
    return f"from {texts[0]}" if texts else ""


def spelled(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return value.name if isinstance(value, Variable) else str(value)


def activity_words(x: Variable, is_active: bool) -> str:
    return f"{x.name} is {'' if is_active else 'not '}needed"


def truths_words(variables: list[Variable], truth: bool) -> str:
    return f"{listed([x.name for x in variables], 'and')} are {spelled(truth)}"


def values_words(x: Variable, values: Domain) -> str:
    """That the variable has one of these values, which are some of its declared ones."""
    declared: Domain = x.declared
    first, last = declared.ranges[0][0], declared.ranges[-1][1]
    lost = declared.intersection(values.complement(first, last))
    if values.size == 1:
        return f"{x.name} is {spelled(values.min)}"
    if values.symbols is None and not lost.intersection(Domain(((values.min, values.max),))):
        low = str(values.min) if values.min > first else None
        high = str(values.max) if values.max < last else None
        if values.size > 2 or low is None or high is None:
            return _bounds_words(x, low, high)
    if len(_runs(lost)) < len(_runs(values)):
        return f"{x.name} is {_choice(lost, 'not ', 'none')}"
    return f"{x.name} is {_choice(values, '', 'one')}"


def _runs(values: Domain) -> list[tuple[int, int]]:
    """What is named one by one: single values, and longer runs of integers."""
    return [
        run
        for low, high in values.ranges
        for run in (
            [(low, high)]
            if values.symbols is None and high > low + 2
            else ((code, code) for code in range(low, high + 1))
        )
    ]


def _choice(values: Domain, sign: str, quantity: str) -> str:
    runs = _runs(values)
    texts = [
        f"{low}..{high}" if low < high else spelled(values.symbols[low] if values.symbols else low)
        for low, high in runs[:MOST_LISTED]
    ]
    if len(runs) <= MOST_LISTED:
        return sign + listed(texts, "or")
    return f"{quantity} of {values.size} values ({', '.join(texts[: MOST_LISTED // 2])}, ...)"


def interval_words(x: Variable, values: Interval) -> str:
    """Bounds are rounded outward, so that what is shown is still true."""
    if values.min == values.max:
        return f"{x.name} is {values.min + 0.0!r}".removesuffix(".0")
    low = None if math.isinf(values.min) else _rounded(values.min, ROUND_FLOOR)
    high = None if math.isinf(values.max) else _rounded(values.max, ROUND_CEILING)
    return _bounds_words(x, low, high)


def _rounded(bound: float, direction: str) -> str:
    nearest = f"{bound + 0.0:.{_DIGITS}g}"
    if abs(float(nearest) - bound) <= 4 * math.ulp(bound):  # a short decimal, enclosed outward
        return nearest
    digits = Context(prec=_DIGITS, rounding=direction).create_decimal(repr(bound))
    return f"{float(digits):.{_DIGITS}g}"


def _bounds_words(x: Variable, low: str | None, high: str | None) -> str:
    if low is None:
        return f"{x.name} has a value" if high is None else f"{x.name} is at most {high}"
    if high is None:
        return f"{x.name} is at least {low}"
    return f"{x.name} is between {low} and {high}"


def claim_words(claim: Expr, positive: bool = True) -> str:
    """That a Boolean expression holds, or does not."""
    subject, template, value = _parts(claim, positive)
    return template.format(subject, value)


def headline_of(claim: Expr) -> str:
    """That a Boolean expression holds in every solution."""
    subject, template, value = _parts(claim, True)
    if template.endswith("{}") and template != "{}":
        template = template.replace(" is not ", " cannot be ").replace(" is ", " must be ")
    return _HEADLINES.get(template, template).format(subject, value)


def _parts(claim: Expr, positive: bool) -> tuple[str, str, str]:
    """A subject, a template and a value."""
    while claim.op == "not" or (claim.op == "and" and len(claim.args) == 1):
        claim, positive = claim.args[0], positive != (claim.op == "not")
    op, args = claim.op, claim.args
    if op == "var":
        return spelled(claim), _RELATIONS["eq"], spelled(positive)
    if op == "active":
        return spelled(args[0]), "{} is needed" if positive else "{} is not needed", ""
    if op == "chosen":
        return spelled(args[0]), _RELATIONS["eq" if positive else "ne"], spelled(args[1])
    # A comparison can also be false because a term is undefined.
    if op in _RELATIONS and (positive or all(node.op in _TOTAL for node in postorder(claim))):
        op = op if positive else _OPPOSITE[op]
        if args[1].op != "const":
            return describe(Term(op, args, None, BOOL), _LONGEST_CLAIM), "{}", ""
        value = args[1].data
        if args[0].op == "var" and args[0].sort is BOOL and op in ("eq", "ne") and value in (0, 1):
            return _parts(args[0], bool(value) == (op == "eq"))
        return describe(args[0], _LONGEST_CLAIM), _RELATIONS[op], spelled(value)
    return describe(claim, _LONGEST_CLAIM), "{} holds" if positive else "{} does not hold", ""

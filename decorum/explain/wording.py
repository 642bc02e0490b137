"""Facts, claims and causes in plain words, with the user's names and values."""

from __future__ import annotations

import math
import re
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from typing import Any

from decorum.explain.naming import MOST_LISTED, listed
from decorum.explain.phrases import phrases, say
from decorum.explain.steps import Step
from decorum.explain.tasks import subject_of, task_ended_by, task_of
from decorum.expressions import (
    BOOL,
    Domain,
    Expr,
    Interval,
    Term,
    Variable,
    describe,
    postorder,
    printable,
)

_MOST_IN_LINE = 2  # constraints
_LONGEST_CLAIM = 160
_DIGITS = 6
_EXAMPLES = re.compile(r" \([^()]*, \.\.\.\)")
_RELATIONS = ("eq", "ne", "le", "ge", "lt", "gt")
_TOTAL = {*_RELATIONS, "var", "const", "add", "sub", "neg", "mul", "abs", "min", "max"}
_OPPOSITE = {"eq": "ne", "ne": "eq", "lt": "ge", "le": "gt", "gt": "le", "ge": "lt"}


def causes_of(step: Step, premises: list[int]) -> list[str]:
    """The right-hand side of a step, given the numbers of its premises; then any further lines."""
    names = step.names
    parts = [step.note, _numbers(premises)]
    if len(names) > _MOST_IN_LINE or (names and step.is_searched):
        return [", ".join(filter(None, [*parts, say("with")])), *(f"- {name}" for name in names)]
    is_bare = not premises and bool(names) and names[0] != printable(step.constraints[0].label)
    rules = say("given", rules="; ".join(names)) if is_bare else "; ".join(names)
    return [", ".join(filter(None, [rules, *parts]))]


def _numbers(premises: list[int]) -> str:
    runs = _runs(Domain.of(premises))
    texts = [str(a) if a == b else say("range", first=a, last=b) for a, b in runs]
    return say("from", steps=listed(texts, "and", len(texts))) if texts else ""


def spelled(value: Any, x: Expr | None = None) -> str:
    """A value, by its label if it is one of the variable `x`."""
    if isinstance(value, Variable):
        return value.label
    if isinstance(x, Variable) and value in x.value_labels:
        return x.value_labels[value]
    return say(str(value).lower()) if isinstance(value, bool) else str(value)


def whole(words: str, x: Variable | None, otherwise: str = "the_claim") -> str:
    """The words of a fact, without a list or a formula that was cut short."""
    words = _EXAMPLES.sub("", words)
    if "..." not in words or (x is not None and "..." in x.label):
        return words
    return say(otherwise) if x is None else say("restricted", xs=x.label)


def value_in(words: str, x: Variable | None) -> str | None:
    """What the words of a fact say that the variable is, if they have that form."""
    if x is None:
        return None
    head, has_value, tail = phrases["eq"].partition("{value}")
    head, tail = head.format(x=x.label, value=""), tail.format(x=x.label, value="")
    is_of_form = has_value and words.startswith(head) and words.endswith(tail)
    return words[len(head) : len(words) - len(tail)] if is_of_form else None


def activity_words(x: Variable, is_active: bool) -> str:
    return say(_activity_key(x, is_active), x=x.label)


def _activity_key(x: Expr, is_active: bool) -> str:
    key = "needed" if task_of(x) is None else "scheduled"
    return key if is_active else f"not_{key}"


def truths_words(variables: list[Variable], truth: bool) -> str:
    return say("all_are", xs=listed([x.label for x in variables], "and"), value=spelled(truth))


def values_words(x: Variable, values: Domain) -> str:
    """That the variable has one of these values, which are some of its declared ones."""
    declared: Domain = x.declared
    first, last = declared.ranges[0][0], declared.ranges[-1][1]
    lost = declared.intersection(values.complement(first, last))
    if values.size == 1:
        return say("eq", x=subject_of(x), value=spelled(values.min, x))
    if values.symbols is None and not lost.intersection(Domain(((values.min, values.max),))):
        low = spelled(values.min, x) if values.min > first else None
        high = spelled(values.max, x) if values.max < last else None
        if values.size > 2 or low is None or high is None:
            return _bounds_words(x, low, high)
    if len(_runs(lost)) < len(_runs(values)):
        return _choice(x, lost, "ne", "none_of_many")
    return _choice(x, values, "eq", "one_of_many")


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


def _choice(x: Variable, values: Domain, few: str, many: str) -> str:
    runs, symbols = _runs(values), values.symbols
    texts = [
        "..".join(spelled(symbols[end] if symbols else end, x) for end in dict.fromkeys(run))
        for run in runs[:MOST_LISTED]
    ]
    if len(runs) <= MOST_LISTED:
        return (
            say(few, x=subject_of(x), value=listed(texts, "or"))
            if texts
            else say("has_a_value", x=subject_of(x))
        )
    counted = say(many, x=subject_of(x), count=values.size)
    return f"{counted} ({', '.join(texts[: MOST_LISTED // 2])}, ...)"


def interval_words(x: Variable, values: Interval) -> str:
    """Bounds are rounded outward, so that what is shown is still true."""
    if values.min == values.max:
        return say("eq", x=subject_of(x), value=repr(values.min + 0.0).removesuffix(".0"))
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
        return say("has_a_value" if high is None else "le", x=subject_of(x), value=high)
    if high is None:
        return say("ge", x=subject_of(x), value=low)
    return say("between", x=subject_of(x), low=low, high=high)


def claim_words(claim: Expr, positive: bool = True) -> str:
    """That a Boolean expression holds, or does not."""
    subject, key, value = _parts(claim, positive)
    return subject if key == "formula" else say(key, x=subject, value=value)


def headline_of(claim: Expr) -> str:
    """That a Boolean expression holds in every solution."""
    subject, key, value = _parts(claim, True)
    key = "holds" if key == "formula" else key
    return say(
        key if key.endswith(("needed", "scheduled")) else f"must_{key}", x=subject, value=value
    )


def _parts(claim: Expr, positive: bool) -> tuple[str, str, str]:
    """A subject, the key of a phrase, and a value."""
    while claim.op == "not" or (claim.op == "and" and len(claim.args) == 1):
        claim, positive = claim.args[0], positive != (claim.op == "not")
    op, args = claim.op, claim.args
    if op == "var":
        return spelled(claim), "eq", spelled(positive, claim)
    if op == "active":
        return spelled(args[0]), _activity_key(args[0], positive), ""
    if op == "chosen":
        return spelled(args[0]), "eq" if positive else "ne", spelled(args[1])
    # A comparison can also be false because a term is undefined.
    if op in _RELATIONS and (positive or all(node.op in _TOTAL for node in postorder(claim))):
        op = op if positive else _OPPOSITE[op]
        if args[1].op != "const":
            return describe(Term(op, args, None, BOOL), _LONGEST_CLAIM), "formula", ""
        term, value = args[0], args[1].data
        if term.op == "var" and term.sort is BOOL and op in ("eq", "ne") and value in (0, 1):
            return _parts(term, bool(value) == (op == "eq"))
        return _term_words(term), op, spelled(value, term)
    return describe(claim, _LONGEST_CLAIM), "holds" if positive else "does_not_hold", ""


def _term_words(term: Expr) -> str:
    if isinstance(term, Variable):
        return subject_of(term)
    task = task_ended_by(term.args) if term.op == "add" else None
    return describe(term, _LONGEST_CLAIM) if task is None else say("end_of", x=task.start.label)

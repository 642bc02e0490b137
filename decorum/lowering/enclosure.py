"""Intervals for real variables and for expressions over them."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from decorum.bce.reals.comparison import AT_MOST, EQUAL, FAILS, HOLDS, OPEN
from decorum.bce.reals.formula import FormulaBuilder
from decorum.bce.reals.interval import Span, meet
from decorum.bce.reals.limits import decimal
from decorum.bce.reals.nodes import NOWHERE
from decorum.bce.reals.ordinals import span_of
from decorum.bce.reals.tape import Tape
from decorum.expressions import (
    BOOL,
    REAL,
    Expr,
    Interval,
    Term,
    Variable,
    evaluate,
    postorder,
    required_variables,
)
from decorum.lowering.formulas import comparison_of, formula_of
from decorum.lowering.lowering import Context, is_on_reals


def current_interval(context: Context, variable: Variable) -> Interval:
    """The kernel's bounds, which may have been rounded past the declared ones."""
    span = span_of(context.kernel.store, context.cells[variable.slot])
    return Interval(*meet(span, as_span(variable.declared)))


def as_span(value: Interval | float) -> Span:
    """An interval, or a number as one."""
    return (value.min, value.max) if isinstance(value, Interval) else (float(value), float(value))


def enclose(expr: Expr, value_of: Callable[[Variable], Any]) -> Any:
    """The value of an expression over a box: an `Interval` if it is real.

    A comparison that the box does not settle reads as its closure would at best: `==`, `<=` and
    `>=` are true, and their opposites false.
    """
    if any(value_of(variable) is None for variable in required_variables(expr)):
        return None
    reading = _Reading(value_of)
    settled: dict[int, Expr] = {}
    for node in postorder(expr):
        args = tuple(settled[id(arg)] for arg in node.args)
        same = all(new is old for new, old in zip(args, node.args, strict=True))
        rebuilt = node if same else Term(node.op, args, node.data, node.sort)
        if is_on_reals(node):
            rebuilt = Term("const", (), reading.truth(rebuilt), BOOL)
        settled[id(node)] = rebuilt
    if expr.sort is REAL:
        return reading.interval(settled[id(expr)])
    return evaluate(settled[id(expr)], value_of)


class _Reading:
    """Evaluates real terms in which no comparison of reals is left."""

    def __init__(self, value_of: Callable[[Variable], Any]) -> None:
        self._value_of = value_of
        self._spans: list[Span] = []  # by key

    def interval(self, expr: Expr) -> Interval | None:
        tape = Tape(formula_of(expr, self._leaf))
        self._load(tape)
        return None if tape.evaluate() == NOWHERE else Interval(*tape.root.value)

    def truth(self, expr: Expr) -> bool:
        comparison = comparison_of(expr, False, self._leaf)
        self._load(comparison.tape)
        verdict = comparison.check()
        spans = {key: self._spans[key] for key in comparison.tape.keys}
        if verdict == OPEN and all(lo == hi for lo, hi in spans.values()):
            verdict = comparison.check_exactly({k: decimal(span[0]) for k, span in spans.items()})
        is_closed = comparison.relation in (EQUAL, AT_MOST)
        return verdict == HOLDS or (is_closed and verdict != FAILS)

    def _leaf(self, builder: FormulaBuilder, expr: Expr) -> int:
        if isinstance(expr, Variable) and expr.sort is REAL:
            value = self._value_of(expr)
        else:
            value = evaluate(expr, self._value_of)
        if isinstance(value, Interval):
            self._spans.append(as_span(value))
            return builder.variable(len(self._spans) - 1)
        if value is None:
            return builder.choice(builder.constant(Fraction(0)), [])
        return builder.constant(Fraction(value))

    def _load(self, tape: Tape) -> None:
        for place, key in enumerate(tape.keys):
            tape.leaves[place].value = self._spans[key]

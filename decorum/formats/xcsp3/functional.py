"""The functional notation, `le(add(x,2),y)`: parsed once, then built for each set of arguments.

Compiled.
"""

from __future__ import annotations

import operator
import re
from collections.abc import Callable
from functools import reduce
from itertools import pairwise
from typing import Any, Final, final

from decorum import expressions as dc
from decorum.expressions import BOOL, ENUM, Domain, Expr
from decorum.formats.source import MAX_NESTING
from decorum.formats.xcsp3.syntax import compact, integer, intervals
from decorum.formats.xcsp3.variables import Variables
from decorum.formats.xml_tree import Malformed, quote

_TOKEN: Final = re.compile(r"\{[^{}]*\}|[^(),]+\(?|[(),]")
_KEEPS_SIGN: Final = frozenset({"add", "mul", "floordiv", "mod", "min", "max", "pow"})
_PARTIAL: Final = frozenset({"floordiv", "mod", "pow", "element"})
_MANY: Final = 1 << 30


def truth(term: Expr) -> Expr:
    """A term as a Boolean, which XCSP3 writes as 0 or 1."""
    return term if term.sort is BOOL else term != 0


def equal(a: Expr, b: Expr) -> Expr:
    """`a == b`, where a symbol may be one that the other side never takes."""
    return dc.as_expr(False) if a.sort is ENUM and _cannot_meet(a, b) else a == b


def unequal(a: Expr, b: Expr) -> Expr:
    """`a != b`, where a symbol may be one that the other side never takes."""
    return dc.as_expr(True) if a.sort is ENUM and _cannot_meet(a, b) else a != b


def _cannot_meet(a: Expr, b: Expr) -> bool:
    return b.sort is ENUM and set(dc.universe(a)).isdisjoint(dc.universe(b))


def all_equal(terms: list[Expr]) -> Expr:
    """Whether all the terms have one value."""
    return conjunction([equal(a, b) for a, b in pairwise(terms)])


def conjunction(parts: list[Expr]) -> Expr:
    """`all_of`, but a single part stays as it is."""
    return parts[0] if len(parts) == 1 else dc.all_of(parts)


def product(terms: list[Expr]) -> Expr:
    """The product of the terms."""
    return reduce(operator.mul, terms)


def member(term: Expr, values: Domain | list[Expr]) -> Expr:
    """Whether a term takes one of the values."""
    if isinstance(values, Domain):
        return term.isin(values)
    if term.sort is not ENUM and all(value.op == "const" for value in values):
        return term.isin([value.data for value in values])
    return dc.any_of([equal(term, value) for value in values])


def non_member(term: Expr, values: Domain | list[Expr]) -> Expr:
    """Whether a term is defined and takes none of the values."""
    nodes = dc.postorder(term, lambda node: () if node.sort is BOOL else node.args)
    if any(node.op in _PARTIAL for node in nodes):
        return (term == term) & ~member(term, values)
    return ~member(term, values)


def is_natural(term: Expr) -> bool:
    """Whether a short look at a term shows that it is never negative."""
    pending = [term]
    for _ in range(64):
        node = pending.pop()
        if node.sort is ENUM:
            return False
        if isinstance(node, dc.Variable):
            if node.declared.min < 0:
                return False
        elif node.op in _KEEPS_SIGN:
            pending += node.args
        elif not (node.sort is BOOL or node.op == "abs" or (node.op == "const" and node.data >= 0)):
            return False
        if not pending:
            return True
    return False


def quotient(a: Expr, b: Expr) -> Expr:
    """Division that rounds towards zero."""
    if is_natural(a) and is_natural(b):
        return a // b
    size = abs(a) // abs(b)
    return dc.if_then_else(a >= 0 if is_natural(b) else (a >= 0) == (b >= 0), size, -size)


def remainder(a: Expr, b: Expr) -> Expr:
    """The remainder that has the sign of the dividend."""
    divisor = b if is_natural(b) else abs(b)
    if is_natural(a):
        return a % divisor
    size = abs(a) % divisor
    return dc.if_then_else(a >= 0, size, -size)


Build = Callable[[list[Any]], Any]


def _chain(compare: Callable[[Expr, Expr], Expr]) -> Build:
    return lambda terms: conjunction([compare(a, b) for a, b in pairwise(terms)])


def _truths(terms: list[Expr]) -> list[Expr]:
    return [truth(term) for term in terms]


_OPERATORS: Final[dict[str, tuple[int, int, Build]]] = {
    "neg": (1, 1, lambda t: -t[0]),
    "abs": (1, 1, lambda t: abs(t[0])),
    "sqr": (1, 1, lambda t: t[0] ** 2),
    "add": (1, _MANY, lambda t: t[0] + t[1] if len(t) == 2 else dc.total(t)),
    "sub": (2, 2, lambda t: t[0] - t[1]),
    "mul": (1, _MANY, product),
    "div": (2, 2, lambda t: quotient(t[0], t[1])),
    "mod": (2, 2, lambda t: remainder(t[0], t[1])),
    "pow": (2, 2, lambda t: t[0] ** t[1]),
    "dist": (2, 2, lambda t: abs(t[0] - t[1])),
    "min": (1, _MANY, dc.minimum),
    "max": (1, _MANY, dc.maximum),
    "lt": (2, _MANY, _chain(operator.lt)),
    "le": (2, _MANY, _chain(operator.le)),
    "ge": (2, _MANY, _chain(operator.ge)),
    "gt": (2, _MANY, _chain(operator.gt)),
    "eq": (2, _MANY, all_equal),
    "ne": (2, _MANY, lambda t: unequal(t[0], t[1]) if len(t) == 2 else dc.all_different(t)),
    "set": (0, _MANY, list),
    "in": (2, 2, lambda t: member(t[0], t[1])),
    "notin": (2, 2, lambda t: non_member(t[0], t[1])),
    "not": (1, 1, lambda t: ~t[0] if t[0].sort is BOOL else t[0] == 0),
    "and": (1, _MANY, lambda t: dc.all_of(_truths(t))),
    "or": (1, _MANY, lambda t: dc.any_of(_truths(t))),
    "xor": (1, _MANY, lambda t: reduce(operator.xor, _truths(t))),
    "iff": (2, _MANY, lambda t: all_equal(_truths(t))),
    "imp": (2, 2, lambda t: dc.implies(truth(t[0]), truth(t[1]))),
    "if": (3, 3, lambda t: dc.if_then_else(truth(t[0]), t[1], t[2])),
}


@final
class _Step:
    """Pushes `value`, or the argument `slot`, or what `name` builds from `arity` operands."""

    def __init__(self, value: object = None, slot: int = -1, name: str = "") -> None:
        self.value = value
        self.slot = slot
        self.name = name
        self.arity = 0


@final
class Formula:
    """An expression in postfix order, with a slot for each `%0`, `%1`, ... of a template."""

    def __init__(self, text: str, variables: Variables) -> None:
        self.variables = variables
        self.steps: list[_Step] = []
        self._compile(compact(text))

    def _compile(self, text: str) -> None:
        calls: list[_Step] = []
        after_operand = False
        for match in _TOKEN.finditer(text):
            token = match[0]
            if token == "," and calls and after_operand:
                calls[-1].arity += 1
                after_operand = False
            elif token == ")" and calls and (after_operand or not calls[-1].arity):
                calls[-1].arity += after_operand
                self.steps.append(_checked_call(calls.pop()))
                after_operand = True
            elif after_operand or token in ("(", ")", ","):
                raise Malformed(f"unexpected {quote(text[match.start() :])} in {quote(text)}")
            elif token.endswith("("):
                calls.append(_Step(name=token[:-1].strip()))
                if len(calls) > MAX_NESTING:
                    raise Malformed(
                        f"nested beyond the limit of {MAX_NESTING:,} levels", unsupported=True
                    )
            else:
                self.variables.budget.spend(1)
                self.steps.append(self._leaf(token))
                after_operand = True
        if calls or not after_operand:
            raise Malformed(f"the expression {quote(text)} is incomplete")

    def _leaf(self, word: str) -> _Step:
        if word.startswith("%"):
            if not word[1:].isdigit():
                raise Malformed(f"{quote(word)} is not a parameter")
            return _Step(slot=integer(word[1:]))
        if word.startswith("{") and word.endswith("}"):
            return _Step(Domain(tuple(intervals(word[1:-1].split(",") if word[1:-1] else []))))
        if ".." in word and "[" not in word:
            return _Step(Domain(tuple(intervals([word]))))
        return _Step(self.variables.lookup(word))

    def build(self, arguments: list[str]) -> Any:
        """The expression, or the set of values, that these arguments make of it."""
        self.variables.budget.spend(4 * len(self.steps))
        stack: list[Any] = []
        for step in self.steps:
            if step.name:
                first = len(stack) - step.arity
                operands = stack[first:]
                del stack[first:]
                _check_operands(step.name, operands)
                stack.append(_OPERATORS[step.name][2](operands))
            elif step.slot < 0:
                stack.append(step.value)
            elif step.slot < len(arguments):
                stack.append(operand(arguments[step.slot], self.variables))
            else:
                raise Malformed(f"the parameter %{step.slot} is outside a template")
        return stack[0]


def _checked_call(call: _Step) -> _Step:
    if call.name not in _OPERATORS:
        hint = dc.did_you_mean(call.name, _OPERATORS)
        raise Malformed(
            f"unknown or unsupported operator {quote(call.name)}{hint}", unsupported=True
        )
    least, most, _ = _OPERATORS[call.name]
    if not least <= call.arity <= most:
        expected = f"{least}" if least == most else f"at least {least}"
        raise Malformed(f"{call.name} takes {expected} operand(s), not {call.arity}")
    return call


def _check_operands(name: str, operands: list[Any]) -> None:
    set_at = 1 if name in ("in", "notin") else -1
    for place, item in enumerate(operands):
        if isinstance(item, Expr) == (place == set_at):
            expected = "be a set" if place == set_at else "not be a set"
            raise Malformed(f"operand {place + 1} of {name} must {expected}")


def operand(word: str, variables: Variables) -> Any:
    """The expression, or the set of values, that one item of a list spells."""
    known = variables.known.get(word)
    return known if known is not None else Formula(word, variables).build([])


def expression(value: object) -> Expr:
    """What a formula built, where that may not be a set."""
    if not isinstance(value, Expr):
        raise Malformed("expected a variable, an integer or an expression, found a set of values")
    return value

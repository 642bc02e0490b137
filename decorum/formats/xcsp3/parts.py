"""The parts of a constraint (lists, matrices, conditions), with a template's arguments put in.

Compiled.
"""

from __future__ import annotations

import operator
import re
from collections.abc import Callable, Sized
from typing import Any, Final, final

from decorum.expressions import INT, Domain, Expr, Table, Variable
from decorum.formats.xcsp3 import syntax
from decorum.formats.xcsp3.functional import (
    Formula,
    equal,
    expression,
    member,
    non_member,
    operand,
    unequal,
)
from decorum.formats.xcsp3.variables import Variables
from decorum.formats.xml_tree import Element, Malformed, quote

_PARAMETER: Final = re.compile(r"%([0-9]+|\.\.\.)")

COMPARISONS: Final[dict[str, Callable[[Expr, Expr], Expr]]] = {
    "lt": operator.lt,
    "le": operator.le,
    "ge": operator.ge,
    "gt": operator.gt,
    "eq": equal,
    "ne": unequal,
}


@final
class Condition:
    """An operator and its right side, as in `(le,10)` or `(in,2..5)`."""

    def __init__(self, relation: str, right: Any) -> None:
        if relation in ("in", "notin"):
            if isinstance(right, Expr):
                raise Malformed(f"a condition with {relation} needs a range or a set")
        elif relation in COMPARISONS:
            expression(right)
        else:
            raise Malformed(f"unknown operator {quote(relation)} in a condition")
        self.relation = relation
        self.right = right

    def on(self, left: Expr) -> Expr:
        """The constraint that `left` meets the condition."""
        if self.relation in COMPARISONS:
            return COMPARISONS[self.relation](left, self.right)
        return member(left, self.right) if self.relation == "in" else non_member(left, self.right)

    def is_constant(self, relation: str, value: int) -> bool:
        """Whether this is that very condition."""
        return self.relation == relation and self.right.op == "const" and self.right.data == value


@final
class Template:
    """A constraint whose text holds parameters: `%0`, `%1`, and `%...` for all the later ones."""

    def __init__(self, element: Element) -> None:
        self.element = element
        texts = [element.text, *[child.text for child in element.children]]
        found = {name for text in texts if "%" in text for name in _PARAMETER.findall(text)}
        self.is_variadic = "..." in found
        self.arity = max([syntax.integer(name) + 1 for name in found - {"..."}], default=0)


@final
class Parts:
    """Reads the parts of constraints. What does not depend on the arguments is parsed once."""

    def __init__(self, variables: Variables) -> None:
        self.variables = variables
        self.budget = variables.budget
        self.tables: dict[tuple[str, str, int], Table] = {}
        self.cells: dict[str, object] = {}
        self._arguments: list[str] = []
        self._arity = -1
        self._formulas: dict[str, Formula] = {}
        self._pieces: dict[str, list[str]] = {}

    def bind(self, template: Template, arguments: list[str]) -> None:
        """Give the template's parameters these values."""
        if len(arguments) < template.arity or (
            len(arguments) > template.arity and not template.is_variadic
        ):
            raise Malformed(f"the template takes {template.arity} arguments, not {len(arguments)}")
        self._arguments, self._arity = arguments, template.arity

    def unbind(self) -> None:
        """Leave the template."""
        self._arguments, self._arity = [], -1

    def text(self, part: Element) -> str:
        """The text, with each parameter replaced by its argument."""
        text = part.content()
        if self._arity < 0 or "%" not in text:
            return text
        if text not in self._pieces:
            self._pieces[text] = _PARAMETER.split(text)
        pieces = self._pieces[text].copy()
        size = len(text)
        for place in range(1, len(pieces), 2):
            if pieces[place] == "...":
                in_brackets = pieces[place - 1].rstrip().endswith(("(", ",", "{"))
                pieces[place] = ("," if in_brackets else " ").join(self._arguments[self._arity :])
                self.budget.spend(len(pieces[place]) // 16)
            else:
                pieces[place] = self._arguments[int(pieces[place])]
                size += len(pieces[place])
        self.budget.spend(size // 16)
        return "".join(pieces)

    def formula(self, part: Element) -> Expr:
        """The one expression that is the whole text."""
        text = part.content()
        if self._arity < 0 or "%..." in text:
            return expression(Formula(self.text(part), self.variables).build([]))
        if text not in self._formulas:
            self._formulas[text] = Formula(text, self.variables)
        return expression(self._formulas[text].build(self._arguments))

    def words(self, part: Element) -> list[str]:
        """The items of a list, as text, with every shorthand but a range written out."""
        words = self.variables.expand(syntax.words(self.text(part)))
        self.budget.spend(len(words))
        return words

    def term(self, word: str) -> Expr:
        """The variable, constant or expression that a word spells."""
        return expression(operand(word, self.variables))

    def terms(self, part: Element) -> list[Expr]:
        """The items of a list, where a range stands for its values."""
        terms: list[Expr] = []
        for word in self.words(part):
            item = operand(word, self.variables)
            if isinstance(item, Domain):
                self.budget.spend_on_expressions(item.size)
                terms += [self.term(str(value)) for value in item]
            else:
                terms.append(expression(item))
        return terms

    def sized(self, part: Element, length: int) -> list[Expr]:
        """The items of a list that must have this many."""
        terms = self.terms(part)
        require_length(terms, length, part)
        return terms

    def integers(self, part: Element) -> list[int]:
        """The items of a list of integers."""
        return [constant(term, part) for term in self.terms(part)]

    def matrix(self, part: Element) -> list[list[Expr]]:
        """The rows of `x[][]` or of `(a,b)(c,d)`."""
        text = self.text(part)
        if text.startswith("("):
            rows = [
                self.variables.expand(syntax.words(" ".join(fields))) for fields in tuples(text)
            ]
        else:
            rows = self.variables.rows(text)
        self.budget.spend(len(rows) * len(rows[0]))
        return rectangular([[self.term(word) for word in row] for row in rows])

    def conditions(self, part: Element) -> list[Condition]:
        """The conditions of `(le,3)(eq,x)`."""
        pairs = tuples(self.text(part), 2)
        return [Condition(name, operand(right, self.variables)) for name, right in pairs]

    def condition(self, part: Element) -> Condition:
        """The one condition that is the whole text."""
        conditions = self.conditions(part)
        if len(conditions) != 1:
            raise Malformed(f"expected one condition, found {len(conditions)}", part)
        return conditions[0]


def tuples(text: str, arity: int = -1) -> list[list[str]]:
    """The fields of tuples that, if an arity is given, must all have it."""
    found = syntax.nested_tuples(text)
    for fields in found:
        if arity >= 0 and len(fields) != arity:
            raise Malformed(f"the tuple {quote(','.join(fields))} must have {arity} fields")
    return found


def constant(term: Expr, part: Element) -> int:
    """The value of a term that must be an integer."""
    if term.op != "const" or term.sort is not INT:
        raise Malformed(f"expected an integer, found {quote(repr(term))}", part)
    return int(term.data)


def declared_values(terms: list[Expr]) -> Domain:
    """The values that at least one of these integer variables or constants is declared with."""
    ranges: set[tuple[int, int]] = set()
    for term in terms:
        if term.sort is not INT or term.op not in ("var", "const"):
            raise Malformed(f"expected an integer variable, found {quote(repr(term))}")
        ranges.update(term.declared.ranges if isinstance(term, Variable) else [(term.data,) * 2])
    return Domain(tuple(syntax.merged(list(ranges))))


def start_index(part: Element, attribute: str = "startIndex") -> int:
    """The index of the first item of a list."""
    return syntax.integer(part.attribute(attribute, "0"))


def shifted(term: Expr, start: int) -> Expr:
    """An index counted from `start`, as one counted from 0."""
    return term - start if start else term


def rectangular(rows: list[list[Expr]]) -> list[list[Expr]]:
    """The rows, which must all have one length."""
    for row in rows:
        if len(row) != len(rows[0]):
            raise Malformed(f"the lists differ in length: {len(rows[0])} and {len(row)}")
    return rows


def columns(rows: list[list[Expr]]) -> list[list[Expr]]:
    """The transpose of a matrix."""
    return [list(column) for column in zip(*rows, strict=True)]


def require_length(items: Sized, expected: int, part: Element) -> None:
    """Raise unless a part has one item for each item of the main list."""
    if len(items) != expected:
        raise Malformed(f"has {len(items)} items where {expected} are expected", part)

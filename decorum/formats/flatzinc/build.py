"""Builds the model of a FlatZinc file.

Compiled.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from itertools import product
from typing import Any, Final

from decorum.errors import ModelError
from decorum.expressions import BOOL, INT, REAL, Domain, Expr, all_of, as_expr, total
from decorum.formats.flatzinc.annotations import searched_unknowns
from decorum.formats.flatzinc.index_tables import as_table
from decorum.formats.flatzinc.inlining import definitions, without_casts
from decorum.formats.flatzinc.items import (
    SET,
    Call,
    FloatSet,
    Items,
    Unknown,
    given_name,
    unknowns_in,
)
from decorum.formats.flatzinc.predicates import within
from decorum.formats.flatzinc.statements import NO_SETS, Statement, Translator, fits
from decorum.formats.rule_names import Rules
from decorum.formats.source import Source
from decorum.formats.tokens import Token, Tokens
from decorum.model import Model

# An integer without bounds gets these, as in other solvers: the product of two still fits.
_UNBOUNDED: Final = 2**31 - 1
_WIDEST: Final = 2**56
_LETTERS: Final = {BOOL: "b", INT: "i", REAL: "f"}


def default_width(items: Items) -> int:
    return min(max(_UNBOUNDED, items.largest << 4), _WIDEST)


def name_cells(items: Items, index_text: Callable[[str, int, int], str]) -> None:
    """A variable that the compiler made for a cell of the user's array is named after it.

    `index_text` spells an index, given the array's name and the axis.
    """
    taken = {unknown.name for unknown in items.unknowns}
    for output in items.outputs:
        if output.index_sets is None or not output.values:
            continue
        axes = [
            [index_text(output.name, axis, index) for index in indices]
            for axis, indices in enumerate(output.index_sets)
        ]
        for texts, value in zip(product(*axes), output.values, strict=True):
            if isinstance(value, Unknown) and value.name.startswith("X_INTRODUCED_"):
                name = f"{output.name}[{','.join(texts)}]"
                value.name = value.name if name in taken else name
                taken.add(name)


class FlatModel:
    """A file's items and its model.

    With `rule_name` it is built to be explained: the constraints of one name make one rule.
    """

    def __init__(
        self,
        source: Source,
        items: Items,
        rule_name: Callable[[Call], str] | None = None,
        widest: int = 0,
    ) -> None:
        self.source = source
        self.items = items
        self.model = Model()
        self.translator = Translator()
        self.statements: list[Statement] = []  # kept only where some integer has no bounds
        self.unbounded: list[Unknown] = []  # those that were given the bounds of `widest`
        self.widest = widest or default_width(items)
        self._tokens = Tokens(source, ())
        self._rules = Rules(self.model)
        self._rule_name = rule_name
        self._parts: dict[str, list[Expr]] = {}  # of each named rule
        self._at = 0  # the offset of the item in hand
        try:
            self._build(rule_name is not None)
        except ModelError as refusal:
            raise source.error_at(str(refusal), self._at) from None

    def _build(self, for_reading: bool) -> None:
        items = self.items
        self._note_outputs()
        name_cells(items, lambda array, axis, index: str(index))
        statements = without_casts([Statement(call, self.source) for call in items.constraints])
        for unknown in unknowns_in([items.solve.args, searched_unknowns(items.solve)]):
            unknown.is_needed = True
        inlined = definitions(statements, for_reading)
        for unknown in items.unknowns:
            if unknown.twin is None and unknown.sort != SET and unknown not in inlined:
                self._declare(unknown)
        for unknown, statement in inlined.items():
            self._inline(unknown, statement)
        used = set(inlined.values())
        for statement in statements:
            if statement not in used:
                self._at = statement.call.offset
                expr = None if for_reading else as_table(statement.call)
                expr = self.translator.constraint(statement) if expr is None else expr
                self._add(expr, statement.call)
        for name, parts in self._parts.items():
            self.model._post(parts[0] if len(parts) == 1 else all_of(parts), name)
        self._set_objective(items.solve)
        if self.unbounded:
            self.statements = statements

    def _note_outputs(self) -> None:
        for output in self.items.outputs:
            for unknown in unknowns_in(output.values):
                if unknown.sort == SET:
                    raise self.source.error_at(NO_SETS, unknown.offset)
                unknown.is_needed = True

    def _declare(self, unknown: Unknown) -> None:
        model, name, domain = self.model, unknown.name, unknown.domain
        self._at = unknown.offset
        if unknown.sort == BOOL:
            unknown.expr = model.bool_var(name=name)
            return
        if domain is not None and not domain.ranges:
            unknown.expr = model.int_var(0, 0, name=name)
        elif unknown.sort == REAL:
            ranges = ((-math.inf, math.inf),) if domain is None else domain.ranges
            unknown.expr = model.real_var(ranges[0][0], ranges[-1][1], name=name)
        elif domain is None:
            self.unbounded.append(unknown)
            unknown.expr = model.int_var(-self.widest, self.widest, name=name)
        else:
            unknown.expr = model.int_var(domain, name=name)
        has_gaps = isinstance(domain, FloatSet) and len(domain.ranges) > 1
        if has_gaps or (domain is not None and not domain.ranges):
            call = Call(f"the domain of {name}", [], unknown.annotations, unknown.offset)
            self._add(within(unknown.expr, domain), call)

    def _inline(self, unknown: Unknown, statement: Statement) -> None:
        self._at = statement.call.offset
        if statement.control is unknown:
            unknown.expr = self.translator.relation(statement)
            return
        if statement.predicate.result is None:
            value = self._solved_for(unknown, statement.args)
        else:
            value = self.translator.built(statement)
        unknown.expr = value == 1 if unknown.sort == BOOL else value
        # A declared domain can hold a constraint, and a partial function must be defined.
        domain = Domain(((0, 1),)) if unknown.sort == BOOL else unknown.domain
        if domain is not None:
            self._add(within(value, domain), statement.call)
        elif statement.predicate.result is not None:
            self._add(value == value, statement.call)

    def _solved_for(self, unknown: Unknown, equation: list[Any]) -> Expr:
        """The value of an unknown whose weight in the equation is 1 or -1."""
        weights, items, constant = equation
        if len(weights) != len(items):
            raise ModelError("its arrays differ in length")
        sign = weights[items.index(unknown)]
        terms = [
            self._of(item)
            if weight == -sign
            else as_expr(-weight if sign > 0 else weight) * self._of(item)
            for weight, item in zip(weights, items, strict=True)
            if item is not unknown
        ]
        terms += [as_expr(constant if sign > 0 else -constant)] if constant else []
        return terms[0] if len(terms) == 1 else total(terms)

    def _of(self, value: Any) -> Expr:
        return self.translator.expr(value)

    def _add(self, expr: Expr, call: Call) -> None:
        if self._rule_name is not None:
            self._parts.setdefault(self._rule_name(call), []).append(expr)
            return
        group = given_name(call.annotations)
        line = self._tokens.line(Token("name", "", call.offset))
        if group is None:
            self._rules.add_placed(expr, call.name, line)
        else:
            self._rules.add_worded(expr, group, line, "", group)

    def _set_objective(self, solve: Call) -> None:
        self._at = solve.offset
        for goal in solve.args:
            if not any(fits(goal, letter) for letter in _LETTERS.values()):
                raise ModelError(f"{solve.name} needs a variable or a number")
            optimise = self.model.minimize if solve.name == "minimize" else self.model.maximize
            optimise(self._of(goal))

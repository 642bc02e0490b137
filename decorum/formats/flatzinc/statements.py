"""A constraint matched with its predicate: checked, and turned into an expression.

Compiled.
"""

from __future__ import annotations

from typing import Any, Final

from decorum.errors import ModelError
from decorum.expressions import (
    BOOL,
    INT,
    REAL,
    Domain,
    Expr,
    Table,
    Term,
    as_expr,
    did_you_mean,
)
from decorum.formats.flatzinc.items import SET, Call, FloatSet, Unknown
from decorum.formats.flatzinc.predicates import PREDICATES, Predicate
from decorum.formats.source import Source

NO_SETS: Final = "set variables are not read; compile with --solver decorum, which translates them"
_WANTED: Final = {
    "i": "integer",
    "b": "Boolean",
    "f": "float",
    "n": "integer constant",
    "r": "float constant",
    "s": "constant set of integers",
    "z": "constant set of floats",
    "t": "constant",
}


class Statement:
    """`control` is equivalent to the predicate, or if `is_half` implies it (half-reification)."""

    def __init__(self, call: Call, source: Source) -> None:
        name = call.name
        self.call = call
        self.is_half = name.endswith("_imp")
        self.stem = name.removesuffix("_imp" if self.is_half else "_reif")
        self.predicate = _predicate(self.stem, call, source)
        signature = self.predicate.signature
        is_reified = self.stem != name or (
            self.predicate.is_always_reified and (name != "bool_xor" or len(call.args) != 2)
        )
        _check(call, signature + "b" if is_reified else signature, source)
        self.control: Any = call.args[-1] if is_reified else True
        self.args = call.args[:-1] if is_reified else call.args


def _predicate(stem: str, call: Call, source: Source) -> Predicate:
    if stem in PREDICATES:
        return PREDICATES[stem]
    if stem.startswith("set_") or "_set_" in stem:
        raise source.error_at(NO_SETS, call.offset)
    hint = did_you_mean(stem, PREDICATES) or "; compile the model with --solver decorum"
    raise source.error_at(f"unknown constraint {call.name[:60]!r}{hint}", call.offset)


def _check(call: Call, signature: str, source: Source) -> None:
    if len(call.args) != len(signature):
        cause = f"{call.name} takes {len(signature)} arguments, not {len(call.args)}"
        raise source.error_at(cause, call.offset)
    for place, value in enumerate(call.args):
        letter = signature[place]
        is_array = letter < "a"
        kind = letter.lower() if is_array else letter
        if not (_all_fit(value, kind) if is_array else fits(value, kind)):
            wanted = f"an array of {_WANTED[kind]}s" if is_array else f"one {_WANTED[kind]}"
            cause = f"argument {place + 1} of {call.name} must be {wanted}"
            is_set = isinstance(value, Unknown) and value.sort == SET
            raise source.error_at(NO_SETS if is_set else cause, call.offset)


def _all_fit(values: Any, kind: str) -> bool:
    return isinstance(values, list) and all(fits(value, kind) for value in values)


def fits(value: Any, kind: str) -> bool:
    """Whether the value is of the kind that a letter of a signature stands for."""
    if isinstance(value, Unknown):
        return kind == ("i" if value.sort == INT else "b" if value.sort == BOOL else "f") and (
            value.sort != SET
        )
    if isinstance(value, bool):
        return kind in "bt"
    if isinstance(value, int):
        return kind in "infrt"
    if isinstance(value, float):
        return kind in "fr"
    return kind == "s" if isinstance(value, Domain) else kind == "z" and isinstance(value, FloatSet)


class Translator:
    """Makes expressions of statements whose unknowns all have theirs."""

    def __init__(self) -> None:
        self._integers: dict[int, Expr] = {}
        self._tables: dict[tuple[int, int], Table] = {}  # by the id of the cells, and the width

    def expr(self, value: Any) -> Expr:
        if isinstance(value, Unknown):
            expr = (value.twin or value).expr
            assert expr is not None
            return expr
        if type(value) is not int:
            return as_expr(value)
        if value not in self._integers:
            self._integers[value] = as_expr(value)
        return self._integers[value]

    def constraint(self, statement: Statement) -> Expr:
        relation, control = self.relation(statement), statement.control
        if control is True:
            return relation
        if control is False:
            return as_expr(True) if statement.is_half else ~relation
        op = "implies" if statement.is_half else "eq"
        return Term(op, (self.expr(control), relation), None, BOOL)

    def relation(self, statement: Statement) -> Expr:
        result = statement.predicate.result
        if result is None:
            return self.built(statement)
        return Term("eq", (self.expr(statement.args[result]), self.built(statement)), None, BOOL)

    def built(self, statement: Statement) -> Expr:
        """A function's value, or else the relation."""
        predicate = statement.predicate
        signature, result = predicate.signature, predicate.result
        operands: list[Any] = []
        for place, value in enumerate(statement.args):
            letter = signature[place]
            if place == result:
                continue
            if letter in "ib":
                operands.append(self.expr(value))
            elif letter in "IB":
                operands.append([self.expr(item) for item in value])
            elif letter == "f":
                operands.append(self._float(value))
            elif letter == "F":
                operands.append([self._float(item) for item in value])
            else:
                operands.append(self._table(value, len(operands[-1])) if letter == "T" else value)
        expr: Expr = predicate.build(*operands)
        return expr

    def _float(self, value: Any) -> Expr:
        expr = self.expr(value)
        return expr if expr.sort is REAL else 1.0 * expr

    def _table(self, cells: list[Any], width: int) -> Table:
        if not width or len(cells) % width:
            raise ModelError(f"{len(cells)} values do not make rows of {width}")
        if (id(cells), width) not in self._tables:
            rows = tuple([tuple(cells[at : at + width]) for at in range(0, len(cells), width)])
            self._tables[id(cells), width] = Table.of_integers(rows, False)
        return self._tables[id(cells), width]

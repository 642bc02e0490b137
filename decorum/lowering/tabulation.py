"""Turns a small expression into a table, which gives it full arc consistency.

Compiled.
"""

from __future__ import annotations

from collections.abc import Callable
from math import prod
from typing import Any, Final

from decorum.ace.binary_table import BinaryTable, Relation
from decorum.ace.rows import Rows, Supports
from decorum.ace.table import Table
from decorum.ace.truth_table import BINARY_OPERATIONS, LARGEST, Step, truth_table
from decorum.expressions import BOOL, ENUM, REAL, Domain, Expr
from decorum.expressions.enums import positions, shared_order
from decorum.kernel.atoms import Atom
from decorum.kernel.variable import Var
from decorum.lowering.builder import LIST_AT_MOST, Builder, domain_key
from decorum.lowering.connectives import alternatives, is_disjunction
from decorum.lowering.sums import Sum

_MOST_STEPS = 80
# By the number of variables: the most values of one, and the most combinations.
_LIMITS = {1: (LIST_AT_MOST, LIST_AT_MOST), 2: (256, 65_536), 3: (64, 4096)}
# Bounds serve logic over inequalities well, so that is tabulated only where it is smaller still.
_MOST_VALUES_IN_LOGIC = 64
_MOST_CACHED = 1 << 26  # combinations, over all cached tables

_COMPARISONS: Final = {"eq": "eq", "ne": "ne", "lt": "lt", "le": "le", "gt": "lt", "ge": "le"}
_CONNECTIVES: Final = frozenset({"and", "or", "implies", "xor", "not"})
_LINEAR = frozenset({"add", "sub", "neg", "var", "const"})
_CANDIDATES: Final = frozenset({*_COMPARISONS, *_CONNECTIVES, "ite", "in"})


def index_in(variable: Any, value: object) -> int:
    """The index of a value among those of an enum variable, else -1."""
    known: dict[object, int] = variable._declared._positions or positions(variable)
    return known.get(value, -1)


def rank(variable: Expr, constant: Expr, op: str) -> int:
    """The integer that stands for a constant where an enum variable is compared with it."""
    index = index_in(variable, constant.data)
    return shared_order(variable, constant, op)[constant.data] if index < 0 else index


class TooHard(Exception):
    pass


class Program:
    """An expression as steps for `truth_table`."""

    def __init__(self, cell_of: Callable[[Expr], Var]) -> None:
        self.cell_of = cell_of
        self.steps: list[Step] = []
        self.variables: list[Var] = []
        self.comparisons = 0
        self.has_connective = self.has_weights = self.is_nonlinear = False
        self._visits = 0

    def emit(self, operation: str, first: int, second: int = 0, third: int = 0) -> int:
        step = (operation, first, second, third)
        if step in self.steps:
            return self.steps.index(step)
        if operation == "const" and abs(first) > LARGEST:
            raise TooHard
        self.steps.append(step)
        return len(self.steps) - 1

    def add(self, expr: Expr) -> int:
        self._visits += 1
        op = expr.op
        if self._visits > _MOST_STEPS or expr.sort is REAL or expr.sort is ENUM:
            raise TooHard
        if op == "const":
            return self.emit("const", int(expr.data))
        if op == "var":
            return self._variable(expr)
        if op in _COMPARISONS:
            return self._comparison(expr)
        if op == "in":
            return self._membership(expr)
        if op == "pow":
            return self._power(expr)
        operands = [self.add(arg) for arg in expr.args]
        if op in _CONNECTIVES:
            self.has_connective = True
        elif op == "mul" and "const" in (expr.args[0].op, expr.args[1].op):
            self.has_weights = True
        elif op not in _LINEAR:
            self.is_nonlinear = True
        if op in ("neg", "abs"):
            negated = self.emit("sub", self.emit("const", 0), operands[0])
            return negated if op == "neg" else self.emit("max", operands[0], negated)
        if op == "not":
            return self.negated(operands[0])
        if op == "ite":
            return self.emit(op, *operands)
        op = {"implies": "le", "xor": "ne"}.get(op, op)
        if op not in BINARY_OPERATIONS or not operands:
            raise TooHard
        return self._folded(op, operands)

    def negated(self, step: int) -> int:
        return self.emit("eq", step, self.emit("const", 0))

    def _folded(self, operation: str, operands: list[int]) -> int:
        result = operands[0]
        for operand in operands[1:]:
            result = self.emit(operation, result, operand)
        return result

    def _variable(self, expr: Expr) -> int:
        x = self.cell_of(expr)
        if x not in self.variables:
            self.variables.append(x)
            too_large = (
                x.declared_size() > LIST_AT_MOST or max(-x.declared_low, x.declared_high) > LARGEST
            )
            if len(self.variables) > len(_LIMITS) or too_large:
                raise TooHard
        return self.emit("var", self.variables.index(x))

    def _comparison(self, expr: Expr) -> int:
        self.comparisons += 1
        left, right = expr.args
        if left.sort is ENUM and left.op == "var" and right.op == "const":
            operands = [self._variable(left), self.emit("const", rank(left, right, expr.op))]
        else:
            operands = [self.add(left), self.add(right)]
        if expr.op in ("gt", "ge"):
            operands.reverse()
        return self.emit(_COMPARISONS[expr.op], *operands)

    def _membership(self, expr: Expr) -> int:
        self.comparisons += 1
        (item,) = expr.args
        value = self._variable(item) if item.op == "var" else self.add(item)
        if not 0 < len(expr.data.ranges) <= _MOST_STEPS // 4:
            raise TooHard
        tests = [
            self.emit(
                "and",
                self.emit("le", self.emit("const", low), value),
                self.emit("le", value, self.emit("const", high)),
            )
            for low, high in expr.data.ranges
        ]
        return self._folded("or", tests)

    def _power(self, expr: Expr) -> int:
        base, exponent = expr.args
        if exponent.op != "const" or not 1 <= exponent.data <= 8:
            raise TooHard
        self.is_nonlinear = True
        return self._folded("mul", [self.add(base)] * int(exponent.data))

    def is_linear_equation(self, expr: Expr, positive: bool) -> bool:
        is_plain = self.comparisons == 1 and not self.has_connective and not self.is_nonlinear
        return is_plain and expr.op == ("eq" if positive else "ne")

    def pays(self, term: Callable[[Expr], Sum], expr: Expr, positive: bool) -> bool:
        """Whether a table is small, and does better than the expression's own propagators."""
        sizes = [x.declared_size() for x in self.variables]
        if not sizes:
            return False
        most_values, most_combinations = _LIMITS[len(sizes)]
        if self.is_nonlinear:
            return max(sizes) <= most_values and prod(sizes) <= most_combinations
        if max(sizes) <= 2 or prod(sizes) > most_combinations:
            return False
        if self.comparisons > 1 or self.has_connective:
            return len(sizes) == 1 or max(sizes) <= _MOST_VALUES_IN_LOGIC
        if expr.op == "in":
            return len(sizes) > 1 and max(sizes) <= most_values
        is_equation = expr.op == ("eq" if positive else "ne")
        is_offset = len(sizes) == 2 and not self.has_weights and _is_offset(term, expr)
        return is_equation and len(sizes) > 1 and not is_offset and max(sizes) <= most_values


def _is_offset(term: Callable[[Expr], Sum], equation: Expr) -> bool:
    difference = term(equation.args[0]) - term(equation.args[1])
    return sum(difference.weights.values()) == 0


class TruthTables:
    """A model's cache: constraints of one shape over the same values share one table."""

    def __init__(self) -> None:
        self._tables: dict[object, Domain | Relation | Supports | None] = {}
        self._combinations = 0

    def tabulate(
        self,
        builder: Builder,
        cell: Callable[[Expr], Var],
        term: Callable[[Expr], Sum],
        expr: Expr,
        guard: Atom,
        positive: bool,
    ) -> bool:
        """Post a candidate as a table if that pays, and say whether it did."""
        program = Program(cell)
        try:
            last = program.add(expr)
        except TooHard:
            return False
        if not program.pays(term, expr, positive):
            return False
        last = last if positive else program.negated(last)
        scope = program.variables
        key = (last, *program.steps, *map(domain_key, scope))
        if key not in self._tables:
            self._combinations += 1000 + prod(x.declared_size() for x in scope)
            if self._combinations > _MOST_CACHED:
                self._tables.clear()
                self._combinations = 0
            made = self._tables[key] = _compile(program.steps[: last + 1], scope)
            if isinstance(made, Supports) and program.is_linear_equation(expr, positive):
                sides = term(expr.args[0]) - term(expr.args[1])
                made.equation = [sides.weights.get(x, 0) for x in scope], -sides.constant
        table = self._tables[key]
        if isinstance(table, Domain):
            builder.confine(scope[0], table, guard)
        elif table is not None:
            for x in scope:
                builder.kernel.list_values(x)
            if isinstance(table, Relation):
                builder.post(BinaryTable(scope[0], scope[1], table), guard)
            else:
                builder.post(Table(scope, table), guard)
        return table is not None


def _compile(steps: list[Step], scope: list[Var]) -> Domain | Relation | Supports | None:
    truths = truth_table(steps, scope)
    sizes = [x.declared_size() for x in scope]
    if len(truths) == 0:
        return None
    if len(scope) == 1:
        return Domain.of(scope[0].value_at(index) for index, true in enumerate(truths) if true)
    if len(scope) == 2:
        return Relation(sizes[0], sizes[1], truths)
    rows = Rows(sizes)
    rows.read_truths(truths)
    return Supports(rows) if rows.count() else Domain(())


def is_candidate(expr: Expr, positive: bool) -> bool:
    return expr.op in _CANDIDATES and not _is_plain(expr, positive)


def _is_plain(expr: Expr, positive: bool) -> bool:
    """A quick test for the common shapes that are arc consistent as they are."""
    if expr.op not in _CONNECTIVES:
        return not any(arg.args for arg in expr.args)
    subjects = set()
    operands = expr.args
    if is_disjunction(expr, positive):
        operands = tuple([part for part, _ in alternatives(expr, positive)])
    for part in operands:
        if part.op == "not":
            part = part.args[0]
        if part.op == "in" or (part.op in _COMPARISONS and part.args[1].op == "const"):
            part = part.args[0]
            if part.sort is not BOOL and id(part) in subjects:
                return expr.op == ("and" if positive else "or")
        if part.op != "var":
            return False
        subjects.add(id(part))
    return True

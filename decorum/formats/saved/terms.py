"""Expressions, to and from JSON. What is shared or deep is written once, as a numbered term."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any

from decorum.errors import ModelError
from decorum.expressions import (
    ANY,
    ENUM,
    REAL,
    Expr,
    Table,
    Term,
    Variable,
    as_expr,
    did_you_mean,
)
from decorum.expressions.operands import is_exact_number, symbol
from decorum.expressions.walk import as_written, postorder
from decorum.formats.saved.operations import OPERATIONS, as_call, first_version
from decorum.formats.saved.shapes import check_depth, expect, record, shown, tagged
from decorum.formats.saved.values import read_integers, read_value, write_integers, write_value

_DEEPEST_INLINE = 16


class TermWriter:
    def __init__(self, roots: Iterable[Expr]) -> None:
        """`roots` are all the expressions that will be written."""
        self.version = 1  # the least that has all that was written
        self.terms: list[Any] = []
        self.tables: list[Any] = []
        self._table_numbers: dict[int, int] = {}
        self._written: dict[int, tuple[Any, int]] = {}  # by id: the JSON and its depth
        self._uses: Counter[int] = Counter()
        waiting = list(roots)
        while waiting:
            node = waiting.pop()
            self._uses[id(node)] += 1
            if self._uses[id(node)] == 1:
                waiting += as_written(node).args
        self._writers: dict[str, Callable[[Any], Any]] = {
            **dict.fromkeys("ex", self._operand),
            **dict.fromkeys("EX*", lambda nodes: list(map(self._operand, nodes))),
            "v": write_value,
            "V": lambda values: list(map(write_value, values)),
            "b": bool,
            "i": write_integers,
            "t": self._table,
        }

    def write(self, root: Expr) -> Any:
        written = self._written
        for node in postorder(root, lambda n: () if id(n) in written else as_written(n).args):
            if id(node) not in written:
                form, depth = self._form(as_written(node))
                is_shared = self._uses[id(node)] > 1 and depth > 0
                if is_shared or depth == _DEEPEST_INLINE:
                    self.terms.append(form)
                    form, depth = {"term": len(self.terms) - 1}, 0
                written[id(node)] = form, depth
        return self._operand(root)

    def _operand(self, node: Expr) -> Any:
        return self._written[id(node)][0]

    def _form(self, node: Expr) -> tuple[Any, int]:
        if isinstance(node, Variable):
            return node.name, 0
        if node.op == "const":
            value = write_value(node.data)
            if node.sort is REAL and is_exact_number(node.data):
                self.version = max(self.version, 2)
            return {"value": value} if node.sort is ENUM else value, 0
        name, given = as_call(node)
        fields = OPERATIONS[name].fields
        self.version = max(self.version, first_version(node))
        parts = [self._writers[kind](part) for kind, part in zip(fields, given, strict=True)]
        depth = max((self._written[id(arg)][1] for arg in node.args), default=-1)
        return [name, *(parts[0] if fields == "*" else parts)], depth + 1

    def _table(self, table: Table) -> int:
        if id(table) not in self._table_numbers:
            self._table_numbers[id(table)] = len(self.tables)
            rows = [[None if v is ANY else write_value(v) for v in row] for row in table.rows]
            self.tables.append({"forbidden": table.forbidden, "rows": rows})
        return self._table_numbers[id(table)]


class TermReader:
    def __init__(self, variable: Callable[[str], Variable]) -> None:
        self._variable = variable
        self._terms: list[Expr] = []
        self._tables: list[Table] = []

    def add_term(self, found: Any) -> None:
        self._terms.append(self.read(found))

    def add_table(self, found: Any) -> None:
        entry = record(found, ("rows",), {"forbidden": False})
        rows = [
            [ANY if cell is None else read_value(cell) for cell in expect(list, row)]
            for row in expect(list, entry["rows"])
        ]
        self._tables.append(Table(rows, expect(bool, entry["forbidden"])))

    def read(self, found: Any, depth: int = 0) -> Expr:
        if type(found) is str:
            return self._variable(found)
        if type(found) is list:
            return self._call(found, depth + 1)
        if type(found) is dict:
            tag, content = tagged(found)
            if tag == "term":
                term: Expr = _numbered(self._terms, content, "earlier term")
                return term
            if tag == "value":
                return Term("const", (), symbol(read_value(content)), ENUM)
        number = read_value(found)
        if type(number) not in (bool, int, float) and not is_exact_number(number):
            raise ModelError(f"{shown(found)} is not an expression")
        return as_expr(number)

    def _call(self, found: list[Any], depth: int) -> Expr:
        check_depth(depth)
        name, *parts = found or [None]
        if type(name) is not str or name not in OPERATIONS:
            raise ModelError(f"unknown operation {shown(name)}{did_you_mean(name, OPERATIONS)}")
        build, fields = OPERATIONS[name]
        if fields == "*":
            parts = [parts]
        if len(parts) != len(fields):
            raise ModelError(f"{name} takes {len(fields)} arguments, not {len(parts)}")
        return build(*map(partial(self._field, depth), fields, parts))

    def _field(self, depth: int, kind: str, found: Any) -> Any:
        match kind:
            case "e":
                return self.read(found, depth)
            case "E" | "*":
                return [self.read(item, depth) for item in expect(list, found)]
            case "x":
                return self._variable(expect(str, found))
            case "X":
                return [self._variable(expect(str, item)) for item in expect(list, found)]
            case "v":
                return read_value(found)
            case "V":
                return list(map(read_value, expect(list, found)))
            case "b":
                return expect(bool, found)
            case "i":
                return read_integers(found)
        return _numbered(self._tables, found, "table")


def _numbered(items: Sequence[Any], found: Any, noun: str) -> Any:
    if not 0 <= expect(int, found) < len(items):
        raise ModelError(f"there is no {noun} with the number {shown(found)}")
    return items[found]

"""Lowers tables and predicates.

Compiled.
"""

from collections.abc import Callable
from itertools import product
from math import prod
from typing import Any

from decorum.ace.binary_table import BinaryTable, Relation
from decorum.ace.predicate import Predicate
from decorum.ace.rows import Rows, Supports
from decorum.ace.table import Table as TableRule
from decorum.errors import CallbackError, DecorumError
from decorum.expressions import ANY, BOOL, ENUM, Domain, Expr, Table, quoted, universe
from decorum.expressions.enums import positions
from decorum.expressions.propagator import Filtered
from decorum.kernel.atoms import Atom, negation
from decorum.kernel.variable import Var
from decorum.lowering import linear
from decorum.lowering.builder import LIST_AT_MOST, domain_key, is_listable
from decorum.lowering.lowering import Lowering, relation
from decorum.lowering.propagators.rule import UserRule
from decorum.lowering.sums import Sum, declared_bounds

MOST_TABULATED = 100_000  # combinations at which a predicate is called when it is added
_LARGEST_MATRIX = 1 << 20  # pairs
_MOST_EXPANDED = 50_000  # combinations over which forbidden rows with wildcards are spelled out
_MOST_CACHED = 64  # compiled forms of one table

# A relation or supports; and forbidden rows with wildcards, to be posted as clauses.
Compiled = tuple[Relation | Supports | None, list[list[int]]]


def _columns(lowering: Lowering, expr: Expr) -> list[Sum]:
    return [
        lowering.coded(arg, positions(arg)) if arg.sort is ENUM else lowering.term(arg)
        for arg in expr.args
    ]


@relation("table")
def _table(lowering: Lowering, expr: Expr, guard: Atom, positive: bool) -> None:
    terms = _columns(lowering, expr)
    guard = lowering.guard_if_defined(terms, guard, positive)
    table: Table = expr.data
    forbidden = table.forbidden == positive
    if not terms or not table.rows:
        if bool(table.rows) == forbidden:
            lowering.imply(guard)
        return
    symbols = [universe(arg) if arg.sort is ENUM else None for arg in expr.args]
    columns = [linear.variable_for(lowering, term) for term in terms]
    for place, x in enumerate(columns):
        if symbols[place] is None and not is_listable(x, LIST_AT_MOST):
            columns[place] = listed_stand_in(
                lowering, x, {row[place] for row in table.rows} - {ANY}
            )
    post_table(lowering, columns, symbols, table, forbidden, guard)


def listed_stand_in(lowering: Lowering, x: Var, mentioned: set[int]) -> Var:
    """A listed variable that equals a wide one at the mentioned values, and else is one other."""
    low, high = declared_bounds(x)
    values = Domain.of(value for value in mentioned if low <= value <= high)
    other = next((value for value in range(low, high + 1) if value not in mentioned), high + 1)
    stand_in = lowering.new_listed_var([*values, other])
    is_other = lowering.equals(stand_in, other)
    lowering.confine(x, values.complement(low, high), is_other)
    linear.equate(lowering, x, stand_in, 0, negation(is_other))
    return stand_in


def post_table(
    lowering: Lowering,
    columns: list[Var],
    symbols: list[tuple[Any, ...] | None],
    table: Table,
    forbidden: bool,
    guard: Atom,
) -> None:
    """A column with symbols holds the index of its value among them."""
    scope = list(dict.fromkeys(columns))
    for x in scope:
        lowering.kernel.list_values(x)
    firsts = tuple(map(columns.index, columns)) if len(scope) < len(columns) else None
    key = (forbidden, firsts, *symbols, *map(domain_key, columns))
    if key not in table.cache:
        if len(table.cache) >= _MOST_CACHED:
            table.cache.clear()
        table.cache[key] = _compile(_indexed_rows(table, columns, symbols), forbidden)
    compiled, clauses = table.cache[key]
    if isinstance(compiled, Relation):
        lowering.post(BinaryTable(scope[0], scope[1], compiled), guard)
    elif compiled is None:
        lowering.imply(guard)
    else:
        lowering.post(TableRule(scope, compiled), guard)
    for row in clauses:
        cells = zip(scope, row, strict=True)
        lowering.imply(guard, *((x.flag_view(cell) ^ 1, 0) for x, cell in cells if cell >= 0))


def _indexed_rows(table: Table, columns: list[Var], symbols: list[tuple[Any, ...] | None]) -> Rows:
    """The rows over value indices, with one column for each distinct variable."""
    scope = list(dict.fromkeys(columns))
    rows = Rows([x.count for x in scope])
    codes: list[dict[object, int]] = []
    for x, names in zip(columns, symbols, strict=True):
        values = map(x.value_at, range(x.count))
        codes.append({v if names is None else names[v]: index for index, v in enumerate(values)})
        codes[-1][ANY] = rows.wildcard(scope.index(x))
    if len(scope) == len(columns):
        rows.read(table.rows, codes)
        return rows
    for row in table.rows:
        cells: dict[Var, int] = {}
        for x, code, value in zip(columns, codes, row, strict=True):
            cell = code.get(value)
            if cell is None or (min(cell, cells.get(x, -1)) >= 0 and cell != cells[x]):
                break
            cells[x] = max(cell, cells.get(x, cell))
        else:
            for cell in cells.values():
                rows.cells.push(cell)
    return rows


def _compile(rows: Rows, forbidden: bool) -> Compiled:
    combinations = prod(rows.sizes)
    if rows.arity == 2 and combinations <= _LARGEST_MATRIX:
        return rows.relation(forbidden), []
    clauses = []
    if forbidden and combinations <= _MOST_EXPANDED:
        truths = rows.truths(True)
        rows = Rows(list(rows.sizes))
        rows.read_truths(truths)
    elif forbidden:
        clauses = rows.take_set_rows()
        rows.complement()
    return (Supports(rows) if rows.count() else None), clauses


@relation("predicate")
def _predicate(lowering: Lowering, expr: Expr, guard: Atom, positive: bool) -> None:
    terms = _columns(lowering, expr)
    guard = lowering.guard_if_defined(terms, guard, positive)
    columns = [linear.variable_for(lowering, term) for term in terms]
    scope = list(dict.fromkeys(columns))
    places = [scope.index(x) for x in columns]
    accepts = _on_kernel_values(expr, places, positive)
    small = [is_listable(x, LIST_AT_MOST) for x in scope]
    combinations = prod(x.declared_size() for x in scope)
    is_filtered = positive and isinstance(expr.data, Filtered)
    if not scope:
        expr.data.remember([])
        if not accepts([]):
            lowering.imply(guard)
    elif is_filtered or combinations > MOST_TABULATED or (len(scope) > 1 and not all(small)):
        for x, is_small in zip(scope, small, strict=True):
            if is_small:
                lowering.kernel.list_values(x)
        if is_filtered:
            lowering.post(UserRule(lowering.kernel.store, expr, columns, accepts), guard)
        else:
            lowering.post(Predicate(scope, small, accepts), guard)
    else:
        domains = [list(map(x.value_at, range(x.declared_size()))) for x in scope]
        pairs = zip(expr.args, places, strict=True)
        expr.data.remember([universe(a) if a.sort is ENUM else domains[n] for a, n in pairs])
        rows = [values for values in product(*domains) if accepts(list(values))]
        if len(scope) == 1:
            lowering.confine(scope[0], Domain.of(value for (value,) in rows), guard)
        else:
            post_table(lowering, scope, [None] * len(scope), Table(rows), False, guard)


def _on_kernel_values(expr: Expr, places: list[int], positive: bool) -> Callable[[list[int]], bool]:
    """The user's function, given the values of its distinct variables as the kernel has them."""
    symbols = [
        universe(arg) if arg.sort is ENUM else (False, True) if arg.sort is BOOL else None
        for arg in expr.args
    ]
    columns = list(zip(places, symbols, strict=True))

    def accepts(values: list[int]) -> bool:
        arguments = [values[n] if names is None else names[values[n]] for n, names in columns]
        try:
            return bool(expr.data(*arguments)) == positive
        except DecorumError as error:
            raise CallbackError(f"in the function of {quoted(expr)}: {error}") from error

    return accepts

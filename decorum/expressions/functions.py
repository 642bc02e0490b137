"""Logic, functions that give a value, and the functions on reals."""

from collections.abc import Callable, Iterable
from math import prod
from typing import Any

from decorum.errors import ModelError
from decorum.expressions.arrays import is_array, is_labelled, rows_of
from decorum.expressions.enums import position, require_known, universe
from decorum.expressions.labels import numbered, picked
from decorum.expressions.node import BOOL, ENUM, INT, REAL, Expr, Term
from decorum.expressions.operands import (
    alike,
    as_expr,
    boolean,
    listed,
    number,
    numeric_sort,
    operand,
    whole,
)


def implies(a: Any, b: Any) -> Expr:
    """True unless `a` holds and `b` does not."""
    return Term("implies", (boolean(a, "implies"), boolean(b, "implies")), None, BOOL)


def all_of(items: Iterable[Any]) -> Expr:
    """True where every item holds, and so where there are none."""
    args = [boolean(item, "all_of") for item in listed(items, "all_of")]
    return Term("and", tuple(args), None, BOOL)


def any_of(items: Iterable[Any]) -> Expr:
    """True where at least one item holds."""
    args = [boolean(item, "any_of") for item in listed(items, "any_of")]
    return Term("or", tuple(args), None, BOOL)


def if_then_else(c: Any, a: Any, b: Any) -> Expr:
    """`a` where `c` holds, else `b`. The branch that is not selected may be undefined."""
    branches, sort = alike((a, b), "if_then_else")
    return Term("ite", (boolean(c, "if_then_else"), *branches), None, sort)


def total(items: Iterable[Any]) -> Expr:
    """The sum of the items, as one node."""
    args = tuple([number(item, "a sum") for item in listed(items, "a sum")])
    return Term("add", args, None, numeric_sort(args))


def _extreme(op: str, items: Iterable[Any], where: str) -> Expr:
    args = tuple([number(item, where) for item in listed(items, where)])
    if not args:
        raise ModelError(f"{where} needs at least one item")
    return Term(op, args, None, numeric_sort(args))


def minimum(items: Iterable[Any]) -> Expr:
    """The least of the items."""
    return _extreme("min", items, "minimum")


def maximum(items: Iterable[Any]) -> Expr:
    """The greatest of the items."""
    return _extreme("max", items, "maximum")


def element(items: Iterable[Any], index: Any) -> Expr:
    """`items[index]`, which is undefined for an index outside `0..len(items) - 1`.

    A matrix takes a tuple, with an index for each axis. An enum picks by label from a Series or a
    DataFrame.
    """
    indices = list(map(operand, index if isinstance(index, tuple) else (index,)))
    if is_labelled(items):
        return _labelled_element(items, indices)
    if not indices:
        raise ModelError("element needs at least one index")
    lengths = []
    cells = [items]
    for _ in indices:
        keeps_axes = isinstance(index, tuple)
        rows = [rows_of(row) if keeps_axes and is_array(row) else _row(row) for row in cells]
        if len(sizes := {len(row) for row in rows}) > 1:
            raise ModelError(f"the rows of element differ in length: {min(sizes)} and {max(sizes)}")
        lengths.append(max(sizes, default=0))
        cells = [cell for row in rows for cell in row]
    options, sort = alike(cells, "element")
    for axis in reversed(range(len(indices))):  # the last index picks from each row, and so on
        place, size = whole(indices[axis], "the index of element"), lengths[axis]
        groups = (options[n * size : (n + 1) * size] for n in range(prod(lengths[:axis])))
        options = tuple([Term("element", (place, *group), None, sort) for group in groups])
    return options[0]


def _row(items: Any) -> list[Any]:
    return listed(numbered(items, "element"), "element")


def _labelled_element(table: Any, indices: list[Expr]) -> Expr:
    if len(indices) != table.ndim:
        wanted = "one index for a Series" if table.ndim == 1 else "(row, column) for a DataFrame"
        raise ModelError(f"element needs {wanted}")
    for axis, index in enumerate(indices):
        if index.sort is ENUM:
            table = picked(table, universe(index), "element", axis)
            indices[axis] = as_expr(0) if index.op == "const" else position(index)
        else:
            table = numbered(table, "element", axis)
    return element(rows_of(table), tuple(indices))


def count(items: Iterable[Any], value: Any) -> Expr:
    """How many of the active items equal `value`, which may be an expression."""
    args, sort = alike([value, *listed(items, "count")], "count")
    if sort is ENUM and args[0].op == "const":
        require_known((args[0].data,), args[1:])
    return Term("count", args, None, INT)


def n_values(items: Iterable[Any]) -> Expr:
    """How many different values the active items take."""
    return Term("n_values", alike(listed(items, "n_values"), "n_values")[0], None, INT)


def _real_function(name: str, meaning: str) -> Callable[[Any], Expr]:
    def function(x: Any) -> Expr:
        return Term(name, (number(x, name),), None, REAL)

    function.__name__ = function.__qualname__ = name
    function.__doc__ = meaning
    return function


sqrt = _real_function("sqrt", "The square root of `x`; undefined below 0.")
exp = _real_function("exp", "e to the power `x`.")
log = _real_function("log", "The natural logarithm of `x`; undefined at 0 and below.")
sin = _real_function("sin", "The sine of `x` radians.")
cos = _real_function("cos", "The cosine of `x` radians.")
tan = _real_function("tan", "The tangent of `x` radians.")
asin = _real_function("asin", "The arc sine of `x`, in radians; undefined outside -1..1.")
acos = _real_function("acos", "The arc cosine of `x`, in radians; undefined outside -1..1.")
atan = _real_function("atan", "The arc tangent of `x`, in radians.")
sinh = _real_function("sinh", "The hyperbolic sine of `x`.")
cosh = _real_function("cosh", "The hyperbolic cosine of `x`.")
tanh = _real_function("tanh", "The hyperbolic tangent of `x`.")

pi = Term("pi", (), None, REAL)

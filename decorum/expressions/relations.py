"""Relations given by their rows or by a function."""

from __future__ import annotations

import enum
from collections.abc import Callable, Collection, Iterable, Sequence
from itertools import chain
from math import prod
from operator import itemgetter
from typing import Any, Final

from decorum.errors import ModelError
from decorum.expressions.arrays import is_array, is_labelled, rows_of
from decorum.expressions.enums import require_known
from decorum.expressions.labels import labels_of, order_of
from decorum.expressions.node import BOOL, ENUM, Expr, Term
from decorum.expressions.operands import discrete, listed, symbol
from decorum.expressions.quoting import quoted


class _Wildcard(enum.Enum):
    ANY = "ANY"

    def __repr__(self) -> str:
        return "ANY"

    __str__ = __repr__
    __hash__ = object.__hash__


ANY: Final = _Wildcard.ANY
"""In a row of a table, matches every value."""

_INTEGER_TYPES = frozenset({int, bool, _Wildcard})
_PLAIN_TYPES = _INTEGER_TYPES | {str}
_MOST_REMEMBERED = 10_000_000


class Table:
    """Checked rows, which any number of `table` constraints can share.

    `cache` is for the solver to keep its compiled forms in. It is not pickled.
    """

    __slots__ = ("_integers_only", "cache", "forbidden", "rows")

    def __init__(self, rows: Iterable[Iterable[Any]], forbidden: bool = False) -> None:
        tuples = _as_tuples(rows)
        types = set(map(type, chain.from_iterable(tuples)))
        if not types <= _PLAIN_TYPES:
            tuples = tuple([tuple(map(symbol, row)) for row in tuples])
            types = set(map(type, chain.from_iterable(tuples)))
        self.rows = tuples
        self.forbidden: Final = bool(forbidden)
        self.cache: Final[dict[Any, Any]] = {}
        self._integers_only = types <= _INTEGER_TYPES

    @staticmethod
    def of_integers(rows: tuple[tuple[Any, ...], ...], forbidden: bool) -> Table:
        """Skips the checks, for rows known to be of one length and to hold integers and `ANY`."""
        table = Table((), forbidden)
        table.rows = rows
        return table

    def check(self, columns: tuple[Expr, ...]) -> None:
        """Raise `ModelError` unless the rows fit these columns."""
        if self.rows and len(self.rows[0]) != len(columns):
            raise ModelError(
                f"the table has {len(columns)} variables, but its rows have "
                f"{len(self.rows[0])} values"
            )
        for index, column in enumerate(columns):
            if column.sort is ENUM or not self._integers_only:
                cells = map(itemgetter(index), self.rows)
                values = dict.fromkeys(cells) if column.sort is ENUM else cells
                require_values([value for value in values if value is not ANY], (column,))

    def __reduce__(self) -> tuple[Any, ...]:
        return Table, (self.rows, self.forbidden)


def _as_tuples(rows: Any) -> tuple[tuple[Any, ...], ...]:
    given = (
        rows_of(rows)
        if is_array(rows) or is_labelled(rows)
        else listed(rows, "the rows of a table")
    )
    if not set(map(type, given)) <= {tuple, list}:
        given = [listed(row, "each row of a table") for row in given]
    tuples = tuple(map(tuple, given))
    if isinstance(rows, set | frozenset):
        tuples = tuple(sorted(tuples, key=repr))
    if len(set(map(len, tuples))) > 1:
        width = len(tuples[0])
        index, row = next((i, row) for i, row in enumerate(tuples) if len(row) != width)
        raise ModelError(
            f"row {index} of the table, {quoted(row)}, has {len(row)} values, but row 0 has {width}"
        )
    return tuples


def require_values(values: Collection[Any], items: tuple[Expr, ...]) -> None:
    """Raise `ModelError` unless each value makes sense for the items, which are of one kind."""
    if items and items[0].sort is ENUM:
        require_known(values, items)
    elif not all(item.op == "const" for item in items):
        for value in values:
            if not isinstance(value, int):
                raise ModelError(f"{quoted(items[0])} takes integers, not {quoted(value)}")


def table(
    vars: Iterable[Any], rows: Iterable[Iterable[Any]] | Table, forbidden: bool = False
) -> Expr:
    """True where the values of `vars` match one of the rows; with `forbidden`, none of them.

    `ANY` in a row matches every value. A DataFrame's columns go to the variables that they name.
    """
    columns = tuple([discrete(column, "table") for column in listed(vars, "table")])
    if is_labelled(rows) and getattr(rows, "ndim", 0) == 2:
        rows = _by_name(rows, vars, columns)
    if not isinstance(rows, Table):
        rows = Table(rows, forbidden)
    elif forbidden and not rows.forbidden:
        rows = Table(rows.rows, forbidden)
    rows.check(columns)
    return Term("table", columns, rows, BOOL)


def _by_name(frame: Any, given: Any, columns: tuple[Expr, ...]) -> Any:
    """The frame with its columns in the order of the variables, where their names tell it."""
    labels = labels_of(frame.columns)
    is_series = is_labelled(given) and given.ndim == 1
    names = labels_of(given.index) if is_series else [getattr(x, "name", None) for x in columns]
    order = order_of(labels, names)
    if order is not None:
        return frame.take(order, axis=1)
    for name, label in zip(names, labels, strict=False):
        if name != label and name in labels:
            raise ModelError(
                f"the table's columns are {quoted(labels)}, but {quoted(name)} stands where "
                f"{quoted(label)} does; to go by position, pass the frame's .to_numpy()"
            )
    return frame


class Remembered:
    """A predicate's function, with the answers that it gave when it was tabulated.

    A constraint may be lowered again or copied long after it was added. By then a function made
    in a loop sees other values, and must not change its mind.
    """

    __slots__ = ("_answers", "_columns", "function")

    def __init__(self, function: Callable[..., object]) -> None:
        self.function = function
        self._columns: list[dict[Any, int]] = []
        self._answers = bytearray()  # for each combination: 0 if not asked, else 1 + the answer

    def remember(self, columns: Sequence[Sequence[Any]]) -> None:
        """From now on keep the answers on these values, which are given for each argument."""
        if not self._answers and (size := prod(map(len, columns))) <= _MOST_REMEMBERED:
            self._columns = [{value: i for i, value in enumerate(column)} for column in columns]
            self._answers = bytearray(size)

    def __call__(self, *values: Any) -> bool:
        if not self._answers:
            return bool(self.function(*values))
        place = 0
        for value, column in zip(values, self._columns, strict=True):
            if value not in column:
                return bool(self.function(*values))
            place = place * len(column) + column[value]
        if not self._answers[place]:
            self._answers[place] = 1 + bool(self.function(*values))
        return self._answers[place] == 2


def predicate(function: Callable[..., object], vars: Iterable[Any]) -> Expr:
    """True where `function`, called with the values of `vars`, returns a true value.

    On up to 100,000 combinations it is tabulated when added. Beyond that it is called during
    searches, and must be pure: the same values must always give the same answer.
    """
    if not callable(function):
        raise ModelError(f"predicate needs a function first, but got {quoted(function)}")
    args = tuple([discrete(arg, "predicate") for arg in listed(vars, "predicate")])
    return Term("predicate", args, Remembered(function), BOOL)

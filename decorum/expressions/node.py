"""The node class of expression trees, and its operators.

An operator builds one node and keeps what was written, so a tree may be very deep and may share
subtrees. Nothing that walks a tree may recurse.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, Final, NoReturn, Self

BOOL: Final = "bool"
INT: Final = "int"
REAL: Final = "real"
ENUM: Final = "enum"

TOP_LEVEL_ONLY: Final = frozenset({"activates", "prefer", "cost", "soft"})

# Shared subexpressions can make the text exponentially long, so even `str` stops somewhere.
_STR_LIMIT: Final = 4_000_000
_REPR_LIMIT: Final = 2_000
_MOST_SHARED: Final = 2_000  # constants of one sort


class Expr:
    """An immutable expression: the operation `op` on `args`, whose value is of kind `sort`.

    `data` holds what is not a subexpression, such as a constant's value or a table's rows.
    Build expressions with operators and functions; this constructor checks nothing.
    """

    __slots__ = ("args", "data", "op", "sort")

    # These make NumPy and pandas leave `array + x` and `scalar == x` to the reflected operators.
    __array_priority__ = 1000.0
    __pandas_priority__ = 5000

    def __init__(self, op: str, args: tuple[Expr, ...], data: Any, sort: str) -> None:
        self.op: Final = op
        self.args: Final = args
        self.data: Final = data
        self.sort: Final = sort

    def isin(self, values: Iterable[Any]) -> Expr:
        """Whether the value is one of `values`. A plain `range` of any length costs the same."""
        return operators.membership(self, values)

    def __add__(self, other: Any) -> Expr:
        return _arithmetic("add", self, other)

    def __radd__(self, other: Any) -> Expr:
        return operators.arithmetic("add", other, self)

    def __sub__(self, other: Any) -> Expr:
        return _arithmetic("sub", self, other)

    def __rsub__(self, other: Any) -> Expr:
        return operators.arithmetic("sub", other, self)

    def __mul__(self, other: Any) -> Expr:
        return _arithmetic("mul", self, other)

    def __rmul__(self, other: Any) -> Expr:
        if type(other) is int and self.sort is INT:
            return Term("mul", (_INTEGERS[other], self), None, INT)
        return operators.arithmetic("mul", other, self)

    def __floordiv__(self, other: Any) -> Expr:
        return _arithmetic("floordiv", self, other)

    def __rfloordiv__(self, other: Any) -> Expr:
        return operators.arithmetic("floordiv", other, self)

    def __mod__(self, other: Any) -> Expr:
        return _arithmetic("mod", self, other)

    def __rmod__(self, other: Any) -> Expr:
        return operators.arithmetic("mod", other, self)

    def __truediv__(self, other: Any) -> Expr:
        return operators.arithmetic("div", self, other)

    def __rtruediv__(self, other: Any) -> Expr:
        return operators.arithmetic("div", other, self)

    def __pow__(self, other: Any) -> Expr:
        return _arithmetic("pow", self, other)

    def __rpow__(self, other: Any) -> Expr:
        return operators.arithmetic("pow", other, self)

    def __neg__(self) -> Expr:
        return operators.unary("neg", self)

    def __pos__(self) -> Expr:
        return self

    def __abs__(self) -> Expr:
        return operators.unary("abs", self)

    def __eq__(self, other: Any) -> Expr:  # type: ignore[override]
        return _comparison("eq", self, other)

    def __ne__(self, other: Any) -> Expr:  # type: ignore[override]
        return _comparison("ne", self, other)

    def __lt__(self, other: Any) -> Expr:
        return _comparison("lt", self, other)

    def __le__(self, other: Any) -> Expr:
        return _comparison("le", self, other)

    def __gt__(self, other: Any) -> Expr:
        return _comparison("gt", self, other)

    def __ge__(self, other: Any) -> Expr:
        return _comparison("ge", self, other)

    def __and__(self, other: Any) -> Expr:
        return _logic("and", self, other)

    def __rand__(self, other: Any) -> Expr:
        return operators.logic("and", other, self)

    def __or__(self, other: Any) -> Expr:
        return _logic("or", self, other)

    def __ror__(self, other: Any) -> Expr:
        return operators.logic("or", other, self)

    def __xor__(self, other: Any) -> Expr:
        return _logic("xor", self, other)

    def __rxor__(self, other: Any) -> Expr:
        return operators.logic("xor", other, self)

    def __invert__(self) -> Expr:
        if self.sort is BOOL and self.op not in TOP_LEVEL_ONLY:
            return Term("not", (self,), None, BOOL)
        return operators.negation(self)

    def __bool__(self) -> NoReturn:
        raise TypeError(
            f"{printing.quoted(self)} has no truth value until it is solved. Write a & b, a | b "
            "and ~a for and, or and not; (1 <= x) & (x <= 3) for a chain; all_of, any_of, minimum "
            "and maximum for all, any, min and max; implies or if_then_else for if; x.isin(...) "
            "for in; and `is` to tell variables apart."
        )

    __hash__ = object.__hash__

    def __str__(self) -> str:
        return self._described(_STR_LIMIT)

    def __repr__(self) -> str:
        return printing.printable(self._described(_REPR_LIMIT))

    def _described(self, limit: int) -> str:
        return printing.describe(self, limit)

    def __copy__(self) -> Self:
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return walk.from_records, (walk.to_records(self),)


class Term(Expr):
    """Any expression but a variable. It adds nothing to `Expr`.

    Python turns a comparison round when its right side is of a subclass of its left side. With
    `Variable` as a sibling instead, `x + y <= z` stays as it was written.
    """

    __slots__ = ()


Term.__name__ = "Expr"  # what Python's own errors call it, as in "list indices must be integers"


class _Constants(dict[Any, Expr]):
    """Leaves by value. Shared, they leave Python's collector fewer objects to visit."""

    def __init__(self, sort: str) -> None:
        self._sort = sort

    def __missing__(self, value: Any) -> Expr:
        if len(self) >= _MOST_SHARED:
            self.clear()
        leaf = self[value] = Term("const", (), value, self._sort)
        return leaf


_INTEGERS: Final = _Constants(INT)
_NAMES: Final = _Constants(ENUM)


def _arithmetic(op: str, left: Expr, right: Any) -> Expr:
    """Build `left op right`, by a short cut where both are plainly integers."""
    if left.sort is INT:
        if type(right) is int:
            return Term(op, (left, _INTEGERS[right]), None, INT)
        if isinstance(right, Expr) and right.sort is INT:
            return Term(op, (left, right), None, INT)
    return operators.arithmetic(op, left, right)


def _comparison(op: str, left: Any, right: Any) -> Expr:
    """Build `left op right`, by a short cut for integers and for an enum with one of its names."""
    if left.sort is INT:
        if type(right) is int:
            return Term(op, (left, _INTEGERS[right]), None, BOOL)
        if isinstance(right, Expr) and right.sort is INT:
            return Term(op, (left, right), None, BOOL)
    elif type(right) is str and left.sort is ENUM and left.op == "var":
        is_known = right in left._declared.positions
        if is_known:
            return Term(op, (left, _NAMES[right]), None, BOOL)
    return operators.comparison(op, left, right)


def _logic(op: str, left: Expr, right: Any) -> Expr:
    """Build `left op right`, by a short cut where both are plainly Booleans."""
    are_booleans = isinstance(right, Expr) and left.sort is BOOL is right.sort
    if are_booleans and left.op not in TOP_LEVEL_ONLY and right.op not in TOP_LEVEL_ONLY:
        return Term(op, (left, right), None, BOOL)
    return operators.logic(op, left, right)


# These modules build on Expr and Expr's methods call them, so they come last.
from decorum.expressions import operators, printing, walk  # noqa: E402

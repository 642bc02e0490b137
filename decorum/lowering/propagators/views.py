"""What a user's propagator reads, and the facts that it states."""

from __future__ import annotations

import operator
from collections.abc import Iterator
from typing import Any, NoReturn

from decorum.errors import ModelError
from decorum.expressions import BOOL, ENUM, Expr, describe, did_you_mean, quoted
from decorum.expressions.enums import positions
from decorum.kernel.atoms import FALSE, Atom
from decorum.kernel.store import Store
from decorum.kernel.variable import Var

_TESTS = {">=": operator.ge, "<=": operator.le, "==": operator.eq, "!=": operator.ne}


class View:
    """The current domain of one item. Comparing it with a value gives a `Fact`."""

    __slots__ = ("_cell", "_codes", "_item", "_store", "_symbols")

    def __init__(self, store: Store, cell: Var, item: Expr) -> None:
        self._store = store
        self._cell = cell
        self._item = item
        self._codes = positions(item) if item.sort is ENUM else None
        self._symbols = (False, True) if item.sort is BOOL else tuple(self._codes or ())

    @property
    def min(self) -> Any:
        """The least value; for an enum, the first in declared order."""
        return self._value(self._store.low(self._cell))

    @property
    def max(self) -> Any:
        """The greatest value; for an enum, the last in declared order."""
        return self._value(self._store.high(self._cell))

    @property
    def is_fixed(self) -> bool:
        """Whether one value is left."""
        return self._store.is_fixed(self._cell)

    def __len__(self) -> int:
        cell = self._cell
        return cell.size if cell.count else self._store.high(cell) - self._store.low(cell) + 1

    def __iter__(self) -> Iterator[Any]:
        cell = self._cell
        if not cell.count:
            yield from range(self._store.low(cell), self._store.high(cell) + 1)
            return
        index = cell.next_index(0)
        while index >= 0:
            yield self._value(cell.value_at(index))
            index = cell.next_index(index + 1)

    def __contains__(self, value: Any) -> bool:
        if self._codes is not None and value not in self._codes:
            return False
        return self._store.contains(self._cell, self._code(value))

    def __ge__(self, value: Any) -> Fact:
        return Fact(self, ">=", self._code(value))

    def __gt__(self, value: Any) -> Fact:
        return Fact(self, ">=", self._code(value) + 1)

    def __le__(self, value: Any) -> Fact:
        return Fact(self, "<=", self._code(value))

    def __lt__(self, value: Any) -> Fact:
        return Fact(self, "<=", self._code(value) - 1)

    def __eq__(self, value: Any) -> Fact:  # type: ignore[override]
        return Fact(self, "==", self._code(value))

    def __ne__(self, value: Any) -> Fact:  # type: ignore[override]
        return Fact(self, "!=", self._code(value))

    __hash__ = object.__hash__

    def __repr__(self) -> str:
        return f"<{describe(self._item)} from {self.min!r} to {self.max!r}>"

    def _value(self, code: int) -> Any:
        return self._symbols[code] if 0 <= code < len(self._symbols) else code

    def _code(self, value: Any) -> int:
        """The kernel's number for a value. One far outside the domain is brought within 64 bits."""
        if self._codes is not None:
            if isinstance(value, View) or value not in self._codes:
                hint = did_you_mean(value, self._codes)
                raise ModelError(f"{quoted(value)} is not a value of {quoted(self._item)}{hint}")
            return self._codes[value]
        try:
            return min(max(operator.index(value), -(2**62)), 2**62)
        except TypeError:
            raise ModelError(
                f"a fact compares {quoted(self._item)} with an integer, not with {quoted(value)}"
            ) from None


class Fact:
    """One item compared with one value."""

    __slots__ = ("cell", "code", "sign", "view")

    def __init__(self, view: View, sign: str, code: int) -> None:
        self.view = view
        self.cell = view._cell
        self.sign = sign
        self.code = code

    def allows(self, code: int) -> bool:
        """Whether it is true where the item has the value with this code."""
        return bool(_TESTS[self.sign](code, self.code))

    def is_true(self, store: Store) -> bool:
        """Whether it holds for every value that remains."""
        if self.sign == "!=":
            return not store.contains(self.cell, self.code)
        return self.allows(store.low(self.cell)) and self.allows(store.high(self.cell))

    def cite(self, store: Store) -> None:
        """Requires that it is true."""
        cell, code = self.cell, self.code
        if self.sign == ">=":
            store.cite_at_least(cell, code)
        elif self.sign == "<=":
            store.cite_at_most(cell, code)
        elif self.sign == "==":
            store.cite_fixed(cell, store.top)
        else:
            store.cite_without(cell, code, store.top)

    def steps(self, store: Store) -> list[tuple[Atom, Fact | None]]:
        """The atoms that enforce it, each with any further fact that it rests on.

        Requires that it is not true. An unlisted variable loses a value only at a bound.
        """
        cell, code = self.cell, self.code
        if self.sign == ">=":
            return [(cell.at_least(code), None)]
        if self.sign == "<=":
            return [(cell.at_most(code), None)]
        if cell.count:
            if (index := cell.index_of(code)) < 0:
                return [(FALSE, None)]
            flag = cell.flag_view(index)
            return [((flag, 1) if self.sign == "==" else (flag ^ 1, 0), None)]
        if self.sign == "==":
            return [(cell.at_least(code), None), (cell.at_most(code), None)]
        if code == store.low(cell):
            return [(cell.at_least(code + 1), Fact(self.view, ">=", code))]
        if code == store.high(cell):
            return [(cell.at_most(code - 1), Fact(self.view, "<=", code))]
        return []

    def __bool__(self) -> NoReturn:
        raise TypeError(
            f"{self} is a fact to yield or to cite, and has no truth value; "
            "test a domain with .min, .max, .is_fixed or `in`"
        )

    def __repr__(self) -> str:
        return f"{quoted(self.view._item)} {self.sign} {quoted(self.view._value(self.code))}"


def facts_of(view: View) -> list[Fact]:
    """All that is known about an item beyond its declared domain."""
    cell, store = view._cell, view._store
    low, high = store.low(cell), store.high(cell)
    facts = [Fact(view, ">=", low), Fact(view, "<=", high)]
    if cell.count:
        between = range(cell.index_of(low), cell.index_of(high))
        facts += [Fact(view, "!=", cell.value_at(n)) for n in between if not cell.has_index(n)]
    return facts

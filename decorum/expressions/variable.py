"""Variables: the leaves of expressions."""

from __future__ import annotations

import itertools
import sys
from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, Final, Protocol

from decorum.errors import ModelError
from decorum.expressions import operands
from decorum.expressions.domain import Domain, Interval
from decorum.expressions.node import BOOL, ENUM, REAL, Expr, Term
from decorum.expressions.quoting import quoted
from decorum.expressions.suggest import did_you_mean

# A dict calls `==` only on keys of equal hash. No number hashes this high and no two variables
# share a serial number, so a dict or set never asks for the truth of `x == y`.
_FIRST_HASH = sys.maxsize // 2 + 1
_serials = itertools.count()


class Owner(Protocol):
    """What a variable needs from its model."""

    def domain_of(self, variable: Variable, /) -> Any:
        """The variable's current `Domain` or `Interval`."""


class Variable(Expr):
    """An unknown of a model. Create it with `Model.int_var` and the like."""

    __slots__ = (
        "_active",
        "_declared",
        "_label",
        "_members",
        "_name",
        "_value_labels",
        "owner",
        "serial",
        "slot",
    )

    def __init__(
        self,
        owner: Owner | None,
        name: str,
        sort: str,
        declared: Domain | Interval,
        active: bool = True,
        members: tuple[Variable, ...] = (),
    ) -> None:
        Expr.__init__(self, "var", (), None, sys.intern(sort))
        self.owner = owner
        self.slot = -1
        self.serial: Final = next(_serials)
        self._name = name
        self._label: str | None = None
        self._value_labels: dict[Any, str] | None = None
        self._declared = declared
        self._active = active
        self._members = members

    @property
    def name(self) -> str:
        """The name, which is unique in the model."""
        return self._name

    @property
    def label(self) -> str:
        """What explanations call it. Set it to any text, or to None for the name."""
        return self._name if self._label is None else self._label

    @label.setter
    def label(self, label: str | None) -> None:
        self._label = None if label is None else checked_label(label)

    @property
    def value_labels(self) -> Mapping[Any, str]:
        """What explanations call some of its values. Set it as a whole."""
        return MappingProxyType(self._value_labels or {})

    @value_labels.setter
    def value_labels(self, labels: Mapping[Any, str]) -> None:
        declared = self._declared
        if not isinstance(labels, Mapping):
            raise ModelError(f"value_labels needs a mapping from value to text: {quoted(labels)}")
        checked = {}
        for value, label in labels.items():
            if self._members or not isinstance(declared, Domain):
                raise ModelError(f"{quoted(self)} is real or composite, so no value has a label")
            if value not in declared:
                hint = did_you_mean(value, declared.symbols or ())
                raise ModelError(f"{quoted(value)} is not a value of {quoted(self)}{hint}")
            symbols = declared.symbols
            own = int(value) if symbols is None else symbols[declared.positions[value]]
            checked[own] = checked_label(label)
        self._value_labels = checked or None

    @property
    def declared(self) -> Any:
        """The `Domain`, or for a real the `Interval`, that the variable was created with."""
        return self._declared

    @property
    def starts_active(self) -> bool:
        """Whether the variable was created active, and so is active in every solution."""
        return self._active

    @property
    def members(self) -> tuple[Variable, ...]:
        """The variables that a composite chooses among; empty for any other variable."""
        return self._members

    @property
    def domain(self) -> Any:
        """A snapshot of the values that the live constraints leave: a `Domain` or `Interval`."""
        if self.owner is None:
            raise ModelError(f"{quoted(self)} belongs to no model, so it has no current domain")
        return self.owner.domain_of(self)

    @property
    def active(self) -> Expr:
        """The Boolean that is true where this variable is active."""
        return Term("active", (self,), None, BOOL)

    def value_or(self, default: Any) -> Expr:
        """The variable's value where it is active, and `default` elsewhere."""
        if self._members:
            return _chosen_value(self, default)
        (_, fallback), sort = operands.alike((self, default), "value_or")
        return Term("value_or", (self, fallback), None, sort)

    def chosen(self, member: Variable) -> Expr:
        """The Boolean that is true where this composite chooses `member`."""
        if not self._members:
            raise ModelError(f"chosen needs a composite variable, and {quoted(self)} is not one")
        if not any(member is candidate for candidate in self._members):
            hint = did_you_mean(member, self._members)
            raise ModelError(f"{quoted(member)} is not a member variable of {quoted(self)}{hint}")
        return Term("chosen", (self, member), None, BOOL)

    def _chosen_value(self) -> Expr:
        return _chosen_value(self)

    def __hash__(self) -> int:
        return _FIRST_HASH + self.serial

    def __reduce__(self) -> tuple[Any, ...]:
        # The owner stays out: a model that is pickled adopts its variables again when it loads.
        arguments = None, self._name, self.sort, self._declared, self._active, self._members
        if self._label is None and self._value_labels is None:
            return Variable, arguments
        labels = {"_label": self._label, "_value_labels": self._value_labels}
        return Variable, arguments, (None, labels)


def checked_label(label: object) -> str:
    if not isinstance(label, str) or not label:
        raise ModelError(f"a label is a text that is not empty, but got {quoted(label)}")
    return str(label)


def _chosen_value(composite: Variable, *default: Any) -> Expr:
    """The value of the member that `composite` chooses; where it is inactive, the `default`.

    The result is a chain of "ite" nodes over "chosen" and "value_or". Its head keeps what the
    user wrote as its data, and that alone decides how it prints and which variables it requires.
    """
    conditions, values = [], []
    stack: list[tuple[Variable, Expr | None]] = [(composite, None)]
    while stack:
        variable, path = stack.pop()
        for member in variable.members:
            step = Term("chosen", (variable, member), None, BOOL)
            condition = step if path is None else Term("and", (path, step), None, BOOL)
            if member.members:
                stack.append((member, condition))
            else:
                conditions.append(condition)
                values.append(member.value_or(_any_value(member)))
    if len({value.sort is ENUM for value in values}) > 1:
        raise ModelError(
            f"{quoted(composite)} chooses among both enums and numbers, so it has no value to "
            f"compare; constrain its members, or write {composite.name}.chosen(member)"
        )
    options, sort = operands.alike([*values, *default], f"the value of {quoted(composite)}")
    chain = options[-1]
    written = Term("value_or", (composite, chain), None, sort) if default else composite
    for index in reversed(range(len(values))):
        head = written if index == 0 else None
        chain = Term("ite", (conditions[index], options[index], chain), head, sort)
    return chain


def _any_value(variable: Variable) -> Any:
    return variable.declared.mid if variable.sort is REAL else variable.declared.min

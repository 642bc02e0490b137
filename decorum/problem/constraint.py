"""The handle of a constraint."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from decorum.errors import ModelError, UnknownName
from decorum.expressions import Expr, Variable, describe, did_you_mean, printable, quoted
from decorum.expressions.variable import checked_label
from decorum.kernel import rule


class Constraint:
    """A constraint in a model, as `Model.add` returns it. Pass it to `Model.remove`."""

    __slots__ = (
        "_because",
        "_derived",
        "_expr",
        "_group",
        "_is_named",
        "_label",
        "_lowered",
        "_name",
        "_priority",
        "_relaxed",
        "_serial",
        "_variables",
    )

    def __init__(
        self,
        name: str,
        is_named: bool,
        expr: Expr,
        variables: Sequence[Variable],
        priority: float | None,
        because: tuple[Constraint, ...] | None,
        serial: int,
        group: str | None = None,
    ) -> None:
        self._name = name
        self._is_named = is_named  # by the user
        self._expr = expr
        self._variables = variables
        self._priority = priority
        self._because = because
        self._serial = serial  # the order of adding
        self._group = group
        self._label: str | None = None
        self._relaxed = False
        self._derived: dict[Constraint, None] | None = None  # those added because of it
        self._lowered: rule.Constraint = rule.NOBODY  # live in the kernel exactly while it binds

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
    def expr(self) -> Expr:
        """The expression that was added."""
        return self._expr

    @property
    def priority(self) -> float | None:
        """None if the constraint is required; else a higher number matters more."""
        return self._priority

    @property
    def group(self) -> str | None:
        """The name of the group that it was added to, if any."""
        return self._group

    @property
    def because(self) -> tuple[Constraint, ...] | None:
        """The constraints that it was derived from, if any were given."""
        return self._because

    @property
    def relaxed(self) -> bool:
        """Whether `Model.relax` has set the constraint aside."""
        return self._relaxed

    def __hash__(self) -> int:
        return self._serial  # so that sets of handles have one order in every process

    def __str__(self) -> str:
        return printable(self.label if self._is_named or self._label else describe(self._expr))

    def __repr__(self) -> str:
        return printable(f"<Constraint {self._name}: {describe(self._expr)}>")


def find_constraint(constraints: Mapping[str, Constraint], key: object) -> Constraint:
    """The one of these constraints that a handle or a name stands for."""
    if isinstance(key, Constraint):
        if constraints.get(key._name) is not key:
            raise UnknownName(f"the constraint {key._name!r} is not, or no longer, in the model")
        return key
    if not isinstance(key, str):
        raise ModelError(
            f"expected a constraint's name, or the handle that add returned, not {quoted(key)}"
        )
    if key not in constraints:
        raise UnknownName(f"no constraint is named {key!r}{did_you_mean(key, constraints)}")
    return constraints[key]

"""What a FlatZinc file says, with each name resolved.

A value is a `bool`, `int`, `float` or `str`, a `Domain` (a set of integers), a `FloatSet`, an
`Unknown`, a `Call` (an annotation) or a list of values.

Compiled.
"""

from __future__ import annotations

from typing import Any, Final, NamedTuple

from decorum.expressions import Expr

SET: Final = "set"  # a sort, beside those of expressions


class FloatSet(NamedTuple):
    ranges: tuple[tuple[float, float], ...]


class Call:
    """A constraint or an annotation, at an offset of the text."""

    def __init__(self, name: str, args: list[Any], annotations: list[Call], offset: int) -> None:
        self.name = name
        self.args = args
        self.annotations = annotations
        self.offset = offset


class Unknown:
    """A declared variable. Its `domain` is a `Domain`, a `FloatSet`, or None for any value."""

    def __init__(self, name: str, sort: str, domain: Any, offset: int) -> None:
        self.name = name
        self.sort = sort
        self.domain = domain
        self.offset = offset
        self.annotations: list[Call] = []
        self.is_introduced = False  # by the compiler, so that no user knows it
        self.is_defined = False  # as a function of others
        self.is_needed = False  # the output or the solve item mentions it
        self.twin: Unknown | None = None  # the Boolean that this integer counts
        self.uses = 0  # in constraints
        self.positive_uses = 0  # those that it cannot break by turning true
        self.expr: Expr | None = None  # what stands for it in the model


class Output(NamedTuple):
    """A variable, or with `index_sets` an array, that a solution shows."""

    name: str
    sort: str
    index_sets: list[range] | None
    values: list[Any]


class Items:
    def __init__(self) -> None:
        self.unknowns: list[Unknown] = []
        self.constraints: list[Call] = []
        self.outputs: list[Output] = []
        self.solve = Call("satisfy", [], [], 0)  # or "minimize" or "maximize", with an argument
        self.largest = 0  # of the integers, in magnitude


def annotation(annotations: list[Call], name: str) -> Call | None:
    for each in annotations:
        if each.name == name:
            return each
    return None


def given_name(annotations: list[Call]) -> str | None:
    """The user's `::"name"` for an expression, or else for its whole constraint."""
    note = annotation(annotations, "mzn_expression_name") or annotation(
        annotations, "mzn_constraint_name"
    )
    name = note.args[0] if note is not None and note.args else None
    return name if isinstance(name, str) and name else None


def unknowns_in(values: list[Any]) -> list[Unknown]:
    """Those among some values and in their arrays, with repeats."""
    found = []
    for value in values:
        if isinstance(value, Unknown):
            found.append(value.twin or value)
        elif isinstance(value, list):
            found += [item.twin or item for item in value if isinstance(item, Unknown)]
    return found

"""The forms that a scenario can be given in."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from decorum.errors import ModelError
from decorum.expressions import Expr, Variable, as_constraint, quoted, variables_of
from decorum.model.arguments import one_or_many
from decorum.model.model import Model
from decorum.problem.constraint import Constraint


class Without:
    def __init__(self, constraints: list[Any]) -> None:
        self.constraints = constraints


def without(*constraints: Constraint | str | Iterable[Constraint | str]) -> Without:
    """In a scenario of `what_if`, leaves these constraints out: handles, names or lists of them."""
    return Without([key for given in constraints for key in one_or_many(given)])


class Scenario(NamedTuple):
    added: list[Expr]
    removed: list[Constraint]


def scenario_of(model: Model, given: Any) -> Scenario:
    scenario = Scenario([], [])
    is_list = isinstance(given, Iterable) and not isinstance(given, Mapping | str | bytes)
    for part in given if is_list else [given]:
        if isinstance(part, Without):
            scenario.removed.extend(map(model._problem.constraint, part.constraints))
        elif isinstance(part, Mapping):
            for key, value in part.items():
                scenario.added.extend(_setting(model, model._problem.variable(key), value))
        elif isinstance(part, Constraint | str):
            raise ModelError(
                f"{quoted(str(part))} is not a scenario; give an expression, a mapping from "
                "variable to value, or without(constraint) to leave a constraint out"
            )
        else:
            scenario.added.append(as_constraint(part))
    for expr in scenario.added:
        model._problem.check_owned(variables_of(expr))
    return scenario


def _setting(model: Model, x: Variable, value: Any) -> Iterator[Expr]:
    """That the variable has this value, as a result would show it: None stands for inactive."""
    if value is None:
        yield ~x.active
        return
    if not x.starts_active:
        yield x.active
    if x.members:
        yield x.chosen(model._problem.variable(value))
    else:
        yield as_constraint(x == value)

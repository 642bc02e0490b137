"""What all generated problems share: named rules as plain data, and changes to them."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Generic, Protocol, Self, TypeVar

from decorum.errors import ModelError
from decorum.model import Model

Variables = Mapping[str, Any]


class Rule(Protocol):
    """A constraint as plain data, over variables given by name."""

    @property
    def name(self) -> str:
        """The name that its constraint has in a model."""

    def expression(self, variables: Variables) -> Any:
        """The constraint, over a model's variables."""


R = TypeVar("R", bound=Rule)


@dataclass(frozen=True)
class Change(Generic[R]):
    """Rules to take out of a problem, and rules to put in."""

    removed: tuple[R, ...]
    added: tuple[R, ...]

    def apply(self, model: Model) -> None:
        """Make the change on a live model. One that does not fit leaves the model as it was."""
        self._check_fits(model.constraints)
        try:
            expressions = [rule.expression(model.variables) for rule in self.added]
        except KeyError as missing:
            raise ModelError(f"the change does not fit: there is no variable {missing}") from None
        if self.removed:
            model.remove(*(rule.name for rule in self.removed))
        for rule, expression in zip(self.added, expressions, strict=True):
            model.add(expression, name=rule.name)

    def undo(self, model: Model) -> None:
        """Take the change back from a live model."""
        Change(self.added, self.removed).apply(model)

    def _check_fits(self, present: Mapping[str, object]) -> None:
        for rule in self.removed:
            if rule.name not in present:
                raise ModelError(f"the change does not fit: there is no {rule.name!r} to remove")
        leaving = {rule.name for rule in self.removed}
        for rule in self.added:
            if rule.name in present and rule.name not in leaving:
                raise ModelError(f"the change does not fit: {rule.name!r} is there already")


@dataclass(frozen=True)
class Problem(Generic[R]):
    """Integer variables, by name, and the rules on them."""

    domains: dict[str, range] = field(repr=False)
    rules: tuple[R, ...] = field(repr=False)

    def build(self) -> Model:
        """A new model of the problem, with one constraint a rule."""
        model = Model()
        self._declare(model)
        Change((), self.rules).apply(model)
        return model

    def after(self, change: Change[R]) -> Self:
        """The problem that a change turns this one into."""
        rules = {rule.name: rule for rule in self.rules}
        change._check_fits(rules)
        for rule in change.removed:
            del rules[rule.name]
        return replace(self, rules=(*rules.values(), *change.added))

    def _declare(self, model: Model) -> None:
        for name, values in self.domains.items():
            model.int_var(values[0], values[-1], name=name)

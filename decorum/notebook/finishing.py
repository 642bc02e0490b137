"""Fills in what the user has left open: the cheapest way, or the nearest to the defaults."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

from decorum.errors import ModelError
from decorum.expressions import BOOL, Expr, Variable, cost, quoted, total
from decorum.model import Model, Result
from decorum.notebook.choices import Choice, choice_of
from decorum.notebook.pricing import Pricing
from decorum.solve.result import Status

CHEAPEST, DEFAULTS = "cheapest", "defaults"


class Finish(NamedTuple):
    product: Result
    is_best: bool


class Finisher:
    def __init__(
        self, model: Model, pricing: Pricing | None, defaults: Mapping[Any, Any] | None
    ) -> None:
        self._model = model
        self._pricing = pricing
        self.defaults = _checked_defaults(model, defaults)
        self.goals = [DEFAULTS] if pricing is None else [CHEAPEST, DEFAULTS]

    def check(self, goal: object) -> None:
        if goal == CHEAPEST and self._pricing is None:
            raise ModelError("nothing is cheapest without a price; give the configurator one")
        if goal not in self.goals:
            raise ModelError(f"finish takes 'cheapest', 'defaults' or None, not {quoted(goal)}")

    def finish(self, goal: str, time_limit: float | None) -> Finish:
        """Each measure breaks the ties of those before it, and the model's own costs come last."""
        model = self._model
        defaults = (each for each in self.defaults if each.variable.owner is model)
        departures: list[Expr] = [~each.wish() for each in defaults]
        extras: list[Expr] = [
            x.value_or(False) for x in filter(self._is_extra, model.variables.values())
        ]
        price = [] if self._pricing is None else [self._pricing.total]
        order = [price, departures, extras] if goal == CHEAPEST else [departures, extras, price]
        lowest = max(model._problem.costs.levels, default=0) + 1
        costs = [cost(total(terms), lowest + n) for n, terms in enumerate(order[::-1]) if terms]
        with model.assuming(*costs):
            product = model.solve(time_limit=time_limit)
        if not product:
            raise TimeoutError
        return Finish(product, not costs or product.status is Status.OPTIMAL)

    def _is_extra(self, x: Variable) -> bool:
        """A tick box. One of some alternatives is needed anyway."""
        features = self._model.features
        if x in features:
            return features[x].group not in ("mandatory", "alternative")
        return x.sort is BOOL


def _checked_defaults(model: Model, given: Mapping[Any, Any] | None) -> list[Choice]:
    """Unless told, the defaults are the features whose attribute "default" is true."""
    if given is None:
        given = {
            name: True
            for name, feature in model.features.items()
            for key, value in feature.attributes.items()
            if key.casefold() == "default" and value is True
        }
    if not isinstance(given, Mapping):
        raise ModelError(f"defaults map variables or their names to values, unlike {quoted(given)}")
    return [choice_of(model._problem.variable(key), value) for key, value in given.items()]

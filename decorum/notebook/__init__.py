"""A configurator and pictures for notebooks. Only the configurator needs the `notebook` extra."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from decorum.expressions import Expr
from decorum.model import Model
from decorum.notebook.pictures.canvas import Picture
from decorum.notebook.pictures.explanation import explanation_graph
from decorum.notebook.pictures.network import constraint_network
from decorum.notebook.pictures.paving import paving
from decorum.notebook.pictures.schedule import schedule

if TYPE_CHECKING:
    from decorum.notebook.widget import Configurator

__all__ = [
    "Picture",
    "configurator",
    "constraint_network",
    "explanation_graph",
    "paving",
    "schedule",
]


def configurator(
    model: Model,
    *,
    priority: float = 0,
    time_limit: float | None = 10,
    price: Expr | str | None = None,
    currency: str = "",
    defaults: Mapping[Any, Any] | None = None,
    edit_rules: bool = True,
) -> Configurator:
    """A widget with a control for each feature and variable, which changes `model` as one picks.

    Picks are constraints of that `priority`. Each question to the solver gets `time_limit` seconds.
    `price` is an expression or the name of an attribute, and `defaults` gives values by variable or
    name; they default to the features' attributes "price" and "default". For a customer, set
    `edit_rules` to False.
    """
    from decorum.notebook.session import Session

    try:
        from decorum.notebook.widget import Configurator
    except ModuleNotFoundError as error:
        raise ImportError(
            f"the configurator needs {error.name}, from the notebook extra; in a clone of "
            'Decorum, install it with: pip install ".[notebook]"',
            name=error.name,
        ) from None
    session = Session(
        model,
        priority,
        time_limit,
        price=price,
        currency=currency,
        defaults=defaults,
        edit_rules=edit_rules,
    )
    return Configurator(session)

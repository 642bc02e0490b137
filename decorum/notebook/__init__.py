"""A configurator and pictures for notebooks. Only the configurator needs the `notebook` extra."""

from __future__ import annotations

from typing import TYPE_CHECKING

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
    model: Model, *, priority: float = 0, time_limit: float | None = 10
) -> Configurator:
    """A widget with a control for each variable, which changes `model` as the user picks.

    Picks are constraints of that `priority`. Each question to the solver gets `time_limit` seconds.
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
    return Configurator(Session(model, priority, time_limit))

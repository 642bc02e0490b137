"""Joins a `Session` to its front end, `configurator.js`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import anywidget
import traitlets
from IPython.core.getipython import get_ipython

from decorum.expressions import Variable
from decorum.model import Result
from decorum.notebook.header import products_of
from decorum.notebook.session import Session
from decorum.notebook.view import view_of

_HERE = Path(__file__).parent


class Configurator(anywidget.AnyWidget):  # type: ignore[misc]
    """The widget that `configurator` returns. Its picks are constraints of the model."""

    _esm = (_HERE / "configurator.js").read_text(encoding="utf-8")
    _css = (_HERE / "configurator.css").read_text(encoding="utf-8")
    view = traitlets.Dict().tag(sync=True)
    # Apart from the view, since it comes later and must not redraw what is under the pointer.
    products = traitlets.Dict().tag(sync=True)

    def __init__(self, session: Session) -> None:
        self._session = session
        self._turn = 0
        self._shell = get_ipython()
        super().__init__(view=view_of(session), products=products_of(session))
        self.on_msg(self._receive)
        if self._shell is not None:
            # Not `Model.watch`: a cell that adds a thousand constraints should cost one refresh.
            self._shell.events.register("post_run_cell", self._after_cell)

    def pick(self, variable: Variable | str, value: Any) -> None:
        """Pick a value, or a `(low, high)` range of numbers, even one that makes a conflict."""
        self._session.pick(variable, value)
        self.refresh()

    def unpick(self, variable: Variable | str) -> None:
        """Remove the pick on a variable, if it has one."""
        self._session.unpick_variable(variable)
        self.refresh()

    def finish(self, goal: str | None = "defaults") -> Result | None:
        """Fill in what is open, now and after each change, and return the `product`.

        The goal is "cheapest", or "defaults" for the nearest to them; None stops it.
        """
        self._session.finish(goal)
        self._draw()
        return self.product

    @property
    def product(self) -> Result | None:
        """The finished product on show; None unless the user, or `finish`, has asked for one."""
        if self._session.is_behind:
            self.refresh()
        finished = self._session.finished
        return None if finished is None else finished.product

    def refresh(self) -> None:
        """Show changes made to the model from Python. The end of each cell does this too."""
        self._session.notice = None
        self._session.catch_up()
        self._draw()

    def close(self) -> None:
        """Stop following the model, and take the widget off the page."""
        if self._shell is not None:
            self._shell.events.unregister("post_run_cell", self._after_cell)
            self._shell = None
        super().close()

    def __repr__(self) -> str:
        return f"<Configurator: {self._session.summary}>"

    def _receive(self, _widget: object, message: dict[str, Any], _buffers: object) -> None:
        if message["action"] == "count":
            try:
                self._session.count(*message["details"])
            finally:
                self._draw_count()
            return
        try:
            self._session.act(message["action"], *message["details"])
        finally:
            self._draw()

    def _after_cell(self, _outcome: object) -> None:
        if self._session.is_behind:
            self.refresh()

    def _draw(self) -> None:
        self._turn += 1  # so that the front end hears back even where nothing changed
        self.view = view_of(self._session) | {"turn": self._turn}
        self._draw_count()

    def _draw_count(self) -> None:
        self._turn += 1
        self.products = products_of(self._session) | {"turn": self._turn}

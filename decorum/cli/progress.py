"""A line that shows, on a terminal only, that a long command is at work."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING, Self

if TYPE_CHECKING:
    from threading import Timer

    from rich.live import Live
    from rich.spinner import Spinner

_DELAY = 0.5


class Progress:
    """Appears on standard error after half a second, and leaves no trace."""

    def __init__(self, activity: str, beside_output: bool = False) -> None:
        self.text = activity
        # Output that reaches the same terminal meanwhile would tear the line.
        self._is_visible = sys.stderr.isatty() and not (beside_output and sys.stdout.isatty())
        self._live: Live | None = None
        self._timer: Timer | None = None

    def __enter__(self) -> Self:
        if self._is_visible:
            from threading import Timer

            self._timer = Timer(_DELAY, self._appear)
            self._timer.daemon = True
            self._timer.start()
        return self

    def __exit__(self, *error: object) -> None:
        if self._timer is not None:
            self._timer.cancel()
            self._timer.join()
        if self._live is not None:
            self._live.stop()

    def _appear(self) -> None:
        # Importing rich takes longer than most commands do.
        from rich.console import Console
        from rich.live import Live
        from rich.spinner import Spinner
        from rich.text import Text

        spinner = Spinner("line")

        def current() -> Spinner:
            spinner.update(text=Text(self.text))
            return spinner

        self._live = Live(
            get_renderable=current,
            console=Console(stderr=True),
            transient=True,
            redirect_stdout=False,
            redirect_stderr=False,
        )
        self._live.start()

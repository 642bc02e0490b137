"""Time limits and interruption."""

from collections.abc import Callable
from math import inf
from typing import Final, final

from mypy_extensions import i64

from decorum.kernel.signals import poll_signals

_WORK_PER_LOOK: Final = 4000


@final
class Clock:
    """Counts work, and now and then looks at the time. Work is what makes a search repeatable."""

    def __init__(self) -> None:
        self.work: i64 = 0
        self.next_look: i64 = _WORK_PER_LOOK
        self.deadline = inf  # on `time.monotonic`
        self.report: Callable[[float], None] | None = None  # given the time, at each look
        self.stopped_by: BaseException | None = None  # the last one raised at a safe point

    def reset(self) -> None:
        self.deadline = inf
        self.report = None
        self.stopped_by = None

    def spend(self, work: i64) -> None:
        """Call only where stopping is safe: it raises TimeoutError or KeyboardInterrupt."""
        self.work += work
        if self.work >= self.next_look:
            self.look()

    def look(self) -> None:
        self.next_look = self.work + _WORK_PER_LOOK
        try:
            now = poll_signals()
            if now >= self.deadline:
                raise TimeoutError("the time limit was reached")
            if self.report is not None:
                self.report(now)
        except BaseException as error:
            self.stopped_by = error
            raise

"""When to restart, and how to share the work between clause learning and plain MAC."""

from math import pow
from typing import final

from mypy_extensions import i64

from decorum.kernel.clause import Clause
from decorum.kernel.kernel import Kernel
from decorum.search.learning.parameters import (
    FIRST_MAC_RUN,
    FIRST_RUN_BEFORE_MAC,
    LAST_CONFLICT_SHARE,
    MAC_PATIENCE,
    MAC_RUN_GROWTH,
    MAC_SHARE_POWER,
    MOST_MAC_SHARE,
    RESTART_UNIT,
    SPAN_MEMORY,
)


@final
class Restarts:
    def __init__(self, kernel: Kernel) -> None:
        self.kernel = kernel
        self.failures: i64 = 0  # since the last restart
        self.cutoff: i64 = RESTART_UNIT
        self.count: i64 = 0
        self.mac_cutoff = 0.0
        self.work_mark: i64 = 0
        self.learning_work = 0.0
        self.mac_work = 0.0
        self.patience = MAC_PATIENCE
        self.began: i64 = 0  # the work when the solve did
        # Sums over recent nogoods, of this solve or earlier ones.
        self.depths = 1.0
        self.spans = 0.0

    def begin(self) -> None:
        self.failures = self.count = 0
        self.cutoff = FIRST_RUN_BEFORE_MAC if self._mac_share() > 1.0 else RESTART_UNIT
        self.mac_cutoff = FIRST_MAC_RUN
        self.began = self.work_mark = self.kernel.clock.work
        self.learning_work = self.mac_work = 0.0
        self.patience = MAC_PATIENCE

    def forget(self) -> None:
        self.depths = 1.0
        self.spans = 0.0

    def note_nogood(self, nogood: Clause, depth: i64) -> None:
        self.depths = SPAN_MEMORY * self.depths + float(depth)
        self.spans = SPAN_MEMORY * self.spans + float(min(nogood.levels, depth))
        self.kernel.clock.work += 4 * len(nogood.atoms)

    def has_outgrown_model(self) -> bool:
        """Whether MAC is known to pay, and the solve has cost more than a look at the model."""
        work = self.kernel.clock.work - self.began
        return self._mac_share() > 1.0 and work > 4 * len(self.kernel.book.rules)

    def backjumps_pay(self) -> bool:
        """Whether failures often leave out a decision. Last conflict, too, gains only then."""
        return self._mac_share() < LAST_CONFLICT_SHARE

    def is_due(self) -> bool:
        return self.failures >= self.cutoff

    def lets_finish(self, done: float) -> bool:
        """Whether a run of MAC that has refuted this share of its tree is on course to end soon."""
        run = float(self.kernel.clock.work - self.work_mark)
        return run < done * self.patience * float(self.work_mark - self.began)

    def restart(self, was_in_mac: bool, may_use_mac: bool) -> bool:
        """Set the next run's length; True if it is to be plain MAC."""
        work = float(self.kernel.clock.work - self.work_mark)
        if was_in_mac and self.failures > self.cutoff and work > float(self.work_mark - self.began):
            self.patience /= 2.0  # a run that was let go on has cost more than all before it
        self.work_mark = self.kernel.clock.work
        if was_in_mac:
            self.mac_work += work
            if self.failures >= self.cutoff:
                self.mac_cutoff *= MAC_RUN_GROWTH
        else:
            self.learning_work += work
        self.failures = 0
        if may_use_mac and self.mac_work < self.learning_work * self._mac_share():
            self.cutoff = i64(int(self.mac_cutoff))
            return True
        self.count += 1
        self.cutoff = RESTART_UNIT * _luby(self.count + 1)
        return False

    def _mac_share(self) -> float:
        """A nogood that involves nearly every decision says little more than a backtrack does."""
        return MOST_MAC_SHARE * pow(self.spans / self.depths, MAC_SHARE_POWER)


def _luby(number: i64) -> i64:
    """1, 1, 2, 1, 1, 2, 4, ... from `number` 1."""
    while True:
        size: i64 = 1
        while size < number:
            size = 2 * size + 1
        if size == number:
            return (size + 1) >> 1
        number -= size >> 1

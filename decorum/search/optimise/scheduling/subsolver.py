"""The searches on the order of tasks, for a first plan and as a member of the portfolio.

Not compiled.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from decorum.search.optimise.incumbent import Incumbent, Subsolver
from decorum.search.optimise.landscape import Landscape

if TYPE_CHECKING:
    from decorum.search.optimise.scheduling.planner import Planner

_WORK_BETWEEN_OFFERS = 8  # over what the kernel took to check the last schedule
_MOST_REFUSALS = 8  # in a row, which show that the outline lacks something that matters
_LONGER_STEPS = 5
_FEW_TASKS = 100  # about where a proof gets out of reach; it is shared with less and less beyond
_SEQUENCING_DELAY = 50_000  # with few tasks, so that an easy solve reads no outline
_FIRST_WORK_PER_TASK = 2000
_FIRST_WORK_WITH_MOVES = 1_500_000  # move costs put a proof out of reach even with few tasks


class Sequencer(Subsolver):
    """Evolves schedules of its own, offers the best, and takes in what the others find."""

    def __init__(self, incumbent: Incumbent, landscape: Landscape, tasks: int) -> None:
        super().__init__(incumbent)
        self.landscape = landscape
        self.eagerness = 0.5 * (tasks / _FEW_TASKS) ** 2
        self.delay = _SEQUENCING_DELAY if tasks < 2 * _FEW_TASKS else 0.0
        self.spent = 0
        self.gained_at = _FIRST_WORK_PER_TASK * tasks  # of that work
        self.planner: Planner | None = None
        self.seen: int | None = None  # the incumbent's cost, when it was last looked at
        self.to_beat = 0  # what the outline makes of that
        self.next_offer = 0  # on the clock
        self.refusals = 0

    def step(self, work: int) -> None:
        from decorum.search.optimise.scheduling.planner import open_planner

        incumbent, clock = self.incumbent, self.incumbent.kernel.clock
        if self.planner is None:
            self.planner = open_planner(incumbent.learner, self.landscape.outline(incumbent.goal))
        planner = self.planner
        if planner is None or not planner.has_costs:
            self.is_finished = True
            return
        if self.seen is None and planner.evolution.origins:
            self.eagerness = max(self.eagerness, 1.0)
            self.gained_at = max(self.gained_at, _FIRST_WORK_WITH_MOVES)
        if self.seen != incumbent.best:
            self.to_beat = planner.take_starts()
        planner.evolution.run(_LONGER_STEPS * work)
        best = planner.evolution.best
        if best.cost < self.to_beat and not best.lateness and clock.work >= self.next_offer:
            began, self.to_beat = clock.work, best.cost
            self.refusals = 0 if incumbent.take(planner.confirm(best)) else self.refusals + 1
            self.is_finished = self.refusals >= _MOST_REFUSALS
            self.next_offer = clock.work + _WORK_BETWEEN_OFFERS * (clock.work - began)
            if not self.refusals:
                self.gained_at = max(self.gained_at, self.spent)
        self.seen = incumbent.best
        self._find_share(_LONGER_STEPS * work)

    def _find_share(self, work: int) -> None:
        """It falls as the work since the last gain outgrows the work before it."""
        self.spent += work
        idle = max(self.spent - self.gained_at, 1)
        share = min(max(self.eagerness * self.gained_at / idle, 0.1), 16 * self.eagerness)
        self.shares = (share, share, share)

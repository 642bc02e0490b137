"""Local search as a member of the portfolio.

Not compiled.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from decorum.search.optimise.incumbent import Incumbent, Subsolver
from decorum.search.optimise.landscape import Landscape

if TYPE_CHECKING:
    from decorum.search.optimise.local_search.annealing import Annealing

# By the number of rounds in a row that found nothing better. A round gains only near its end, so
# the portfolio's own reward for each step would starve it.
_SHARES = (24.0, 24.0, 8.0, 2.0, 0.5, 0.2)
_SHARES_BEFORE_ANY_GAIN = (8.0, 1.0, 0.3, 0.1)
# The work between offers is a part of the work so far, within these multiples of a check's.
_FEWEST_CHECKS_APART, _MOST_CHECKS_APART = 2, 20
_PARTS = 6
# On a large model each other subsolver's first step is long, and seldom gains. So this one leads
# if it is cheap to open, and keeps its first turn until it has gone on too long without a gain.
_LEAD_PER_RULE = 60
_LEAD_AFTER_A_GAIN = 10  # times the first, or the work so far
_LONGEST_LEAD = 12_000_000
_LONGER_STEPS = 5  # so that the graph stays in the cache for a while


class Annealer(Subsolver):
    """Walks on its own, offers its best plans, and takes up the incumbent between rounds."""

    def __init__(self, incumbent: Incumbent, landscape: Landscape, is_eager: bool = False) -> None:
        super().__init__(incumbent)
        self.landscape = landscape
        self.lead: int = _LEAD_PER_RULE * len(incumbent.kernel.book.rules)
        price = landscape.work_to_open()
        self.delay = -1.0 if is_eager or 4 * price < self.lead else price / 4
        self.annealing: Annealing | None = None
        self.has_gained = False  # in this round
        self.ladder: tuple[float, ...] = _SHARES_BEFORE_ANY_GAIN
        self.began: int = incumbent.kernel.clock.work
        self.offered = incumbent.best
        self.next_offer = 0  # on the clock
        self._note_idle_rounds(0)

    def step(self, work: int) -> None:
        if self.annealing is not None:
            self._anneal(self.annealing, work)
        elif (annealing := self._open()) is not None:
            self.annealing = annealing
            self._lead(annealing, work)
        else:
            self.is_finished = True

    def _lead(self, annealing: Annealing, work: int) -> None:
        incumbent, walk, clock = self.incumbent, annealing.walk, self.incumbent.kernel.clock
        self.began, end = clock.work, self.lead
        self.next_offer = self.began + self.lead // _PARTS  # the first plans are soon beaten
        while True:
            best = walk.best_cost
            self._anneal(annealing, work)
            spent: int = clock.work - self.began
            if walk.best_cost < best:
                end = _LEAD_AFTER_A_GAIN * max(self.lead, spent)
            if self.delay > 0 or spent >= min(end, _LONGEST_LEAD) or not incumbent.is_open():
                return

    def _anneal(self, annealing: Annealing, work: int) -> None:
        incumbent, walk = self.incumbent, annealing.walk
        is_round_over = annealing.run(_LONGER_STEPS * work)
        is_due = is_round_over or incumbent.kernel.clock.work >= self.next_offer
        if is_due and walk.has_best and walk.best_cost < min(incumbent.best, self.offered):
            self.offered = walk.best_cost
            self._offer(walk.best_values())
        if is_round_over:
            self._note_idle_rounds(0 if self.has_gained else self.idle_rounds + 1)
            self.has_gained = False
            if incumbent.best < walk.best_cost:
                walk.adopt([cell.start for cell in self.landscape.cells()])

    def _open(self) -> Annealing | None:
        from decorum.search.optimise.local_search.annealing import Annealing

        incumbent = self.incumbent
        walk = self.landscape.walk(incumbent.goal, incumbent.learner.seed)
        if walk is None or len(walk.variables) == 0:
            return None
        return Annealing(walk, incumbent.kernel.clock, incumbent.learner.seed, incumbent.seat)

    def _offer(self, values: list[int]) -> None:
        from decorum.search.optimise.local_search.confirmation import confirm

        incumbent, clock = self.incumbent, self.incumbent.kernel.clock
        began = clock.work
        if incumbent.take(confirm(incumbent.learner, self.landscape.cells(), values)):
            self.has_gained, self.ladder = True, _SHARES
            self._note_idle_rounds(0)
        check = clock.work - began + len(values)
        pause = max((clock.work - self.began) // _PARTS, _FEWEST_CHECKS_APART * check)
        self.next_offer = clock.work + min(pause, _MOST_CHECKS_APART * check)

    def _note_idle_rounds(self, count: int) -> None:
        self.idle_rounds = count
        share = self.ladder[min(count, len(self.ladder) - 1)]
        self.shares = (share, share, share)

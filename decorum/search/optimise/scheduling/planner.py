"""Carries schedules between the kernel's cells and the searches on an outline.

Not compiled.
"""

from __future__ import annotations

from decorum.kernel.variable import Var
from decorum.search.learning.learner import Learner
from decorum.search.optimise.landscape import Landscape
from decorum.search.optimise.local_search.confirmation import confirm
from decorum.search.optimise.scheduling.evolution import Evolution
from decorum.search.optimise.scheduling.flattening import Flat
from decorum.search.optimise.scheduling.network import Schedule
from decorum.search.optimise.scheduling.outline import NEVER, Mode, Outline

_WORK_TO_MEND = 300  # for each activity, where the greedy schedule misses a deadline


def open_planner(learner: Learner, outline: Outline | None) -> Planner | None:
    if outline is None:
        return None
    flat = Flat(outline)
    return Planner(learner, outline, flat) if flat.fits_in_words() else None


def build_first(learner: Learner, landscape: Landscape) -> bool:
    """Whether a solution could be built greedily, near any starts. If so, the guesses hold it."""
    if not learner.kernel.propagate():
        return False
    if learner.guesses.has_starts and learner.guesses.broken_rule() is None:
        return False  # they are one already, as a search sees at once
    outline = landscape.outline(None)
    if outline is not None and learner.guesses.has_starts and not _has_anchors(outline):
        modes = [[_anchored_at_start(mode) for mode in each] for each in outline.activities]
        outline = outline._replace(activities=modes)
    planner = open_planner(learner, outline)
    return planner is not None and planner.find_first()


class Planner:
    def __init__(self, learner: Learner, outline: Outline, flat: Flat) -> None:
        self.learner = learner
        self.outline = outline
        self.modes = [mode for modes in outline.activities for mode in modes]
        self.has_costs = flat.has_costs
        self.first_mode = flat.first_mode
        self.evolution = evolution = Evolution(flat, learner.kernel.clock, learner.seed)
        if _has_anchors(outline):
            evolution.origins = [self._at_anchors(pushes) for pushes in (True, False)]
        starts = evolution.origins or [evolution.builder.greedy()]
        for schedule in sorted(starts, key=lambda each: -each.cost):
            evolution.add(schedule)

    def find_first(self) -> bool:
        evolution = self.evolution
        for _ in range(10):
            if evolution.best.lateness:
                evolution.run(_WORK_TO_MEND * len(self.modes))
        return not evolution.best.lateness and self.confirm(evolution.best)

    def confirm(self, schedule: Schedule) -> bool:
        values: dict[Var, int] = {}
        for number, time in zip(schedule.modes, schedule.times, strict=True):
            mode = self.modes[number]
            values.update(mode.settings)
            values.update(dict.fromkeys(mode.clocks, time))
        self.learner.kernel.clock.work += 40 * len(values)
        return confirm(self.learner, list(values), list(values.values()))

    def take_starts(self) -> int:
        """Take in the solution in the cells' starts, and give its cost by the outline."""
        builder, schedule = self.evolution.builder, Schedule(self.evolution.network)
        builder.clock.work += 20 * len(self.modes)
        times = [NEVER] * len(self.outline.activities)
        chosen = []
        for activity, modes in enumerate(self.outline.activities):
            number = next((n for n, mode in enumerate(modes) if _is_at_start(mode)), 0)
            mode = modes[number]
            chosen.append(number)
            times[activity] = mode.clocks[0].start if mode.clocks else mode.windows[0][0]
            schedule.modes[activity] = self.first_mode[activity] + number
        for arc in sorted(self.outline.arcs):  # only a maximum has no cell, and needs this
            lag = arc.source_lags[chosen[arc.source]] + arc.target_lags[chosen[arc.target]]
            times[arc.target] = max(times[arc.target], times[arc.source] + lag)
        for activity, time in enumerate(times):
            schedule.times[activity] = time
            schedule.keeps[activity] = time >= self.modes[schedule.modes[activity]].anchor
        builder.price(schedule)
        cost = schedule.cost
        builder.order_by_time(schedule)
        builder.build(schedule)
        if schedule.beats(self.evolution.best):
            self.evolution.add(schedule)
        return cost

    def _at_anchors(self, pushes: bool) -> Schedule:
        """The old plan. What no longer fits either pushes the rest along, or waits for room."""
        builder, schedule = self.evolution.builder, Schedule(self.evolution.network)
        for activity, modes in enumerate(self.outline.activities):
            number = min(range(len(modes)), key=lambda n: modes[n].price)
            schedule.modes[activity] = self.first_mode[activity] + number
            schedule.times[activity] = max(modes[number].anchor, modes[number].windows[0][0])
        builder.order_by_time(schedule)
        if not pushes:
            builder.defer(schedule, 0)
        builder.build(schedule)
        return schedule


def _is_at_start(mode: Mode) -> bool:
    return all(cell.start == value for cell, value in mode.settings)


def _has_anchors(outline: Outline) -> bool:
    return any(mode.anchor != NEVER for modes in outline.activities for mode in modes)


def _anchored_at_start(mode: Mode) -> Mode:
    if not mode.clocks or not mode.clocks[0].has_start:
        return mode
    price = mode.price + (not _is_at_start(mode))
    return mode._replace(anchor=mode.clocks[0].start, price=price, shift_price=1)

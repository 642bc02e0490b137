"""Runs a walk at a temperature, and keeps its weights, its mixes and the clock in step.

Not compiled.
"""

from decorum.kernel.clock import Clock
from decorum.search.optimise.local_search.walk import Walk

EPOCH = 40_000  # of the state's work
_WORK_PER_TICK = 3  # of the clock
_SAMPLES = 200

# The scale is the mean change in cost that moving one variable makes.
_HOT = 0.5  # in scales
_COLD = 0.12  # in least steps of the cost
_WEIGHT = 1.3  # of a row, in scales
_FOCUS = 0.25  # see `Walk`, as for the next
_BUMP = 0.007
_KEPT_WEIGHT = 0.95  # an epoch, of what a row that holds has gained
# With no costs, a row weighs 1.
_SEEKING_TEMPERATURE = 0.1
_SEEKING_BUMP = 0.05
_SEEKING_KEPT_WEIGHT = 0.9


def seek_plan(walk: Walk, clock: Clock, ticks: int) -> bool:
    """Walk on the violations alone, for so much of the clock's work or until there are none."""
    state = walk.state
    state.base_weight = 1.0
    walk.temperature, walk.focus, walk.bump = _SEEKING_TEMPERATURE, 1.0, _SEEKING_BUMP
    end = clock.work + ticks
    while len(walk.variables) and not walk.has_best and clock.work < end:
        began = state.work
        walk.run(EPOCH, True)
        walk.end_epoch(_SEEKING_KEPT_WEIGHT)
        clock.spend(1 + (state.work - began) // _WORK_PER_TICK)
    return walk.has_best


class Furnace:
    """Reads its temperatures and weights from the costs, so their unit does not matter."""

    def __init__(self, walk: Walk, clock: Clock) -> None:
        self.walk = walk
        self.clock = clock
        changes: list[int] = [
            change for _ in range(_SAMPLES) if (change := walk.sample_change())
        ] or [1]
        terms = walk.cost.terms
        factors = [abs(int(terms[place])) for place in range(2, len(terms), 3)]
        self.scale = sum(changes) / len(changes)
        self.cold = _COLD * min(changes + factors)
        self.hot = max(_HOT * self.scale, 4 * self.cold)
        walk.hope = float(max(changes))
        walk.focus, walk.bump = _FOCUS, _BUMP
        self.work: int = walk.state.work  # as far as the clock knows of it
        self.epoch_end = self.work + EPOCH

    def run(self, temperature: float, stiffness: float, work: int) -> int:
        """Gives the work that was done. The stiffness is a factor on the weight of every row."""
        walk, began = self.walk, self.work
        walk.temperature = temperature
        walk.state.base_weight = temperature + stiffness * _WEIGHT * self.scale
        walk.run(work, False)
        if walk.state.work >= self.epoch_end:
            walk.end_epoch(_KEPT_WEIGHT)
            self.epoch_end = walk.state.work + EPOCH
        self.work = walk.state.work
        self.clock.spend(1 + (self.work - began) // _WORK_PER_TICK)
        return self.work - began

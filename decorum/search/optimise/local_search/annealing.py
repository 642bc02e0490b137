"""Drives a walk: to a first plan, and through ever longer rounds of simulated annealing."""

from typing import Final, final

from mypy_extensions import i64

from decorum.kernel.clock import Clock
from decorum.search.optimise.local_search.parameters import P
from decorum.search.optimise.local_search.walk import Walk

_EPOCH: Final = 40_000  # of the state's work; between epochs it is safe to stop
_WORK_PER_TICK: Final = 4  # of the clock
_SAMPLES: Final = 200


def seek_plan(walk: Walk, clock: Clock, ticks: i64) -> bool:
    """Walk on the violations alone, for so much of the clock's work or until there are none."""
    walk.state.base_weight = 1.0
    walk.temperature, walk.focus, walk.bump = P.ft, 1.0, P.fbump
    end = clock.work + ticks
    while len(walk.variables) and not walk.has_best and clock.work < end:
        _run_epoch(walk, clock, True, P.fdecay)
    return walk.has_best


def _run_epoch(walk: Walk, clock: Clock, until_feasible: bool, kept_weight: float) -> i64:
    state = walk.state
    began = state.work
    walk.run(_EPOCH, until_feasible)
    state.lighten(kept_weight)
    walk.mix.adapt()
    walk.mending_mix.adapt()
    walk.hope *= 0.98
    work = state.work - began
    clock.spend(1 + work // _WORK_PER_TICK)
    return work


@final
class Annealing:
    """The time that is left is unknown, so each round is longer than the last."""

    def __init__(self, walk: Walk, clock: Clock, seat: tuple[int, int] = (0, 1)) -> None:
        self.walk = walk
        self.clock = clock
        changes = [int(walk.sample_change()) for _ in range(_SAMPLES)]
        changes = [change for change in changes if change] or [1]
        terms = walk.cost.terms
        factors = [abs(int(terms[place])) for place in range(2, len(terms), 3)]
        self.scale = sum(changes) / len(changes)
        self.cold = P.cold * min(changes + factors)
        self.hot = max(P.hot * self.scale, 4.0 * self.cold)
        self.rounds, self.stride = seat  # workers take the rounds in turn
        self.first_length = P.first * float(len(walk.variables))
        self.length = self.first_length / 4
        self.top = 4.0 * self.cold
        self.done = 0.0  # of the round's length
        walk.hope = float(max(changes))

    def run(self, ticks: i64) -> bool:
        """Spend so much of the clock's work, or less if the round ends, which gives True."""
        walk = self.walk
        end = self.clock.work + ticks
        while self.clock.work < end:
            progress = min(self.done / self.length, 1.0)
            walk.temperature = self.top * (self.cold / self.top) ** progress
            walk.state.base_weight = P.base_t * walk.temperature + P.base_s * self.scale
            walk.focus, walk.bump = P.focus, P.bump
            if progress == 1.0:
                walk.focus, walk.bump = 0.5, 10 * P.bump
            self.done += float(
                _run_epoch(walk, self.clock, False, P.decay if progress < 1.0 else 1.0)
            )
            if progress == 1.0 and (walk.state.violated.size == 0 or self.done > 1.2 * self.length):
                self._begin_round()
                return True
        return False

    def _begin_round(self) -> None:
        self.length = self.first_length * P.growth**self.rounds
        self.rounds += self.stride
        self.done = 0.0
        self.top = self.hot
        if self.walk.has_best:
            self.walk.return_to_best()

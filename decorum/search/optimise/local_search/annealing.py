"""Simulated annealing: rounds over the whole plan, and short bursts in regions of the best one.

Not compiled.
"""

from collections.abc import Iterator
from itertools import count
from math import exp, log
from random import Random

from decorum.kernel.clock import Clock
from decorum.search.optimise.local_search.furnace import EPOCH, Furnace
from decorum.search.optimise.local_search.nodes import Node
from decorum.search.optimise.local_search.walk import Walk

# Lengths are in the state's work, for each variable.
_FIRST_ROUND = 1500
_GROWTH = 2.5
_RUSH = 5000  # the work that a move uphill counts as: where many are kept, cooling can be fast
# Broken rows open paths between plans, so the rows get softer while few are broken.
_TOLERATED = 0.008  # for each variable, when a round begins
_MENDING = 0.15  # the last part of a round, in which none is
_STIFFENING = 1.03  # an epoch
_SOFTEST, _STIFFEST = 0.1, 1000.0

_BURSTS = (100, 200, 400, 1000)
_STAGES = 6  # of a burst
_REACH = 14  # along a line
_PATIENCE = 0.1  # bursts end when this part of the last round's length brings nothing
_PATIENCE_NEAR_HOME = 2000
_HOMECOMINGS = 6
_NEAR_HOME = 0.25  # the part of the variables that may be away


class Annealing:
    """The time that is left is unknown, so each round is longer than the last."""

    def __init__(self, walk: Walk, clock: Clock, seed: int, seat: tuple[int, int]) -> None:
        """Workers take the rounds in turn: `seat` is this one's place, and their number."""
        self.walk = walk
        self.clock = clock
        self.furnace = Furnace(walk, clock)
        self.random = Random(seed)
        self.size: int = len(walk.variables)
        self._steps = self._schedule(*seat)

    def run(self, ticks: int) -> bool:
        """Spend so much of the clock's work, or less if a round ends, which gives True."""
        end = self.clock.work + ticks
        while self.clock.work < end:
            if next(self._steps):
                return True
        return False

    def _schedule(self, place: int, workers: int) -> Iterator[bool]:
        if self.walk.has_homes:
            for _ in range(_HOMECOMINGS):
                self._come_home()
                yield False
        if self._is_near_home():
            yield from self._bursts(_PATIENCE_NEAR_HOME * self.size)
            yield True
        for number in count(place, workers):
            length = _FIRST_ROUND * self.size * _GROWTH**number
            yield from self._round(length)
            yield True
            yield from self._bursts(length * _PATIENCE)

    def _is_near_home(self) -> bool:
        """Whether moves are charged for, and the best plan makes few."""
        self.walk.return_to_best()
        return self.walk.has_homes and len(self.walk.strays()) < _NEAR_HOME * self.size

    def _round(self, length: float) -> Iterator[bool]:
        walk, furnace = self.walk, self.furnace
        walk.return_to_best()
        walk.confine([])
        heat = log(furnace.hot / furnace.cold)
        stiffness, left = 1.0, length
        while left > 0 or (walk.state.violated.size and left > -_MENDING * length):
            rises: int = walk.rises
            work: int = furnace.run(
                furnace.cold * exp(heat), stiffness, int(min(EPOCH, length / 30))
            )
            heat *= max(1 - (work + _RUSH * int(walk.rises - rises)) / max(left, 1), 0)
            left -= work
            broken: int = walk.state.violated.size
            if broken <= _TOLERATED * self.size * max(left / length - _MENDING, 0):
                stiffness = max(stiffness / _STIFFENING, _SOFTEST)
            else:  # and at least so fast that a short round can double it a few times
                stiffness = min(stiffness * max(_STIFFENING, 1 + 10 * work / length), _STIFFEST)
            yield False

    def _bursts(self, patience: float) -> Iterator[bool]:
        walk, furnace = self.walk, self.furnace
        best, gained_at = walk.best_cost, furnace.work
        while furnace.work - gained_at < patience:
            walk.return_to_best()
            kind = self.random.random() if walk.has_homes else 1.0
            if kind < 0.05:
                self._come_home()
            else:
                region = self._region()
                walk.send_home(region if kind < 0.3 else [])
                self._burst(region)
            if walk.best_cost < best:
                best, gained_at = walk.best_cost, furnace.work
            yield False

    def _come_home(self) -> None:
        """Undo every move, and mend afresh: the first plan was found with no regard to them."""
        walk = self.walk
        walk.return_to_best()
        strays = walk.strays()
        walk.send_home(strays)
        self._burst([each for each in strays if each.values.size > 1])

    def _burst(self, region: list[Node]) -> None:
        furnace, random = self.furnace, self.random
        self.walk.confine(region)
        top = max(furnace.hot / 8 ** random.random(), furnace.cold)
        softest = _SOFTEST ** random.random()
        work = random.choice(_BURSTS) * max(len(region), 10) // _STAGES
        for stage in range(_STAGES):
            done = stage / (_STAGES - 1)
            furnace.run(
                top * (furnace.cold / top) ** done, softest * (3 / softest) ** done**2, work
            )

    def _region(self) -> list[Node]:
        """Round a variable that has moved or that costs, and perhaps round some of those."""
        walk, random = self.walk, self.random
        strays = walk.strays() if walk.has_homes and random.random() < 0.6 else []
        centre = random.choice(strays) if strays else walk.draw_costly()
        region = walk.around(centre, _REACH)
        while region and random.random() < 0.4:
            region += walk.around(random.choice(region), _REACH)
        return list(dict.fromkeys(region))

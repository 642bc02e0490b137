"""Looks for a first solution by local search and by the default search, in turns.

Not compiled.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from decorum.search.learning.learner import Learner
from decorum.search.optimise.landscape import Apart, Landscape
from decorum.search.searcher import Searcher

if TYPE_CHECKING:
    from decorum.search.optimise.local_search.walk import Walk

_FIRST_CONFLICTS = 100
_GROWTH = 1.5  # of the default search's turns
_WORK_BEFORE_WALKING = 1_500_000  # at least, so that a short hard search pays nothing
_FIRST_WALK = 1_000_000
_EVEN_TURNS = 4  # so many times the price of building it, local search gets half of the work
# Of local search, over that of the search that can prove there is no solution. Most of the
# solutions that it finds, it finds at once.
_SHARE = 0.05
_EAGER_SHARE = 4.0
_WORK_BEFORE_PARTING = 1_500_000
_WORK_PER_RULE_BEFORE_PARTING = 100  # more: about what lowering it again would cost


class FirstPlan:
    """Each help that must be built waits until the search has spent what building it would cost."""

    def __init__(
        self,
        learner: Learner,
        landscape: Landscape,
        is_eager: bool,
        searcher: Searcher | None = None,
    ) -> None:
        self.searcher = searcher or learner
        self.learner = learner
        self.kernel = learner.kernel
        self.clock = learner.kernel.clock
        self.landscape = landscape
        self.is_eager = is_eager
        self.walk: Walk | None = None
        self.parts: Apart | None = None
        self.conflicts = float(_FIRST_CONFLICTS)

    def find(self, began: int) -> bool:
        """Whether there is a solution, which the guesses then hold. The search `began` then."""
        clock, landscape = self.clock, self.landscape
        turn = even = 0
        if self.is_eager or landscape.suits_walking():
            price = landscape.work_to_open()
            end = began + max(price, _WORK_BEFORE_WALKING)
            if not self.is_eager and (found := self._search_until(end)) is not None:
                return found
            self.walk = landscape.walk(None, self.learner.seed) if self._is_at_root() else None
            if self.walk is not None:
                turn, even = min(_FIRST_WALK, _EVEN_TURNS * price), _EVEN_TURNS * price
        rules = len(self.kernel.book.rules)
        parting: int | None = began + _WORK_BEFORE_PARTING + _WORK_PER_RULE_BEFORE_PARTING * rules
        while not self._walk(turn):
            even -= turn
            if even > 0 and self.walk is not None:
                if (found := self._search_until(clock.work + turn)) is not None:
                    return found
                turn *= 2
                continue
            if parting is not None and clock.work >= parting:
                self.parts, parting = landscape.apart() if self._is_at_root() else None, None
            before = clock.work
            if (found := self._search()) is not None:
                return found
            turn = int((_EAGER_SHARE if self.is_eager else _SHARE) * int(clock.work - before))
        return True

    def _is_at_root(self) -> bool:
        self.kernel.backtrack(0)
        return self.kernel.propagate()

    def _search_until(self, work: int) -> bool | None:
        return self.learner.find_until(work) if self.clock.work < work else None

    def _walk(self, ticks: int) -> bool:
        if self.walk is None:
            return False
        from decorum.search.optimise.local_search.furnace import seek_plan

        if not seek_plan(self.walk, self.clock, ticks):
            return False
        values, self.walk = self.walk.best_values(), None
        return self._confirm(values)

    def _search(self) -> bool | None:
        if self.parts is None:
            self.conflicts *= _GROWTH
            return self.searcher.find([], int(self.conflicts))
        if not (found := self.parts.search()):
            return found
        values, self.parts = self.parts.values(), None
        return self._confirm(values) or None

    def _confirm(self, values: list[int]) -> bool:
        from decorum.search.optimise.local_search.confirmation import confirm

        return confirm(self.learner, self.landscape.cells(), values)

"""Linear SAT-UNSAT search, with leaps: the one loop that asks a searcher for a lower cost.

Not compiled.
"""

from decorum.search.optimise.incumbent import Incumbent, Subsolver
from decorum.search.searcher import Searcher

_CONFLICTS_PER_LEAP = 100


class BoundSearch(Subsolver):
    """Asks for any better solution, so that only the last search is a refutation.

    Where that gains little at a time, short searches leap ahead, by twice the last gain.
    """

    delay = 0.0

    def __init__(self, incumbent: Incumbent, searcher: Searcher, patience: int = 0) -> None:
        """It makes `patience` plain steps before the first leap."""
        super().__init__(incumbent)
        self.searcher = searcher
        self.patience = max(patience, incumbent.goal.leaps_after)
        self.stride = 0.0
        self.conflicts = 300.0

    def step(self, work: int) -> None:
        incumbent, goal = self.incumbent, self.incumbent.goal
        before = incumbent.best
        self.stride = min(self.stride, goal.distance(incumbent.bound, before + 1) / 2)
        target = max(goal.below(before, self.stride), incumbent.bound)
        if self.patience <= 0 and target < before - 1:
            found = self.searcher.find([incumbent.at_most(target)], _CONFLICTS_PER_LEAP)
            if found is False:
                incumbent.raise_bound(target + 1)
        else:
            self.conflicts = min(1.1 * self.conflicts, 1e15)
            found = self.searcher.find([], int(self.conflicts))
            if found is False:
                incumbent.raise_bound(before)
        incumbent.take(found)
        self.patience -= bool(found)
        is_leaping = found is not None or not goal.leaps_after
        self.stride = 2 * goal.distance(incumbent.best, before) or is_leaping * self.stride / 4

"""Looks for a first solution by local search and by the default search, in turns.

Not compiled.
"""

from decorum.search.learning.learner import Learner
from decorum.search.optimise.landscape import Landscape

_FIRST_CONFLICTS = 100
_GROWTH = 1.5  # of the default search's turns
_HEAD_START = 4  # local search's first turn, over the price of building it


def find_first(learner: Learner, landscape: Landscape, share: float, is_eager: bool) -> bool:
    """Whether there is a solution. Local search gets `share` times the work of the other.

    Unless it is eager, it waits until the other has spent what it would cost to build.
    """
    kernel, clock = learner.kernel, learner.kernel.clock
    began, price = clock.work, landscape.work_to_open()
    conflicts = float(_FIRST_CONFLICTS)
    while not is_eager and clock.work - began < price:
        if (found := learner.find([], _FIRST_CONFLICTS)) is not None:
            return found
    kernel.backtrack(0)
    walk = landscape.walk(None, learner.seed) if kernel.propagate() else None
    if walk is not None:
        from decorum.search.optimise.local_search.annealing import seek_plan
        from decorum.search.optimise.local_search.confirmation import confirm

        turn = _HEAD_START * price
        while not seek_plan(walk, clock, turn):
            began = clock.work
            conflicts *= _GROWTH
            if (found := learner.find([], int(conflicts))) is not None:
                return found
            turn = int(share * int(clock.work - began))
        if confirm(learner, landscape.cells(), walk.best_values()):
            return True
    return bool(learner.find([]))

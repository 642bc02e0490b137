"""Large neighbourhood search (LNS).

Not compiled.
"""

from functools import cached_property

from decorum.search.optimise.dives import GUIDED, GreedyDive
from decorum.search.optimise.incumbent import Incumbent, Subsolver
from decorum.search.optimise.neighbourhoods import Neighbourhoods

_CONFLICTS = 50


class Lns(Subsolver):
    """Finds a better solution in a neighbourhood, then the best in it, by bisection."""

    shares = (0.05, 0.5, 4)

    def __init__(self, incumbent: Incumbent, dive: GreedyDive) -> None:
        super().__init__(incumbent)
        self.dive = dive

    @cached_property
    def neighbourhoods(self) -> Neighbourhoods:
        incumbent = self.incumbent
        return Neighbourhoods(incumbent.kernel, incumbent.variables(), incumbent.learner.seed)

    def step(self, work: int) -> None:
        incumbent, learner = self.incumbent, self.incumbent.learner
        view = incumbent.goal.view()
        atoms = self.neighbourhoods.draw()
        learner.vsids.refill()
        lowest = max(learner.store.bound[view], incumbent.bound)
        if self.dive.random.randint(0, 1):
            found = self.dive.find(atoms, _CONFLICTS)
        else:
            found = learner.search(GUIDED, atoms, _CONFLICTS)
        if not incumbent.take(found):
            self.neighbourhoods.resize(found is False)
            return
        while incumbent.best > lowest:
            target = (incumbent.best + lowest) // 2
            assumed = [*atoms, (view ^ 1, -target)]
            if not incumbent.take(learner.search(GUIDED, assumed, _CONFLICTS // 2)):
                lowest = target + 1

"""Branch and cut: searches that solve the linear relaxation at every node.

Not compiled.
"""

from decorum.search.learning import lp_runs
from decorum.search.learning.learner import Plan
from decorum.search.optimise.dives import GreedyDive
from decorum.search.optimise.incumbent import Incumbent, Subsolver

_FIRST_RUN = 4_000_000  # work
_GROWTH = 1.2
_WHILE_IT_PAYS = (4.0, 4.0, 8.0)  # shares
_OTHERWISE = (0.05, 1.0, 1.0)


class LpBound(Subsolver):
    """Its first step also gives the objective to the relaxation in every other search."""

    shares = _OTHERWISE

    def __init__(self, incumbent: Incumbent, dive: GreedyDive) -> None:
        super().__init__(incumbent)
        self.dive = dive
        self.delay = lp_runs.FIRST_WORK / 4  # several others share that work
        self.run = _FIRST_RUN

    def step(self, work: int) -> None:
        incumbent = self.incumbent
        learner, view = incumbent.learner, incumbent.goal.view()
        if not learner.lp.is_worth_loading():
            return
        if learner.lp.objective != view:
            learner.lp.minimise(view)
        found = learner.search(Plan(is_guided=True, explains=True, lp_work=self.run), [])
        if found is False:
            incumbent.raise_bound(incumbent.best)
        elif found is None:
            self.run = int(self.run * _GROWTH)
        incumbent.take(found)
        self.is_finished = learner.lp.guide is None
        self.shares = _WHILE_IT_PAYS if learner.lp.has_paid else _OTHERWISE

"""Greedy dives, and objective probing.

Not compiled.
"""

from librt.random import Random

from decorum.kernel.atoms import Atom
from decorum.search.branching.greedy import Greedy
from decorum.search.learning.learner import Plan
from decorum.search.optimise.incumbent import Incumbent, Subsolver

GUIDED = Plan(is_guided=True, explains=True)
_WORK_PER_COST = 10
_CONFLICTS = 100


class GreedyDive(Subsolver):
    """Holds the costs low first, roughly from the heaviest down, wherever the best solution is."""

    shares = (0.02, 0.15, 0.5)

    def __init__(self, incumbent: Incumbent) -> None:
        super().__init__(incumbent)
        self.weights = incumbent.goal.weights()  # by view; the LP bound may put better ones
        self.random = Random(incumbent.learner.seed)

    def find(self, atoms: list[Atom], most_conflicts: int) -> bool | None:
        learner, weights = self.incumbent.learner, self.weights
        views = sorted(weights, key=lambda view: -weights[view] * (1 + self.random.random()))
        learner.kernel.clock.work += _WORK_PER_COST * len(views)
        plan = Plan(Greedy(learner.kernel, views), is_guided=True, explains=True)
        return learner.search(plan, atoms, most_conflicts)

    def step(self, work: int) -> None:
        self.incumbent.take(self.find([], _CONFLICTS))


class ObjectiveProbing(Subsolver):
    """Refutes the lowest costs, which leaves a nogood that raises the bound."""

    shares = (0.02, 0.1, 0.2)
    stride = 0

    def step(self, work: int) -> None:
        incumbent = self.incumbent
        self.stride = min(self.stride, (incumbent.best - incumbent.bound) // 2)
        target = incumbent.at_most(incumbent.bound + self.stride)
        found = incumbent.learner.search(GUIDED, [target], _CONFLICTS)
        incumbent.take(found)
        self.stride = self.stride // 4 if found is None else 2 * self.stride + 1

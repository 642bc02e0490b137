"""The bound of the linear relaxation.

Not compiled.
"""

from functools import cached_property

from decorum.search.optimise.dives import GreedyDive
from decorum.search.optimise.incumbent import Incumbent, Subsolver
from decorum.search.optimise.sums import post_sum
from decorum.search.optimise.surrogate import Surrogate

_WIDE_GAP = 100_000  # bounds could creep across it, where only the sum of some rules refutes them


class LpBound(Subsolver):
    """Posts the sum of the linear rules, once, and leads greedy dives to their optimum."""

    shares = (0.05, 1, 1)
    delay = 20_000.0  # an easy problem is over by then

    def __init__(self, incumbent: Incumbent, dive: GreedyDive) -> None:
        super().__init__(incumbent)
        self.dive = dive
        self.score = incumbent.goal.view() ^ 1
        if incumbent.best - incumbent.bound > _WIDE_GAP:
            self.delay = -1.0

    @cached_property
    def surrogate(self) -> Surrogate:
        return Surrogate(self.incumbent.kernel, self.score)

    def step(self, work: int) -> None:
        kernel, score = self.incumbent.kernel, self.score
        inequality = self.surrogate.advance()
        if inequality is None:
            return
        self.is_finished = True
        weights, limit = inequality
        bound = kernel.store.bound
        slack = limit - sum(weight * bound[view] for view, weight in weights.items())
        if slack < weights.get(score, 0) * (-bound[score ^ 1] - bound[score]):
            self.incumbent.posted.append(post_sum(kernel, weights, limit))
            views = [v for v in self.surrogate.views_at_their_least() if v >> 1 != score >> 1]
            self.dive.weights = {view: 1 + weights.get(view, 0) for view in views}

"""The default search's subsolvers.

Not compiled.
"""

from itertools import cycle

from decorum.kernel.atoms import Atom
from decorum.search.learning.learner import UNLIMITED, Learner, Plan
from decorum.search.optimise.bound_search import BoundSearch
from decorum.search.optimise.core_guided import CoreGuided
from decorum.search.optimise.dives import GUIDED, GreedyDive, ObjectiveProbing
from decorum.search.optimise.incumbent import Incumbent, Subsolver
from decorum.search.optimise.lns import Lns
from decorum.search.optimise.lp_bound import LpBound
from decorum.search.optimise.sums import limiting_sum


def default_subsolvers(incumbent: Incumbent) -> list[Subsolver]:
    learner, goal = incumbent.learner, incumbent.goal
    if goal.leaps_after:  # a scale of few steps, such as degrees of preference
        return [BoundSearch(incumbent, learner)]
    dive = GreedyDive(incumbent)
    is_sum = len(dive.weights) > 1
    # Whether MAC or nogoods refute a sum sooner is not seen in advance, so they take turns.
    plans = [GUIDED, Plan(is_guided=True)] if is_sum else [Plan(is_guided=True)]
    subsolvers = [
        BoundSearch(incumbent, _InTurn(learner, plans)),
        Lns(incumbent, dive),
        ObjectiveProbing(incumbent),
    ]
    if is_sum:
        subsolvers += [LpBound(incumbent, dive), dive]
        if (total := limiting_sum(learner.kernel, goal.view() ^ 1)) is not None:
            subsolvers.append(CoreGuided(incumbent, total))
    return subsolvers


class _InTurn:
    """A `Searcher` that follows each of some plans in turn."""

    def __init__(self, learner: Learner, plans: list[Plan]) -> None:
        self.learner = learner
        self.plans = cycle(plans)

    def find(self, assumptions: list[Atom], most_conflicts: int = UNLIMITED) -> bool | None:
        return self.learner.search(next(self.plans), assumptions, most_conflicts)

    def core(self, assumptions: list[Atom]) -> list[int]:
        return self.learner.core(assumptions)

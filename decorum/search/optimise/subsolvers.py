"""The default search's subsolvers.

Not compiled.
"""

from decorum.search.learning.learner import Plan
from decorum.search.optimise.bound_search import BoundSearch
from decorum.search.optimise.core_boosting import CoreBoosting
from decorum.search.optimise.dives import GUIDED, GreedyDive, ObjectiveProbing
from decorum.search.optimise.goal import SumGoal
from decorum.search.optimise.incumbent import Incumbent, Subsolver
from decorum.search.optimise.lns import Lns
from decorum.search.optimise.local_search.subsolver import Annealer
from decorum.search.optimise.lp_bound import LpBound
from decorum.search.optimise.scheduling.subsolver import Sequencer
from decorum.search.searcher import InTurn, explaining

_LATER_FOR_TASKS = 8  # the relaxation knows little of resources, and its first run is long


def default_subsolvers(incumbent: Incumbent) -> list[Subsolver]:
    learner, goal = incumbent.learner, incumbent.goal
    if goal.leaps_after:  # a scale of few steps, such as degrees of preference
        return [BoundSearch(incumbent, learner)]
    dive = GreedyDive(incumbent)
    is_sum = len(dive.weights) > 1
    # Whether MAC or nogoods refute a sum sooner is not seen in advance, so they take turns.
    plans = [GUIDED, Plan(is_guided=True)] if is_sum else [Plan(is_guided=True)]
    relaxation = LpBound(incumbent, dive)
    relaxation.may_be_cut = False  # its runs are measured in work already
    subsolvers = [
        BoundSearch(incumbent, InTurn(learner, plans)),
        Lns(incumbent, dive),
        ObjectiveProbing(incumbent),
        relaxation,
    ]
    if is_sum:
        subsolvers.append(dive)
        if isinstance(goal, SumGoal):
            subsolvers.append(CoreBoosting(incumbent, goal, explaining(learner)))
    if incumbent.landscape is not None and incumbent.landscape.suits_walking():
        subsolvers.append(Annealer(incumbent, incumbent.landscape))
    if incumbent.landscape is not None and (tasks := incumbent.landscape.tasks()):
        relaxation.delay *= _LATER_FOR_TASKS
        subsolvers.insert(0, Sequencer(incumbent, incumbent.landscape, tasks))
    return subsolvers

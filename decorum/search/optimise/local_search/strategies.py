"""The strategy that leads with local search.

Not compiled.
"""

from dataclasses import dataclass

from decorum.search.learning.learner import Learner
from decorum.search.optimise.bound_search import BoundSearch
from decorum.search.optimise.incumbent import Incumbent, Subsolver
from decorum.search.optimise.landscape import Landscape
from decorum.search.optimise.local_search.first_plan import FirstPlan
from decorum.search.optimise.local_search.subsolver import Annealer
from decorum.search.searcher import Searcher
from decorum.search.strategy import Context, Strategy


@dataclass(frozen=True, slots=True)
class LocalSearch(Strategy):
    """Moves a full assignment about, by weighted violations and then by simulated annealing.

    The default search checks each plan, and runs beside it to prove that there is none, or none
    better. It takes over where local search does not apply.
    """

    def _searcher(self, context: Context) -> Searcher:
        return context.learner

    def _find_first(self, learner: Learner, searcher: Searcher, landscape: Landscape) -> bool:
        return FirstPlan(learner, landscape, is_eager=True).find(learner.kernel.clock.work)

    def _subsolvers(self, incumbent: Incumbent, searcher: Searcher) -> list[Subsolver]:
        subsolvers: list[Subsolver] = [BoundSearch(incumbent, searcher)]
        if incumbent.landscape is not None:
            subsolvers.append(Annealer(incumbent, incumbent.landscape, is_eager=True))
        return subsolvers

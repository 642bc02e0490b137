"""Core-guided search as a subsolver, whose cores also tighten the bound on the whole sum.

Not compiled.
"""

from decorum.kernel.atoms import INTEGER_LIMIT
from decorum.kernel.rule import Constraint
from decorum.search.optimise.core_guided import CoreSearch
from decorum.search.optimise.goal import SumGoal
from decorum.search.optimise.incumbent import Incumbent, Subsolver
from decorum.search.optimise.ledger import merged
from decorum.search.optimise.sums import declared_range, sum_rule
from decorum.search.searcher import Searcher

_CONFLICTS = 200


class CoreBoosting(Subsolver):
    shares = (0.03, 0.3, 0.5)

    def __init__(self, incumbent: Incumbent, goal: SumGoal, searcher: Searcher) -> None:
        super().__init__(incumbent)
        self.ledger = goal.ledger
        self.search = CoreSearch(incumbent, goal, searcher, list)
        self.next_rewrite = 1  # in cores

    def step(self, work: int) -> None:
        self.search.run(_CONFLICTS, work)
        self.is_finished = self.search.is_stuck
        if self.incumbent.gap() and len(self.ledger.cores) >= self.next_rewrite:
            self.next_rewrite = 2 * len(self.ledger.cores)
            self._post_rewritten_sum()

    def _post_rewritten_sum(self) -> None:
        """The cost is at least the ledger's bound plus what its terms are above their floors."""
        ledger, kernel = self.ledger, self.incumbent.kernel
        terms = [term for term in ledger.terms() if term.weight]
        limit = sum(term.weight * term.floor for term in terms) - ledger.bound
        total = self.incumbent.goal.view()
        weights = merged([(term.view, term.weight) for term in terms] + [(total ^ 1, 1)])
        reach = sum(w * max(1, *map(abs, declared_range(kernel, v))) for v, w in weights.items())
        if weights and reach + abs(limit) < INTEGER_LIMIT:
            rewritten = Constraint()
            rewritten.rules.append(sum_rule(kernel, weights, limit))
            kernel.post(rewritten, [core.term.owner for core in ledger.cores])
            self.incumbent.posted.append(rewritten)

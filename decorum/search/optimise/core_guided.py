"""Bounds a sum by the sets of its terms that cannot all be at their best.

The method is that of Gange et al., "Core-Guided and Core-Boosted Search for CP".

Not compiled.
"""

from decorum.bce.linear import Linear
from decorum.kernel.atoms import Atom
from decorum.kernel.rule import Constraint
from decorum.search.learning.learner import Learner
from decorum.search.optimise.incumbent import Incumbent, Subsolver
from decorum.search.optimise.sums import declared_range, post_sum, weights_of

_CONFLICTS_PER_RAISE = 20
_SUSPICIOUS_GROWTH = 4  # of a core, over the longest before it


class CoreGuided(Subsolver):
    shares = (0.03, 0.3, 0.5)

    def __init__(self, incumbent: Incumbent, total: Linear) -> None:
        super().__init__(incumbent)
        self.cores = Cores(incumbent.learner, incumbent.goal.view() ^ 1, total, incumbent.posted)

    def step(self, work: int) -> None:
        incumbent = self.incumbent
        found = self.cores.advance(200)
        incumbent.take(found)
        if incumbent.gap() and found is not False:
            self.cores.merge()
        if incumbent.gap():
            incumbent.raise_bound(-self.cores.ceiling())


class Cores:
    """Keeps `factor * score + sum(weight * view for each cost) <= limit` true as it is rewritten.

    A *core* is some costs that cannot all be at their lower bounds. A new cost, their sum, takes
    over part of their weights, and its own lower bound then rises above the sum of theirs.
    """

    def __init__(
        self, learner: Learner, view: int, total: Linear, posted: list[Constraint]
    ) -> None:
        """What it posts goes into `posted`, and must be withdrawn all at once."""
        self.learner = learner
        self.kernel = learner.kernel
        self.view = view
        self.posted = posted
        self.costs = weights_of(total)
        self.factor = self.costs.pop(view)
        self.limit = total.limit
        self.least_weight = max(self.costs.values())  # lighter costs are ignored for now
        self.unmerged: list[tuple[list[int], int]] = []  # cores, and the weight taken from each
        self.merged = 0
        self.next_rewrite = 1

    def ceiling(self) -> int:
        """On the score. Requires a fixpoint at level 0."""
        bound = self.kernel.store.bound
        spent = sum(weight * bound[view] for view, weight in self.costs.items())
        spent += sum(weight * sum(bound[view] for view in core) for core, weight in self.unmerged)
        return (self.limit - spent) // self.factor

    def advance(self, most_conflicts: int) -> bool | None:
        """Look for disjoint cores until the rest of the costs allow a solution; as `find`."""
        kernel, learner = self.kernel, self.learner
        give_up = learner.conflicts + most_conflicts
        while self._settle() and learner.conflicts < give_up:
            bound = kernel.store.bound
            views = [
                view
                for view, weight in self.costs.items()
                if weight >= self.least_weight and bound[view] < -bound[view ^ 1]
            ]
            views.sort(key=lambda view: -self.costs[view])
            atoms = [(view ^ 1, -bound[view]) for view in views]
            found = learner.find(atoms, give_up - learner.conflicts)
            if found is False:
                give_up -= 1
                if not kernel.is_contradictory and not self._note_cores(views, atoms):
                    return None
                continue
            if found and not self.unmerged:
                lighter = [weight for weight in self.costs.values() if weight < self.least_weight]
                self.least_weight = (max(lighter, default=1) + 1) // 2
            return found
        return False

    def _settle(self) -> bool:
        self.kernel.backtrack(0)
        return self.kernel.propagate()

    def _note_cores(self, views: list[int], atoms: list[Atom]) -> bool:
        """Each assumption that the ones made have falsified gives a core. Small ones come first.

        False if it is time to merge: the bound on the score makes a long core of whatever costs are
        left, which would hide the short ones that they form with the merged costs.
        """
        store = self.kernel.store
        cores = []
        for view, (negated, value) in zip(views, atoms, strict=True):
            if store.is_false(negated, value):
                levels = self.learner.analysis.decisions_behind(view, 1 - value)
                cores.append([view, *(views[level - 1] for level in levels)])
        cores.sort(key=len)
        for core in cores:
            longest = max((len(other) for other, _ in self.unmerged), default=len(core))
            if len(core) > _SUSPICIOUS_GROWTH * longest:
                return core is not cores[0]
            if len(core) == 1:
                self._raise(core[0])
            elif all(view in self.costs for view in core):
                weight = min(self.costs[view] for view in core)
                self.unmerged.append((core, weight))
                for view in core:
                    self.costs[view] -= weight
                    if not self.costs[view]:
                        del self.costs[view]
        return True

    def _raise(self, view: int) -> None:
        """Refute the least values of one cost, in steps that double, while that is easy."""
        step = 0
        while self._settle():
            bound = self.kernel.store.bound
            most = bound[view] + step
            if most >= -bound[view ^ 1] or not self._is_refuted(view, most):
                return
            step = 2 * step + 1

    def _is_refuted(self, view: int, most: int) -> bool:
        return self.learner.find([(view ^ 1, -most)], _CONFLICTS_PER_RAISE) is False

    def merge(self) -> None:
        """Give each core found its sum, and now and then tell the kernel the rewritten whole."""
        kernel = self.kernel
        while self.unmerged and self._settle():
            core, weight = self.unmerged.pop()
            low, high = map(sum, zip(*(declared_range(kernel, v) for v in core), strict=True))
            total = kernel.new_var(low, high)
            self._post({**dict.fromkeys(core, 1), total.view ^ 1: 1}, 0).helpers = [total]
            self.costs[total.view] = weight
            self._raise(total.view)
            self.merged += 1
        if self.merged >= self.next_rewrite and self._settle():
            self.next_rewrite = 2 * self.merged
            self._post({**self.costs, self.view: self.factor}, self.limit)

    def _post(self, weights: dict[int, int], limit: int) -> Constraint:
        self.posted.append(post_sum(self.kernel, weights, limit))
        return self.posted[-1]

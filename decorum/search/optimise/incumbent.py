"""The best solution and the proven bound, which are all that subsolvers share.

Not compiled.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable

from decorum.kernel.atoms import INTEGER_LIMIT, Atom
from decorum.kernel.rule import Constraint
from decorum.kernel.variable import Var
from decorum.search.learning.learner import Learner
from decorum.search.optimise.goal import Goal
from decorum.search.optimise.landscape import Landscape


class Incumbent:
    """The `best` cost found, whose solution is in the variables' starts, and the dual `bound`.

    The demand for a better solution is a choice, so a nogood that used it keeps it as a literal.
    """

    def __init__(
        self,
        learner: Learner,
        goal: Goal,
        best: int,
        accept: Callable[[], None],
        variables: Callable[[], list[Var]],
    ) -> None:
        self.learner = learner
        self.kernel = learner.kernel
        self.goal = goal
        self.best = best
        self.bound = -INTEGER_LIMIT
        self.variables = variables  # gives the cells of the user's finite variables
        self.posted: list[Constraint] = []  # withdrawn when the optimisation ends
        self.landscape: Landscape | None = None  # where local search may take part
        self.trade: Callable[[], None] | None = None  # takes up what other workers have found
        self.seat = (0, 1)  # this worker's number, and how many divide the work among them
        self._accept = accept
        self._beaten: int | None = None
        self.tolerance = 0.0  # the share of the optimum within which a solution is good enough

    def is_open(self) -> bool:
        """Whether the optimum may still be better than the best, by more than the tolerance."""
        nearest_zero = max(self.bound, -self.best, 0)
        return self.best - self.bound > self.tolerance * nearest_zero

    def gap(self) -> int:
        """Return to a fixpoint at level 0, where any solution is better, and give best - bound."""
        kernel = self.kernel
        kernel.backtrack(0)
        if self.trade is not None:
            self.trade()
        view = self.goal.view()
        if self._beaten != self.best:
            self.posted.append(kernel.post_atom(*self.at_most(self.best - 1)))
            self._beaten = self.best
        self.raise_bound(kernel.store.bound[view] if kernel.propagate() else self.best)
        return self.best - self.bound if self.is_open() else 0

    def at_most(self, cost: int) -> Atom:
        return self.goal.view() ^ 1, -cost

    def raise_bound(self, bound: int) -> None:
        """Note that no solution better than the best costs less than this."""
        self.bound = min(self.best, max(self.bound, bound))

    def take(self, found: bool | None) -> bool:
        """Accept the solution in the guesses, if a search found one and it is better."""
        if not found or (cost := self.goal.value()) >= self.best:
            return False
        self.best = cost
        self._accept()
        return True


class Subsolver(ABC):
    """One way to close the gap. It talks to the others only through the incumbent."""

    shares: tuple[float, float, float] = (1, 1, 1)  # of the work: the least, the first, the most
    delay = 1.0  # the work that the others do before its first step
    may_be_cut = True  # short, by the learner's `work_limit`
    is_finished = False

    def __init__(self, incumbent: Incumbent) -> None:
        self.incumbent = incumbent

    @abstractmethod
    def step(self, work: int) -> None:
        """Spend about so much of the clock's work, from where `Incumbent.gap` leaves the kernel."""

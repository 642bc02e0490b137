"""What an optimisation minimises.

Not compiled.
"""

from abc import ABC, abstractmethod

from librt.vecs import vec
from mypy_extensions import i64

from decorum.kernel.clause import Clause
from decorum.kernel.rule import Constraint
from decorum.search.optimise.ledger import Ledger, Term


class Goal(ABC):
    """An integer cost. Lower is better, so what is maximised is negated."""

    leaps_after = 0  # plain steps of a bound search, before it asks for more than any gain

    @abstractmethod
    def view(self) -> int:
        """A view that is at least the cost in any solution, and can equal it. Requires level 0."""

    @abstractmethod
    def value(self) -> int:
        """The cost of the solution that is in the guesses."""

    def weights(self) -> dict[int, int]:
        """Where the cost is a constant plus a sum: the positive weight of each view. Else empty."""
        return {}

    def distance(self, low: int, high: int) -> float:
        """Between two costs, on the scale that the user thinks in."""
        return high - low

    def below(self, cost: int, distance: float) -> int:
        return cost - int(distance)


class SumGoal(Goal):
    """The costs in a ledger. A subclass may have further terms, entered only when they matter."""

    def __init__(self, ledger: Ledger) -> None:
        self.ledger = ledger

    def view(self) -> int:
        return self.ledger.total_view()

    def value(self) -> int:
        self.ledger.prices.follow()
        return self.ledger.value

    def weights(self) -> dict[int, int]:
        return self.ledger.weights()

    def is_at_bound(self) -> bool:
        """Whether the cores prove the solution in the guesses optimal."""
        return self.value() == self.ledger.bound

    def extend(self) -> list[Term]:
        """Enter the terms that have come to matter, and give those to assume. It may backtrack."""
        return []

    def complete(self) -> None:
        """Enter every term, as `view` and `weights` require."""

    def accepts(self, grounds: list[Constraint]) -> bool:
        """Whether a proof may rest on these. If not, `extend` must take one of them away."""
        return True

    def propagate(self) -> bool:
        return self.ledger.kernel.propagate()

    def hold_at_bound(self) -> Constraint:
        """Post that every term with weight is at its floor. Requires level 0."""
        self.complete()
        held = Constraint()
        for term in self.ledger.terms():
            if term.weight:
                held.rules.append(Clause(vec[i64]([term.view ^ 1, -term.floor])))
        self.ledger.kernel.post(held)
        return held

"""What an optimisation minimises.

Not compiled.
"""

from abc import ABC, abstractmethod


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

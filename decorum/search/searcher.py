"""The interface of a search.

Not compiled.
"""

from itertools import cycle
from typing import Protocol

from decorum.kernel.atoms import Atom
from decorum.search.learning.learner import UNLIMITED, Learner, Plan


class Searcher(Protocol):
    """A strategy at work on one model, for the length of one call."""

    def find(self, assumptions: list[Atom], most_conflicts: int = ..., /) -> bool | None:
        """Whether some solution makes these atoms true. If so, the variables' guesses hold it.

        None if the conflicts ran out. A search that cannot be resumed goes to the end instead.
        """

    def core(self, assumptions: list[Atom], /) -> list[int]:
        """The places of assumptions that cannot hold together, just after `find` gave False."""


class InTurn:
    """A `Searcher` that follows each of some plans in turn."""

    def __init__(self, learner: Learner, plans: list[Plan]) -> None:
        self.learner = learner
        self.plans = cycle(plans)

    def find(self, assumptions: list[Atom], most_conflicts: int = UNLIMITED) -> bool | None:
        return self.learner.search(next(self.plans), assumptions, most_conflicts)

    def core(self, assumptions: list[Atom]) -> list[int]:
        return self.learner.core(assumptions)


def explaining(learner: Learner) -> Searcher:
    """The default search, near the last solution, and with the real grounds of each refutation."""
    return InTurn(learner, [Plan(is_guided=True, explains=True)])

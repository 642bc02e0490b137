"""Answers the two cases that need no search, and hands the rest to a classical one."""

from collections.abc import Callable
from typing import final

from decorum.kernel.atoms import Atom
from decorum.search.classical.search import Search
from decorum.search.learning.learner import UNLIMITED, Learner


@final
class ClassicalSearcher:
    """The search is built on first need, since that costs time in proportion to the model."""

    def __init__(self, learner: Learner, build: Callable[[], Search]) -> None:
        self.learner = learner
        self.build = build
        self.search: Search | None = None

    def find(self, assumptions: list[Atom], most_conflicts: int = UNLIMITED) -> bool:
        learner = self.learner
        kernel = learner.kernel
        kernel.backtrack(0)
        if learner.nogood_policy.store_is_full():
            learner.nogood_policy.thin_nogoods()
        if not kernel.propagate():  # a refutation stands until one of its grounds is removed
            return False
        learner.guesses.may_return = True
        learner.guesses.follow()
        if not assumptions and self._is_only_relaxed():
            return True
        if self.search is None:
            self.search = self.build()
        return self.search.find(assumptions)

    def core(self, assumptions: list[Atom]) -> list[int]:
        """Not every classical search knows why it failed."""
        return list(range(len(assumptions)))

    def _is_only_relaxed(self) -> bool:
        """Whether nothing has been added since the last solution, and the start is a solution."""
        guesses = self.learner.guesses
        newest = next(reversed(self.learner.kernel.constraints.keys()), None)
        if (0 if newest is None else newest.serial) > guesses.settled_at:
            return False
        owner = self.learner.store.owner
        for variable in guesses.displaced:
            is_kept = variable.has_start and variable.guess == variable.start
            if variable.slot >= 0 and owner[variable.cell] is variable and not is_kept:
                return False
        return guesses.broken_rule() is None

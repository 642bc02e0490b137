"""Visits every solution once, with no blocking constraint left in the kernel."""

from collections.abc import Callable
from typing import final

from decorum.kernel.atoms import Atom
from decorum.kernel.variable import Var
from decorum.search.depth_first import DepthFirstPath
from decorum.search.learning.learner import Learner


@final
class Enumeration:
    """A depth-first tree of assumptions over the given variables, with a search at each leaf.

    All of its state is the current path, so the kernel is free for other work between solutions.
    """

    def __init__(
        self,
        learner: Learner,
        find: Callable[[list[Atom]], object],
        variables: list[tuple[Var, Var | None]],
    ) -> None:
        """A variable may come with an earlier 0/1 variable, and counts only where that is 1."""
        self.learner = learner
        self.find = find
        self.variables = variables
        self.path = DepthFirstPath()
        self.has_begun = False

    def advance(self) -> bool:
        """Put the next solution in the guesses; False if there is none."""
        while not self.has_begun or self.path.backtrack():
            self.has_begun = True
            if self.find(self.path.atoms):
                self._descend()
                return True
        return False

    def _descend(self) -> None:
        """Lengthen the path until it leaves the variables no value but their guesses."""
        kernel = self.learner.kernel
        store = kernel.store
        kernel.backtrack(len(self.path.atoms))
        kernel.propagate()
        for view, value in self.path.atoms[store.level :]:
            kernel.decide(view, value)
            kernel.propagate()
        for variable, condition in self.variables:
            while not store.is_fixed(variable) and (condition is None or condition.guess == 1):
                self.learner.repair.decide_towards(variable, variable.guess, False)
                last = kernel.decisions.size - 2
                self.path.branch((kernel.decisions.items[last], kernel.decisions.items[last + 1]))
                if not kernel.propagate():
                    raise AssertionError("propagation refuted a solution")

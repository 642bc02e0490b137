"""Random probing, after Wallace, Grimes and Freuder, "Solving Dynamic Constraint Satisfaction
Problems: Relations between Problem Alteration and Search Performance"."""

from typing import final

from mypy_extensions import i64

from decorum.search.classical.path import Path
from decorum.search.classical.settings import Settings
from decorum.search.learning.learner import Learner


@final
class Probe(Path):
    """Backtracking that gives up after some failures. Only the weights that they raise matter."""

    def __init__(self, learner: Learner, settings: Settings, cutoff: i64) -> None:
        super().__init__(learner, settings)
        self.traces = False
        self.cutoff = cutoff

    def run(self) -> bool:
        """False if the search was exhausted before the cutoff."""
        give_up = self.learner.conflicts + self.cutoff
        while self.learner.conflicts < give_up:
            if self.propagate():
                if not self.extend():
                    break
            elif not self.step_back(self.explain()):
                return False
        return True

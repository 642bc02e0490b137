"""Chronological backtracking."""

from decorum.search.classical.path import Path
from decorum.search.classical.settings import Settings
from decorum.search.learning.learner import Learner


class BacktrackingSearch(Path):
    def __init__(self, learner: Learner, settings: Settings) -> None:
        super().__init__(learner, settings)
        self.traces = settings.nogoods > 0  # nothing else needs the reason for a failure

    def run(self) -> bool:
        while True:
            if self.propagate():
                if not self.extend():
                    return True
            elif not self.step_back(self.explain()):
                return False

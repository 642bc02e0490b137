"""Conflict-directed backjumping.

After Prosser, "Hybrid Algorithms for the Constraint Satisfaction Problem".
"""

from typing import final

from decorum.search.classical.path import Path


@final
class BackjumpingSearch(Path):
    def run(self) -> bool:
        while True:
            if self.propagate():
                if not self.extend():
                    return True
            else:
                conflict = self.explain()
                if not self.refute(conflict.newest_age(), conflict):
                    return False

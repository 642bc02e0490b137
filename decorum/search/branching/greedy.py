"""A greedy dive: hold each cost low, in a given order."""

from typing import final

from mypy_extensions import i64

from decorum.kernel.kernel import Kernel
from decorum.search.branching.brancher import Brancher


@final
class Greedy(Brancher):
    def __init__(self, kernel: Kernel, views: list[int]) -> None:
        self.kernel = kernel
        self.store = kernel.store
        self.views = views

    def decide(self) -> bool:
        """Hold the first open cost to its least value, or to the lower half of a range."""
        store = self.store
        for cost in self.views:
            view = i64(cost)
            low = store.bound[view]
            width = -store.bound[view ^ 1] - low
            if width:
                most = low if store.owner[view >> 1].count else low + (width >> 1)
                self.kernel.decide(view ^ 1, -most)
                return True
        return False

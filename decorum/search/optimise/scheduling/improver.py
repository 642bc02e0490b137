"""The interface of a search that improves one schedule."""

from mypy_extensions import i64

from decorum.search.optimise.scheduling.builder import Builder
from decorum.search.optimise.scheduling.network import Schedule


class Improver:
    def __init__(self, builder: Builder) -> None:
        self.builder = builder
        self.network = builder.network
        self.clock = builder.clock
        self.random = builder.random
        self.best = Schedule(builder.network)  # of this round

    def begin(self, schedule: Schedule, effort: i64) -> None:
        """Start a round from a built schedule. Its length grows in proportion to the effort."""
        raise NotImplementedError

    def run(self, until: i64) -> bool:
        """Go on until the clock shows this much work; True if the round ended sooner."""
        raise NotImplementedError

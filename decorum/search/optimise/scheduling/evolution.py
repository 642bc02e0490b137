"""A small population of schedules: each new one is a blend of two, and is then improved.

Not compiled.
"""

from decorum.kernel.clock import Clock
from decorum.search.optimise.scheduling.annealing import Annealing
from decorum.search.optimise.scheduling.builder import Builder, distance
from decorum.search.optimise.scheduling.flattening import Flat
from decorum.search.optimise.scheduling.network import Network, Schedule
from decorum.search.optimise.scheduling.tabu import Tabu

# Of the first era: the size of the population, and the effort of a round.
_FOR_TABU = 4, 3
_FOR_ANNEALING = 16, 1
_MORE_EFFORT = 3  # for the next era, or the next round from an old plan
_NOISE = 4  # in a new member's priorities, in lengths of a task
_APART = 0.3  # the share of the activities that two members must differ in
_FAILURES_PER_MEMBER = 3  # that end an era


class Evolution:
    """An era ends when its population has stopped gaining. The next is larger, and starts anew."""

    def __init__(self, flat: Flat, clock: Clock, seed: int) -> None:
        self.network = network = Network(flat)
        self.builder = builder = Builder(network, clock, seed)
        suits_tabu = flat.is_shop and flat.sink >= 0
        self.improver = Tabu(builder) if suits_tabu else Annealing(builder)
        self.size, self.effort = _FOR_TABU if suits_tabu else _FOR_ANNEALING
        self.best = Schedule(network)
        self.population: list[Schedule] = []
        self.waiting: list[Schedule] = []  # to be improved next
        self.origins: list[Schedule] = []  # of an old plan that is to be kept near
        self.failures = 0  # rounds in a row that added nothing to the population
        self.is_in_round = False

    def add(self, schedule: Schedule) -> None:
        self.waiting.append(schedule)
        self._note(schedule)

    def run(self, work: int) -> None:
        clock, improver = self.builder.clock, self.improver
        until = clock.work + work
        while clock.work < until:
            if not self.is_in_round:
                improver.begin(self._next_start(), self.effort)
            self.is_in_round = not improver.run(until)
            self._note(improver.best)
            if not self.is_in_round:
                self._select(self._copy(improver.best))

    def _note(self, schedule: Schedule) -> None:
        if schedule.beats(self.best):
            self.best = self._copy(schedule)

    def _copy(self, schedule: Schedule) -> Schedule:
        copy = Schedule(self.network)
        copy.copy_from(schedule)
        return copy

    def _next_start(self) -> Schedule:
        builder, population = self.builder, self.population
        if self.waiting:
            return self.waiting.pop()
        if self.origins:
            self.effort += _MORE_EFFORT
            starts = [self.best] * 2 + self.origins
            return starts[builder.random.randint(0, len(starts) - 1)]
        if len(population) < self.size:
            return builder.greedy(_NOISE)
        first = builder.random.randint(0, len(population) - 1)
        second = first - builder.random.randint(1, len(population) - 1)
        return builder.blend(population[first], population[second])

    def _select(self, child: Schedule) -> None:
        """It replaces the worst, or else one that is much like it, so that they stay apart."""
        population = self.population
        if self.origins:
            return
        if len(population) < self.size:
            population.append(child)
            return
        rival = min(population, key=lambda other: distance(child, other))
        if float(distance(child, rival)) > _APART * float(self.network.count):
            rival = max(population, key=lambda other: other.cost)
        self.failures = 0 if child.cost < rival.cost else self.failures + 1
        if child.cost <= rival.cost:
            population[population.index(rival)] = child
        if self.failures > _FAILURES_PER_MEMBER * self.size:
            self.population, self.failures = [], 0
            self.size += self.size // 2
            self.effort += _MORE_EFFORT

"""Simulated annealing on the order in which a schedule is built, for any resources and costs."""

from math import log
from typing import Final, final

from mypy_extensions import i64

from decorum.kernel.stack import Stack, filled
from decorum.search.optimise.scheduling.builder import Builder
from decorum.search.optimise.scheduling.improver import Improver
from decorum.search.optimise.scheduling.network import Network, Schedule

_MOVES: Final = 100  # in a round, for each unit of effort
_FIRST_UPHILL: Final = 0.02  # the share of worse moves that is accepted, as a round begins
_MOST_CHANGES: Final = 2  # in one move


@final
class Annealing(Improver):
    """The temperature follows a falling share of worse moves to accept, so it needs no scale."""

    def __init__(self, builder: Builder) -> None:
        super().__init__(builder)
        network = builder.network
        self.current = Schedule(network)
        self.trial = Schedule(network)
        self.justifies = _is_reversible(network)
        self.temperature = 0.3 * float(network.unit)
        self.moves: i64 = 0
        self.moves_left: i64 = 0
        self.suspects = Stack()  # places in the order of the activities that are off their anchors
        self.dragged = Stack()  # scratch
        self.marks = filled(network.count, 0)
        self.stamp: i64 = 0
        self.uphill = _FIRST_UPHILL
        self.most_changes: i64 = _MOST_CHANGES

    def begin(self, schedule: Schedule, effort: i64) -> None:
        self.current.copy_from(schedule)
        if self.justifies:
            self.builder.justify(self.current)
        self.best.copy_from(schedule if schedule.beats(self.current) else self.current)
        self.moves = self.moves_left = _MOVES * effort
        self._find_suspects()

    def run(self, until: i64) -> bool:
        while self.moves_left > 0 and self.clock.work < until:
            self.moves_left -= 1
            trial = self.trial
            trial.copy_from(self.current)
            for _ in range(self.random.randint(1, self.most_changes)):
                self._change(trial)
            suspects = self.suspects
            if suspects.size and self.random.randint(0, 15) == 0:
                self.builder.defer(trial, suspects.items[self.random.randint(0, suspects.size - 1)])
            self.builder.build(trial)
            if self.justifies and trial.cost != self.current.cost:
                self.builder.justify(trial)
            if self._accepts(trial.cost - self.current.cost):
                self.trial, self.current = self.current, trial
                self._find_suspects()
            if trial.beats(self.best):
                self.best.copy_from(trial)
        return self.moves_left == 0

    def _accepts(self, loss: i64) -> bool:
        if loss <= 0:
            return True
        if float(loss) < -self.temperature * log(1.0 - self.random.random()):
            self.temperature *= 0.9
            return True
        self.temperature *= 1.0 + 0.1 * self.uphill * float(self.moves_left) / float(self.moves)
        return False

    def _find_suspects(self) -> None:
        network, current = self.network, self.current
        self.suspects.size = 0
        if network.has_anchors:
            for place in range(network.count):
                activity = current.order[place]
                mode = current.modes[activity]
                if network.prices[mode] or current.times[activity] != network.anchors[mode]:
                    self.suspects.push(place)

    def _change(self, schedule: Schedule) -> None:
        network, random, suspects = self.network, self.random, self.suspects
        place = random.randint(0, network.count - 1)
        if suspects.size and random.randint(0, 7):
            # An early one is the likelier cause of the others.
            rank = random.randint(0, random.randint(0, suspects.size - 1))
            place = suspects.items[rank]
            if random.randint(0, 3) == 0:
                place = self._near(place)
        activity = schedule.order[place]
        first, last = network.first_mode[activity], network.first_mode[activity + 1] - 1
        kind = random.randint(0, 15)
        if kind < 6 and first < last:
            mode = random.randint(first, last - 1)
            schedule.modes[activity] = mode + 1 if mode >= schedule.modes[activity] else mode
            if kind < 3:
                return
        elif kind >= 13 and network.has_anchors:
            keeps = 1 - schedule.keeps[activity]
            schedule.keeps[activity] = keeps
            if kind == 15:
                for later in range(place, network.count):
                    schedule.keeps[schedule.order[later]] = keeps
            return
        self._shift(schedule, place, self._near(place))

    def _near(self, place: i64) -> i64:
        count, random = self.network.count, self.random
        reach = 1 + (count >> random.randint(0, 3))
        return random.randint(max(place - reach, 0), min(place + reach, count - 1))

    def _shift(self, schedule: Schedule, place: i64, goal: i64) -> None:
        """Move an activity along the order, with those on the way that its arcs tie to it."""
        order, dragged = schedule.order, self.dragged
        step = i64(1) if goal > place else i64(-1)
        self.stamp += 1
        self.marks[order[place]] = self.stamp
        dragged.size = 0
        hole = place
        while place != goal + step:
            activity = order[place]
            if self.marks[activity] == self.stamp:
                dragged.push(activity)
                self._mark_beyond(activity, step > 0)
            else:
                order[hole] = activity
                hole += step
            place += step
        for number in range(dragged.size):
            order[hole + step * number] = dragged.items[number]

    def _mark_beyond(self, activity: i64, is_forward: bool) -> None:
        network = self.network
        if is_forward:
            for out in range(network.first_out[activity], network.first_out[activity + 1]):
                self.marks[network.targets[network.outs[out]]] = self.stamp
        else:
            for arc in range(network.first_in[activity], network.first_in[activity + 1]):
                self.marks[network.sources[arc]] = self.stamp


def _is_reversible(network: Network) -> bool:
    return network.sink >= 0 and not (network.has_calendars or network.has_pauses)

"""Serial schedule generation: each activity in turn goes to the first time that has room for it."""

from typing import Final, final

from librt.random import Random
from librt.vecs import vec
from mypy_extensions import i64

from decorum.bce.tasks import sort_by
from decorum.kernel.clock import Clock
from decorum.kernel.stack import Stack, filled
from decorum.search.optimise.scheduling.network import LONG_AGO, UNBUILT, Network, Schedule
from decorum.search.optimise.scheduling.profile import Profile

_SOME_DAY: Final = 1 << 60  # still the far future after any lag
_FINE: Final = 64  # keys to a unit of time, so that breaking ties hardly changes an order


@final
class Builder:
    def __init__(self, network: Network, clock: Clock, seed: i64) -> None:
        self.network = network
        self.clock = clock
        self.random = Random(seed)
        self.profiles = vec[Profile](
            [Profile(len(each.times) // 2, each.loads[0], each.alarm) for each in network.booked]
        )
        self.placed = vec[Stack]([Stack() for _ in network.booked])  # uses and times, for pauses
        self.keys = filled(network.count, 0)  # scratch
        self.work: i64 = network.count + len(network.lags) // 8 + len(network.banks) // 2

    def build(self, schedule: Schedule, chooses: bool = False) -> None:
        """Find the times and the cost. If it `chooses`, each takes the mode that ends first."""
        network = self.network
        network.set_modes(schedule.modes)
        self._clear()
        times, modes, anchors = schedule.times, schedule.modes, network.anchors
        for activity in schedule.order:
            if chooses:
                self._choose_mode(schedule, activity)
            mode = modes[activity]
            time = self._ready(times, activity, mode)
            anchor = anchors[mode]
            if anchor > time and schedule.keeps[activity] and self._fit(mode, anchor) == anchor:
                time = anchor
            else:
                time = self._fit(mode, time)
            times[activity] = time
            self._book(mode, time)
        self.price(schedule)
        self.clock.spend(self.work)

    def defer(self, schedule: Schedule, first: i64) -> None:
        """From a place in the order on, put last all that lose their anchors, and their successors.

        So these make way for the others, and do not push them.
        """
        network, order, times = self.network, schedule.order, schedule.times
        network.set_modes(schedule.modes)
        self._clear()
        deferred = Stack()
        for place in range(network.count):
            activity = order[place]
            mode = schedule.modes[activity]
            time, anchor = self._ready(times, activity, mode), network.anchors[mode]
            tries = place >= first or schedule.keeps[activity] != 0
            if time <= anchor and tries and self._fit(mode, anchor) == anchor:
                time = anchor
                schedule.keeps[activity] = 1
            elif place >= first and (anchor != LONG_AGO or time > _SOME_DAY // 2):
                deferred.push(activity)
                times[activity] = _SOME_DAY
                continue
            else:
                time = self._fit(mode, time)
            order[place - deferred.size] = activity
            times[activity] = time
            self._book(mode, time)
        for number in range(deferred.size):
            order[network.count - deferred.size + number] = deferred.items[number]
        self.clock.work += self.work

    def price(self, schedule: Schedule) -> None:
        network, times, modes = self.network, schedule.times, schedule.modes
        cost: i64 = 0
        lateness: i64 = 0
        for activity in range(network.count):
            mode, time = modes[activity], times[activity]
            cost += network.prices[mode] + network.weights[activity] * time
            if time != network.anchors[mode]:
                cost += network.shift_prices[mode]
            if time > network.deadlines[mode]:
                lateness += time - network.deadlines[mode]
        schedule.cost = cost + network.late_price * lateness
        schedule.lateness = lateness

    def _clear(self) -> None:
        for bank in range(len(self.profiles)):
            self.profiles[bank].copy_from(self.network.booked[bank])
            self.placed[bank].size = 0

    def _ready(self, times: vec[i64], activity: i64, mode: i64) -> i64:
        network = self.network
        time = network.releases[mode]
        for arc in range(network.first_in[activity], network.first_in[activity + 1]):
            time = max(time, times[network.sources[arc]] + network.lags[arc])
        return time

    def _fit(self, mode: i64, time: i64) -> i64:
        network = self.network
        first, stop = network.first_use[mode], network.first_use[mode + 1]
        while True:
            if network.has_calendars:
                time = network.past_holes(mode, time)
            tried = time
            for use in range(first, stop):
                offset = network.offsets[use]
                time = self.profiles[network.banks[use]].earliest(
                    time + offset, network.lengths[use], network.demands[use]
                )
                if network.has_pauses:
                    time = self._past_pauses(use, time)
                time -= offset
            is_simple = stop == first + 1 and not (network.has_calendars or network.has_pauses)
            if time == tried or is_simple:
                return time

    def _past_pauses(self, use: i64, time: i64) -> i64:
        network = self.network
        placed = self.placed[network.banks[use]]
        self.clock.work += placed.size >> 3
        for place in range(0, placed.size, 2):
            other, begin = placed.items[place], placed.items[place + 1]
            if time + network.lengths[use] + network.pause(use, other) > begin:
                time = max(time, begin + network.lengths[other] + network.pause(other, use))
        return time

    def _book(self, mode: i64, time: i64) -> None:
        network = self.network
        for use in range(network.first_use[mode], network.first_use[mode + 1]):
            bank, begin = network.banks[use], time + network.offsets[use]
            self.profiles[bank].book(begin, begin + network.lengths[use], network.demands[use])
            if network.widths[bank]:
                self.placed[bank].push_pair(use, begin)

    def _choose_mode(self, schedule: Schedule, activity: i64) -> None:
        """The length counts twice, since it is also taken from the others."""
        network = self.network
        best: i64 = UNBUILT
        for mode in range(network.first_mode[activity], network.first_mode[activity + 1]):
            network.set_mode(activity, mode)
            time = self._fit(mode, self._ready(schedule.times, activity, mode))
            end = time + 2 * network.spans[mode] + network.prices[mode] // network.unit
            if time > network.deadlines[mode]:
                end -= LONG_AGO
            if end < best:
                best, schedule.modes[activity] = end, mode
        network.set_mode(activity, schedule.modes[activity])

    def justify(self, schedule: Schedule) -> None:
        """Pack a built schedule to the right, latest end first, and then to the left again.

        Requires no calendars and no pauses. See Valls, Ballestín and Quintanilla, "Justification
        and RCPSP: A technique that pays".
        """
        network, keys, order, times = self.network, self.keys, schedule.order, schedule.times
        modes, count = schedule.modes, network.count
        for activity in range(count - 1, -1, -1):
            key = -_FINE * (times[activity] + network.spans[modes[activity]])
            for out in range(network.first_out[activity], network.first_out[activity + 1]):
                key = max(key, keys[network.targets[network.outs[out]]] + 1)
            keys[activity] = key
        _reverse(order)
        sort_by(order, keys)
        self._clear()
        for activity in order:  # time runs backwards, and each is placed by its end
            mode = modes[activity]
            span = network.spans[mode]
            time = span
            for out in range(network.first_out[activity], network.first_out[activity + 1]):
                arc = network.outs[out]
                time = max(time, times[network.targets[arc]] + network.lags[arc])
            time = self._fit(mode, time - span)
            self._book(mode, time)
            times[activity] = time + span
        for activity in range(count):
            times[activity] = -times[activity]
        _reverse(order)
        self.clock.work += 2 * self.work
        self.order_by_time(schedule)
        self.build(schedule)

    def order_by_time(self, schedule: Schedule) -> None:
        """As far as the arcs allow, for the times may be any."""
        network, keys = self.network, self.keys
        for activity in range(network.count):
            key = _FINE * schedule.times[activity]
            for arc in range(network.first_in[activity], network.first_in[activity + 1]):
                key = max(key, keys[network.sources[arc]] + 1)
            keys[activity] = key
        sort_by(schedule.order, keys)

    def greedy(self, noise: i64 = 0) -> Schedule:
        """Those that must start soonest go first, give or take `noise` times their lengths."""
        network, schedule = self.network, Schedule(self.network)
        latest = schedule.times
        horizon = max([min(deadline, _SOME_DAY >> 16) for deadline in network.deadlines])
        for activity in range(network.count - 1, -1, -1):
            mode = network.modes[activity]
            time = min(network.deadlines[mode], horizon)
            for out in range(network.first_out[activity], network.first_out[activity + 1]):
                arc = network.outs[out]
                time = min(time, latest[network.targets[arc]] - network.lags[arc])
            latest[activity] = time - self.random.randint(0, noise * max(network.spans[mode], 0))
        self.order_by_time(schedule)
        self.build(schedule, chooses=True)
        return schedule

    def blend(self, first: Schedule, second: Schedule) -> Schedule:
        """Midway between two schedules, so it has every order of two tasks that they share."""
        child = Schedule(self.network)
        child.copy_from(first)
        share = self.random.randint(5, 11)
        for activity in range(self.network.count):
            time = share * first.times[activity] + (16 - share) * second.times[activity]
            child.times[activity] = time
            if self.random.randint(0, 15) >= share:
                child.modes[activity] = second.modes[activity]
        self.order_by_time(child)
        self.build(child)
        return child


def _reverse(items: vec[i64]) -> None:
    last = len(items) - 1
    for place in range(len(items) // 2):
        items[place], items[last - place] = items[last - place], items[place]


def distance(first: Schedule, second: Schedule) -> i64:
    """How many activities differ in time or mode."""
    count: i64 = 0
    for n in range(len(first.times)):
        if first.times[n] != second.times[n] or first.modes[n] != second.modes[n]:
            count += 1
    return count

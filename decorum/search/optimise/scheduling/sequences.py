"""The disjunctive graph of a shop: an order on each machine, with its heads and tails."""

from typing import final

from mypy_extensions import i64

from decorum.kernel.stack import Stack, filled
from decorum.search.optimise.scheduling.network import LONG_AGO, Network, Schedule


@final
class Sequences:
    """A head is an activity's earliest time, and a tail the longest path from then to the sink.

    A deadline counts as an arc to the sink, with the lag that makes it just meet the `target`.
    The activity `none` stands before the first and after the last on every machine.
    """

    def __init__(self, network: Network) -> None:
        count = network.count
        self.network = network
        self.none = count
        self.modes = network.modes[:]  # the network's too, while the graph is in use
        self.uses = filled(count + 1, -1)
        self.lengths = filled(count + 1, 0)
        self.before = filled(count + 1, count)
        self.after = filled(count + 1, count)
        self.gaps = filled(count + 1, 0)  # the lag to the next on the machine
        self.firsts = filled(len(network.booked), count)
        self.heads = filled(count + 1, LONG_AGO)
        self.tails = filled(count + 1, LONG_AGO)
        self.job_heads = filled(count + 1, LONG_AGO)  # by all but the machine
        self.job_tails = filled(count + 1, LONG_AGO)
        self.last_tails = filled(count + 1, LONG_AGO)  # by a deadline, or by being the sink
        self.due = Stack()  # those that have a last tail
        self.target: i64 = 0
        self.order = filled(count, 0)  # topological
        self.ranks = filled(count + 1, 0)
        self.marks = filled(count + 1, 0)  # scratch, as are the next two
        self.stamp: i64 = 0
        self.dragged = Stack()
        self.work: i64 = 0  # activities visited, for the reader to reset

    def load(self, schedule: Schedule) -> None:
        """Requires that its order is by time."""
        network, none = self.network, self.none
        self.order = schedule.order[:]
        self.firsts = filled(len(self.firsts), none)
        network.set_modes(schedule.modes)
        for rank in range(network.count - 1, -1, -1):
            activity = self.order[rank]
            self.ranks[activity] = rank
            self._take_mode(activity, schedule.modes[activity])
            self._link(activity, none)
        self._find_heads(0)
        self.aim_at(self.heads[network.sink] - 1)

    def aim_at(self, target: i64) -> None:
        network = self.network
        self.target = target
        self.due.size = 0
        for activity in range(network.count):
            is_due = activity == network.sink
            for mode in range(network.first_mode[activity], network.first_mode[activity + 1]):
                is_due = is_due or network.deadlines[mode] < target
            if is_due:
                self.due.push(activity)
            self._find_last_tail(activity)
        self._find_tails(network.count - 1)

    def _find_last_tail(self, activity: i64) -> None:
        network = self.network
        lag = self.target - network.deadlines[network.modes[activity]]
        if lag <= 0:
            lag = i64(0) if activity == network.sink else i64(LONG_AGO)
        self.last_tails[activity] = lag

    def last_critical(self) -> i64:
        """Where a longest path ends."""
        best = self.network.sink
        for number in range(self.due.size):
            activity = self.due.items[number]
            if self.reach(activity) > self.reach(best):
                best = activity
        return best

    def reach(self, activity: i64) -> i64:
        return self.heads[activity] + self.last_tails[activity]

    def is_on_time(self) -> bool:
        network = self.network
        for number in range(self.due.size):
            activity = self.due.items[number]
            if self.heads[activity] > network.deadlines[network.modes[activity]]:
                return False
        return True

    def lag(self, first: i64, second: i64) -> i64:
        """If they were neighbours on a machine."""
        if self.network.has_pauses and first != self.none and second != self.none:
            return self.lengths[first] + self.network.pause(self.uses[first], self.uses[second])
        return self.lengths[first]

    def past_calendars(self, mode: i64, time: i64) -> i64:
        network = self.network
        use = network.first_use[mode]
        while True:
            tried = time = network.past_holes(mode, time)
            if use < network.first_use[mode + 1]:
                time = network.booked[network.banks[use]].earliest(time, network.lengths[use], 1)
            if time == tried:
                return time

    def move(self, activity: i64, mode: i64, previous: i64) -> bool:
        """Put it in a mode, after `previous`. False, with nothing changed, if that is a cycle."""
        none, ranks = self.none, self.ranks
        old_mode, old_previous = self.network.modes[activity], self.before[activity]
        old_next = self.after[activity]
        self._relink(activity, mode, previous)
        following, low, high = self.after[activity], ranks[activity], ranks[activity]
        if previous != none and ranks[previous] > high:
            high = ranks[previous]
        elif following != none and ranks[following] < low:
            low = ranks[following]
        if low < high and not self._reorder(low, high):
            self._relink(activity, old_mode, old_previous)
            return False
        self._find_heads(low if old_next == none else min(low, ranks[old_next]))
        self._find_tails(high if old_previous == none else max(high, ranks[old_previous]))
        return True

    def _relink(self, activity: i64, mode: i64, previous: i64) -> None:
        if self.uses[activity] >= 0:
            bank = self.network.banks[self.uses[activity]]
            self._join(bank, self.before[activity], self.after[activity])
        if mode != self.network.modes[activity]:
            self._take_mode(activity, mode)
        self._link(activity, previous)

    def _take_mode(self, activity: i64, mode: i64) -> None:
        network = self.network
        self.modes[activity] = mode
        network.set_mode(activity, mode)
        use = network.first_use[mode]
        is_idle = use == network.first_use[mode + 1]
        self.uses[activity] = i64(-1) if is_idle else use
        self.lengths[activity] = network.spans[mode]
        self._find_last_tail(activity)

    def _link(self, activity: i64, previous: i64) -> None:
        if self.uses[activity] < 0:
            self.before[activity] = self.after[activity] = self.none
            return
        bank = self.network.banks[self.uses[activity]]
        following = self.firsts[bank] if previous == self.none else self.after[previous]
        self._join(bank, previous, activity)
        self._join(bank, activity, following)

    def _join(self, bank: i64, first: i64, second: i64) -> None:
        if first == self.none:
            self.firsts[bank] = second
        else:
            self.after[first] = second
            self.gaps[first] = self.lag(first, second)
        if second != self.none:
            self.before[second] = first

    def _reorder(self, low: i64, high: i64) -> bool:
        """For a new arc from rank `high` back to rank `low`: what the latter leads to goes last."""
        network, order, marks, dragged = self.network, self.order, self.marks, self.dragged
        self.stamp += 1
        stamp = marks[order[low]] = self.stamp
        for rank in range(low, high):
            activity = order[rank]
            if marks[activity] == stamp:
                marks[self.after[activity]] = stamp
                for out in range(network.first_out[activity], network.first_out[activity + 1]):
                    marks[network.targets[network.outs[out]]] = stamp
        if marks[order[high]] == stamp:
            return False
        dragged.size = 0
        hole = low
        for rank in range(low, high + 1):
            if marks[order[rank]] == stamp:
                dragged.push(order[rank])
            else:
                order[hole] = order[rank]
                hole += 1
        for number in range(dragged.size):
            order[hole + number] = dragged.items[number]
        for rank in range(low, high + 1):
            self.ranks[order[rank]] = rank
        return True

    def _find_heads(self, low: i64) -> None:
        network, order, heads, job_heads = self.network, self.order, self.heads, self.job_heads
        first_in, sources, lags = network.first_in, network.sources, network.lags
        releases, modes, before, gaps = network.releases, network.modes, self.before, self.gaps
        has_calendars = network.has_calendars
        for rank in range(low, len(order)):
            activity = order[rank]
            head = releases[modes[activity]]
            for arc in range(first_in[activity], first_in[activity + 1]):
                head = max(head, heads[sources[arc]] + lags[arc])
            job_heads[activity] = head
            previous = before[activity]
            head = max(head, heads[previous] + gaps[previous])
            heads[activity] = self.past_calendars(modes[activity], head) if has_calendars else head
        self.work += len(order) - low

    def _find_tails(self, high: i64) -> None:
        network, order, tails, job_tails = self.network, self.order, self.tails, self.job_tails
        first_out, outs, targets = network.first_out, network.outs, network.targets
        lags, last_tails, after, gaps = network.lags, self.last_tails, self.after, self.gaps
        for rank in range(high, -1, -1):
            activity = order[rank]
            tail = last_tails[activity]
            for out in range(first_out[activity], first_out[activity + 1]):
                arc = outs[out]
                tail = max(tail, tails[targets[arc]] + lags[arc])
            job_tails[activity] = tail
            tails[activity] = max(tail, tails[after[activity]] + gaps[activity])
        self.work += high

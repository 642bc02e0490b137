"""Tabu search on the critical path, where each task needs one machine and one time is the cost.

A task moves to or from an end of its block, with the estimates and the tests for cycles of Balas
and Vazacopoulos, or to another machine, with those of Mastrolilli and Gambardella.
"""

from typing import Final, final

from mypy_extensions import i64

from decorum.kernel.stack import Stack, filled
from decorum.search.optimise.scheduling.builder import Builder
from decorum.search.optimise.scheduling.improver import Improver
from decorum.search.optimise.scheduling.network import UNBUILT, Schedule
from decorum.search.optimise.scheduling.sequences import Sequences

_PATIENCE: Final = 1000  # steps without a record that end a round, for each unit of effort
_TENURE: Final = 6  # steps, up to twice which an order that was undone is barred
_MODE_TENURE: Final = 20
_PAIRS: Final = 1 << 16  # the size of the table of barred orders; a collision only bars one more
_SPREAD: Final = 40_503
_VISITS_PER_WORK: Final = 6


@final
class Tabu(Improver):
    def __init__(self, builder: Builder) -> None:
        super().__init__(builder)
        network = builder.network
        self.graph = Sequences(network)
        self.found = Schedule(network)  # the best of the round, not yet built
        self.has_found = False
        self.record: i64 = 0  # its longest path
        self.step: i64 = 0
        self.patience: i64 = 0
        self.give_up: i64 = 0  # a step
        self.barred_pairs = filled(_PAIRS, 0)  # the step until which one may not precede the other
        self.barred_modes = filled(len(network.prices), 0)
        self.path = Stack()
        self.line = filled(network.count, 0)  # scratch: part of a block in a new order,
        self.line_heads = filled(network.count, 0)  # and its heads
        # The best move so far: the activity, its mode, whom it follows, and how good that looks.
        self.mover: i64 = -1
        self.mode: i64 = 0
        self.previous: i64 = 0
        self.estimate: i64 = 0
        self.ties: i64 = 0

    def begin(self, schedule: Schedule, effort: i64) -> None:
        self.best.copy_from(schedule)
        self.found.copy_from(schedule)
        self.builder.order_by_time(self.found)
        self.graph.load(self.found)
        self.record = self.graph.reach(self.graph.last_critical())
        self.step += 1000  # which lifts every bar
        self.patience = _PATIENCE * effort
        self.give_up = self.step + self.patience

    def run(self, until: i64) -> bool:
        graph = self.graph
        self.network.set_modes(graph.modes)
        while self.step < self.give_up and self.clock.work < until:
            self.step += 1
            self._find_path()
            self._choose_move()
            if self.mover < 0:
                self.give_up = min(self.give_up, self.step + 10)  # other paths may have moves
            else:
                self._make_move()
            self.clock.spend(graph.work // _VISITS_PER_WORK + 1)
            graph.work = 0
        if self.has_found:
            self.has_found = False
            self.builder.order_by_time(self.found)
            self.builder.build(self.found)
            if self.found.beats(self.best):
                self.best.copy_from(self.found)
        return self.step >= self.give_up

    def _find_path(self) -> None:
        """One of the longest, from its end back."""
        graph, network, path = self.graph, self.network, self.path
        heads = graph.heads
        path.size = 0
        activity = graph.last_critical()
        while activity != graph.none:
            path.push(activity)
            previous, job_head = graph.before[activity], graph.job_heads[activity]
            lead = heads[previous] + graph.gaps[previous] - job_head
            if lead < 0 or (lead == 0 and self.random.randint(0, 1) == 0):
                previous = graph.none
                ties: i64 = 0
                for arc in range(network.first_in[activity], network.first_in[activity + 1]):
                    if heads[network.sources[arc]] + network.lags[arc] == job_head:
                        if ties == 0 or self.random.randint(0, ties) == 0:
                            previous = network.sources[arc]
                        ties += 1
            activity = previous
        graph.work += 4 * path.size

    def _choose_move(self) -> None:
        graph, path = self.graph, self.path.items
        self.mover = -1
        self.estimate = UNBUILT
        last: i64 = 0  # a block is `path[first]` down to `path[last]`
        for first in range(self.path.size):
            if self.network.has_choices:
                self._try_other_modes(path[first])
            if first + 1 < self.path.size and graph.before[path[first]] == path[first + 1]:
                continue
            for inner in range(last + 1, first + 1):
                self._try_shift(inner, last)
                if inner > last + 1:
                    self._try_shift(last, inner)
                if inner < first:
                    self._try_shift(inner, first)
                if inner < first - 1:
                    self._try_shift(first, inner)
                    if self.network.has_pauses:
                        self._try_shift(inner + 1, inner)
            last = first + 1

    def _try_shift(self, origin: i64, goal: i64) -> None:
        """Of the activity at one place in the path, to just beyond that at another."""
        graph, path, line = self.graph, self.path.items, self.line
        mover, passed = path[origin], path[goal]
        size = abs(origin - goal) + 1
        is_barred = False
        if goal < origin:  # to later
            if size > 2 and graph.tails[passed] < graph.job_tails[mover] - graph.lengths[mover]:
                return
            for place in range(size - 1):
                other = line[place] = path[origin - 1 - place]
                is_barred = is_barred or self.barred_pairs[_pair(other, mover)] > self.step
            line[size - 1] = mover
            previous = passed
            estimate = self._estimate(graph.before[mover], size, graph.after[passed])
        else:
            if size > 2 and graph.heads[passed] + graph.lengths[passed] < graph.job_heads[mover]:
                return
            line[0] = mover
            for place in range(1, size):
                other = line[place] = path[goal + 1 - place]
                is_barred = is_barred or self.barred_pairs[_pair(mover, other)] > self.step
            previous = graph.before[passed]
            estimate = self._estimate(previous, size, graph.after[mover])
        self._consider(mover, self.network.modes[mover], previous, estimate, 0, is_barred)

    def _estimate(self, previous: i64, size: i64, following: i64) -> i64:
        """The longest path through the line, if no head or tail outside it changed."""
        graph, line, line_heads = self.graph, self.line, self.line_heads
        head = graph.heads[previous]
        for place in range(size):
            activity = line[place]
            head = max(head + graph.lag(previous, activity), graph.job_heads[activity])
            if self.network.has_calendars:
                head = graph.past_calendars(self.network.modes[activity], head)
            line_heads[place] = head
            previous = activity
        tail = graph.tails[following]
        longest = -UNBUILT
        for place in range(size - 1, -1, -1):
            activity = line[place]
            tail = max(tail + graph.lag(activity, following), graph.job_tails[activity])
            longest = max(longest, line_heads[place] + tail)
            following = activity
        graph.work += 4 + 2 * size
        return longest

    def _try_other_modes(self, mover: i64) -> None:
        graph, network, none = self.graph, self.network, self.graph.none
        heads, tails, lengths = graph.heads, graph.tails, graph.lengths
        ready, rest = graph.job_heads[mover], graph.job_tails[mover] - lengths[mover]
        for mode in range(network.first_mode[mover], network.first_mode[mover + 1]):
            if mode == network.modes[mover]:
                continue
            use, length = network.first_use[mode], network.spans[mode]
            is_barred = self.barred_modes[mode] > self.step
            following = none
            if use < network.first_use[mode + 1]:
                following = graph.firsts[network.banks[use]]
                if following == mover:
                    following = graph.after[mover]
            previous = none
            while True:
                # One that ends too late to lead to the mover may follow it, and the reverse.
                may_follow = heads[following] + lengths[following] > ready
                may_precede = tails[following] > rest
                if following == none or may_follow or not may_precede:
                    head = max(heads[previous] + lengths[previous], network.releases[mode])
                    tail = tails[following]
                    if network.has_pauses and previous != none:
                        head += network.pause(graph.uses[previous], use)
                    if network.has_pauses and following != none:
                        tail += network.pause(use, graph.uses[following])
                    head = max(head, ready)
                    if network.has_calendars:
                        head = graph.past_calendars(mode, head)
                    estimate = head + length + max(tail, rest)
                    growth = length - lengths[mover]
                    self._consider(mover, mode, previous, estimate, growth, is_barred)
                    graph.work += 2
                graph.work += 1
                if following == none or (may_follow and not may_precede):
                    break
                previous, following = following, graph.after[following]
                if following == mover:
                    following = graph.after[mover]

    def _consider(
        self, mover: i64, mode: i64, previous: i64, longest: i64, growth: i64, is_barred: bool
    ) -> None:
        """A barred move needs to promise a record; if all are barred, any one is made."""
        estimate = 2 * longest + growth  # of the work to do, which leads across plateaus
        is_shift = mode == self.network.modes[mover]
        if is_barred and (longest >= self.record or self.network.has_calendars or not is_shift):
            estimate = UNBUILT - 1
        if estimate < self.estimate:
            self.estimate = estimate
            self.ties = 0
        if estimate == self.estimate:
            if self.ties == 0 or self.random.randint(0, self.ties) == 0:
                self.mover, self.mode, self.previous = mover, mode, previous
            self.ties += 1

    def _make_move(self) -> None:
        graph, mover = self.graph, self.mover
        self._bar_return(mover)
        if not graph.move(mover, self.mode, self.previous):
            self._bar_move(mover)
            return
        longest = graph.reach(graph.last_critical())
        if longest < self.record:
            self.has_found = True
            self.found.times = graph.heads[: graph.none]
            self.found.modes = graph.modes[:]
            if graph.due.size > 1 and graph.is_on_time():
                graph.aim_at(graph.heads[self.network.sink] - 1)
                longest = graph.reach(graph.last_critical())
            self.record = longest
            self.give_up = self.step + self.patience

    def _bar_return(self, mover: i64) -> None:
        graph, mode, previous = self.graph, self.network.modes[mover], self.previous
        if self.mode != mode:
            self.barred_modes[mode] = self._term(_MODE_TENURE)
            return
        until = self._term(_TENURE)
        other = mover
        if previous != graph.none and graph.ranks[previous] > graph.ranks[mover]:
            while other != previous:
                other = graph.after[other]
                self.barred_pairs[_pair(mover, other)] = until
        else:
            while graph.before[other] != previous:
                other = graph.before[other]
                self.barred_pairs[_pair(other, mover)] = until

    def _bar_move(self, mover: i64) -> None:
        """It makes a cycle, which the tests miss where lags are shorter than lengths."""
        graph, until = self.graph, self._term(_TENURE)
        self.barred_modes[self.mode] = until
        self.barred_pairs[_pair(graph.after[mover], mover)] = until
        self.barred_pairs[_pair(mover, graph.before[mover])] = until

    def _term(self, tenure: i64) -> i64:
        return self.step + self.random.randint(tenure, 2 * tenure)


def _pair(first: i64, second: i64) -> i64:
    return (first * _SPREAD + second) & (_PAIRS - 1)

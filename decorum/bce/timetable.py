"""Time-tabling: no task may run where the parts that others are sure to run leave it no room.

The reasons are the pointwise ones of Schutt, Feydy, Stuckey and Wallace, "Explaining the
cumulative propagator", stretched over an interval where a task jumps further than its length.
"""

from typing import Final, final

from mypy_extensions import i64

from decorum.bce.energy import offer_energy
from decorum.bce.tasks import Tasks, numbered, sort_by
from decorum.kernel.linearisation import Rows
from decorum.kernel.rule import Rule
from decorum.kernel.stack import filled
from decorum.kernel.store import Store

_NO_TASK: Final = -1


@final
class Timetable(Rule):
    """A task is sure to run from its latest start to its earliest end: its *core*.

    The hint of a start's reduction is the task. The other reasons are cited at once.
    """

    def __init__(self, tasks: Tasks) -> None:
        super().__init__(tasks.scope)
        self.tasks = tasks
        # Scratch. Edge `2 * task` is where a core begins, and the next where it ends.
        self.edges = filled(2 * tasks.count, 0)
        self.order = numbered(2 * tasks.count)
        self.rises = filled(2 * tasks.count, 0)
        self.needs = filled(tasks.count, 0)
        self.covering = filled(tasks.count, 0)
        # The profile: step `k` has `heights[k]` from `times[k]` to `times[k + 1]`.
        self.times = filled(2 * tasks.count + 1, 0)
        self.heights = filled(2 * tasks.count + 1, 0)
        self.steps: i64 = 0

    def events(self, place: i64) -> i64:
        return self.tasks.events[place]

    def propagate(self, store: Store) -> bool:
        tasks = self.tasks
        store.effort += 24 * tasks.count
        highest = self._build_profile()
        if self.steps == 0:
            return True
        peak = self.heights[highest]
        capacity = tasks.capacity.high(0)
        if peak > tasks.capacity.low(0):
            peak = min(peak, capacity + 1)
            middle = self.times[highest] + ((self.times[highest + 1] - self.times[highest]) >> 1)
            load = self._cite_load(middle, middle + 1, peak, _NO_TASK, store.top)
            if peak > capacity:
                tasks.capacity.cite_at_most(0, load - 1)
                return store.fail(store.because())
            tasks.capacity.at_least(0, peak, store.because())
        if store.on_trial:
            return True
        for task in range(tasks.count):
            room = capacity - self.needs[task]
            if peak > room and self.needs[task]:
                is_open = tasks.starts.low(task) < tasks.starts.high(task)
                if is_open and not (self._delay(task, room) and self._advance(task, room)):
                    return False
                if tasks.durations.views[task] and not self._shorten(store, task, room):
                    return False
            if tasks.demands.views[task] and not self._lighten(store, task, capacity):
                return False
        return True

    def _build_profile(self) -> i64:
        """Gives the highest step."""
        tasks = self.tasks
        edges = self.edges
        order = self.order
        rises = self.rises
        times = self.times
        heights = self.heights
        for task in range(tasks.count):
            need = self.needs[task] = tasks.demands.low(task)
            begin = edges[2 * task] = tasks.starts.high(task)
            end = edges[2 * task + 1] = tasks.starts.low(task) + tasks.durations.low(task)
            rises[2 * task] = need if begin < end else i64(0)
            rises[2 * task + 1] = -rises[2 * task]
        sort_by(order, edges)
        steps: i64 = 0
        height: i64 = 0
        for edge in order:
            if rises[edge]:
                height += rises[edge]
                if steps == 0 or times[steps - 1] < edges[edge]:
                    times[steps] = edges[edge]
                    steps += 1
                heights[steps - 1] = height
        self.steps = max(steps - 1, 0)
        highest: i64 = 0
        for step in range(steps):
            if heights[step] > heights[highest]:
                highest = step
        return highest

    def _step_at(self, moment: i64) -> i64:
        """The first step that ends after the moment."""
        low: i64 = 0
        high = self.steps
        while low < high:
            middle = (low + high) >> 1
            if self.times[middle + 1] <= moment:
                low = middle + 1
            else:
                high = middle
        return low

    def _in_core(self, task: i64, step: i64) -> bool:
        return self.edges[2 * task] <= self.times[step] < self.edges[2 * task + 1]

    def _blocks(self, step: i64, task: i64, room: i64) -> bool:
        return self.heights[step] > max(room, 0) and not self._in_core(task, step)

    def _delay(self, task: i64, room: i64) -> bool:
        starts = self.tasks.starts
        length = self.tasks.durations.low(task)
        start = starts.low(task)
        step = self._step_at(start)
        while length > 0 and step < self.steps and self.times[step] < start + length:
            if self._blocks(step, task, room):
                start = self.times[step + 1]
                if not starts.at_least(task, start, task):
                    return False
            step += 1
        return True

    def _advance(self, task: i64, room: i64) -> bool:
        starts = self.tasks.starts
        length = self.tasks.durations.low(task)
        start = starts.high(task)
        step = min(self._step_at(start + length - 1), self.steps - 1)
        while length > 0 and step >= 0 and self.times[step + 1] > start:
            if self._blocks(step, task, room) and self.times[step] < start + length:
                start = self.times[step] - length
                if not starts.at_most(task, start, task):
                    return False
            step -= 1
        return True

    def _shorten(self, store: Store, task: i64, room: i64) -> bool:
        """The task ends by the first moment, from its latest start on, that has no room for it."""
        tasks = self.tasks
        earliest = tasks.starts.low(task)
        latest = tasks.starts.high(task)
        for step in range(self._step_at(latest), self.steps):
            moment = max(self.times[step], latest)
            if moment - earliest >= tasks.durations.high(task):
                break
            if self._blocks(step, task, room):
                self._cite_no_room(task, moment, moment + 1, store.top)
                tasks.starts.cite_at_least(task, earliest)
                tasks.starts.cite_at_most(task, moment)
                return tasks.durations.at_most(task, moment - earliest, store.because())
        return True

    def _lighten(self, store: Store, task: i64, capacity: i64) -> bool:
        """The task demands no more than the others leave, all through its core."""
        tasks = self.tasks
        begin = self.edges[2 * task]
        end = self.edges[2 * task + 1]
        if begin >= end:
            return True
        for step in range(self._step_at(begin), self.steps):
            if self.times[step] >= end:
                break
            others = self.heights[step] - self.needs[task]
            if others > 0 and tasks.demands.high(task) > capacity - others:
                moment = max(self.times[step], begin)
                self._cite_load(moment, moment + 1, others, task, store.top)
                self._cite_running(task, moment, moment + 1, store.top)
                tasks.capacity.cite_at_most(0, capacity)
                if not tasks.demands.at_most(task, capacity - others, store.because()):
                    return False
        return True

    def explain(self, store: Store, view: i64, value: i64, hint: i64, time: i64) -> None:
        starts = self.tasks.starts
        length = self.tasks.durations.low_at(hint, time)
        reached = store.entry_value[time] if time < store.top else value
        offset = starts.offsets[hint]
        if view & 1:
            moment = max(offset - reached + length, starts.high_at(hint, time))
            self._cite_no_room(hint, min(offset - value + length, moment), moment + 1, time)
            starts.cite_at_most(hint, moment)
        else:
            moment = min(offset + reached, starts.low_at(hint, time) + length) - 1
            self._cite_no_room(hint, moment, max(offset + value, moment + 1), time)
            starts.cite_at_least(hint, moment + 1 - length)
        self.tasks.durations.cite_at_least(hint, length)

    def _cite_no_room(self, task: i64, begin: i64, end: i64, time: i64) -> None:
        tasks = self.tasks
        need = tasks.demands.low_at(task, time)
        load = self._cite_load(begin, end, tasks.capacity.high_at(0, time) - need + 1, task, time)
        tasks.demands.cite_at_least(task, need)
        tasks.capacity.cite_at_most(0, load + need - 1)

    def _cite_load(self, begin: i64, end: i64, needed: i64, skipped: i64, time: i64) -> i64:
        """Cite few tasks that run all through `begin..end-1` and demand `needed`; give the sum."""
        tasks = self.tasks
        starts = tasks.starts
        found: i64 = 0
        load: i64 = 0
        for task in range(tasks.count):
            if (
                task != skipped
                and starts.high(task) <= begin
                and starts.low(task) + tasks.durations.low(task) >= end
                and starts.high_at(task, time) <= begin
                and starts.low_at(task, time) + tasks.durations.low_at(task, time) >= end
            ):
                self.covering[found] = task
                found += 1
                load += tasks.demands.low_at(task, time)
        for place in range(found):
            task = self.covering[place]
            need = tasks.demands.low_at(task, time)
            if load - need >= needed:
                load -= need
            else:
                self._cite_running(task, begin, end, time)
                tasks.demands.cite_at_least(task, need)
        return load

    def _cite_running(self, task: i64, begin: i64, end: i64, time: i64) -> None:
        length = self.tasks.durations.low_at(task, time)
        self.tasks.starts.cite_at_most(task, begin)
        self.tasks.starts.cite_at_least(task, end - length)
        self.tasks.durations.cite_at_least(task, length)

    def linearise(self, rows: Rows) -> None:
        offer_energy(self.tasks, rows)

    def holds(self, store: Store) -> bool:
        return self.tasks.fit_at_guesses()

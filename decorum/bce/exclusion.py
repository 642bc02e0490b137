"""A task is absent from a machine if it fits neither before nor after one that is present."""

from itertools import combinations
from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from decorum.bce.tasks import Tasks
from decorum.kernel.redundant import Redundant
from decorum.kernel.store import Store


@final
class Exclusion(Redundant):
    """A task's demand is 1 where it is present, and else 0. Reasons are cited at once."""

    def __init__(self, tasks: Tasks, pauses: list[int]) -> None:
        """`pauses` has a row for each earlier task, or is empty."""
        super().__init__(tasks.scope)
        self.tasks = tasks
        self.pauses = vec[i64](pauses)

    def events(self, place: i64) -> i64:
        return self.tasks.events[place]

    def filter(self, store: Store) -> bool:
        tasks = self.tasks
        for task in range(tasks.count):
            if tasks.demands.low(task) == 1 and tasks.durations.low(task) > 0:
                store.effort += tasks.count
                for other in range(tasks.count):
                    if other != task and self._clash(task, other):
                        tasks.demands.cite_at_least(task, 1)
                        self._cite_not_before(task, other)
                        self._cite_not_before(other, task)
                        if not self._exclude(store, other):
                            return False
        return True

    def _exclude(self, store: Store, task: i64) -> bool:
        demands = self.tasks.demands
        if demands.variables[task] is store.constant:
            return store.fail(store.because())
        return demands.at_most(task, 0, store.because())

    def _clash(self, task: i64, other: i64) -> bool:
        tasks = self.tasks
        starts = tasks.starts
        return (
            tasks.demands.high(other) == 1
            and starts.low(task) + self._gap(task, other) > starts.high(other)
            and starts.low(other) + self._gap(other, task) > starts.high(task)
            and tasks.durations.low(other) > 0
        )

    def _gap(self, first: i64, then: i64) -> i64:
        return self.tasks.durations.low(first) + self._pause(first, then)

    def _pause(self, first: i64, then: i64) -> i64:
        return self.pauses[first * self.tasks.count + then] if len(self.pauses) else i64(0)

    def _cite_not_before(self, first: i64, then: i64) -> None:
        tasks = self.tasks
        latest = tasks.starts.high(then)
        tasks.starts.cite_at_most(then, latest)
        tasks.starts.cite_at_least(first, latest - self._gap(first, then) + 1)
        tasks.durations.cite_at_least(first, tasks.durations.low(first))

    def holds(self, store: Store) -> bool:
        tasks = self.tasks
        running = [
            task
            for task in range(int(tasks.count))
            if tasks.demands.guess(task) and tasks.durations.guess(task) > 0
        ]
        return all(
            self._is_before(a, b) or self._is_before(b, a) for a, b in combinations(running, 2)
        )

    def _is_before(self, first: i64, then: i64) -> bool:
        starts = self.tasks.starts
        end = starts.guess(first) + self.tasks.durations.guess(first)
        return end + self._pause(first, then) <= starts.guess(then)

"""The tasks on one resource, as the scheduling propagators read and cite them."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from decorum.kernel.stack import filled
from decorum.kernel.store import Store
from decorum.kernel.variable import ON_BOUNDS, ON_HIGH, ON_LOW, Var

Shifted = tuple[Var, int]  # a variable plus a constant; the store's `constant` for a constant


@final
class Amounts:
    """A list of variables, each plus a constant."""

    def __init__(self, store: Store, items: list[Shifted]) -> None:
        self.store = store
        self.variables = vec[Var]([x for x, _ in items])
        self.views = vec[i64]([x.view for x, _ in items])
        self.offsets = vec[i64]([offset for _, offset in items])

    def low(self, place: i64) -> i64:
        return self.store.bound[self.views[place]] + self.offsets[place]

    def high(self, place: i64) -> i64:
        return self.offsets[place] - self.store.bound[self.views[place] ^ 1]

    def low_at(self, place: i64, time: i64) -> i64:
        return self.store.bound_at(self.views[place], time) + self.offsets[place]

    def high_at(self, place: i64, time: i64) -> i64:
        return self.offsets[place] - self.store.bound_at(self.views[place] ^ 1, time)

    def guess(self, place: i64) -> i64:
        return self.variables[place].guess + self.offsets[place]

    def at_least(self, place: i64, value: i64, hint: i64) -> bool:
        return self.store.narrow(self.views[place], value - self.offsets[place], hint)

    def at_most(self, place: i64, value: i64, hint: i64) -> bool:
        return self.store.narrow(self.views[place] ^ 1, self.offsets[place] - value, hint)

    def cite_at_least(self, place: i64, value: i64) -> None:
        self.store.cite_at_least(self.variables[place], value - self.offsets[place])

    def cite_at_most(self, place: i64, value: i64) -> None:
        self.store.cite_at_most(self.variables[place], value - self.offsets[place])


@final
class Tasks:
    """No demand is negative. A task that may be absent has a demand that may be 0."""

    def __init__(
        self,
        store: Store,
        starts: list[Shifted],
        durations: list[Shifted],
        demands: list[Shifted],
        capacity: Shifted,
    ) -> None:
        self.count: i64 = len(starts)
        self.starts = Amounts(store, starts)
        self.durations = Amounts(store, durations)
        self.demands = Amounts(store, demands)
        self.capacity = Amounts(store, [capacity])
        events: dict[Var, int] = {}
        for items, event in (
            (starts, ON_BOUNDS),
            (durations + demands, ON_LOW),
            ([capacity], ON_HIGH),
        ):
            for x, _ in items:
                if x is not store.constant:
                    events[x] = events.get(x, 0) | event
        self.times = filled(2 * self.count, 0)  # scratch: each task's start, then its end
        self.order = numbered(2 * self.count)
        self.scope = list(events)
        self.events = vec[i64](list(events.values()))

    def fit_at_guesses(self) -> bool:
        times = self.times
        order = self.order
        for task in range(self.count):
            times[2 * task] = self.starts.guess(task)
            times[2 * task + 1] = times[2 * task] + max(0, self.durations.guess(task))
        sort_by(order, times)
        load: i64 = 0
        for rank in range(len(order)):
            event = order[rank]
            demand = self.demands.guess(event >> 1)
            load += -demand if event & 1 else demand
            is_last = rank + 1 == len(order) or times[order[rank + 1]] > times[event]
            if is_last and load > self.capacity.guess(0):
                return False
        return True


def numbered(count: i64) -> vec[i64]:
    return vec[i64](list(range(count)))


def sort_by(order: vec[i64], keys: vec[i64]) -> None:
    """By insertion, since the last order is usually nearly right; if not, by Shell's method."""
    if not _insert(order, keys, 1, 8 * len(order)):
        gap: i64 = 1
        while 9 * gap < len(order):
            gap = 3 * gap + 1
        while gap:
            _insert(order, keys, gap, len(order) * len(order))
            gap //= 3


def _insert(order: vec[i64], keys: vec[i64], gap: i64, most_moves: i64) -> bool:
    for place in range(gap, len(order)):
        item = order[place]
        key = keys[item]
        hole = place
        while hole >= gap and keys[order[hole - gap]] > key:
            order[hole] = order[hole - gap]
            hole -= gap
            most_moves -= 1
        order[hole] = item
        if most_moves < 0:
            return False
    return True

"""The tasks that lie within a window need no more energy than it has.

On a resource of capacity 1, a task that does not fit in with them comes after them all, or before.
The method is that of Vilím, "Global Constraints in Scheduling".
"""

from typing import Final, final

from mypy_extensions import i64

from decorum.bce.energy import offer_energy
from decorum.bce.tasks import Tasks, numbered, sort_by
from decorum.bce.theta_lambda_tree import ThetaLambdaTree
from decorum.kernel.linearisation import Rows
from decorum.kernel.redundant import Redundant
from decorum.kernel.stack import filled
from decorum.kernel.store import Store

_NO_TASK: Final = -1


@final
class EdgeFinding(Redundant):
    """Each task counts with its least duration and demand. Reasons are cited at once.

    Durations must be constant unless `is_unary`, or the rule would not be monotone.
    """

    def __init__(self, tasks: Tasks, is_unary: bool) -> None:
        super().__init__(tasks.scope)
        self.tasks = tasks
        self.is_unary = is_unary
        self.tree = ThetaLambdaTree(tasks.count)
        # Scratch, by task. While `is_mirrored`, time runs backwards.
        self.is_mirrored = False
        self.releases = filled(tasks.count, 0)
        self.deadlines = filled(tasks.count, 0)
        self.lengths = filled(tasks.count, 0)
        self.energies = filled(tasks.count, 0)
        self.leaves = filled(tasks.count, 0)
        self.by_release = numbered(tasks.count)
        self.by_deadline = numbered(tasks.count)

    def events(self, place: i64) -> i64:
        return self.tasks.events[place]

    def filter(self, store: Store) -> bool:
        store.effort += 32 * self.tasks.count
        if not self._sweep(store):
            return False
        if not self.is_unary:
            return True
        self.is_mirrored = not self.is_mirrored
        for low in range(self.tasks.count):  # the orders of the mirror image, nearly
            high = self.tasks.count - 1 - low
            self.by_release[low], self.by_deadline[high] = (
                self.by_deadline[high],
                self.by_release[low],
            )
        return self._sweep(store)

    def _read(self, capacity: i64) -> None:
        tasks = self.tasks
        for task in range(tasks.count):
            length = max(tasks.durations.low(task), 0)
            release = tasks.starts.low(task)
            deadline = tasks.starts.high(task) + length
            self.lengths[task] = length
            self.energies[task] = length * tasks.demands.low(task)
            self.releases[task] = -deadline if self.is_mirrored else release
            self.deadlines[task] = -release if self.is_mirrored else deadline
        sort_by(self.by_release, self.releases)
        sort_by(self.by_deadline, self.deadlines)
        for leaf in range(tasks.count):
            task = self.by_release[leaf]
            self.leaves[task] = leaf
            self.tree.put(leaf, capacity * self.releases[task], self.energies[task])
        self.tree.build()

    def _sweep(self, store: Store) -> bool:
        """Close the window from the right, and set aside each task that no longer lies in it."""
        tree = self.tree
        capacity = max(self.tasks.capacity.high(0), 0)
        self._read(capacity)
        for rank in range(self.tasks.count - 1, -1, -1):
            last = self.by_deadline[rank]
            if self.energies[last] == 0:
                continue
            end = self.deadlines[last]
            if tree.envelope[1] > capacity * end:
                self._cite_overload(_NO_TASK, end, capacity)
                return store.fail(store.because())
            while tree.extended_envelope[1] > capacity * end:
                task = self.by_release[tree.extender()]
                is_pushed = self.releases[task] < tree.envelope[1]
                if is_pushed and not self._push(store, task, end, capacity):
                    return False
                tree.remove(self.leaves[task])
            if self.is_unary:
                tree.set_aside(self.leaves[last])
            else:
                tree.remove(self.leaves[last])
        return True

    def _is_inside(self, leaf: i64) -> bool:
        return self.tree.energy[self.tree.first + leaf] > 0

    def _cite_overload(self, extra: i64, end: i64, capacity: i64) -> i64:
        """Cite the shortest window that is too full with the extra task, stretched to the right as
        far as it stays so. Gives its new end."""
        energy: i64 = 0
        leaf = self.tasks.count
        begin = end
        while energy == 0 or energy <= capacity * (end - begin):
            leaf -= 1
            task = self.by_release[leaf]
            if self._is_inside(leaf) or task == extra:
                energy += self.energies[task]
                begin = self.releases[task]
        if capacity:
            end = begin + (energy - 1) // capacity
        for later in range(leaf, self.tasks.count):
            if self._is_inside(later):
                self._cite_within(self.by_release[later], begin, end)
        if extra != _NO_TASK:
            self._cite_from(extra, begin)
        self.tasks.capacity.cite_at_most(0, capacity)
        return end

    def _push(self, store: Store, task: i64, end: i64, capacity: i64) -> bool:
        """The task ends after all those inside, so it starts after the earliest end of them."""
        release = self.tree.envelope[1]
        end = self._cite_overload(task, end, capacity)
        leaf = self.tasks.count - 1
        begin = release
        while True:
            if self._is_inside(leaf):
                begin -= self.energies[self.by_release[leaf]]
                if self.releases[self.by_release[leaf]] >= begin:
                    break
            leaf -= 1
        for later in range(leaf, self.tasks.count):
            if self._is_inside(later):
                self._cite_within(self.by_release[later], begin, end)
        if self.is_mirrored:
            return self.tasks.starts.at_most(task, -release - self.lengths[task], store.because())
        return self.tasks.starts.at_least(task, release, store.because())

    def _cite_from(self, task: i64, begin: i64) -> None:
        tasks = self.tasks
        tasks.durations.cite_at_least(task, self.lengths[task])
        tasks.demands.cite_at_least(task, self.energies[task] // self.lengths[task])
        if self.is_mirrored:
            tasks.starts.cite_at_most(task, -begin - self.lengths[task])
        else:
            tasks.starts.cite_at_least(task, begin)

    def _cite_within(self, task: i64, begin: i64, end: i64) -> None:
        self._cite_from(task, begin)
        if self.is_mirrored:
            self.tasks.starts.cite_at_least(task, -end)
        else:
            self.tasks.starts.cite_at_most(task, end - self.lengths[task])

    def linearise(self, rows: Rows) -> None:
        offer_energy(self.tasks, rows)

    def holds(self, store: Store) -> bool:
        return self.tasks.fit_at_guesses()

"""Energy cuts: the tasks within a window need no more than the resource has over that time.

Not compiled.
"""

from decorum.bce.tasks import Amounts, Tasks
from decorum.kernel.atoms import Atom
from decorum.kernel.linearisation import Point, Rows

_TOLERANCE = 1e-4
_MOST_OPENINGS = 60  # of the windows tried
_MOST_CUTS = 8  # at a time

_Linear = tuple[list[tuple[int, int]], int]  # terms, and a constant


class EnergyCuts:
    """Windows come from the current bounds, which are a cut's conditions."""

    def __init__(self, tasks: Tasks) -> None:
        self.tasks = tasks
        self.energies = [self._least_energy(task) for task in range(tasks.count)]

    def is_useful(self) -> bool:
        """With constant energies and capacity, edge finding says as much."""
        return self.tasks.capacity.views[0] != 0 or any(terms for terms, _ in self.energies)

    def _least_energy(self, task: int) -> _Linear:
        """A plane below duration times demand, which is exact where one of them is constant."""
        durations, demands = self.tasks.durations, self.tasks.demands
        duration, demand = _declared_low(durations, task), _declared_low(demands, task)
        terms = [(durations.views[task], demand), (demands.views[task], duration)]
        constant = demand * durations.offsets[task] + duration * demands.offsets[task]
        return [term for term in terms if all(term)], constant - duration * demand

    def __call__(self, rows: Rows, point: Point) -> None:
        tasks = self.tasks
        starts, durations = tasks.starts, tasks.durations
        needs = [sum(w * point(v) for v, w in terms) + rest for terms, rest in self.energies]
        capacity = point(tasks.capacity.views[0]) + int(tasks.capacity.offsets[0])
        ends = sorted((starts.high(n) + durations.high(n), n) for n in range(tasks.count))
        openings = sorted({starts.low(task) for task in range(tasks.count)})
        overloads = []
        for opening in openings[:: 1 + len(openings) // _MOST_OPENINGS]:
            need, worst = 0.0, (_TOLERANCE, opening, opening)
            for end, task in ends:
                if starts.low(task) >= opening and end > opening:
                    need += needs[task]
                    worst = max(worst, (need / int(end - opening) - capacity, opening, end))
            if worst[2] > opening:
                overloads.append(worst)
        for _, opening, end in sorted(overloads)[-_MOST_CUTS:]:
            self._limit(rows, opening, end)

    def _limit(self, rows: Rows, opening: int, end: int) -> None:
        tasks = self.tasks
        starts, durations = tasks.starts, tasks.durations
        terms = [(tasks.capacity.views[0], opening - end)]
        limit = (end - opening) * tasks.capacity.offsets[0]
        conditions: list[Atom] = [_at_least(tasks.capacity, 0, 0)]
        for task in range(tasks.count):
            longest = durations.high(task)
            if starts.low(task) >= opening and starts.high(task) + longest <= end:
                terms += self.energies[task][0]
                limit -= self.energies[task][1]
                conditions.append(_at_least(starts, task, opening))
                conditions.append(_at_most(starts, task, end - longest))
                conditions.append(_at_most(durations, task, longest))
        rows.at_most(terms, limit, *conditions)


def _declared_low(amounts: Amounts, place: int) -> int:
    return amounts.variables[place].declared_low + amounts.offsets[place]


def _at_least(amounts: Amounts, place: int, value: int) -> Atom:
    return amounts.variables[place].at_least(value - amounts.offsets[place])


def _at_most(amounts: Amounts, place: int, value: int) -> Atom:
    return amounts.variables[place].at_most(value - amounts.offsets[place])


def offer_energy(tasks: Tasks, rows: Rows) -> None:
    cuts = EnergyCuts(tasks)
    if cuts.is_useful():
        rows.on_demand(cuts)

"""Energy cuts: the tasks within a window need no more than the resource has over that time.

Not compiled.
"""

from typing import NamedTuple

from decorum.bce.tasks import Amounts, Tasks
from decorum.kernel.atoms import Atom
from decorum.kernel.linearisation import Point, Rows

_TOLERANCE = 1e-4
_MOST_OPENINGS = 60  # of the windows tried
_MOST_CUTS = 8  # at a time

_Linear = tuple[list[tuple[int, int]], int]  # terms, and a constant


class _Place(NamedTuple):
    """Where a task can start, if the atom is true, and the energy that it then needs at least."""

    earliest: int
    latest: int
    terms: list[tuple[int, int]]
    energy: int  # besides the terms
    atom: Atom | None


class EnergyCuts:
    """Windows come from the current bounds, which are a cut's conditions."""

    def __init__(self, tasks: Tasks) -> None:
        self.tasks = tasks
        self.energies = [self._least_energy(task) for task in range(tasks.count)]

    def _least_energy(self, task: int) -> _Linear:
        """A plane below duration times demand, which is exact where one of them is constant."""
        durations, demands = self.tasks.durations, self.tasks.demands
        duration, demand = _declared_low(durations, task), _declared_low(demands, task)
        terms = [(durations.views[task], demand), (demands.views[task], duration)]
        constant = demand * durations.offsets[task] + duration * demands.offsets[task]
        return [term for term in terms if all(term)], constant - duration * demand

    def __call__(self, rows: Rows, point: Point) -> None:
        """With constant energies and capacity, edge finding says as much of the plain places."""
        tasks, starts = self.tasks, self.tasks.starts
        plain = [
            _Place(starts.low(n), starts.high(n), *self.energies[n], None)
            for n in range(tasks.count)
        ]
        if tasks.capacity.views[0] != 0 or any(place.terms for place in plain):
            self._cut(rows, point, plain)
        wished = [self._wished(rows, point, task, place) for task, place in enumerate(plain)]
        if wished != plain:
            self._cut(rows, point, wished)

    def _wished(self, rows: Rows, point: Point, task: int, plain: _Place) -> _Place:
        """The narrower place that the likeliest atom gives a task, whose energy it then counts."""
        view, offset = self.tasks.starts.views[task], self.tasks.starts.offsets[task]
        spans: dict[Atom, list[int]] = {}
        for side, sign in enumerate((1, -1) if plain.energy > 0 and not plain.terms else ()):
            for atom, least in rows.implied_bounds(view ^ side):
                span = spans.setdefault(atom, [plain.earliest, plain.latest])
                span[side] = sign * max(sign * span[side], least + sign * offset)
        narrower = [a for a, span in spans.items() if span != [plain.earliest, plain.latest]]
        if not narrower:
            return plain
        atom = max(narrower, key=lambda each: point(each[0]) - each[1])
        earliest, latest = spans[atom]
        terms = [(atom[0], plain.energy)]
        return _Place(earliest, latest, terms, plain.energy * (1 - atom[1]), atom)

    def _cut(self, rows: Rows, point: Point, places: list[_Place]) -> None:
        tasks = self.tasks
        needs = [sum(w * point(v) for v, w in each.terms) + each.energy for each in places]
        capacity = point(tasks.capacity.views[0]) + int(tasks.capacity.offsets[0])
        ends = sorted((each.latest + tasks.durations.high(n), n) for n, each in enumerate(places))
        openings = sorted({place.earliest for place in places})
        overloads = []
        for opening in openings[:: 1 + len(openings) // _MOST_OPENINGS]:
            need, worst = 0.0, (_TOLERANCE, opening, opening)
            for end, task in ends:
                if places[task].earliest >= opening and end > opening:
                    need += needs[task]
                    worst = max(worst, (need / int(end - opening) - capacity, opening, end))
            if worst[2] > opening:
                overloads.append(worst)
        for _, opening, end in sorted(overloads)[-_MOST_CUTS:]:
            self._limit(rows, places, opening, end)

    def _limit(self, rows: Rows, places: list[_Place], opening: int, end: int) -> None:
        tasks = self.tasks
        starts, durations = tasks.starts, tasks.durations
        terms = [(tasks.capacity.views[0], opening - end)]
        limit = (end - opening) * tasks.capacity.offsets[0]
        conditions: list[Atom] = [_at_least(tasks.capacity, 0, 0)]
        for task, place in enumerate(places):
            longest = durations.high(task)
            if place.earliest >= opening and place.latest + longest <= end:
                terms += place.terms
                limit -= place.energy
                conditions.append(_at_most(durations, task, longest))
                if starts.low(task) >= opening:
                    conditions.append(_at_least(starts, task, opening))
                elif place.atom is not None:
                    rows.rely_on(place.atom, starts.views[task])
                if starts.high(task) + longest <= end:
                    conditions.append(_at_most(starts, task, end - longest))
                elif place.atom is not None:
                    rows.rely_on(place.atom, starts.views[task] ^ 1)
        rows.at_most(terms, limit, *conditions)


def _declared_low(amounts: Amounts, place: int) -> int:
    return amounts.variables[place].declared_low + amounts.offsets[place]


def _at_least(amounts: Amounts, place: int, value: int) -> Atom:
    return amounts.variables[place].at_least(value - amounts.offsets[place])


def _at_most(amounts: Amounts, place: int, value: int) -> Atom:
    return amounts.variables[place].at_most(value - amounts.offsets[place])


def offer_energy(tasks: Tasks, rows: Rows) -> None:
    rows.on_demand(EnergyCuts(tasks))

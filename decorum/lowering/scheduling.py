"""Lowers `no_overlap` and `cumulative`."""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from decorum.bce.edge_finding import EdgeFinding
from decorum.bce.tasks import Tasks
from decorum.bce.timetable import Timetable
from decorum.expressions import Expr, as_expr
from decorum.expressions.operations import arguments
from decorum.kernel.atoms import FALSE, INTEGER_LIMIT, TRUE, Atom, negation
from decorum.lowering import linear
from decorum.lowering.arithmetic import multiply
from decorum.lowering.items import counted_if, presence, shifted
from decorum.lowering.lowering import Lowering, relation
from decorum.lowering.sums import Sum, check_range

_MOST_ORDERED = 80  # tasks, among which each pair that cannot overlap gets an atom for its order
_MOST_DECOMPOSED = 10  # tasks, whose load is also stated at each start where the horizon is long
_LONG_HORIZON = 100  # times the tasks' total length


class _Task(NamedTuple):
    start: Sum
    duration: Sum
    demand: Sum
    runs: Atom  # it is present, and lasts
    present: Atom
    earliest: int  # by the declared domains, as is the next
    deadline: int
    place: int  # among the constraint's items
    setup: Sequence[int]  # by the place of a later task; empty for no pauses

    def pause_before(self, later: "_Task") -> int:
        return self.setup[later.place] if self.setup else 0

    def excess_over(self, later: "_Task") -> Sum:
        """Not positive where the other task comes after this one and its pause."""
        return self.start + self.duration + self.pause_before(later) - later.start


@relation("no_overlap", "no_overlap_setup")
def _no_overlap(lowering: Lowering, expr: Expr, guard: Atom, positive: bool) -> None:
    starts, durations, *_ = arguments(expr)
    one = as_expr(1)
    _share(lowering, (starts, durations, [one] * len(starts)), one, guard, positive, expr.data)


@relation("cumulative")
def _cumulative(lowering: Lowering, expr: Expr, guard: Atom, positive: bool) -> None:
    *columns, capacity = arguments(expr)
    _share(lowering, columns, capacity, guard, positive)


def _share(
    lowering: Lowering,
    columns: Sequence[Sequence[Expr]],
    limit: Expr,
    guard: Atom,
    positive: bool,
    setup: Sequence[Sequence[int]] | None = None,
) -> None:
    capacity = lowering.term(limit)
    terms = [capacity]
    tasks = []
    for place, parts in enumerate(zip(*columns, strict=True)):
        present = presence(lowering, *parts)
        start, duration, demand = own = [lowering.term(part) for part in parts]
        terms += [counted_if(lowering, term, present) for term in own]
        if duration.bounds()[1] > 0 and demand.bounds() != (0, 0):
            lasts = linear.atom_at_most_zero(lowering, -duration + 1)
            runs = lowering.conjunction([present, lasts])
            earliest, latest = start.bounds()
            deadline = latest + duration.bounds()[1]
            check_range(2 * (max(-earliest, latest) + max(map(abs, duration.bounds()))))
            pauses = setup[place] if setup else ()
            tasks.append(
                _Task(start, duration, demand, runs, present, earliest, deadline, place, pauses)
            )
    guard = lowering.guard_if_defined(terms, guard, positive)
    if guard == FALSE:
        return
    if setup and not positive:
        lowering.imply(guard, *(_clash(lowering, a, b) for a, b in combinations(tasks, 2)))
        return
    if not positive:
        first = min((task.earliest for task in tasks), default=0)
        last = max((task.deadline for task in tasks), default=0)
        moment = Sum.of(lowering.new_var(first, last))
        linear.at_most_zero(lowering, capacity - _load_at(lowering, tasks, moment) + 1, guard)
        return
    linear.at_most_zero(lowering, -capacity, guard)
    if any(task.demand.bounds()[0] < 0 for task in tasks):
        _limit_each_rise(lowering, tasks, capacity, guard)
    elif sum(task.demand.bounds()[1] for task in tasks) > capacity.bounds()[0] and tasks:
        _limit_load(lowering, tasks, capacity, guard)


def _clash(lowering: Lowering, a: _Task, b: _Task) -> Atom:
    orders = (linear.atom_at_most_zero(lowering, x.excess_over(y)) for x, y in ((a, b), (b, a)))
    return lowering.conjunction([a.runs, b.runs, *map(negation, orders)])


def _load_at(lowering: Lowering, tasks: list[_Task], moment: Sum) -> Sum:
    parts = []
    for task in tasks:
        has_begun = linear.atom_at_most_zero(lowering, task.start - moment)
        goes_on = linear.atom_at_most_zero(lowering, moment - task.start - task.duration + 1)
        is_running = lowering.count_of(lowering.conjunction([task.present, has_begun, goes_on]))
        parts.append((1, multiply(lowering, is_running, task.demand)))
    return Sum.combine(parts)


def _limit_each_rise(lowering: Lowering, tasks: list[_Task], capacity: Sum, guard: Atom) -> None:
    """The load rises only where a positive demand begins or a negative one ends."""
    for task in tasks:
        least, most = task.demand.bounds()
        for moment in [task.start] * (most > 0) + [task.start + task.duration] * (least < 0):
            linear.at_most_zero(lowering, _load_at(lowering, tasks, moment) - capacity, guard)


def _limit_load(lowering: Lowering, tasks: list[_Task], capacity: Sum, guard: Atom) -> None:
    check_range(sum(task.demand.bounds()[1] for task in tasks))
    for task in tasks:
        if task.demand.bounds()[1] > capacity.bounds()[0]:
            is_bound = lowering.when_all([guard, task.runs])
            linear.at_most_zero(lowering, task.demand - capacity, is_bound)
    is_paired = len(tasks) <= _MOST_ORDERED or bool(tasks[0].setup)  # only pairs know of pauses
    is_settled = is_paired and _order_pairs(lowering, tasks, capacity, guard)
    starts = [task.start for task in tasks]
    durations = [task.duration for task in tasks]
    demands = [_demand_if_present(lowering, task) for task in tasks]
    if not is_settled:  # first, since edge finding would give long reasons for the same reductions
        lowering.post(Timetable(_resource(lowering, starts, durations, demands, capacity)), guard)
    _limit_energies(lowering, starts, durations, demands, capacity, guard)
    if is_settled:
        return
    # Time-tabling would refute tasks that are tied to each other one place at a time.
    horizon = max(task.deadline for task in tasks) - min(task.earliest for task in tasks)
    length = sum(max(task.duration.bounds()[0], 1) for task in tasks)
    if len(tasks) <= _MOST_DECOMPOSED and horizon > _LONG_HORIZON * length:
        _limit_each_rise(lowering, tasks, capacity, guard)


def _resource(
    lowering: Lowering, starts: list[Sum], durations: list[Sum], demands: list[Sum], capacity: Sum
) -> Tasks:
    return Tasks(
        lowering.kernel.store,
        [shifted(lowering, start) for start in starts],
        [shifted(lowering, duration) for duration in durations],
        [shifted(lowering, demand) for demand in demands],
        shifted(lowering, capacity),
    )


def _limit_energies(
    lowering: Lowering,
    starts: list[Sum],
    durations: list[Sum],
    demands: list[Sum],
    capacity: Sum,
    guard: Atom,
) -> None:
    """Of all the tasks, and of those that need over half of the resource, which run one by one."""
    most = capacity.bounds()[1]
    if most <= 1:
        limit_energy(lowering, starts, durations, demands, capacity, guard)
        return
    shortest = [Sum({}, duration.bounds()[0]) for duration in durations]
    limit_energy(lowering, starts, shortest, demands, capacity, guard)
    large = [place for place, demand in enumerate(demands) if 2 * demand.bounds()[0] > most]
    ones = [Sum({}, 1)] * len(large)
    starts, durations = [starts[n] for n in large], [durations[n] for n in large]
    limit_energy(lowering, starts, durations, ones, Sum({}, 1), guard)


def limit_energy(
    lowering: Lowering,
    starts: list[Sum],
    durations: list[Sum],
    demands: list[Sum],
    capacity: Sum,
    guard: Atom,
) -> None:
    """Add edge finding to a resource that other rules enforce, if its energies fit in 64 bits."""
    if len(starts) < 3:
        return
    most = capacity.bounds()[1]
    lengths = [max(duration.bounds()[1], 0) for duration in durations]
    energy = sum(n * demand.bounds()[1] for n, demand in zip(lengths, demands, strict=True))
    horizon = max(abs(time) for start in starts for time in start.bounds()) + max(lengths)
    if 2 * (max(most, 1) * horizon + energy) < INTEGER_LIMIT:
        resource = _resource(lowering, starts, durations, demands, capacity)
        lowering.post(EdgeFinding(resource, most <= 1), guard)


def _demand_if_present(lowering: Lowering, task: _Task) -> Sum:
    if task.present == TRUE:
        return task.demand
    demand = lowering.new_var(0, task.demand.bounds()[1])
    linear.is_zero(lowering, task.demand - Sum.of(demand), task.present)
    lowering.imply(negation(task.present), demand.at_most(0))
    return Sum.of(demand)


def _order_pairs(lowering: Lowering, tasks: list[_Task], capacity: Sum, guard: Atom) -> bool:
    """Order the pairs that cannot run together, and say whether that is all the constraint."""
    most = capacity.bounds()[1]
    needs = [task.demand.bounds() for task in tasks]
    takes_room = [task.runs for task in tasks]
    for place, (least, greatest) in enumerate(needs):
        if least == 0 and 2 > most:  # any demand at all fills the resource
            needs[place] = 1, greatest
            is_needy = linear.atom_at_most_zero(lowering, -tasks[place].demand + 1)
            takes_room[place] = lowering.conjunction([takes_room[place], is_needy])
    is_settled = True
    for i, j in combinations(range(len(tasks)), 2):
        a, b = tasks[i], tasks[j]
        if any(x.deadline + x.pause_before(y) <= y.earliest for x, y in ((a, b), (b, a))):
            continue
        if needs[i][0] + needs[j][0] <= most:
            is_settled = False
            continue
        a_first = lowering.new_atom()
        if guard == takes_room[i] == takes_room[j] == TRUE:
            b_first = negation(a_first)
        else:
            b_first = lowering.new_atom()
            lowering.imply(
                guard, negation(takes_room[i]), negation(takes_room[j]), a_first, b_first
            )
            lowering.imply(a_first, negation(b_first))
        linear.at_most_zero(lowering, a.excess_over(b), a_first)
        linear.at_most_zero(lowering, b.excess_over(a), b_first)
    return is_settled

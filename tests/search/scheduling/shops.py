"""Random schedules, written in each of the ways that users write them."""

from itertools import pairwise
from types import SimpleNamespace

import decorum as dc

HORIZON = 5000


def _finish(model, rows):
    """Each row is a job's (start, end) pairs."""
    for row in rows:
        for (_, end), (start, _) in pairwise(row):
            model.add(end <= start)
    ends = [row[-1][1] for row in rows]
    model.minimize(dc.maximum(ends))
    return SimpleNamespace(model=model, rows=rows, ends=ends)


def job_shop(random, jobs=5, machines=4, extra=lambda tasks: {}):
    model, rows, tasks = dc.Model(), [], [[] for _ in range(machines)]
    for _ in range(jobs):
        rows.append([])
        for machine in random.sample(range(machines), machines):
            start, length = model.int_var(0, HORIZON), random.randint(1, 9)
            tasks[machine].append((start, length))
            rows[-1].append((start, start + length))
    for own in tasks:
        model.add(dc.no_overlap(*zip(*own, strict=True), **extra(own)))
    shop = _finish(model, rows)
    shop.tasks = tasks
    return shop


def with_setups(random):
    def pauses(tasks):
        return {"setup": [[random.randint(0, 12) for _ in tasks] for _ in tasks]}

    return job_shop(random, extra=pauses)


def with_calendars(random):
    shop = job_shop(random)
    for start, length in shop.tasks[0]:
        shop.model.add((start + length <= 10) | (start >= 17))
        shop.model.add(~start.isin(range(20, 24)))
    shop.model.add(dc.no_overlap(*zip(*shop.tasks[1], (12, 6), strict=True)))
    shop.model.add(shop.rows[0][0][0] == 3)
    shop.model.add(shop.rows[1][0][0] > 8)
    return shop


def with_a_deadline(random):
    shop = job_shop(random)
    shop.model.add(shop.ends[-1] <= 38)
    return shop


def with_tardiness(random):
    shop = job_shop(random)
    shop.model.minimize(sum(random.randint(1, 4) * dc.maximum([0, e - 25]) for e in shop.ends))
    return shop


def with_fractional_costs(random):
    shop = job_shop(random)
    shop.model.minimize(0.5 * dc.maximum(shop.ends) + shop.rows[0][-1][0] * 0.25)
    return shop


def with_a_makespan_variable(random):
    shop = job_shop(random)
    makespan = shop.model.int_var(0, HORIZON)
    shop.model.add(makespan == dc.maximum(shop.ends))
    shop.model.minimize(makespan)
    return shop


def _flexible(random, step):
    model, machines = dc.Model(), [[] for _ in range(3)]

    def lengths():
        return {machine: random.randint(1, 9) for machine in random.sample(range(3), 2)}

    rows = [[step(model, lengths(), machines) for _ in range(3)] for _ in range(4)]
    for own in filter(None, machines):
        model.add(dc.no_overlap(*zip(*own, strict=True)))
    return _finish(model, rows)


def by_zero_lengths(random):
    def step(model, lengths, machines):
        start, choice = model.int_var(0, HORIZON), model.int_var(list(lengths))
        for machine, length in lengths.items():
            machines[machine].append((start, length * (choice == machine)))
        return start, start + dc.element([lengths.get(n, 0) for n in range(3)], choice)

    return _flexible(random, step)


def by_booleans(random):
    def step(model, lengths, machines):
        start, uses = model.int_var(0, HORIZON), {n: model.bool_var() for n in lengths}
        model.add(sum(uses.values()) == 1)
        for machine, length in lengths.items():
            machines[machine].append((start, length * uses[machine]))
        return start, start + sum(lengths[n] * uses[n] for n in lengths)

    return _flexible(random, step)


def by_composites(random):
    def step(model, lengths, machines):
        starts = {machine: model.int_var(0, HORIZON, active=False) for machine in lengths}
        start = model.composite_var(starts.values())
        for machine, length in lengths.items():
            machines[machine].append((starts[machine], length))
        return start, start + sum(lengths[n] * starts[n].active for n in lengths)

    return _flexible(random, step)


def by_alternatives(random):
    def step(model, lengths, machines):
        task = model.task((1, 9), 0, HORIZON)
        options = {n: model.task(lengths[n], 0, HORIZON, optional=True) for n in lengths}
        model.add(dc.alternative(task, options.values()))
        for machine, option in options.items():
            machines[machine].append((option.start, option.duration))
        return task.start, task.end

    return _flexible(random, step)


def project(random):
    model, lengths = dc.Model(), [random.randint(1, 6) for _ in range(12)]
    starts = model.int_vars(12, 0, HORIZON)
    for capacity in (4, 7, 8, 1 << 58):  # the last needs a word of its own
        demands = [random.randint(0, 4) * max(capacity // 8, 1) for _ in starts]
        model.add(dc.cumulative(starts, lengths, demands, capacity))
    spans = [(start, start + length) for start, length in zip(starts, lengths, strict=True)]
    return _finish(model, [spans[first : first + 2] for first in range(0, 12, 2)])


STYLES = [
    *(job_shop, with_setups, with_calendars, with_a_deadline, with_tardiness),
    *(with_a_makespan_variable, by_zero_lengths, by_booleans, by_composites, by_alternatives),
    *(with_fractional_costs, project),
]

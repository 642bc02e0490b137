"""Flexible job shops, in Brandimarte's format. A plan has (machine, start) pairs for each job."""

from collections import defaultdict
from itertools import pairwise
from types import SimpleNamespace

import decorum as dc


def read(path):
    """A job is a list of steps, and a step gives its length on each machine that can do it."""
    _, _, body = path.read_text("utf-8").partition("\n")
    numbers = map(int, body.split())
    jobs = [
        [{next(numbers): next(numbers) for _ in range(next(numbers))} for _ in range(steps)]
        for steps in numbers
    ]
    horizon = sum(max(lengths.values()) for job in jobs for lengths in job)
    return SimpleNamespace(jobs=jobs, horizon=horizon)


def decorum_model(shop):
    model, rows, ends, machines = dc.Model(), [], [], defaultdict(list)
    for job in shop.jobs:
        row = [[model.int_var(list(lengths)), model.int_var(0, shop.horizon)] for lengths in job]
        finishes = []
        for lengths, (choice, start) in zip(job, row, strict=True):
            table = [lengths.get(machine, 0) for machine in range(1 + max(lengths))]
            finishes.append(start + dc.element(table, choice))
            for machine, length in lengths.items():
                machines[machine].append((start, length * (choice == machine)))
        for end, (_, then) in zip(finishes, row[1:], strict=False):
            model.add(end <= then)
        rows.append(row)
        ends.append(finishes[-1])
    for tasks in machines.values():
        model.add(dc.no_overlap([start for start, _ in tasks], [length for _, length in tasks]))
    makespan = dc.maximum(ends)
    model.minimize(makespan)
    return SimpleNamespace(
        model=model, steps=rows, objective=makespan, solution=lambda result: result[rows]
    )


def cp_sat_model(shop):
    from ortools.sat.python.cp_model import CpModel

    model, rows, ends, machines = CpModel(), [], [], defaultdict(list)
    for job in shop.jobs:
        row, ready = [], 0
        for lengths in job:
            start = model.new_int_var(0, shop.horizon, "")
            uses = {machine: model.new_bool_var("") for machine in lengths}
            for machine, is_used in uses.items():
                machines[machine].append((start, lengths[machine], is_used, ""))
            length = model.new_int_var(min(lengths.values()), max(lengths.values()), "")
            model.add_exactly_one(uses.values())
            model.add(length == sum(lengths[machine] * uses[machine] for machine in uses))
            model.add(ready <= start)
            ready = start + length
            row.append((uses, start))
        rows.append(row)
        ends.append(ready)
    for tasks in machines.values():
        model.add_no_overlap(model.new_optional_fixed_size_interval_var(*task) for task in tasks)
    makespan = model.new_int_var(0, shop.horizon, "")
    model.add_max_equality(makespan, ends)
    model.minimize(makespan)

    def solution(solver):
        def step(uses, start):
            return max(uses, key=lambda machine: solver.value(uses[machine])), solver.value(start)

        return [[step(*each) for each in row] for row in rows]

    return SimpleNamespace(model=model, steps=rows, objective=makespan, solution=solution)


def cost(shop, plan):
    machines = defaultdict(list)
    for job, row in zip(shop.jobs, plan, strict=True):
        spans = [(0, 0)]
        for lengths, (machine, start) in zip(job, row, strict=True):
            assert machine in lengths, "a machine cannot do its step"
            spans.append((start, start + lengths[machine]))
            machines[machine].append(spans[-1])
        assert all(a[1] <= b[0] for a, b in pairwise(spans)), "a job is out of order"
    for spans in machines.values():
        assert all(a[1] <= b[0] for a, b in pairwise(sorted(spans))), "two share a machine"
    return max(end for spans in machines.values() for _, end in spans)

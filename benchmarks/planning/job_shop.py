"""Job shops, in the OR-Library's format. A plan has a row of starts for each job."""

from itertools import pairwise
from types import SimpleNamespace

import decorum as dc


def read(path):
    text = path.read_text("utf-8")
    (_, machines), *rows = (
        [int(word) for word in line.split()]
        for line in text.splitlines()
        if line.strip() and not line.startswith("#")
    )
    jobs = [[(row[n], row[n + 1]) for n in range(0, len(row), 2)] for row in rows]
    horizon = sum(sum(row[1::2]) for row in rows)
    return SimpleNamespace(machines=machines, jobs=jobs, horizon=horizon)


def _lay_out(shop, starts):
    """Each machine's (start, length) pairs, each (end, next start) within a job, and the ends."""
    machines, links, ends = [[] for _ in range(shop.machines)], [], []
    for job, row in zip(shop.jobs, starts, strict=True):
        finishes = []
        for (machine, length), start in zip(job, row, strict=True):
            machines[machine].append((start, length))
            finishes.append(start + length)
        links += zip(finishes, row[1:], strict=False)
        ends.append(finishes[-1])
    return machines, links, ends


def decorum_model(shop):
    model = dc.Model()
    starts = [list(model.int_vars(len(job), 0, shop.horizon)) for job in shop.jobs]
    machines, links, ends = _lay_out(shop, starts)
    for end, then in links:
        model.add(end <= then)
    for tasks in machines:
        model.add(dc.no_overlap([start for start, _ in tasks], [length for _, length in tasks]))
    makespan = dc.maximum(ends)
    model.minimize(makespan)
    return SimpleNamespace(
        model=model, start=starts, objective=makespan, solution=lambda result: result[starts]
    )


def cp_sat_model(shop):
    from ortools.sat.python.cp_model import CpModel

    model = CpModel()
    starts = [[model.new_int_var(0, shop.horizon, "") for _ in job] for job in shop.jobs]
    machines, links, ends = _lay_out(shop, starts)
    for end, then in links:
        model.add(end <= then)
    for tasks in machines:
        model.add_no_overlap(model.new_fixed_size_interval_var(*task, "") for task in tasks)
    makespan = model.new_int_var(0, shop.horizon, "")
    model.add_max_equality(makespan, ends)
    model.minimize(makespan)

    def solution(solver):
        return [list(map(solver.value, row)) for row in starts]

    return SimpleNamespace(model=model, start=starts, objective=makespan, solution=solution)


def cost(shop, plan):
    machines, links, ends = _lay_out(shop, plan)
    assert all(row[0] >= 0 for row in plan), "a job starts too soon"
    assert all(end <= then for end, then in links), "a job is out of order"
    for tasks in machines:
        assert all(sum(a) <= b[0] for a, b in pairwise(sorted(tasks))), "two share a machine"
    return max(ends)

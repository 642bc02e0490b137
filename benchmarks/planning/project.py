"""Projects with scarce resources, in PSPLIB's single-mode format. A plan is a list of starts."""

from collections import Counter, defaultdict
from types import SimpleNamespace

import decorum as dc


def read(path):
    tables, title = defaultdict(list), None
    for line in path.read_text("utf-8").splitlines():
        words = line.split()
        if line.rstrip().endswith(":"):
            title = words[0]
        elif words and all(map(str.isdigit, words)):
            tables[title].append([int(word) for word in words])
    (capacities,), tasks = tables["RESOURCEAVAILABILITIES:"], tables["REQUESTS/DURATIONS:"]
    return SimpleNamespace(
        durations=[task[2] for task in tasks],
        demands=[[task[3 + resource] for task in tasks] for resource in range(len(capacities))],
        capacities=capacities,
        links=[(first - 1, n - 1) for first, _, _, *later in tables["PRECEDENCE"] for n in later],
    )


def decorum_model(project):
    model, lengths = dc.Model(), project.durations
    starts = list(model.int_vars(len(lengths), 0, sum(lengths)))
    for first, then in project.links:
        model.add(starts[first] + lengths[first] <= starts[then])
    for resource, capacity in enumerate(project.capacities):
        model.add(dc.cumulative(starts, lengths, project.demands[resource], capacity))
    model.minimize(starts[-1])  # the last task has no length, and follows all others
    return SimpleNamespace(
        model=model, start=starts, objective=starts[-1], solution=lambda result: result[starts]
    )


def cp_sat_model(project):
    from ortools.sat.python.cp_model import CpModel

    model, lengths = CpModel(), project.durations
    starts = [model.new_int_var(0, sum(lengths), "") for _ in lengths]
    for first, then in project.links:
        model.add(starts[first] + lengths[first] <= starts[then])
    spans = [model.new_fixed_size_interval_var(x, lengths[n], "") for n, x in enumerate(starts)]
    for resource, capacity in enumerate(project.capacities):
        model.add_cumulative(spans, project.demands[resource], capacity)
    model.minimize(starts[-1])

    def solution(solver):
        return [solver.value(start) for start in starts]

    return SimpleNamespace(model=model, start=starts, objective=starts[-1], solution=solution)


def cost(project, plan):
    spans = [range(at, at + n) for at, n in zip(plan, project.durations, strict=True)]
    assert all(span.start >= 0 for span in spans), "a task starts too soon"
    assert all(spans[a].stop <= spans[b].start for a, b in project.links), "out of order"
    for demands, capacity in zip(project.demands, project.capacities, strict=True):
        load = Counter()
        for span, demand in zip(spans, demands, strict=True):
            load.update(dict.fromkeys(span, demand))
        assert max(load.values()) <= capacity, "a resource is overloaded"
    return max(span.stop for span in spans)

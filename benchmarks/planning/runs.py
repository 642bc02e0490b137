"""One solver on one instance. Times are from the call of `solve`, and every cost is a checker's."""

from dataclasses import dataclass, field
from random import Random
from time import monotonic
from types import SimpleNamespace

import decorum as dc
from benchmarks.planning.disruptions import DISRUPTIONS, leaves


@dataclass
class Run:
    trace: list = field(default_factory=list)  # (seconds, the solver's cost) of each better plan
    costs: dict = field(default_factory=dict)  # by time limit, where there was a plan by then
    is_proven: bool = False
    plan: object = None  # the last one
    replanned: list = field(default_factory=list)  # the total after each disruption, or None

    def seconds_to(self, cost):
        return next((seconds for seconds, reached in self.trace if reached <= cost), None)


class _Watch:
    """Keeps the last solution before each limit, so that one run serves them all."""

    def __init__(self, limits):
        self.limits, self.run, self.kept, self.began = limits, Run(), {}, monotonic()

    def see(self, cost, solution):
        seconds, trace = monotonic() - self.began, self.run.trace
        if not trace or cost < trace[-1][1]:
            trace.append((seconds, cost))
            self.kept |= {limit: (cost, solution) for limit in self.limits if seconds <= limit}

    def check(self, family, data, built, is_exact):
        """CP-SAT's models may overstate a plan's cost until it is optimal."""
        for limit, (claimed, solution) in sorted(self.kept.items()):
            self.run.plan = built.solution(solution)
            cost = self.run.costs[limit] = family.cost(data, self.run.plan)
            assert cost == claimed or (cost < claimed and not is_exact), (cost, claimed)
        return self.run


def _disruption(instance, data, plan, number):
    return DISRUPTIONS[instance.family](data, plan, Random(f"{instance.name} {number}"))


def _total(family, data, disruption, plan):
    assert disruption.is_met(plan), "the plan ignores the disruption"
    moves = sum(a != b for a, b in zip(leaves(disruption.plan), leaves(plan), strict=True))
    return family.cost(data, plan) + disruption.move_cost * moves


def run_decorum(instance, options, workers=1):
    family, data = instance.load()
    built = family.decorum_model(data)
    model, watch = built.model, _Watch(options.limits)
    result = model.solve(
        time_limit=max(options.limits),
        seed=options.seed,
        on_progress=lambda result: result and watch.see(result.objective, result),
        **({"workers": workers} if workers > 1 else {}),
    )
    run = watch.check(family, data, built, is_exact=True)
    run.is_proven = result.status is dc.Status.OPTIMAL
    if run.plan is None or workers > 1:
        return run
    planned = watch.kept[max(watch.kept)][1]
    for number in range(options.disruptions):
        disruption, before = _disruption(instance, data, run.plan, number), set(model.constraints)
        disruption.tell_decorum(built)
        is_current = number == 0 and planned.objective == result.objective
        after = model.solve(
            time_limit=options.replan_limit,
            move_cost=disruption.move_cost,
            hint=None if is_current else {x: planned[x] for x in model.variables.values()},
        )
        run.replanned.append(
            _total(family, data, disruption, built.solution(after)) if after else None
        )
        for constraint in set(model.constraints) - before:
            model.remove(constraint)
    return run


def _cp_sat(limit, seed):
    from ortools.sat.python import cp_model

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.interleave_search = True
    solver.parameters.max_time_in_seconds = limit
    solver.parameters.random_seed = seed
    return cp_model, solver


def run_cp_sat(instance, options):
    family, data = instance.load()
    built = family.cp_sat_model(data)
    cp_model, solver = _cp_sat(max(options.limits), options.seed)

    class Callback(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self):
            response = self.response_proto  # a copy
            solution = SimpleNamespace(value=lambda x: response.solution[x.index])
            watch.see(round(self.objective_value), solution)

    watch = _Watch(options.limits)
    status = solver.solve(built.model, Callback())
    watch.run.is_proven = status == cp_model.OPTIMAL
    return watch.check(family, data, built, is_exact=False)


def replan_cp_sat(instance, options, plan, number):
    """The total after one disruption of Decorum's plan, which is the hint."""
    family, data = instance.load()
    built, disruption = family.cp_sat_model(data), _disruption(instance, data, plan, number)
    stays = disruption.tell_cp_sat(built)
    built.model.minimize(built.objective + disruption.move_cost * (len(stays) - sum(stays)))
    cp_model, solver = _cp_sat(options.peer_replan_limit, options.seed)
    if solver.solve(built.model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None
    return _total(family, data, disruption, built.solution(solver))

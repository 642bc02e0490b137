"""Runs one solver through a workload, and checks each answer."""

from dataclasses import dataclass, field
from itertools import count
from time import process_time

from benchmarks.changes.workloads import satisfies

FIRST_SEED = 1001  # nothing was tuned on the seeds from here on


@dataclass
class Trial:
    milliseconds: list = field(default_factory=list)  # of CPU, for each step
    verdicts: list = field(default_factory=list)
    moves: list = field(default_factory=list)  # for each step that has a solution

    def extend(self, other):
        self.milliseconds += other.milliseconds
        self.verdicts += other.verdicts
        self.moves += other.moves


def start(make_solver, workload):
    """The solver, having solved the first problem, and that solution if there is one."""
    solver = make_solver(workload)
    for number, rule in enumerate(workload.rules):
        solver.add(number, rule)
    return solver, solver.values() if solver.solve() else None


def numbered_steps(workload, most_steps):
    """For each step, the numbers of the rules that go, and the new rules by number."""
    numbers = count(len(workload.rules))
    for gone, new in workload.steps[:most_steps]:
        yield gone, {next(numbers): rule for rule in new}


def run(make_solver, workload, most_steps=None):
    """Each solution is read and checked before the next step, which thus finds the caches cold."""
    solver, last = start(make_solver, workload)
    trial = Trial()
    standing = dict(enumerate(workload.rules))
    for gone, added in numbered_steps(workload, most_steps):
        began = process_time()
        for number in gone:
            solver.remove(number)
        for number, rule in added.items():
            solver.add(number, rule)
        verdict = solver.solve()
        trial.milliseconds.append(1000 * getattr(solver, "seconds", process_time() - began))
        trial.verdicts.append(verdict)
        for number in gone:
            del standing[number]
        standing.update(added)
        if verdict:
            values = solver.values()
            if not all(satisfies(values, rule) for rule in standing.values()):
                raise SystemExit(f"{solver.name} gave a wrong solution to {workload.title}")
            if last is not None:
                trial.moves.append(sum(a != b for a, b in zip(last, values, strict=True)))
            last = values
    return trial

"""Runs every kind of change with Decorum and its peers, and tabulates and plots the times."""

import gc
import statistics
from dataclasses import dataclass, field

from benchmarks.changes import trial, workloads
from benchmarks.changes.solvers import Z3, Cadical, CpSat, Decorum
from benchmarks.configuration import tasks

# For each kind: its workload by seed, the number of seeds, the live peer, and CP-SAT's steps.
KINDS = [
    (lambda seed: workloads.timetable(2000, 100, seed), 3, Cadical, 4),
    (lambda seed: workloads.job_shop(60, seed), 5, Z3, 20),
    (lambda seed: workloads.random_tables(30, seed), 10, Cadical, 6),
]


@dataclass
class Work:
    title: str
    trials: dict = field(default_factory=dict)  # by solver, over all seeds


def generated(make_workload, seeds, peer, cp_sat_steps):
    work = Work(make_workload(0).title)
    for seed in range(trial.FIRST_SEED, trial.FIRST_SEED + seeds):
        workload = make_workload(seed)
        for solver, steps in (Decorum, None), (peer, None), (CpSat, cp_sat_steps):
            gc.collect()
            done = trial.run(solver, workload, steps)
            if solver is Decorum:
                verdicts = done.verdicts
            elif done.verdicts != verdicts[:steps]:
                raise SystemExit(f"Decorum and {solver.name} disagree on {work.title}, seed {seed}")
            work.trials.setdefault(solver.name, trial.Trial()).extend(done)
    return work


def traced(path):
    times = tasks.Times()
    moves = tasks.solve_each_step(tasks.Replay(path), times)
    trials = {name: trial.Trial(times[name], moves=moves[name]) for name in moves}
    return Work(f"Configuration, {path.stem}", trials)


def measure(data):
    works = [generated(*kind) for kind in KINDS]
    traces = sorted(data.glob("configuration/traces/*.json")) if data else []
    return works + [traced(path) for path in traces]


def table(works):
    lines = [
        "| Work | Solver | Steps | Mean, ms | Median, ms | Variables moved "
        "| Mean over ours | Median over ours |",
        "|---|---|--:|--:|--:|--:|--:|--:|",
    ]
    for work in works:
        ours = work.trials["Decorum"].milliseconds
        for name, done in work.trials.items():
            times = done.milliseconds
            cells = [work.title * (times is ours), name, str(len(times))]
            cells += [_figure(average(times)) for average in _AVERAGES]
            cells.append(f"{statistics.mean(done.moves):.1f}")
            for average in _AVERAGES:
                cells.append("" if times is ours else _figure(average(times) / average(ours)))
            lines.append(f"| {' | '.join(cells)} |")
    return "\n".join(lines)


_AVERAGES = statistics.mean, statistics.median


def _figure(number):
    """To about two significant digits."""
    return f"{number:,.{0 if number >= 10 else 1 if number >= 1 else 2 if number >= 0.1 else 3}f}"


def plot(works, path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 0.75 * len(works) + 1), layout="constrained")
    axes = figure.add_subplot(xscale="log", xlabel="CPU ms a step: mean, and 5th to 95th centile")
    colours = {}
    for row, work in enumerate(works):
        for place, (name, done) in enumerate(work.trials.items()):
            label = None if name in colours else name
            colour = colours.setdefault(name, f"C{len(colours)}")
            low, *_, high = statistics.quantiles(done.milliseconds, n=20, method="inclusive")
            height = row + 0.22 * (place - (len(work.trials) - 1) / 2)
            axes.plot([low, high], [height, height], color=colour)
            axes.plot(statistics.mean(done.milliseconds), height, "o", color=colour, label=label)
    axes.set_yticks(range(len(works)), [work.title for work in works])
    axes.invert_yaxis()
    axes.grid(axis="x", alpha=0.3)
    axes.legend(loc="lower right")
    figure.savefig(path, dpi=110, metadata={"Software": None})

"""How the costs of building, changing and importing grow. Each figure has a process of its own.

python -m benchmarks.scaling
"""

import argparse
import statistics
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from time import process_time

from benchmarks.changes import trial, workloads
from benchmarks.changes.solvers import Decorum
from benchmarks.interrupts import longest_wait
from benchmarks.memory import peak_megabytes
from benchmarks.publishing import parse_options, print_header, print_row, section

STEPS = 150


def mean_step(events):
    workload = workloads.timetable(events, STEPS, trial.FIRST_SEED)
    return statistics.mean(trial.run(Decorum, workload).milliseconds)


def change_costs():
    small, large = mean_step(500), mean_step(50_000)
    return (
        "Mean change and re-solve of the timetable, 500 and 50,000 events",
        f"{small:.3f} and {large:.3f} ms: {large / small:.2f} times",
    )


def building():
    workload = workloads.timetable(100_000 // 7 + 1, 0, 1)
    began, held = process_time(), peak_megabytes()
    solver = Decorum(workload)
    for number, rule in enumerate(workload.rules):
        solver.add(number, rule)
    seconds = process_time() - began
    memory = f"{peak_megabytes() - held:.0f} MB, and {peak_megabytes():.0f} MB in all"
    return "Adding 100,000 binary constraints", f"{seconds:.1f} s; {memory}"


def cycling():
    solver, _ = trial.start(Decorum, workloads.timetable(500, 0, 1))
    x, model = solver.x, solver.model
    peaks = []
    for cycle in range(1, 100_001):
        a, b, c = (x[(cycle + offset) % len(x)] for offset in range(3))
        model.remove(model.add((a + b + c == 9) | (a * b > c + 20)), model.add(a == cycle % 8))
        if cycle in (10_000, 100_000):
            peaks.append(peak_megabytes())
    return (
        "Memory after 10,000 and 100,000 cycles of adding and removing",
        f"{peaks[0]:.1f} and {peaks[1]:.1f} MB",
    )


def importing():
    script = "from time import perf_counter as now; t = now(); import decorum; print(now() - t)"
    runs = [float(subprocess.check_output([sys.executable, "-c", script])) for _ in range(9)]
    return "`import decorum`", f"{1000 * statistics.median(runs):.0f} ms"


def main():
    options = parse_options(argparse.ArgumentParser(description=__doc__.splitlines()[0]))
    pool = ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1)
    with pool, section("scaling", options):
        print_header("Work", "Cost", texts=2)
        for measure in (change_costs, building, cycling, importing, longest_wait):
            print_row(*pool.submit(measure).result())


if __name__ == "__main__":
    main()

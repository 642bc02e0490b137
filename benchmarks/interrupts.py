"""How soon control comes back after Ctrl-C or a time limit, at random moments of long calls.

python -m benchmarks.interrupts
"""

import signal
from contextlib import suppress
from itertools import combinations
from random import Random
from time import monotonic

import decorum as dc
from benchmarks.changes import trial, workloads
from benchmarks.changes.solvers import Decorum

MOMENTS = 8


def pigeons():
    model = dc.Model()
    for a, b in combinations(model.int_vars(14, 1, 13), 2):
        model.add(abs(a - b) >= 1)  # `a != b` is soon refuted by counting
    return model


def long_timetable():
    model = trial.start(Decorum, workloads.timetable(20_000, 0, 1))[0].model
    model.minimize(sum(model.variables.values()))
    return model


def job_shop():
    solver = Decorum(workload := workloads.job_shop(0, 1, jobs=30, machines=15))
    for number, rule in enumerate(workload.rules):
        solver.add(number, rule)
    solver.model.minimize(dc.maximum(solver.x))
    return solver.model


def chaotic_reals():
    model = dc.Model()
    x = [model.real_var(-50, 50) for _ in range(12)]
    for a, b, c in zip(x, x[1:] + x[:1], x[2:] + x[:2], strict=True):
        model.add(dc.sin(a * b) + dc.cos(c - a) == 0.3)
    return model


CALLS = [
    (pigeons, lambda model, **limit: model.solve(**limit)),
    (pigeons, lambda model, **limit: model.solve(dc.search.DynamicBacktracking(), **limit)),
    (pigeons, lambda model, **limit: model.conflict(**limit)),
    (long_timetable, lambda model, **limit: model.solve(**limit)),
    (job_shop, lambda model, **limit: model.solve(**limit)),
    (chaotic_reals, lambda model, **limit: list(model.solutions(**limit))),
]


def delays():
    """For each call, the longest wait after a time limit, and after a signal as of Ctrl-C."""
    random = Random(0)
    signal.signal(signal.SIGALRM, signal.default_int_handler)
    for make_model, call in CALLS:
        model = make_model()
        after_limit = after_signal = 0.0
        for _ in range(MOMENTS):
            moment = random.uniform(0.001, 0.4)
            began = monotonic()
            with suppress(TimeoutError):
                call(model, time_limit=moment)
            after_limit = max(after_limit, monotonic() - began - moment)
            began = monotonic()
            with suppress(KeyboardInterrupt):
                signal.setitimer(signal.ITIMER_REAL, moment)
                call(model)
                signal.setitimer(signal.ITIMER_REAL, 0)
            after_signal = max(after_signal, monotonic() - began - moment)
        yield make_model.__name__, after_limit, after_signal


def longest_wait():
    _, *waits = zip(*delays(), strict=True)
    return (
        f"Longest wait after a time limit, and after Ctrl-C, in {MOMENTS * len(CALLS)} tries each",
        " and ".join(f"{1000 * max(each):.0f}" for each in waits) + " ms",
    )


if __name__ == "__main__":
    for name, after_limit, after_signal in delays():
        print(f"{name}: {after_limit:.3f} s after a time limit, {after_signal:.3f} s after Ctrl-C")

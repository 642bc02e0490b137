"""A batch of what-ifs: on fresh models, in one process, on a process pool and on a Dask cluster.

    python -m benchmarks.what_if [--scenarios 100] [--workers 2] [--variables 40]

The model is a solvable random binary problem near the phase transition, with 10 values a variable.
A scenario fixes two variables, so most take a search, and many end in a conflict. Every way starts
from an equal model that has been solved once, and must give the same statuses. The fresh models
are built from prepared data and explain nothing, so they are compared with `explain=False`.

Times are wall-clock seconds with the workers already started, so run it on a quiet machine. The
Dask row needs `pip install distributed`.
"""

import argparse
import sys
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from importlib.util import find_spec
from itertools import count
from random import Random
from time import perf_counter

import decorum as dc
from benchmarks.publishing import parse_options, print_header, print_row, section
from decorum import generate


def solvable_problem(variables):
    density = 9 / (variables - 1)
    problems = (generate.model_b(variables, 10, density, 0.34, seed=seed) for seed in count())
    return next(problem for problem in problems if problem.build().solve())


def draw_scenarios(problem, number):
    random = Random(0)
    names = list(problem.domains)
    return [
        {name: random.choice(problem.domains[name]) for name in random.sample(names, 2)}
        for _ in range(number)
    ]


def on_fresh_models(problem, scenarios):
    began = perf_counter()
    statuses = []
    for scenario in scenarios:
        model = problem.build()
        for name, value in scenario.items():
            model.add(model.variables[name] == value)
        statuses.append(model.solve().status)
    return perf_counter() - began, statuses


def with_what_if(problem, scenarios, executor, explain):
    model = problem.build()
    model.solve()
    # Another model, so that the workers have imported everything but learned nothing.
    dc.what_if(dc.Model(), [True, False] * 8, executor)
    began = perf_counter()
    outcomes = dc.what_if(model, scenarios, executor, explain=explain)
    return perf_counter() - began, [outcome.status for outcome in outcomes]


def executors(stack, workers):
    yield "`what_if` in one process", None
    yield f"A process pool of {workers}", stack.enter_context(ProcessPoolExecutor(workers))
    if find_spec("distributed"):
        from distributed import Client, LocalCluster

        cluster = LocalCluster(
            n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
        )
        client = stack.enter_context(Client(stack.enter_context(cluster)))
        yield f"Dask, {workers} workers", client.get_executor()


def main(argv=None):
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--scenarios", type=int, default=100)
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--variables", type=int, default=40)
    options = parse_options(parser, argv)
    problem = solvable_problem(options.variables)
    scenarios = draw_scenarios(problem, options.scenarios)
    seconds, expected = on_fresh_models(problem, scenarios)
    alone = {}
    with section("what-if", options), ExitStack() as stack:
        print_header("Way", "`explain=False`, s", "Speed-up", "With conflicts, s", "Speed-up")
        print_row("A fresh model for each", f"{seconds:.2f}", "", "", "")
        for name, executor in executors(stack, options.workers):
            cells = []
            for explain in (False, True):
                seconds, statuses = with_what_if(problem, scenarios, executor, explain)
                if statuses != expected:
                    sys.exit(f"{name}: the statuses differ from those of fresh models")
                cells += [f"{seconds:.2f}", f"{alone.setdefault(explain, seconds) / seconds:.1f}"]
            print_row(name, *cells)
        print(f"\n{expected.count(dc.Status.UNSAT)} of the scenarios have no solution.")


if __name__ == "__main__":
    main()

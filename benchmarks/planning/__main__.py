"""Rosters, timetables, shops and projects, beside one CP-SAT worker with `interleave_search`.

    python -m benchmarks.planning [--families job_shop] [--half held-out] [--limits 10] [--cores 2]

One run of each solver gives the time to its first plan and its cost at each limit. Then Decorum's
last plan is disrupted, and each solver minimises the cost plus a charge for each variable that
moves: Decorum in the same model, CP-SAT with that plan as its hint. Every plan is checked, and a
star marks a proven optimum. Building a model is not timed. Needs `pip install ortools`.

With the defaults an instance takes up to 131 s of one core, and with `--limits 10` up to 31 s.
"""

import argparse
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path
from types import SimpleNamespace

from benchmarks.data import add_data_option, data_folder
from benchmarks.planning import report
from benchmarks.planning.instances import OFFSETS, TUNED, listed
from benchmarks.planning.report import DECORUM, PEER, TWO_WORKERS
from benchmarks.planning.runs import replan_cp_sat, run_cp_sat, run_decorum
from benchmarks.publishing import parse_options, section


def parse(argv):
    parser = argparse.ArgumentParser(
        "python -m benchmarks.planning",
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add_data_option(parser)
    add("--families", nargs="+", choices=list(OFFSETS), default=list(OFFSETS))
    add("--instances", nargs="+", metavar="NAME", help="such as ta21 or comp07")
    add("--half", choices=["tuned", "held-out"], help="only what was, or was not, tuned on")
    add("--limits", nargs="+", type=float, default=[10, 60], metavar="SECONDS")
    add("--disruptions", type=int, default=1, metavar="N", help="of each plan; 0 for none")
    add("--replan-limit", type=float, default=1, metavar="SECONDS")
    add("--peer-replan-limit", type=float, default=10, metavar="SECONDS")
    add("--no-peer", action="store_true", help="leave CP-SAT out")
    add("--two-workers", action="store_true", help="then run with workers=2, to the first limit")
    add("--cores", type=int, default=1, help="runs side by side")
    add("--seed", type=int, default=0)
    add("--models", type=Path, default=Path(__file__).parent, metavar="FOLDER", help="other models")
    options = parse_options(parser, argv)
    options.limits.sort()
    instances = listed(data_folder(parser, options) / "planning", options.models)
    if unknown := set(options.instances or ()) - {each.name for each in instances}:
        parser.error(f"no instance is called {', '.join(sorted(unknown))}")
    return options, [
        each
        for each in instances
        if each.family in options.families
        and each.name in (options.instances or [each.name])
        and options.half in (None, "tuned" if each.name in TUNED else "held-out")
    ]


def apart(function, *arguments):
    """In a process of its own, so that no run inherits another's memory."""
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        return pool.submit(function, *arguments).result()


def measure(instance, options):
    runs = {DECORUM: apart(run_decorum, instance, options)}
    if not options.no_peer:
        runs[PEER] = apart(run_cp_sat, instance, options)
        runs[PEER].replanned = [
            apart(replan_cp_sat, instance, options, runs[DECORUM].plan, number)
            for number in range(len(runs[DECORUM].replanned))
        ]
    return runs


def main(argv=None):
    options, instances = parse(argv)
    solvers, runs = [DECORUM] if options.no_peer else [DECORUM, PEER], {}
    # A run without the peer must not replace the published comparison with it.
    compared = SimpleNamespace(publish=False) if options.no_peer else options
    with section("planning-instances", compared), ThreadPoolExecutor(options.cores) as pool:
        print(report.heading(solvers, options), flush=True)
        measured = pool.map(lambda instance: measure(instance, options), instances)
        for instance, own in zip(instances, measured, strict=True):
            runs[instance] = own
            print(report.row(instance, own, options), flush=True)
    with section("planning", compared):
        print("\n" + report.summary(runs, solvers, options), flush=True)
    if options.two_workers:
        options.limits = options.limits[:1]
        for instance in instances:
            runs[instance][TWO_WORKERS] = apart(run_decorum, instance, options, 2)
        with section("workers", options):
            print("\n" + report.workers(runs, options))


if __name__ == "__main__":
    main()

"""`minimal_change=True` on the timetable, beside one CP-SAT worker with a distance objective.

    python -m benchmarks.least_change [--events 2000] [--steps 100] [--every 20] [--seed 0]

Decorum takes every step. CP-SAT takes a sample of them, each from the solution that Decorum started
from, so the two distances must be equal. Decorum's time includes making the change; CP-SAT's
leaves out building its model.
"""

import argparse
from statistics import fmean, median
from time import process_time

from benchmarks.changes.solvers import CpSat, Decorum
from benchmarks.changes.trial import start
from benchmarks.changes.workloads import satisfies, timetable
from benchmarks.publishing import parse_options, print_header, print_row, section


def distance(before, after, rules):
    if not all(satisfies(after, rule) for rule in rules):
        raise SystemExit("a solution breaks a rule")
    return sum(a != b for a, b in zip(before, after, strict=True))


def compare(workload, every):
    """For each step, Decorum's seconds and distance, and CP-SAT's seconds or None."""
    ours, last = start(Decorum, workload)
    peer = CpSat(workload)
    peer.rules = dict(enumerate(workload.rules))
    ours.minimal_change = peer.minimal_change = True
    count = len(workload.rules)
    for step, (gone, new) in enumerate(workload.steps, 1):
        added = dict(enumerate(new, count))
        count += len(new)
        began = process_time()
        change(ours, gone, added)
        is_solved = ours.solve()
        seconds = process_time() - began
        change(peer, gone, added)
        rules = peer.rules.values()
        values = ours.values() if is_solved else last
        moves = distance(last, values, rules) if is_solved else None
        is_sampled = step % every == 0
        if is_sampled:
            peer.last = last
            theirs = distance(last, peer.values(), rules) if peer.solve() else None
            if theirs != moves:
                raise SystemExit(f"step {step}: Decorum moves {moves}, and CP-SAT {theirs}")
            answer = f"move {moves}" if is_solved else "find no solution"
            print(f"{step}: both {answer}, in {seconds:.4f} and {peer.seconds:.3f} s", flush=True)
        yield seconds, moves, peer.seconds if is_sampled else None
        last = values


def change(solver, gone, added):
    for number in gone:
        solver.remove(number)
    for number, rule in added.items():
        solver.add(number, rule)


def print_times(name, seconds):
    figures = (f"{1000 * pick(seconds):,.1f}" for pick in (median, fmean, max))
    print_row(name, len(seconds), *figures)


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--events", type=int, default=2000)
    parser.add_argument("--steps", type=int, default=100)
    parser.add_argument("--every", type=int, default=20, help="CP-SAT takes one step in so many")
    parser.add_argument("--seed", type=int, default=0)
    options = parse_options(parser)
    if not 1 <= options.every <= options.steps:
        parser.error("--every must be between 1 and the number of steps")
    workload = timetable(options.events, options.steps, options.seed)
    steps = list(compare(workload, options.every))
    ours, _, theirs = zip(*(step for step in steps if step[2] is not None), strict=True)
    least = min(b / a for a, b in zip(ours, theirs, strict=True))
    print()
    with section("least-change", options):
        print_header(workload.title, "Steps", "Median, ms", "Mean, ms", "Worst, ms")
        print_times("Decorum, every step", [step[0] for step in steps])
        print_times("Decorum, the sample", ours)
        print_times("CP-SAT, the sample", theirs)
        in_all = sum(theirs) / sum(ours)
        print(f"\nCP-SAT's time over ours: {in_all:,.0f} in all, and {least:,.0f} at least.")


if __name__ == "__main__":
    main()

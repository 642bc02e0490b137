"""The default strategy beside one CP-SAT worker: cold, and after one table is drawn again."""

import time

from benchmarks.preferences.cp_sat import Encoding
from benchmarks.preferences.timing import check_agreement, timed_solve
from benchmarks.publishing import print_header, print_row
from decorum import generate

# By whether we, and they, finished.
_MARKS = {
    (True, True): "{:.1f}",
    (True, False): ">{:.1f}",
    (False, True): "<{:.1f}",
    (False, False): "?",
}


def compare(variables, tightness, seed, changes, limit, encoding):
    """Our time includes making a change; CP-SAT's is its solve alone, hinted after a change."""
    problem = generate.model_rb(variables, tightness, seed=seed)
    model = problem.build()
    hint = None
    for step in range(1 + changes):
        applying = 0.0
        if step:
            change = problem.redraw(seed=step)
            problem = problem.after(change)
            began = time.process_time()
            change.apply(model)
            applying = time.process_time() - began
        ours = timed_solve(model, None, limit)
        theirs, hint = Encoding(problem, encoding).solve(limit, hint)
        check_agreement([ours, theirs], (variables, tightness, seed, step))
        seconds = ours.seconds + applying
        ratio = _MARKS[ours.is_proven, theirs.is_proven].format(theirs.seconds / seconds)
        case = variables, tightness, seed, f"change {step}" if step else "cold"
        print_row(*case, ours, f"{seconds:.3f}", theirs, f"{theirs.seconds:.2f}", ratio)
        if not ours.is_proven and not theirs.is_proven:
            return


def run(cases, seeds, changes, limit, encoding):
    sides = "Decorum's degree", "CPU s", "CP-SAT's degree", "CPU s"
    print_header("n", "p", "Seed", "Solve", *sides, "Theirs over ours", texts=4)
    for variables, tightness in cases:
        for seed in range(seeds):
            compare(variables, tightness, seed, changes, limit, encoding)

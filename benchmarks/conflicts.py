"""Times the reason why a nurse cannot have eight days off, on a fresh model and after a solve.

python -m benchmarks.conflicts --data FOLDER [--instance Instance7] [--nurses 3]
"""

import argparse
import time

from benchmarks.data import add_data_option, data_folder
from benchmarks.planning import nurses
from benchmarks.publishing import parse_options, print_header, print_row, section

LEAVE = range(7, 15)
TIME_LIMIT = 20


def ask(ward, nurse, solves_first):
    """The reason, if there is one, and the CPU seconds of the solve and of the question."""
    built = nurses.decorum_model(ward)
    model = built.model
    for day in LEAVE:
        model.add(built.x[nurse][day] == nurses.OFF, group=f"{nurse}'s request")
    began = time.process_time()
    if solves_first and model.solve(time_limit=TIME_LIMIT / 4):
        return None, 0, 0
    asked = time.process_time()
    reason = model.conflict(grouped=True, time_limit=TIME_LIMIT)
    if reason is not None:
        assert all(group.startswith(f"{nurse}'s ") for group in reason.groups), reason.groups
        assert reason.summary
    return reason, asked - began, time.process_time() - asked


def main():
    parser = argparse.ArgumentParser("python -m benchmarks.conflicts", description=__doc__)
    add_data_option(parser)
    parser.add_argument("--instance", default="Instance7")
    parser.add_argument("--nurses", type=int, default=3, help="how many ask, each by herself")
    options = parse_options(parser)
    ward = nurses.read(data_folder(parser, options) / "planning" / f"{options.instance}.txt")
    with section("conflicts", options):
        print_header("Nurse", "Fresh, s", "A solve, s", "After it, s", "Groups", "Minimal")
        for nurse in list(ward.staff)[: options.nurses]:
            fresh, _, seconds = ask(ward, nurse, solves_first=False)
            if fresh is None:
                print_row(f"{nurse}: the leave fits", *[""] * 5)
                continue
            after, solving, later = ask(ward, nurse, solves_first=True)
            times = (f"{each:.2f}" for each in (seconds, solving, later))
            minimal = "yes" if fresh.minimal and after.minimal else "not proven"
            print_row(nurse, *times, len(fresh.groups), minimal)


if __name__ == "__main__":
    main()

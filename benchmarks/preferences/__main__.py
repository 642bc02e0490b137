"""Model RB with composites, activation and preferences. Needs matplotlib and ortools.

    python -m benchmarks.preferences paper [--variables 30] [--seeds 10] [--plot FILE]
    python -m benchmarks.preferences cp-sat [--cases 50:0.5 100:0.2] [--seeds 1]

Every proven optimum is checked against all that the others found for its problem.
"""

import argparse
from pathlib import Path

from benchmarks.publishing import IMAGES, parse_options, section

CASES = [(n, p) for n in (50, 100) for p in (0.2, 0.35, 0.5, 0.8)]


def case(text):
    variables, tightness = text.split(":")
    return int(variables), float(tightness)


def main(argv=None):
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("part", choices=["paper", "cp-sat"])
    part = parser.parse_known_args(argv)[0].part
    add = parser.add_argument
    if part == "paper":
        add("--variables", type=int, default=30)
        add("--seeds", type=int, default=10)
        add("--time-limit", type=float, default=0.5)
        add("--plot", type=Path, metavar="FILE")
    else:
        add("--cases", type=case, nargs="+", default=CASES)
        add("--seeds", type=int, default=1)
        add("--changes", type=int, default=1)
        add("--time-limit", type=float, default=40.0)
        add("--encoding", choices=["pairs", "supports"], default="pairs")
    options = parse_options(parser, argv)
    if part == "cp-sat":
        from benchmarks.preferences import versus

        with section("preferences", options):
            versus.run(
                options.cases, options.seeds, options.changes, options.time_limit, options.encoding
            )
        return
    from benchmarks.preferences import paper

    seconds = paper.run(options.variables, options.seeds, options.time_limit)
    print()
    with section("filterings", options):
        paper.print_findings(seconds)
    if plot := IMAGES / "preferences.png" if options.publish else options.plot:
        paper.plot(seconds, plot)


if __name__ == "__main__":
    main()

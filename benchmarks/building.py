"""The CPU time and the memory that building a roster takes, beside the same roster for CP-SAT.

    python -m benchmarks.building [--data FOLDER] [--instances Instance20] [--runs 3]

Decorum also propagates as it builds, while CP-SAT only notes the constraints. Each run has a
process of its own, and the fastest counts. Needs `pip install ortools`.
"""

import argparse
from importlib import import_module
from pathlib import Path
from time import process_time

from benchmarks.data import add_data_option, data_folder
from benchmarks.memory import peak_megabytes
from benchmarks.planning.__main__ import apart
from benchmarks.planning.instances import listed
from benchmarks.publishing import parse_options, print_header, print_row, section

BUILDERS = {"decorum_model": "decorum", "cp_sat_model": "ortools.sat.python.cp_model"}
MODELS = Path(__file__).parent / "planning"


def build(instance, builder):
    import_module(BUILDERS[builder])
    family, data = instance.load()
    began, held = process_time(), peak_megabytes()
    built = getattr(family, builder)(data)
    cost = process_time() - began, peak_megabytes() - held
    del built  # only now, so that freeing it is not timed
    return cost


def main(argv=None):
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    add_data_option(parser)
    parser.add_argument("--instances", nargs="+", default=["Instance20"], metavar="NAME")
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--models", type=Path, default=MODELS, metavar="FOLDER")
    options = parse_options(parser, argv)
    folder = data_folder(parser, options) / "planning"
    instances = {each.name: each for each in listed(folder, options.models)}
    if unknown := set(options.instances) - instances.keys():
        parser.error(f"no instance is called {', '.join(sorted(unknown))}")
    with section("building", options):
        print_header("Instance", "Decorum, s", "MB", "CP-SAT, s", "MB", "Our time over its")
        for name in options.instances:
            ours, theirs = (
                min(apart(build, instances[name], builder) for _ in range(options.runs))
                for builder in BUILDERS
            )
            costs = (f"{seconds:.2f} | {megabytes:.0f}" for seconds, megabytes in (ours, theirs))
            print_row(name, *costs, f"{ours[0] / theirs[0]:.1f}")


if __name__ == "__main__":
    main()

"""The command line of the benchmarks on reals."""

import argparse

from benchmarks import reals
from benchmarks.data import add_data_option, data_folder
from benchmarks.publishing import parse_options, section
from benchmarks.reals import systems, thrashing


def main(argv=None):
    parser = argparse.ArgumentParser(
        description=reals.__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("topic", nargs="?", choices=["systems", "thrashing", "overhead"])
    add_data_option(parser)
    parser.add_argument("--files", nargs="+", default=["*"], help="patterns of names")
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--codac", action="store_true", help="also run a loop on codac")
    parser.add_argument("--codac-time-limit", type=float, default=60)
    parser.add_argument("--blocks", type=int, nargs="+", default=[1, 2, 4, 8, 16, 32])
    options = parse_options(parser, argv)
    if options.topic in (None, "thrashing"):
        with section("thrashing", options):
            thrashing.report(options.blocks, options.time_limit)
    if options.topic == "thrashing":
        return 0
    chosen = systems.read_systems(data_folder(parser, options) / "numeric", options.files)
    if not chosen:
        parser.error(f"no system matches {' '.join(options.files)}")
    if options.topic in (None, "overhead"):
        with section("splitting", options):
            systems.report_overhead(chosen, options.time_limit)
    if options.topic == "overhead":
        return 0
    codac_limit = options.codac_time_limit if options.codac else None
    with section("reals", options):
        return int(not systems.report(chosen, options.time_limit, codac_limit))


if __name__ == "__main__":
    raise SystemExit(main())

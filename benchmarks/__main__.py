"""Runs every benchmark in turn, with the options of the manual's figures. Use a quiet machine.

    python -m benchmarks [--only NAME...] [--publish] [--data FOLDER] [--challenge FOLDER]

A benchmark whose public instances are absent is skipped.
"""

import argparse
import os
import subprocess
import sys
from pathlib import Path
from time import monotonic

from benchmarks.data import add_data_option
from benchmarks.publishing import parse_options

COMMANDS = {
    "changes": "changes",
    "least-change": "least_change --every 50",
    "costs": "costs",
    "wishes": "wishes --events 300 6000 50000",
    "sums": "sums --time-limit 5",
    "planning": "planning --limits 10 --cores 2",
    "workers": "planning --limits 10 --no-peer --disruptions 0 --two-workers "
    "--instances Instance7 comp09 ta21",
    "configuration": "configuration --mus 2",
    "models": "configuration.models",
    "counting": "configuration.counting --time-limit 5",
    "prices": "configuration.prices --sessions 2",
    "conflicts": "conflicts",
    "serving": "serving",
    "cold": "xcsp3 --solvers decorum cosoco --time-limit 10",
    "minizinc": "minizinc",
    "scaling": "scaling",
    "building": "building",
    "loading": "loading --copies 4",
    "reals": "reals systems --codac --codac-time-limit 2",
    "thrashing": "reals thrashing --time-limit 1",
    "splitting": "reals overhead --time-limit 3",
    "preferences": "preferences cp-sat --cases 50:0.2 50:0.35 50:0.5 50:0.65 50:0.8",
    "filterings": "preferences paper",
    "what-if": "what_if",
    "papers": "papers",
    "soak": "soak",
}
NEED_DATA = {"planning", "workers", "configuration", "models", "counting", "prices", "conflicts"}
NEED_DATA |= {"serving", "cold", "building", "loading", "reals", "splitting"}


def main():
    parser = argparse.ArgumentParser(
        "python -m benchmarks", description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("--only", nargs="+", choices=COMMANDS, default=list(COMMANDS))
    add_data_option(parser)
    parser.add_argument("--challenge", type=Path, metavar="FOLDER", help="a MiniZinc Challenge")
    options = parse_options(parser)
    has_data = options.data is not None and options.data.is_dir()
    environment = os.environ | {"DECORUM_DATA": str(options.data) if has_data else ""}
    failed = []
    for name in options.only:
        if (name in NEED_DATA and not has_data) or (name == "minizinc" and not options.challenge):
            print(f"\n## {name}: skipped, for want of its instances", flush=True)
            continue
        module, *arguments = COMMANDS[name].split()
        arguments += [options.challenge] * (name == "minizinc") + ["--publish"] * options.publish
        print(f"\n## {name}\n", flush=True)
        command, began = [sys.executable, "-m", f"benchmarks.{module}", *arguments], monotonic()
        if subprocess.call(command, env=environment):
            failed.append(name)
        print(f"\n{name} took {monotonic() - began:.0f} s", flush=True)
    return f"These failed: {', '.join(failed)}" if failed else 0


if __name__ == "__main__":
    sys.exit(main())

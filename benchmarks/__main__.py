"""Runs Decorum and its peers on the same work, checks every answer, and rewrites the tables and
the plot of docs/performance.md. Use a quiet machine.

    python -m benchmarks [--only changes cold scaling] [--data FOLDER] [--time-limit 60]
"""

import argparse
import re
from pathlib import Path

import decorum as dc
from benchmarks import scaling, xcsp3
from benchmarks.changes import report
from benchmarks.data import add_data_option

DOCS = Path(__file__).resolve().parent.parent / "docs"


def changes(options):
    works = report.measure(options.data)
    report.plot(works, DOCS / "images" / "changes.png")
    return report.table(works)


def cold(options):
    return xcsp3.table(options.data, options.time_limit)


SECTIONS = {"changes": changes, "cold": cold, "scaling": lambda _: scaling.table()}


def publish(name, table):
    page = DOCS / "performance.md"
    between = re.compile(f"(?<=<!-- {name} -->\n).*?(?=<!-- end -->)", re.DOTALL)
    text = between.sub(lambda _: table + "\n", page.read_text("utf-8"), count=1)
    page.write_text(text, "utf-8")


def main():
    parser = argparse.ArgumentParser(
        "python -m benchmarks", description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("--only", nargs="+", choices=SECTIONS, default=list(SECTIONS))
    add_data_option(parser)
    parser.add_argument("--time-limit", type=float, default=60, help="of a cold run, in seconds")
    options = parser.parse_args()
    if options.data is None or not options.data.is_dir():
        print("The public instances are absent, so only generated work is run. See --data.")
        options.data = None
        options.only = [name for name in options.only if name != "cold"]
    for name in options.only:
        table = SECTIONS[name](options)
        print(table, end="\n\n", flush=True)
        if dc.COMPILED:
            publish(name, table)


if __name__ == "__main__":
    main()

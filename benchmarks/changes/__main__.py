"""python -m benchmarks.changes [--data FOLDER]

Without the public instances, only the generated work is run.
"""

import argparse

from benchmarks.changes import report
from benchmarks.data import add_data_option
from benchmarks.publishing import IMAGES, parse_options, section


def main():
    parser = argparse.ArgumentParser(usage=__doc__)
    add_data_option(parser)
    options = parse_options(parser)
    works = report.measure(options.data)
    with section("changes", options):
        print(report.table(works))
    if options.publish:
        report.plot(works, IMAGES / "changes.png")


if __name__ == "__main__":
    main()

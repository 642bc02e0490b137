"""Repeats the experiments of two papers, and prints our figures beside theirs. Needs matplotlib.

    python -m benchmarks.papers [--only PART] [--sample quick] [--plots FOLDER] [--records FILE]

docs/performance/papers.md gives the protocols and the results.
"""

import argparse
from pathlib import Path

from benchmarks.papers import verfaillie_schiex, wallace
from benchmarks.papers.study import SAMPLES, Study
from benchmarks.publishing import IMAGES, parse_options

PARTS = {
    "verfaillie-schiex": verfaillie_schiex.report,
    "wallace-random": wallace.report_random,
    "wallace-shops": wallace.report_shops,
}


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--only", choices=PARTS, nargs="+", default=list(PARTS))
    parser.add_argument(
        "--sample",
        choices=SAMPLES,
        default="manual",
        help="quick takes minutes, manual (the default) a quarter of an hour, papers many hours",
    )
    parser.add_argument("--plots", type=Path, default=Path("build/papers"), metavar="FOLDER")
    parser.add_argument(
        "--records", type=Path, metavar="FILE", help="keep measurements here, and reuse those kept"
    )
    options = parse_options(parser)
    options.plots = IMAGES if options.publish else options.plots
    options.plots.mkdir(parents=True, exist_ok=True)
    study = Study(SAMPLES[options.sample], options.records)
    print(study.sample)
    for part in options.only:
        print(f"\n## {part}", flush=True)
        PARTS[part](study, options)
    print(f"\nThe plots are in {options.plots}")


if __name__ == "__main__":
    main()

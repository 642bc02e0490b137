"""python -m benchmarks.soak [--operations 1000000] [--seed 0]"""

import argparse
import sys

from benchmarks.memory import peak_megabytes
from benchmarks.publishing import parse_options, print_header, print_row, section
from benchmarks.soak.run import Soak

MOST_GROWTH = 1.1  # of the peak memory, after the first fifth of the run


def main(argv=None):
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--operations", type=int, default=1_000_000)
    parser.add_argument("--seed", type=int, default=0)
    options = parse_options(parser, argv)
    soak = Soak(options.seed)
    peaks = []
    for tenth in range(1, 11):
        for _ in range(options.operations // 10):
            soak.step()
        peaks.append(peak_megabytes())
        print(f"{options.operations // 10 * tenth:>9,} operations: {peaks[-1]:.1f} MB", flush=True)
    is_flat = peaks[-1] <= MOST_GROWTH * peaks[1]
    with section("soak", options):
        print()
        print_header("Operations", "Peak memory, MB", texts=0)
        for tenth in 1, 2, 5, 10:
            print_row(f"{options.operations // 10 * tenth:,}", f"{peaks[tenth - 1]:.1f}")
        counts = (f"{name.replace('_', ' ')} {times:,}" for name, times in soak.done.most_common())
        print(f"\nNo answer was wrong. By kind: {', '.join(counts)}.")
    return 0 if is_flat else "the memory is not flat"


if __name__ == "__main__":
    sys.exit(main())

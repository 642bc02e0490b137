"""python -m benchmarks.soak [--operations 1000000] [--seed 0]"""

import argparse
import sys

import psutil

from benchmarks.memory import peak_megabytes
from benchmarks.publishing import parse_options, print_header, print_row, section
from benchmarks.soak.run import Soak

MOST_GROWTH = 1.1  # of the resident memory, after the first fifth; one hard search sets the peak


def main(argv=None):
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--operations", type=int, default=1_000_000)
    parser.add_argument("--seed", type=int, default=0)
    options = parse_options(parser, argv)
    soak = Soak(options.seed)
    held, peaks = [], []
    for tenth in range(1, 11):
        for _ in range(options.operations // 10):
            soak.step()
        held.append(psutil.Process().memory_info().rss / 2**20)
        peaks.append(peak_megabytes())
        done = options.operations // 10 * tenth
        print(f"{done:>9,} operations: {held[-1]:.1f} MB, peak {peaks[-1]:.1f}", flush=True)
    is_flat = held[-1] <= MOST_GROWTH * held[1]
    with section("soak", options):
        print()
        print_header("Operations", "Resident, MB", "Peak, MB", texts=0)
        for tenth in 1, 2, 5, 10:
            sizes = (f"{each[tenth - 1]:.1f}" for each in (held, peaks))
            print_row(f"{options.operations // 10 * tenth:,}", *sizes)
        counts = (f"{name.replace('_', ' ')} {times:,}" for name, times in soak.done.most_common())
        print(f"\nNo answer was wrong. By kind: {', '.join(counts)}.")
    return 0 if is_flat else "the memory is not flat"


if __name__ == "__main__":
    sys.exit(main())

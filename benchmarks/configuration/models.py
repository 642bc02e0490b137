"""Every public product model against its recorded status and count of valid values.

    python -m benchmarks.configuration.models [--data FOLDER]

Prints the CPU seconds of the slow ones, and the peak memory of the process so far.
"""

import argparse
import csv
import gc
from time import process_time

import decorum as dc
from benchmarks.data import add_data_option, data_folder
from benchmarks.memory import peak_megabytes
from benchmarks.publishing import parse_options, print_header, print_row, section

SHOWN_FROM = 1.0  # seconds


def check(path, row):
    began = process_time()
    model = dc.load(path)
    loaded = process_time()
    try:
        answer = "SAT", sum(map(len, model.valid_values().values()))
    except dc.Inconsistent:
        answer = "UNSAT", 0
    ended = process_time()
    assert answer == (row["status"], int(row["valid_values"])), path.name
    assert model.solve().status.name == row["status"], path.name
    if ended - began >= SHOWN_FROM:
        times = f"{loaded - began:.1f}", f"{ended - loaded:.1f}"
        print_row(path.name, f"{len(model.constraints):,}", *times, f"{peak_megabytes():.0f}")
        del model
        gc.collect()  # or the next model would pay for this one


def main():
    parser = argparse.ArgumentParser(prog="python -m benchmarks.configuration.models")
    add_data_option(parser)
    options = parse_options(parser)
    folder = data_folder(parser, options) / "configuration"
    lines = (folder / "answers.tsv").read_text(encoding="utf-8").splitlines()
    rows = [row for row in csv.DictReader(lines, delimiter="\t") if row["status"] != "PARSES"]
    with section("models", options):
        print_header("Model", "Constraints", "Loading, s", "Valid values, s", "Peak so far, MB")
        for row in rows:
            check(folder / row["file"], row)
        print(f"\nAll {len(rows)} models match. Those not shown take under {SHOWN_FROM:g} s.")


if __name__ == "__main__":
    main()

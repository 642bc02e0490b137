"""Exact counts of the public product models beside Ganak, and the count after a pick.

    python -m benchmarks.configuration.counting [NAME...] [--data FOLDER] [--time-limit 20]

Times are CPU seconds, without reading the file or encoding it. Ganak gets the models that are
clauses or tables; the tables as decision diagrams, projected on the model's own values.
"""

import argparse
import csv
import multiprocessing
from random import Random
from statistics import median
from time import process_time

import decorum as dc
from benchmarks.configuration.encoding import Encoding
from benchmarks.data import add_data_option, data_folder
from benchmarks.publishing import parse_options, print_header, print_row, section

PICKS = 9


def timed(work):
    began = process_time()
    return work(), process_time() - began


def ganak(clauses, size, visible):
    import pyganak

    counter = pyganak.Counter()
    counter.new_vars(size)
    counter.add_clauses(clauses)
    if visible < size:
        counter.set_sampling_set(list(range(1, visible + 1)))
    return timed(counter.count)


def ganak_seconds(model, expected, time_limit):
    """In a process of its own, since it has no time limit."""
    encoding = Encoding(model)
    clauses = [*encoding.basis, *(clause for rule in encoding.rules for clause in rule)]
    with multiprocessing.Pool(1) as pool:
        answer = pool.apply_async(ganak, (clauses, encoding.size, encoding.visible))
        try:
            count, seconds = answer.get(time_limit)
        except multiprocessing.TimeoutError:
            return f"> {time_limit:g}"
    assert expected in (None, count), "Ganak disagrees"
    return f"{seconds:.3f}"


def seconds_after_picks(model):
    """Along one session, in which each pick is of a value that is still valid."""
    random, times = Random(0), []
    for _ in range(PICKS):
        open_ = [(name, d) for name, d in model.valid_values().items() if len(d) > 1]
        if not open_:
            break
        name, domain = random.choice(open_)
        model.add(model.variables[name] == random.choice(list(domain)))
        times.append(timed(model.count)[1])
    return median(times)


def measure(path, row, time_limit):
    model = dc.load(path)
    try:
        count, seconds = timed(lambda: model.count(time_limit))
        assert row["solutions"] in ("-", str(count)), path.name
    except TimeoutError:
        count = seconds = None
    is_plain = row["format"] != "uvl" and count != 0 and model.variables
    peer = ganak_seconds(model, count, time_limit) if is_plain else ""
    cells = [f"> {time_limit:g}" if count is None else f"{seconds:.3f}", peer, "", ""]
    if count is not None and count > 1:
        after = seconds_after_picks(model)
        cells[2:] = f"{1000 * after:.2f}", f"{seconds / after:.0f}"
    print_row(row["file"], *cells)


def main():
    parser = argparse.ArgumentParser(prog="python -m benchmarks.configuration.counting")
    parser.add_argument("names", nargs="*", help="parts of file names; else all with a known count")
    parser.add_argument("--time-limit", type=float, default=20)
    add_data_option(parser)
    options = parse_options(parser)
    folder = data_folder(parser, options) / "configuration"
    lines = (folder / "answers.tsv").read_text(encoding="utf-8").splitlines()
    dc.Model().count()  # so that the first model does not pay for imports
    with section("counting", options):
        print_header("Model", "Decorum, s", "Ganak, s", "After a pick, ms", "First over after")
        for row in csv.DictReader(lines, delimiter="\t"):
            is_known = row["solutions"] != "-" and "/" not in row["file"]
            if any(name in row["file"] for name in options.names) if options.names else is_known:
                measure(folder / row["file"], row, options.time_limit)


if __name__ == "__main__":
    main()

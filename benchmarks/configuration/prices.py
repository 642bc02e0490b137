"""Clicks on a PC with real prices: a pick, then the valid values and both bounds of the price.

    python -m benchmarks.configuration.prices [--data FOLDER] [--sessions 4]

Each session picks valid features at random, and now and then takes one back. Times are CPU seconds.
With a variable for the total, the valid values include every total that can be reached.
"""

import argparse
from random import Random
from statistics import median
from time import process_time

import decorum as dc
from benchmarks.data import add_data_option, data_folder
from benchmarks.publishing import parse_options, print_header, print_row, section

BUDGETS = (None, 900, 1200, 2000, 5000)
CLICKS = 10


def shop(path, budget, has_variable):
    model = dc.load(path)
    price = model.features.total("Price")
    if budget is not None and not has_variable:
        model.add(price <= budget)
    if has_variable:
        cents = model.int_var(0, 10**7, name="cents")
        model.add(cents == 100 * price)
        model.add(cents <= (10**7 if budget is None else 100 * budget))
    return model, cents if has_variable else price


def session(model, price, random):
    """For the opening view and each click: its seconds, and those of a count."""
    picks = []
    for _ in range(CLICKS + 1):
        began = process_time()
        valid = model.valid_values()
        model.bounds(price)
        shown = process_time()
        model.count()
        yield shown - began, process_time() - shown
        open_ = [f.variable for name, f in model.features.items() if len(valid[name]) == 2]
        if not open_ or (picks and random.random() < 0.2):
            model.remove(picks.pop(random.randrange(len(picks))))
        else:
            picks.append(model.add(random.choice(open_)))


def measure(path, budget, has_variable, sessions):
    runs = [list(session(*shop(path, budget, has_variable), Random(n))) for n in range(sessions)]
    clicks = [click for run in runs for click, _ in run[1:]]
    opening = median(run[0][0] for run in runs)
    counting = max(seconds for run in runs for _, seconds in run)
    figures = (f"{s:.3f}" for s in (opening, median(clicks), max(clicks), counting))
    print_row(budget or "none", "a variable" if has_variable else "an expression", *figures)


def main():
    parser = argparse.ArgumentParser(prog="python -m benchmarks.configuration.prices")
    parser.add_argument("--sessions", type=int, default=4)
    add_data_option(parser)
    options = parse_options(parser)
    path = data_folder(parser, options) / "configuration" / "original" / "pc-richmond.xml"
    with section("prices", options):
        times = "Opening, s", "Median click, s", "Slowest click, s", "Slowest count, s"
        print_header("Budget", "The total", *times, texts=2)
        for budget in BUDGETS:
            for has_variable in False, True:
                measure(path, budget, has_variable, options.sessions)


if __name__ == "__main__":
    main()

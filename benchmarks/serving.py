"""Many customers in turn: on one shared model, and on copies.

    python -m benchmarks.serving [--data FOLDER] [--customers 10] [--picks 5]

Customers take turns to add a pick. A request states all of that customer's picks so far, and asks
for a product and the valid values. Every way must give the same valid values. "Unsafe" is a plain
`assuming` block, which hands one customer's product to the next. Times are mean CPU milliseconds.
"""

import argparse
import sys
from contextlib import contextmanager
from random import Random
from time import process_time

import decorum as dc
from benchmarks.data import add_data_option, data_folder
from benchmarks.publishing import parse_options, print_header, print_row, section

FILES = ["original/pc-richmond.xml", "automotive01.uvl.xz", "renault-medium.xml"]


def wishes(model, picks):
    return [model.variables[name] == value for name, value in picks]


def draw_requests(model, customers, picks):
    random = Random(0)
    chosen = [[] for _ in range(customers)]
    requests = []
    for customer in [*range(customers)] * picks:
        with model.assuming(*wishes(model, chosen[customer])):
            valid = model.valid_values()
        if undecided := [name for name, values in valid.items() if len(values) > 1]:
            name = random.choice(undecided)
            chosen[customer].append((name, random.choice(list(valid[name]))))
        requests.append((customer, chosen[customer].copy()))
    return requests


def ways(model, customers):
    """By name, a function from a request to a block that holds the model to ask."""
    own = [model.copy() for _ in range(customers)]
    shared, unsafe = model.copy(), model.copy()
    for each in (*own, shared, unsafe):
        each.valid_values()

    @contextmanager
    def turn(model, picks, isolated=False):
        with model.assuming(*wishes(model, picks), isolated=isolated):
            yield model

    return {
        "isolated": lambda _, picks: turn(shared, picks, isolated=True),
        "unsafe": lambda _, picks: turn(unsafe, picks),
        "a copy a customer": lambda customer, picks: turn(own[customer], picks),
        "a copy a request": lambda _, picks: turn(model.copy(), picks),
    }


def serve(way, requests):
    answers = []
    began = process_time()
    for request in requests:
        with way(*request) as model:
            answers.append((bool(model.solve()), model.valid_values()))
    return (process_time() - began) / len(requests), answers


def compare(path, options):
    model = dc.load(path)
    requests = draw_requests(model, options.customers, options.picks)
    runs = {name: serve(way, requests) for name, way in ways(model, options.customers).items()}
    least, expected = runs["isolated"]
    for name, (seconds, answers) in runs.items():
        if answers != expected:
            sys.exit(f"{path.name}, {name}: the answers differ")
        title = path.name.partition(".")[0] * (name == "isolated")
        print_row(title, name, f"{1000 * seconds:.1f}", f"{seconds / least:.1f}")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    add_data_option(parser)
    parser.add_argument("--customers", type=int, default=10)
    parser.add_argument("--picks", type=int, default=5)
    options = parse_options(parser)
    folder = data_folder(parser, options) / "configuration"
    with section("serving", options):
        print_header("Model", "Way", "A request, ms", "Over isolated", texts=2)
        for file in FILES:
            compare(folder / file, options)


if __name__ == "__main__":
    main()

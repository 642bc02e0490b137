"""What a step costs on a timetable with capacities or costs, as the timetable grows.

A timetable has n events, 8 slots and 4n clashes. A step bans one event's present slot, lifts the
oldest of 20 bans, and solves. Each figure is the mean of all steps, the first ones included, and
has a process of its own.

    python -m benchmarks.costs [--events 300 6000 50000] [--rows limits ...] [--steps 1000]
"""

import argparse
from collections import Counter, deque
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from multiprocessing import get_context
from random import Random
from statistics import fmean
from time import process_time

import decorum as dc
from benchmarks.memory import peak_megabytes
from benchmarks.publishing import parse_options, section

SLOTS = 8
BANS = 20
CHECKS = 10  # of the whole solution, in a run


class Timetable:
    def __init__(self, events, seed):
        self.random = Random(seed)
        self.model = dc.Model()
        self.x = [self.model.int_var(0, SLOTS - 1) for _ in range(events)]
        self.clashes = [self.random.sample(range(events), 2) for _ in range(4 * events)]
        for a, b in self.clashes:
            self.model.add(self.x[a] != self.x[b])

    def prices(self):
        return [[self.random.randint(0, 9) for _ in range(SLOTS)] for _ in self.x]


# A row adds to a timetable, and gives a test of a result and its list of slots.


def plain(timetable):
    return lambda result, slots: True


def limits(timetable, most=None):
    most = most or len(timetable.x) // 7
    for slot in range(SLOTS):
        timetable.model.add(dc.count(timetable.x, slot) <= most)
    return lambda result, slots: max(Counter(slots).values()) <= most


def tight_limits(timetable):
    return limits(timetable, -(-len(timetable.x) // SLOTS))


def _total(timetable, prices, terms, most=None):
    total = timetable.model.int_var(0, most or 9 * len(timetable.x))
    timetable.model.add(total == sum(terms))
    return lambda result, slots: result[total] == sum(map(list.__getitem__, prices, slots))


def total_of_elements(timetable, most=None):
    prices = timetable.prices()
    terms = (dc.element(row, x) for row, x in zip(prices, timetable.x, strict=True))
    return _total(timetable, prices, terms, most)


def total_of_products(timetable):
    prices = timetable.prices()
    pairs = zip(prices, timetable.x, strict=True)
    terms = (price * (x == slot) for row, x in pairs for slot, price in enumerate(row))
    return _total(timetable, prices, terms)


def total_of_counts(timetable):
    row = timetable.prices()[0]
    terms = (price * dc.count(timetable.x, slot) for slot, price in enumerate(row))
    return _total(timetable, [row] * len(timetable.x), terms)


def budget(timetable):
    return total_of_elements(timetable, 3 * len(timetable.x))


ROWS = {
    "plain": ("Nothing", plain),
    "limits": ("Eight room limits of `n // 7`", limits),
    "tight": ("Eight room limits of `ceil(n / 8)`", tight_limits),
    "elements": ("A total of `element(prices, x)`", total_of_elements),
    "products": ("A total of `price * (x == slot)`", total_of_products),
    "counts": ("A total of `price * count(x, slot)`", total_of_counts),
    "budget": ("A total of `element`, a third under its usual value", budget),
}


@dataclass
class Run:
    cold_seconds: float
    step_milliseconds: float
    moved: float  # variables, in a step
    growth: float  # of the peak memory over the second half of the steps, in MB


def run(row, events, steps, seed):
    timetable = Timetable(events, seed)
    is_right = ROWS[row][1](timetable)
    model, x = timetable.model, timetable.x
    began = process_time()
    result = model.solve()
    cold = process_time() - began
    bans, seconds, moved = deque(), [], []
    for step in range(steps):
        if step == steps // 2:
            halfway = peak_megabytes()
        event = timetable.random.randrange(events)
        slot = result[x[event]]
        began = process_time()
        bans.append((model.add(x[event] != slot), event, slot))
        if len(bans) > BANS:
            model.remove(bans.popleft()[0])
        result = model.solve()
        seconds.append(process_time() - began)
        moved.append(len(result.changed))
        if step % max(steps // CHECKS, 1) == 0:
            slots = [result[each] for each in x]
            is_apart = all(slots[a] != slots[b] for a, b in timetable.clashes)
            is_allowed = all(slots[event] != slot for _, event, slot in bans)
            if not (is_apart and is_allowed and is_right(result, slots)):
                raise SystemExit(f"a wrong solution in the row {row!r}, at step {step}")
    return Run(cold, 1000 * fmean(seconds), fmean(moved), peak_megabytes() - halfway)


def table(rows, sizes, steps, seed):
    yield "| Add | n | Cold solve | Step | Against the least n | Moved | Memory growth |"
    yield "|---|--:|--:|--:|--:|--:|--:|"
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        for row in rows:
            least = None
            for events in sizes:
                done = pool.submit(run, row, events, steps, seed).result()
                least = least or done.step_milliseconds
                yield (
                    f"| {ROWS[row][0]} | {events:,} | {done.cold_seconds:.2f} s "
                    f"| {done.step_milliseconds:.3f} ms | {done.step_milliseconds / least:.1f} "
                    f"| {done.moved:.1f} | {done.growth:.1f} MB |"
                )


def main():
    parser = argparse.ArgumentParser(
        "python -m benchmarks.costs",
        description=__doc__,
        formatter_class=argparse.RawTextHelpFormatter,
    )
    parser.add_argument("--rows", nargs="+", choices=ROWS, default=list(ROWS))
    parser.add_argument("--events", nargs="+", type=int, default=[300, 6000, 50_000])
    parser.add_argument("--steps", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=1)
    options = parse_options(parser)
    with section("costs", options):
        for line in table(options.rows, options.events, options.steps, options.seed):
            print(line, flush=True)


if __name__ == "__main__":
    main()

"""Problems that are settled by adding up sums, beside one CP-SAT worker.

    python -m benchmarks.sums [--only tour assignment] [--seeds 3] [--time-limit 20]

Each is solved to a proof: of the optimum, or that there is no solution. The small ones are what a
new user tries first; most come again at about ten times the size. Times are CPU seconds of the
solve alone, with both solvers' libraries loaded, as the median over the seeds. A run that is not
proven counts for the time that it had. The two answers must agree. Needs `pip install ortools`.
"""

import argparse
import statistics
from functools import partial
from importlib import import_module
from itertools import combinations
from math import dist
from random import Random
from time import process_time

from ortools.sat.python import cp_model

import decorum as dc
from benchmarks.publishing import parse_options, print_header, section


class Ours:
    """What the problems ask of a solver, beyond linear constraints and objectives on `model`."""

    def __init__(self):
        self.model = dc.Model()

    def ints(self, count, low, high):
        return self.model.int_vars(count, low, high)

    def bools(self, count):
        return self.model.bool_vars(count)

    def greatest(self, terms, most):
        return dc.maximum(terms)

    def cost_of_tour(self, distances):
        following = self.ints(len(distances), 0, len(distances) - 1)
        self.model.add(dc.circuit(following))
        return sum(dc.element(row, x) for row, x in zip(distances, following, strict=True))

    def loads(self, sizes, bins, capacity):
        loads = self.ints(bins, 0, capacity)
        self.model.add(dc.bin_packing(self.ints(len(sizes), 0, bins - 1), sizes, loads))
        return loads

    def one_machine(self, lengths, horizon):
        chosen = self.bools(len(lengths))
        starts = [self.model.int_var(0, horizon - length, active=False) for length in lengths]
        for each, start in zip(chosen, starts, strict=True):
            self.model.add(dc.activates(each, start))
        self.model.add(dc.no_overlap(starts, lengths))
        return chosen

    def solve(self, time_limit):
        """The optimum, "yes" or "no"; None if there is no proof."""
        result = self.model.solve(time_limit=time_limit)
        if result.status is dc.Status.UNSAT:
            return "no"
        if self.model.objective is None:
            return "yes" if result else None
        return result.objective if result.status is dc.Status.OPTIMAL else None


class CpSat:
    def __init__(self):
        self.model = cp_model.CpModel()

    def ints(self, count, low, high):
        return [self.model.new_int_var(low, high, "") for _ in range(count)]

    def bools(self, count):
        return [self.model.new_bool_var("") for _ in range(count)]

    def greatest(self, terms, most):
        (top,) = self.ints(1, 0, most)
        self.model.add_max_equality(top, terms)
        return top

    def cost_of_tour(self, distances):
        cities = range(len(distances))
        arcs = [(i, j, *self.bools(1)) for i in cities for j in cities if i != j]
        self.model.add_circuit(arcs)
        return sum(distances[i][j] * arc for i, j, arc in arcs)

    def loads(self, sizes, bins, capacity):
        places = [self.bools(bins) for _ in sizes]
        for item in places:
            self.model.add_exactly_one(item)
        loads = self.ints(bins, 0, capacity)
        for load, items in zip(loads, zip(*places, strict=True), strict=True):
            self.model.add(load == weighted(sizes, items))
        return loads

    def one_machine(self, lengths, horizon):
        chosen = self.bools(len(lengths))
        interval = self.model.new_optional_fixed_size_interval_var
        self.model.add_no_overlap(
            interval(*self.ints(1, 0, horizon - length), length, each, "")
            for length, each in zip(lengths, chosen, strict=True)
        )
        return chosen

    def solve(self, time_limit):
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = 1
        solver.parameters.max_time_in_seconds = time_limit
        status = solver.solve(self.model)
        if status != cp_model.OPTIMAL:
            return "no" if status == cp_model.INFEASIBLE else None
        return round(solver.objective_value) if self.model.has_objective() else "yes"


def weighted(weights, items):
    return sum(weight * item for weight, item in zip(weights, items, strict=True))


def roster(s, random, people, days):
    works = [s.bools(days) for _ in range(people)]
    for person in works:
        s.model.add(sum(person) <= days * 5 // 7)
    for day in zip(*works, strict=True):
        s.model.add(sum(day) >= people * 4 // 5)


def two_limits(s, random, count):
    x, limit = s.ints(count, 0, 100), random.randint(10 * count, 50 * count)
    s.model.add(sum(x) <= limit)
    s.model.add(sum(x) >= limit + 1)


def linear_system(s, random, count):
    x, answer = s.ints(count, 0, 1000), [random.randint(0, 1000) for _ in range(count)]
    for _ in range(count):
        row = [random.randint(-9, 9) for _ in range(count)]
        s.model.add(weighted(row, x) == weighted(row, answer))


def parity(s, random, count):
    x, y, z = (s.ints(count, 0, 10**6) for _ in range(3))
    s.model.add(sum(x) == 2 * sum(y))
    s.model.add(sum(x) == 2 * sum(z) + 1)


def pigeonhole(s, random, count):
    for a, b in combinations(s.ints(count, 1, count - 1), 2):
        s.model.add(a != b)


def equal_pairs(s, random, count):
    pairs = [s.ints(2, 0, 300) for _ in range(count)]
    for a, b in pairs:
        s.model.add(a == b)
    s.model.maximize(sum(3 * a - 2 * b for a, b in pairs))


def fair_shares(s, random, shifts, people):
    takes = [s.bools(people) for _ in range(shifts)]
    for shift in takes:
        s.model.add(sum(shift) == 1)
    s.model.minimize(s.greatest([sum(person) for person in zip(*takes, strict=True)], shifts))


def optional_tasks(s, random, count):
    lengths = [random.randint(3, 12) for _ in range(count)]
    s.model.maximize(sum(s.one_machine(lengths, count * 7 // 2)))


def assignment(s, random, count):
    x = [s.bools(count) for _ in range(count)]
    for line in [*x, *zip(*x, strict=True)]:
        s.model.add(sum(line) == 1)
    s.model.minimize(sum(random.randint(100, 10_000) * each for line in x for each in line))


def tour(s, random, count):
    cities = [(random.randint(0, 1000), random.randint(0, 1000)) for _ in range(count)]
    s.model.minimize(s.cost_of_tour([[round(dist(a, b)) for b in cities] for a in cities]))


def bin_packing(s, random, count):
    sizes = [random.randint(10, 60) for _ in range(count)]
    loads = s.loads(sizes, sum(sizes) // 150 + 5, 150)
    used = s.bools(len(loads))
    for load, is_used in zip(loads, used, strict=True):
        s.model.add(load <= 150 * is_used)
    s.model.minimize(sum(used))


def knapsack(s, random, count):
    x = s.bools(count)
    for _ in range(3):
        weights = [random.randint(1, 100) for _ in x]
        s.model.add(weighted(weights, x) <= sum(weights) // 3)
    s.model.maximize(weighted([random.randint(1, 100) for _ in x], x))


def facilities(s, random, sites, clients):
    is_open, serves = s.bools(sites), [s.bools(sites) for _ in range(clients)]
    for client in serves:
        s.model.add(sum(client) == 1)
        for each, site in zip(client, is_open, strict=True):
            s.model.add(each <= site)
    travel = sum(random.randint(1, 100) * each for client in serves for each in client)
    s.model.minimize(travel + weighted([random.randint(100, 200) for _ in is_open], is_open))


SIZES = {
    roster: [(10, 7), (100, 7), (100, 70)],
    two_limits: [(6,), (60,)],
    linear_system: [(7,), (70,)],
    parity: [(1,), (10,)],
    pigeonhole: [(13,), (130,)],
    equal_pairs: [(12,), (120,)],
    fair_shares: [(43, 8), (431, 8)],
    optional_tasks: [(32,), (320,)],
    assignment: [(12,), (50,)],
    tour: [(30,)],
    bin_packing: [(60,)],
    knapsack: [(60,)],
    facilities: [(20, 50)],
}


def timed(solver, problem, seed, time_limit):
    problem(solver, Random(seed))
    began = process_time()
    answer = solver.solve(time_limit)
    return process_time() - began, answer


def measure(problem, seeds, time_limit):
    """For each solver, the median time and the number of proofs."""
    runs = [[timed(s(), problem, n, time_limit) for n in range(seeds)] for s in (Ours, CpSat)]
    for (_, ours), (_, theirs) in zip(*runs, strict=True):
        assert None in (ours, theirs) or ours == theirs, (problem, ours, theirs)
    return [
        (statistics.median(time for time, _ in own), sum(found is not None for _, found in own))
        for own in runs
    ]


def with_size(problem, size, solver, random):
    problem(solver, random, *size)


def main():
    parser = argparse.ArgumentParser(
        "python -m benchmarks.sums",
        description=__doc__,
        formatter_class=argparse.RawTextHelpFormatter,
    )
    names = [problem.__name__ for problem in SIZES]
    parser.add_argument("--only", nargs="+", choices=names, default=names)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--time-limit", type=float, default=20, help="of a solve, in seconds")
    options = parse_options(parser)
    import_module("decorum.search.branching.lp_guided")
    with section("sums", options):
        sides = "Decorum, s", "Proven", "CP-SAT, s", "Proven"
        print_header("Problem", "Size", *sides, "Ours over theirs", texts=2)
        for problem, sizes in SIZES.items():
            for size in sizes if problem.__name__ in options.only else ():
                sized = partial(with_size, problem, size)
                (ours, proven), (theirs, also) = measure(sized, options.seeds, options.time_limit)
                name, shape = problem.__name__.replace("_", " "), " x ".join(map(str, size))
                times = f"{ours:.3f} | {proven} | {theirs:.3f} | {also} | {ours / theirs:.1f}"
                print(f"| {name} | {shape} | {times} |", flush=True)


if __name__ == "__main__":
    main()

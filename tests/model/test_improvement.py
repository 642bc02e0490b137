"""Every subsolver finds the true optimum, reports true bounds, and leaves only valid learning."""

from itertools import combinations, permutations, product
from random import Random

import pytest

import decorum as dc
from decorum.kernel.checking import Checker
from decorum.search.optimise import subsolvers

SUBSOLVERS = subsolvers.Subsolver.__subclasses__()


@pytest.fixture(params=SUBSOLVERS, ids=lambda subsolver: subsolver.__name__)
def favourite(request, monkeypatch):
    """One subsolver gets nearly all the work, however small the problem."""
    monkeypatch.setattr(request.param, "shares", (30, 30, 30))
    monkeypatch.setattr(request.param, "delay", -1.0)


def solve_watching(model, sign):
    """The result, given that all reports on the way got better and bounded it."""
    reports = []
    result = model.solve(on_progress=reports.append)
    scores = [sign * report.objective for report in reports if report]
    bounds = [sign * report.bound for report in reports if report]
    assert scores == sorted(scores)
    assert bounds == sorted(bounds, reverse=True)
    assert all(bound >= sign * result.objective for bound in bounds)
    return result


RULES = [
    lambda x, y, z, n: (x + y >= n) & (x != z),
    lambda x, y, z, n: 3 * x + 2 * y - z >= n,
    lambda x, y, z, n: (x >= 1) | (y >= n) | (z <= 0),
    lambda x, y, z, n: x + y + z == n + 1,
]


@pytest.mark.parametrize("seed", range(8))
def test_optima_through_changes(favourite, seed):
    random = Random(seed)
    model = dc.Model()
    if seed % 4 == 2:
        Checker(model._problem.kernel)
    xs = [model.int_var(random.choice([range(2), range(-1, 3), [0, 2, 7]])) for _ in range(6)]
    rows = list(product(*(x.declared for x in xs)))
    allowed = {}
    for _ in range(12):
        if len(allowed) > 4:
            handle = random.choice(list(allowed))
            model.remove(handle)
            del allowed[handle]
        i, j, k = random.sample(range(6), 3)
        least = random.randint(0, 3)
        rule = random.choice(RULES)
        handle = model.add(rule(xs[i], xs[j], xs[k], least))
        allowed[handle] = {row for row in rows if rule(row[i], row[j], row[k], least)}
        solutions = set.intersection(*allowed.values())
        if len(allowed) % 2 or model._problem.objective is None:
            weights = [random.randint(-2, 9) for _ in xs]
            sign = random.choice([1, -1, -1])
            objective = sum(w * x for w, x in zip(weights, xs, strict=True))
            (model.maximize if sign > 0 else model.minimize)(objective)
        result = solve_watching(model, sign)
        if not solutions:
            assert result.status is dc.Status.UNSAT
            continue
        best = max(sign * sum(map(int.__mul__, weights, row)) for row in solutions)
        assert (result.status, result.objective) == (dc.Status.OPTIMAL, sign * best)
        assert result.bound == result.objective
        assert tuple(result.values.values()) in solutions
    assert {tuple(result.values.values()) for result in model.solutions()} == solutions


def late_work(order, lengths, dues):
    time = total = 0
    for task in order:
        time += lengths[task]
        total += max(0, time - dues[task])
    return total


@pytest.mark.parametrize("seed", range(3))
def test_wide_variables(favourite, seed):
    random = Random(seed)
    lengths = [random.randint(1, 300) for _ in range(6)]
    dues = [random.randint(0, 500) for _ in lengths]
    model = dc.Model()
    starts = model.int_vars(6, 0, 10**9)
    model.add(dc.no_overlap(starts, lengths))
    tasks = zip(starts, lengths, dues, strict=True)
    model.minimize(sum(dc.maximum([0, start + length - due]) for start, length, due in tasks))
    best = min(late_work(order, lengths, dues) for order in permutations(range(6)))
    assert solve_watching(model, -1).objective == best


def triangles(count):
    """Two of each three must be chosen, which no single linear bound shows."""
    model = dc.Model()
    groups = model.bool_vars((count, 3))
    for a, b, c in groups:
        model.add((a | b) & (b | c) & (a | c))
    model.minimize(sum(map(sum, groups)))
    return model, groups


def optimum_within(model, most_conflicts, seed=0):
    def check(report):
        assert report.stats.conflicts < most_conflicts

    result = model.solve(seed=seed, on_progress=check)  # which cuts a hopeless search short
    check(result)
    assert result.status is dc.Status.OPTIMAL
    return result.objective


@pytest.mark.parametrize("seed", range(4))
def test_independent_costs_add_up_without_a_product_of_searches(seed):
    assert optimum_within(triangles(60)[0], 20_000, seed) == 120


@pytest.mark.parametrize("scale", [1, 10**9])
def test_a_knapsack_is_proven_by_its_relaxation(scale):
    random = Random(1)
    items = [(random.randint(1, 99), random.randint(1, 99)) for _ in range(100)]
    room = 1500
    best = [0] * (room + 1)
    for size, worth in items:
        best[size:] = map(max, best[size:], [rest + worth for rest in best[:-size]])
    model = dc.Model()
    taken = list(zip(model.bool_vars(len(items)), items, strict=True))
    model.add(sum(x * size for x, (size, _) in taken) <= room)
    model.maximize(sum(x * worth * scale for x, (_, worth) in taken))
    assert optimum_within(model, 20_000) == best[room] * scale


def test_bounds_do_not_creep_across_a_wide_gap():
    model = dc.Model()
    x, y, z = model.int_vars(3, 0, 10**9)
    model.add(x + y <= 10**9 + 7)
    model.add(y - z <= 1000)
    model.maximize(2 * x + 3 * y - z)
    assert optimum_within(model, 1000) == 2 * (10**9 + 7) + 1000


def test_a_best_solution_that_still_holds_comes_back():
    model, groups = triangles(8)
    first = model.solve()
    model.add(groups[3][0] == first[groups[3][0]])
    again = model.solve()
    assert again.status is dc.Status.OPTIMAL
    assert not again.changed


def test_a_proof_is_kept_while_its_grounds_are():
    model = dc.Model()
    starts = model.int_vars(4, 0, 500)
    machine = model.add(dc.cumulative(starts, [3, 5, 7, 4], [2, 2, 2, 3], 5))
    model.minimize(dc.maximum(starts))
    best = model.solve().objective
    again = model.solve()
    assert (again.objective, again.stats.conflicts) == (best, 0)
    model.remove(machine)
    assert model.solve().objective == 0 < best


def test_an_interrupted_optimisation_leaves_no_bound_and_no_helper(favourite):
    model, groups = triangles(6)
    kernel = model._problem.kernel
    constraints = list(kernel.constraints)

    def stop(report):
        if report.objective == 12:
            raise KeyError

    everything = {x: True for group in groups for x in group}
    with pytest.raises(KeyError):
        model.solve(hint=everything, on_progress=stop)
    model.forget(solution=False)  # cores are meant to stay
    assert list(model._problem.kernel.constraints) == constraints
    model.minimize(None)
    assert model.solve(hint=everything).values == dict.fromkeys(model.variables, True)


def test_many_short_searches_do_not_lengthen_the_runs():
    model = dc.Model()
    holes = model.int_vars(9, 0, 7)
    for a, b in combinations(holes, 2):
        model.add(a != b)
    learner = model._problem.learner
    learner.begin(0)
    while learner.conflicts < 600:
        assert learner.find([], 1) is None
    assert learner.restarts.cutoff < 2000

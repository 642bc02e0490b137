"""Nearly linear systems of reals."""

from fractions import Fraction
from math import inf
from random import Random
from statistics import median

import pytest

import decorum as dc
import thresholds
from decorum.lp.rational import eliminate

LIMIT = 60  # seconds: reached only if the relaxation fails to help


def assert_optimum(model, value):
    result = model.solve(time_limit=LIMIT)
    assert result.status is dc.Status.OPTIMAL
    assert result.objective.min - 1e-9 <= value <= result.objective.max + 1e-9
    assert result.objective.max - result.objective.min < 1e-5


@pytest.mark.parametrize("gaps", [8, 60])
def test_least_deviation_as_the_room_changes(gaps):
    model = dc.Model()
    edges = [model.real_var(0, 100 * gaps) for _ in range(gaps + 1)]
    widths = [edges[n + 1] - edges[n] for n in range(gaps)]
    for width in widths:
        model.add(width >= 10.1)
    model.minimize(sum(abs(width - 70.3) for width in widths))
    room = model.add(edges[-1] <= 40 * gaps)
    assert_optimum(model, 30.3 * gaps)
    model.remove(room)
    assert_optimum(model, 0)


def test_medians_and_midranges_with_no_bounds():
    random, model = Random(0), dc.Model()
    points = [(random.uniform(-9, 9), random.uniform(-9, 9)) for _ in range(21)]
    x, y = model.real_var(-inf, inf), model.real_var(-inf, inf)
    model.minimize(sum(abs(x + y / 3 - a) + abs(x - y - b) for a, b in points))
    columns = list(zip(*points, strict=True))
    assert_optimum(model, sum(abs(v - median(column)) for column in columns for v in column))
    model.minimize(dc.maximum([abs(x + y - a) for a in columns[0]]))
    assert_optimum(model, (max(columns[0]) - min(columns[0])) / 2)


def shipments(model, supply):
    """Eight depots and eight shops on a line. Each shop needs 1.5."""
    sent = [[model.real_var(0, 10) for _ in range(8)] for _ in range(8)]
    supplies = [model.add(sum(row) <= supply) for row in sent]
    for column in zip(*sent, strict=True):
        model.add(sum(column) == 1.5)
    model.minimize(sum((1 + abs(i - j)) * sent[i][j] for i in range(8) for j in range(8)))
    return sent, supplies


def test_a_shortage_goes_with_one_of_its_limits():
    model = dc.Model()
    _, supplies = shipments(model, 1.4)
    assert model.solve(time_limit=LIMIT).status is dc.Status.UNSAT
    model.remove(supplies[0])
    assert_optimum(model, 12 + 0.1 * sum(range(8)))


def test_linear_but_for_one_product():
    model = dc.Model()
    sent, _ = shipments(model, 3)
    model.add(sent[0][1] * sent[4][5] >= 0.25)
    assert_optimum(model, 13)


def test_the_relaxation_agrees_with_splitting_alone():
    def solve(seed):
        random, model = Random(seed), dc.Model()
        x = [model.real_var(-3, random.randint(1, 4)) for _ in range(3)]

        def line():
            return sum(random.randint(-30, 30) / 10 * each for each in x) + random.randint(-2, 2)

        curve = random.choice([x[0] * x[1], line() ** 2, dc.sqrt(x[2]), dc.exp(x[1]), -abs(x[0])])
        model.add(dc.maximum([line(), line()]) <= random.randint(-1, 3))
        model.add(random.choice([line() == 0, ~(curve > line()), abs(line()) >= 1]))
        model.minimize(abs(line()) + curve + dc.minimum([line(), line()]))
        return model.solve(precision=1e-4)

    for seed in range(20 if dc.COMPILED else 4):
        with thresholds.lowered({"_FIRST_REAL_WORK": 10**15, "_UNKNOWNS_PER_CURVE": 99}):
            alone = solve(seed)
        with thresholds.lowered({"_FIRST_REAL_WORK": 0, "_UNKNOWNS_PER_CURVE": 0}):
            relaxed = solve(seed)
        assert bool(alone) == bool(relaxed), seed
        if alone:
            assert relaxed.objective.min <= alone.objective.max, seed
            assert alone.objective.min <= relaxed.objective.max, seed


def test_elimination_is_exact():
    random = Random(0)
    answer = {n: Fraction(random.randint(-99, 99), 7) for n in range(30)}
    rows = [{n: Fraction(9), (n + 1) % 30: Fraction(1, 3), (n + 7) % 30: -1} for n in answer]
    totals = [sum(weight * answer[n] for n, weight in row.items()) for row in rows]
    assert eliminate(rows, totals, bool) == answer
    assert eliminate([{0: Fraction(n), 1: Fraction(2 * n)} for n in (1, 2)], [1, 3], bool) is None

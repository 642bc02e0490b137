"""Tiny schedules with every oddity, sequenced from the first step, against brute force."""

from itertools import product
from random import Random

import pytest

import decorum as dc
from decorum.expressions import evaluate, holds
from decorum.search.optimise.scheduling import subsolver
from decorum.solve import landscape


def odd_model(random):
    model, pick = dc.Model(), random.choice
    a, b, c = starts = model.int_vars(3, -1, 4)
    mode, spare, flag = model.int_var(0, 2), model.int_var([0, 2, 5]), model.bool_var()
    lengths = [pick([0, 1, 2, mode, 2 * flag, mode - 1, (mode == 1) + 1]), pick([1, 2, flag]), 2]
    pauses = [[random.randint(0, 2) for _ in starts] for _ in starts]
    resources = [
        dc.no_overlap(starts, lengths),
        dc.no_overlap(starts, lengths, setup=pauses),
        dc.no_overlap([a + 1, b, 2], lengths),
        dc.no_overlap([a, a, c], lengths),
        dc.no_overlap([0, 5], [1, 1]),
        dc.cumulative(
            starts, lengths, [pick([1, 2, 4, mode, mode - 1]), 2, 1], pick([3, 3, spare])
        ),
    ]
    rules = [
        *(a + lengths[0] <= b, b < c, c <= a + 2, a == b + 1, b != 2, c == 1, spare >= c + 1),
        *(a + b <= 4, 2 * a <= c, a.isin([-1, 3]), a <= 2.5, a + 0.5 <= b, mode + flag != 2),
        *((a <= 0) | (b >= 3), dc.implies(mode == 1, a >= 2), (c <= 0) | ~(c < 3), flag ^ (a > 0)),
        *(dc.maximum([a, b + 1]) <= 3, spare == dc.maximum([a, c]), a + 4 // mode <= c),
    ]
    constraints = random.sample(resources, random.randint(1, 2)) + random.sample(rules, 3)
    cost = pick(
        [
            *(dc.maximum([a + lengths[0], b, c + 2]), a + 2 * b - mode, c - a, spare, 0.5 * c + a),
            *(dc.maximum([dc.maximum([a, 1]), c]) + 3 * flag, abs(b - 2), -dc.minimum(starts)),
        ]
    )
    for each in constraints:
        model.add(each)
    model.minimize(cost)
    return model, constraints, cost, pick(rules)


def least(variables, constraints, cost, start=None):
    totals = []
    for values in product(*(x.declared for x in variables)):
        plan = dict(zip(variables, values, strict=True))
        if all(holds(each, plan.get) for each in constraints):
            moves = sum(plan[x] != start[x] for x in variables) if start else 0
            totals.append(evaluate(cost, plan.get) + moves)
    return min(totals, default=None)


@pytest.mark.parametrize("seed", range(12))
def test_the_optimum_is_that_of_brute_force(seed, monkeypatch):
    monkeypatch.setattr(landscape, "_MANY_TASKS", 0)
    monkeypatch.setattr(subsolver, "_SEQUENCING_DELAY", 0)
    model, constraints, cost, change = odd_model(Random(seed))
    variables = list(model.variables.values())
    plan = model.solve()
    assert plan.objective == least(variables, constraints[::-1], cost)
    if plan:
        model.add(change)
        best = least(variables, [change, *constraints[::-1]], cost, plan)
        assert model.solve(move_cost=1).cost == best

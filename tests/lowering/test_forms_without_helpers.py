"""Distinct pairs and selected cells need no helpers, and agree with brute force."""

from itertools import combinations, product
from random import Random

import pytest

import decorum as dc
from decorum.expressions import holds
from decorum.kernel.checking import Checker


def distinct_pairs(random, xs):
    def pair():
        x, y = random.sample(xs, 2)
        term = random.choice([x - y, x + y]) + random.randint(-2, 2)
        return random.choice([term, term, abs(term), abs(-term)])

    return dc.all_different([pair() for _ in range(random.randint(3, 5))])


def selected_cell(random, xs):
    def element(depth):
        items = [item(depth) for _ in range(random.randint(1, 3))]
        index = random.choice(xs)
        return dc.element([*items, random.choice(xs)], random.choice([index, index - 1, index + 1]))

    def item(depth):
        if depth and random.random() < 0.6:
            return element(depth - 1)
        return random.choice([*xs, random.randint(0, 2)])

    return element(random.randint(0, 2)) == random.randint(-1, 3)


@pytest.mark.parametrize("make", [distinct_pairs, selected_cell])
def test_solutions_through_changes(make):
    without_helpers = 0
    for seed in range(20):
        random = Random(seed)
        model = dc.Model()
        xs = [model.int_var(sorted(random.sample(range(-2, 5), 4))) for _ in range(2)]
        xs += [model.int_var(low, low + random.randint(1, 3)) for low in (-1, 0)]
        Checker(model._problem.kernel)
        standing = {}
        for _ in range(4):
            expr, other = make(random, xs), random.choice(xs) <= 1
            expr = random.choice([expr, expr, expr | other, expr ^ other])
            handle = model.add(expr)
            standing[handle] = expr
            without_helpers += not handle._lowered.helpers
            if len(standing) > 2:
                model.remove(gone := random.choice(list(standing)))
                del standing[gone]
            expected = [
                values
                for values in product(*(x.declared for x in xs))
                if all(holds(e, dict(zip(xs, values, strict=True)).get) for e in standing.values())
            ]
            assert bool(model.solve()) == bool(expected)
            assert sorted(tuple(r.values.values()) for r in model.solutions()) == expected
            assert model.count() == len(expected)
    assert without_helpers > 12


def test_the_number_of_costas_arrays():
    model = dc.Model()
    rows = model.int_vars(7, 0, 6)
    model.add(dc.all_different(rows))
    for gap in range(1, 6):
        model.add(dc.all_different([rows[i] - rows[i + gap] for i in range(7 - gap)]))
    assert sum(1 for _ in model.solutions()) == 200


def test_the_shortest_golomb_ruler():
    model = dc.Model()
    marks = model.int_vars(7, 0, 49)
    model.add(dc.all_of([a < b for a, b in combinations(marks, 2)]))
    model.add(dc.all_different([abs(a - b) for a, b in combinations(marks, 2)]))
    model.minimize(marks[-1] - marks[0])
    model.add(marks[0] == 0)
    assert model.solve().objective == 25

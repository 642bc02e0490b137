"""Matching and edge finding prune all that they should, and nothing else."""

from itertools import combinations, product
from random import Random

import pytest

import decorum as dc
from decorum.kernel.checking import Checker


def checked_model():
    model = dc.Model()
    Checker(model._problem.kernel)
    return model


@pytest.mark.parametrize("seed", range(40))
def test_all_different_keeps_exactly_the_values_in_solutions(seed):
    random = Random(seed)
    model = checked_model()
    items = model.int_vars(random.randint(3, 5), 0, 5)
    offsets = [random.choice([0, 0, 0, 1]) for _ in items]
    model.add(dc.all_different([x + offset for x, offset in zip(items, offsets, strict=True)]))
    choices = {}
    for _ in range(10):
        place = random.randrange(len(items))
        if place in choices:
            model.remove(choices[place][0])
        values = random.sample(range(random.choice([3, 4, 6])), random.randint(2, 3))
        choices[place] = model.add(items[place].isin(values)), values
        domains = [choices[n][1] if n in choices else range(6) for n in range(len(items))]
        rows = [
            row
            for row in product(*domains)
            if len(set(map(sum, zip(row, offsets, strict=True)))) == len(row)
        ]
        assert model.consistent == bool(rows)
        if rows:
            assert [set(x.domain) for x in items] == list(map(set, zip(*rows, strict=True)))


@pytest.mark.parametrize("top", [30, 10**12])
def test_more_items_than_values_need_no_search(top):
    model = dc.Model()
    items = model.int_vars(20, 0, top)
    model.add(dc.all_different(items))
    limits = [model.add(x <= 18) for x in items]
    assert not model.consistent
    model.remove(limits[7])
    assert (items[7].domain.min, items[7].domain.max) == (19, top)


def assert_no_edge_is_left(starts, lengths):
    windows = [(x.domain.min, x.domain.max + n, n) for x, n in zip(starts, lengths, strict=True)]
    for place, (release, deadline, length) in enumerate(windows):
        others = windows[:place] + windows[place + 1 :]
        for size in range(1, len(windows)):
            for group in combinations(others, size):
                first, last = min(w[0] for w in group), max(w[1] for w in group)
                work = sum(w[2] for w in group)
                if min(first, release) + work + length > last:
                    assert release >= first + work
                if max(last, deadline) - work - length < first:
                    assert deadline <= last - work


@pytest.mark.parametrize("seed", range(60))
def test_edge_finding(seed):
    random = Random(seed)
    model = checked_model()
    lengths = [random.randint(1, 3) for _ in range(random.randint(3, 4))]
    horizon = sum(lengths) + random.randint(0, 1)
    starts = [
        model.int_var(random.randint(0, 1), horizon - n - random.randint(0, 1)) for n in lengths
    ]
    model.add(dc.no_overlap(starts, lengths))
    if model.consistent:
        assert_no_edge_is_left(starts, lengths)
    expected = {
        row
        for row in product(*(x.declared for x in starts))
        if len({s + k for s, n in zip(row, lengths, strict=True) for k in range(n)}) == sum(lengths)
    }
    assert {tuple(result.values.values()) for result in model.solutions()} == expected


@pytest.mark.parametrize(("demand", "capacity", "abreast"), [(1, 1, 1), (3, 5, 1), (2, 6, 3)])
def test_too_much_work_needs_no_search(demand, capacity, abreast):
    model = dc.Model()
    starts = model.int_vars(24, 0, 10**9)
    model.add(dc.cumulative(starts, 5, demand, capacity))
    deadline = model.add(dc.maximum(starts) + 5 < 24 * 5 // abreast)
    assert not model.consistent
    model.remove(deadline)
    assert model.consistent

"""Propagation on reals through the model: reasons, removal, tolerance and bad input."""

import math
import random
from fractions import Fraction

import pytest

import decorum as dc
from decorum.search import DomainSplitting
from random_reals import random_term


@pytest.mark.parametrize("seed", range(25))
def test_domains_after_removals_match_a_fresh_model(seed):
    def build():
        rng = random.Random(seed)
        model = dc.Model()
        variables = [model.real_var(-3, 3, name=name) for name in "xyz"]
        terms = [random_term(rng, variables, rng.randint(0, 2)) for _ in range(8)]
        return model, variables, [term <= rng.uniform(-0.5, 2) for term in terms]

    model, variables, constraints = build()
    handles = [model.add(constraint) for constraint in constraints]
    kept = list(range(8))
    rng = random.Random(seed)
    while kept:
        model.remove(handles[kept.pop(rng.randrange(len(kept)))])
        fresh, twins, copies = build()
        for index in kept:
            fresh.add(copies[index])
        assert model.consistent == fresh.consistent
        for x, twin in zip(variables, twins, strict=True) if fresh.consistent else ():
            ours, theirs = ((v.domain.min, v.domain.max) for v in (x, twin))
            assert ours == pytest.approx(theirs, abs=1e-3)


def test_a_contradiction_names_only_the_bounds_that_it_used():
    model = dc.Model()
    x, y = model.real_var(0, 10), model.real_var(0, 10)
    for name, constraint in {
        "x is small": x <= 8,
        "x is large": x >= 3,
        "y is small": y <= 9,
        "sum": x + y <= 5,
        "y is large": y >= 2.5,
    }.items():
        model.add(constraint, name=name)
    with pytest.raises(dc.Inconsistent) as raised:
        _ = x.domain
    message = str(raised.value)
    assert all(name in message for name in ("x is large", "y is large", "sum"))
    assert "small" not in message


def test_a_guard_and_its_comparison_narrow_each_other():
    model = dc.Model()
    steel, width = model.bool_var(), model.real_var(0, 5)
    model.add(dc.implies(steel, width >= 2.5))
    with model.assuming(steel):
        assert width.domain == dc.Interval(2.5, 5)
    with model.assuming(width * width <= 4):
        assert list(steel.domain) == [False]
    assert width.domain == dc.Interval(0, 5)


def test_decimal_bounds_are_kept_and_enclosed():
    model = dc.Model()
    x, y = model.real_var(0.1, 0.3), model.real_var(-1, 1)
    assert x.domain == dc.Interval(0.1, 0.3)
    model.add(y == 0.7)
    assert Fraction(7, 10) in y.domain
    assert y.domain.width < 1e-15


@pytest.mark.parametrize("top", [1e9, math.inf])
@pytest.mark.parametrize("step", [lambda v: v + 1, lambda v: 1.001 * v, lambda v: v + 1e-9])
def test_slow_convergence_stops_and_splitting_takes_over(top, step):
    model = dc.Model()
    x, y = model.real_var(1, top), model.real_var(1, top)
    model.add(x >= step(y))
    model.add(y >= step(x))
    assert model.solve().status is dc.Status.UNSAT


def test_a_small_gain_on_a_wide_domain_is_not_lost():
    model = dc.Model()
    x, y = model.real_var(0, 1e12), model.real_var(1, 2)
    model.add(x >= y)
    assert x.domain.min == 1


def test_adding_and_removing_keeps_memory_flat():
    model = dc.Model()
    x, y = model.real_var(0, 9), model.real_var(0, 9)
    for turn in range(300):
        with model.assuming((x * y == 2 + turn % 5) | (x > 8)):
            if turn % 10 == 0:
                model.solve()
    assert len(model._problem.kernel.store.owner) < 30
    assert len(model._problem.reals._rules) < 60


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda m, x: m.real_var(math.nan, 1), "NaN"),
        (lambda m, x: m.real_var(2, 1), "above"),
        (lambda m, x: m.add(x <= math.nan), "NaN"),
        (lambda m, x: m.add(x + math.inf <= 3), "inf"),
        (lambda m, x: m.minimize(x * math.inf), "inf"),
        (lambda m, x: m.solve(precision=0), "precision"),
        (lambda m, x: m.solve(DomainSplitting(variables="widest")), "smear"),
    ],
)
def test_bad_input_is_named_and_leaves_the_model_usable(call, message):
    model = dc.Model()
    x = model.real_var(0, 1)
    with pytest.raises(dc.ModelError, match=message):
        call(model, x)
    assert model.solve().status is dc.Status.SAT

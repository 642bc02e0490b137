"""A part of a model that is refuted on a kernel of its own leaves its grounds in the model."""

import itertools
from random import Random

import decorum as dc
from decorum.solve.parts import Parts
from random_models import brute_force


def test_the_refutation_is_kept_and_goes_with_any_of_its_grounds():
    for seed in range(10):
        model = dc.Model()
        a, b = model.int_vars(2, 0, 1)
        other = model.add(a != b)
        xs = model.int_vars(5, 0, 2)
        rules = [model.add(x != y) for x, y in itertools.combinations(xs, 2)]
        assert model.consistent
        assert Parts(model._problem, [other, *rules]).search() is False
        assert not model.consistent
        grounds = model.conflict(minimal=False).constraints
        assert other not in grounds and not brute_force(xs, [c.expr for c in grounds])
        Random(seed).shuffle(rules)
        while rules:
            model.remove(rules.pop())
            assert bool(model.solve()) == bool(brute_force(xs, [c.expr for c in rules]))

"""Derivatives as formulas, against differences at 60 digits."""

import random
from fractions import Fraction

import pytest

import decorum as dc
from decorum.bce.reals.gradient import gradient
from decorum.bce.reals.nodes import EVERYWHERE
from decorum.bce.reals.tape import Tape
from decorum.lowering.formulas import formula_of
from random_reals import Undefined, random_term, true_value

STEP = Fraction(1, 10**25)


def value_at(formula, point):
    tape = Tape(formula)
    for leaf, key in zip(tape.leaves, tape.keys, strict=True):
        leaf.value = (float(point[key]),) * 2
    return tape.root.value if tape.evaluate() == EVERYWHERE else None


def leaf(builder, variable):
    return builder.variable("xy".index(variable.name))


@pytest.mark.parametrize("seed", range(3))
def test_a_derivative_encloses_the_difference_quotient(seed):
    rng = random.Random(seed)
    model = dc.Model()
    variables = [model.real_var(-3, 3, name=name) for name in "xy"]
    compared = 0
    for _ in range(150):
        term = random_term(rng, variables, rng.randint(1, 3))
        point = [Fraction(rng.randint(-40, 90), 64) for _ in variables]
        for key, derivative in gradient(formula_of(term, leaf)).items():
            named = dict(zip("xy", point, strict=True))
            try:
                before, after = (
                    true_value(term, named | {"xy"[key]: point[key] + step})
                    for step in (-STEP, STEP)
                )
            except Undefined:
                continue
            if span := value_at(derivative, point):
                compared += 1
                slope = (after - before) * 10**25 / 2
                assert span[0] <= slope + 1e-20 and slope - 1e-20 <= span[1], term
    assert compared > 60


@pytest.mark.parametrize(("index", "slope"), [(0, 6), (1, -2)])
def test_a_choice_has_the_derivative_of_the_chosen_item(index, slope):
    model = dc.Model()
    x, y = model.real_var(0, 9, name="x"), model.int_var(0, 1, name="y")
    derivative = gradient(formula_of(dc.element([x * x, -2 * x], y), leaf))[0]
    assert value_at(derivative, [3, index]) == (slope, slope)

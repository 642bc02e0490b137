"""Evaluation, narrowing, derivatives and linearisation against fractions and mpmath."""

import math
import operator
import random
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from decorum.bce.reals import interval
from decorum.bce.reals.exact import exact_value, simplest
from decorum.bce.reals.nodes import EVERYWHERE, NOWHERE
from decorum.bce.reals.ordinals import infimum, ordinal, ordinal_of_rational
from decorum.bce.reals.rounding import enclose
from decorum.bce.reals.tape import Tape
from decorum.expressions.domain import Interval
from decorum.expressions.node import REAL
from decorum.expressions.variable import Variable
from decorum.lowering.formulas import formula_of
from random_reals import Undefined, precise, random_term, true_value

NAMES = "xyz"
VARIABLES = [Variable(None, name, REAL, Interval(-9, 9)) for name in NAMES]
SLACK = precise.mpf(10) ** -45  # the error of the reference values
floats = st.floats(allow_nan=False, allow_infinity=False)


def holds(span, number):
    return span[0] <= number <= span[1]


@given(floats, floats)
def test_arithmetic_encloses_the_rational_result(a, b):
    pairs = [(interval.add, operator.add), (interval.sub, operator.sub)]
    pairs += [(interval.mul, operator.mul)] + [(interval.div, operator.truediv)] * (b != 0)
    for rounded, exact in pairs:
        assert holds(rounded((a, a), (b, b)), exact(Fraction(a), Fraction(b)))


@given(floats.filter(bool), st.integers(-40, 40))
def test_powers_and_roots_enclose_the_rational_result(a, n):
    result = Fraction(a) ** n
    assert holds(interval.power((a, a), n), result)
    assert holds(interval.power_reverse(enclose(result), n, (-math.inf, math.inf)), a)


@given(floats, st.fractions())
def test_ordinals_number_the_line_in_order(x, rational):
    for piece, number in ((ordinal(x), x), (ordinal_of_rational(rational), rational)):
        lo, hi = infimum(piece), -infimum(-piece)
        assert lo < number < hi if piece & 1 else lo == number == hi
    assert ordinal(math.nextafter(x, math.inf)) == ordinal(x) + 1


@given(st.fractions(-3, 3, max_denominator=50), st.fractions(0, 1, max_denominator=500))
def test_the_simplest_rational_has_the_least_denominator(lo, size):
    found = simplest(lo, lo + size)
    assert lo <= found <= lo + size
    assert not any(math.ceil(lo * d) <= (lo + size) * d for d in range(1, found.denominator))


def formula(expr):
    return formula_of(expr, lambda builder, variable: builder.variable(NAMES.index(variable.name)))


def samples(seed):
    """A tape loaded with a box, two points of the box, and the true values there."""
    rng = random.Random(seed)
    for _ in range(500):
        expr = random_term(rng, VARIABLES, rng.randint(1, 4))
        tape = Tape(formula(expr))
        points = [{}, {}]
        for key, leaf in zip(tape.keys, tape.leaves, strict=True):
            centre = rng.choice([0.0, 1.0, -2.0, *(rng.uniform(-3, 3) for _ in range(5))])
            reach = 10.0 ** rng.randint(-9, 1)
            lo, hi = centre - reach * rng.randint(0, 2), centre + reach * rng.randint(0, 2)
            for point in points:
                point[key] = Fraction(rng.choice([lo, hi, centre, min(rng.uniform(lo, hi), hi)]))
            leaf.value = (lo, math.inf if rng.random() < 0.05 else hi)
        for key in range(3):
            for point in points:
                point.setdefault(key, Fraction(1, 3))
        try:
            named = [{NAMES[key]: value for key, value in point.items()} for point in points]
            values = [true_value(expr, point) for point in named]
        except Undefined:
            continue
        yield expr, tape, points, values


def dot(tape, vector):
    """The range of the adjoints times a vector."""
    ends = [
        sorted(slope * precise.convert(vector[key]) for slope in leaf.adjoint)
        for key, leaf in zip(tape.keys, tape.leaves, strict=True)
        if vector[key]
    ]
    return sum(lo for lo, _ in ends), sum(hi for _, hi in ends)


@pytest.mark.parametrize("seed", range(4))
def test_narrowing_and_linearising_keep_a_planted_point(seed):
    for expr, tape, (point, _), (value, _) in samples(seed):
        assert tape.evaluate() != NOWHERE, expr
        assert tape.root.value[0] - SLACK <= value <= tape.root.value[1] + SLACK, expr
        nearest = float(value)
        if seed % 2:
            margin = 2 * math.ulp(nearest) + 1e-44
            assert tape.narrow((nearest - margin, nearest + margin)), expr
        for key, leaf in zip(tape.keys, tape.leaves, strict=True):
            assert holds(leaf.value, point[key]), expr
        offset = tape.relax()
        lo, hi = dot(tape, point)
        assert offset[0] + lo - SLACK <= value <= offset[1] + hi + SLACK, expr


@pytest.mark.parametrize("seed", range(4, 7))
def test_derivatives_enclose_every_slope(seed):
    for expr, tape, (a, b), (at_a, at_b) in samples(seed):
        if tape.evaluate() == EVERYWHERE:
            tape.differentiate()
            lo, hi = dot(tape, {key: a[key] - b[key] for key in a})
            assert lo - SLACK <= at_a - at_b <= hi + SLACK, expr


def test_exact_values_agree_with_mpmath():
    rational = 0
    for expr, _, (point, _), (value, _) in samples(7):
        exact = exact_value(formula(expr), point)
        assert exact != "undefined", expr
        if exact != "unknown":
            rational += 1
            assert abs(precise.convert(exact) - value) < 1e-30, expr
    assert rational > 50


def test_like_terms_are_collected_but_undefined_ones_stay():
    x, y, _ = VARIABLES
    assert formula(x + y - x) == formula(y)
    assert formula(x * x) == formula(x**2)
    tape = Tape(formula(1 / x - 1 / x))
    tape.leaves[0].value = (0.0, 0.0)
    assert tape.evaluate() == NOWHERE


def test_deep_and_shared_expressions_take_linear_time():
    chain = doubled = VARIABLES[0]
    for _ in range(5000):
        chain = chain + VARIABLES[1]
    for _ in range(200):
        doubled = doubled + doubled
    assert exact_value(formula(chain), {0: Fraction(1), 1: Fraction(2)}) == 10001
    assert exact_value(formula(doubled), {0: Fraction(1)}) == 2**200

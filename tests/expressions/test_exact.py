"""Decimals, fractions and floats on integer variables, against Python's own fractions."""

import json
import math
import operator
import pickle
import random
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction
from itertools import product

import pytest

import decorum as dc
from decorum.expressions import as_expr, evaluate, scaled

CONSTANTS = [
    0.1,
    -0.7,
    2.5,
    0.0,
    Decimal("0.30"),
    Decimal("-1.25"),
    Fraction(1, 3),
    Fraction(-2, 7),
]
COMPARISONS = [operator.eq, operator.ne, operator.lt, operator.le, operator.gt, operator.ge]
POINTS = list(product(range(-2, 3), range(4), [None, 1, 2]))


def declare():
    m = dc.Model()
    x, y, z = m.int_var(-2, 2), m.int_var(0, 3), m.int_var(1, 2, active=False)
    m.add(dc.activates(m.bool_var(name="switch"), z))
    return m, (x, y, z)


def fraction(constant):
    return Fraction(str(constant))


def random_number(rng, variables, depth):
    """An expression, and its value at a point; that raises where it is undefined."""
    x, y, z = variables
    c, k = rng.choice(CONSTANTS), rng.choice([4, -3, 0.4, Decimal("1.5")])
    if not depth:
        return rng.choice(
            [
                (c * x, lambda p: fraction(c) * p[0]),
                (y * c + c, lambda p: fraction(c) * (p[1] + 1)),
                ((x > 0) * c, lambda p: fraction(c) * (p[0] > 0)),
                (y // x * c, lambda p: p[1] // p[0] * fraction(c)),
                (z.value_or(c), lambda p: fraction(c) if p[2] is None else Fraction(p[2])),
                (y / 2, lambda p: Fraction(p[1], 2)),
            ]
        )
    (a, f), (b, g) = (random_number(rng, variables, rng.randrange(depth)) for _ in "ab")
    return rng.choice(
        [
            (a + b, lambda p: f(p) + g(p)),
            (a - b - a, lambda p: f(p) - g(p) - f(p)),
            (a * b, lambda p: f(p) * g(p)),
            (-a / k, lambda p: -f(p) / fraction(k)),
            (a**2, lambda p: f(p) ** 2),
            (abs(a), lambda p: abs(f(p))),
            (dc.minimum([a, b, c]), lambda p: min(f(p), g(p), fraction(c))),
            (dc.maximum([a, y]), lambda p: max(f(p), p[1])),
            (dc.if_then_else(x >= y, a, b), lambda p: f(p) if p[0] >= p[1] else g(p)),
            (dc.element([a, c, b], y), lambda p: [f, lambda _: fraction(c), g][p[1]](p)),
        ]
    )


def at(function, point):
    try:
        return function(point)
    except (ZeroDivisionError, IndexError):
        return None


def points_of(m, variables):
    assert m._problem.reals is None
    return {result[variables] for result in m.solutions()}


@pytest.mark.parametrize("seed", range(60))
def test_a_scaled_number_has_the_exact_value(seed):
    _, variables = declare()
    expr, value = random_number(random.Random(seed), variables, 3)
    whole, denominator = scaled(expr)
    for point in POINTS:
        found = evaluate(whole, dict(zip(variables, point, strict=True)).get)
        assert (found if found is None else Fraction(found, denominator)) == at(value, point)


@pytest.mark.parametrize("seed", range(90))
def test_a_comparison_has_exactly_its_solutions(seed):
    rng = random.Random(seed)
    m, variables = declare()
    (a, f), (b, g) = (random_number(rng, variables, depth) for depth in (2, seed % 2))
    if seed % 3 == 0:  # a bound that is met exactly
        b = at(f, rng.choice(POINTS)) or Fraction(1, 9)
        g = lambda _: b  # noqa: E731
    compare, is_negated = rng.choice(COMPARISONS), rng.random() < 0.3
    m.add(~compare(a, b) if is_negated else compare(a, b))
    holds = lambda p: compare(f(p), g(p))  # noqa: E731
    assert points_of(m, variables) == {p for p in POINTS if bool(at(holds, p)) != is_negated}


@pytest.mark.parametrize("seed", range(24))
def test_items_with_decimals_are_compared_exactly(seed):
    rng = random.Random(seed)
    m, variables = declare()
    items, functions = zip(*(random_number(rng, variables, 0) for _ in range(4)), strict=True)
    constraint, check = [
        (dc.all_different(items), lambda v: len(set(v)) == 4),
        (dc.n_values(items) == 3, lambda v: len(set(v)) == 3),
        (dc.count(items[1:], items[0]) == 0, lambda v: v[0] not in v[1:]),
        (dc.lex_less(items[:2], items[2:]), lambda v: v[:2] < v[2:]),
    ][seed % 4]
    m.add(constraint)
    holds = lambda p: check([f(p) for f in functions])  # noqa: E731
    assert points_of(m, variables) == {p for p in POINTS if at(holds, p)}


@pytest.mark.parametrize("compare", COMPARISONS)
@pytest.mark.parametrize("bound", [math.inf, -math.inf, 1e300, -1e-300, 0.1 + 0.2, 0.3])
def test_a_bound_may_have_any_size_and_any_digits(compare, bound):
    m = dc.Model()
    x = m.int_var(-1, 4)
    m.add(compare(0.1 * x, bound))
    limit = bound if math.isinf(bound) else fraction(bound)
    assert points_of(m, x) == {v for v in range(-1, 5) if compare(Fraction(v, 10), limit)}


@pytest.mark.parametrize("small", [1e-30, Decimal("1e-30"), Fraction(1, 10**30)])
def test_what_does_not_fit_is_solved_on_reals(small):
    m = dc.Model()
    x, y = m.int_vars(2, 0, 3)
    assert scaled(x + small * y) is None
    m.add(x + small * y >= 3)
    m.add(y == 1)
    assert m.solve()[x] == 3


def test_real_variables_and_functions_are_not_scaled():
    m = dc.Model()
    x, r = m.int_var(1, 3), m.real_var(0, 1)
    assert [scaled(e) for e in (r + x, dc.sqrt(x), 1 / x, x / 0, x**0.5, dc.pi * x)] == [None] * 6
    m.add(Decimal("0.5") * x + r == Fraction(7, 4))
    assert float(m.solve()[r]) == pytest.approx(1.75 - m.solve()[x] / 2)


def test_a_number_is_read_in_the_kind_that_it_was_written_with():
    m = dc.Model()
    x = m.int_var(3, 3)
    result = m.solve()
    assert repr(result[Decimal("0.10") * x]) == "Decimal('0.30')"
    assert repr(result[Decimal("0.1") * x / 8]) == "Decimal('0.0375')"
    assert result[Decimal("1." + "1" * 40) * x] == Decimal("3." + "3" * 40)
    assert repr(result[Decimal(1) / x]) == repr(result[Fraction(1, 9) * x]) == "Fraction(1, 3)"
    assert result[0.1 * x == 0.3] is True
    assert result[Decimal(1) / (x - 3)] is None


def test_with_floats_it_is_an_interval_that_acts_as_the_nearest_float():
    m = dc.Model()
    x = m.int_var(3, 3)
    total = pickle.loads(pickle.dumps(m.solve()[0.1 * x]))
    assert isinstance(total, dc.Interval) and total.min < Fraction(3, 10) < total.max
    assert total == 0.3 == float(total) and total != 0.1 * 3 and {0.3: "found"}[total] == "found"
    assert (f"{total:.2f}", str(total), round(total, 1), round(total)) == ("0.30", "0.3", 0.3, 0)
    assert 0.2 < total <= 0.3 and max(total, 0.25) is total
    assert total == dc.Interval(total.min, total.max) != 0.3
    assert str(x <= total) == f"{x} <= 0.3"


def test_decimals_are_still_values_of_enums():
    m = dc.Model()
    prices = [Decimal("1.50"), Decimal("2.25"), Decimal("4")]
    price, i = m.enum_var(prices), m.int_var(0, 2)
    m.add(price == dc.if_then_else(i > 0, dc.element(prices, i), prices[0]))
    m.add(dc.table([dc.element(prices, i)], [[prices[0]], [prices[1]]]))
    m.add(price != prices[0])
    assert [result[price, i] for result in m.solutions()] == [(prices[1], 1)]


@pytest.mark.parametrize("bad", ["NaN", "Infinity", "1e999999999"])
def test_a_decimal_that_cannot_be_computed_with_is_refused(bad):
    with pytest.raises(dc.ModelError, match="not finite, or beyond 4,000 digits"):
        dc.Model().int_var(0, 1) * Decimal(bad)


def test_an_explanation_keeps_the_numbers_as_written():
    m = dc.Model()
    x, y = m.int_var(0, 9, name="x"), m.int_var(0, 9, name="y")
    budget, least = m.add(0.1 * x + 0.7 * y <= 1.6), m.add(y >= 2)
    m.add(x != 7)
    why = m.why(0.5 * x <= 1)
    assert set(why.constraints) == {budget, least} and "0.1 * x + 0.7 * y <= 1.6" in str(why)
    assert m.why(0.5 * x < 1) is None


@pytest.mark.parametrize(
    ("constant", "version"), [(0.1, 1), (Decimal("0.10"), 2), (Fraction(1, 10), 2)]
)
def test_exact_numbers_are_saved_as_they_are(tmp_path, constant, version):
    m = dc.Model()
    m.add(constant * m.int_var(0, 9, name="x") == 0.3, name="c")
    m.save(path := tmp_path / "m.json")
    loaded = dc.load(path)
    assert json.loads(path.read_text())["version"] == version
    assert str(loaded.constraints["c"].expr) == f"{constant!r} * x == 0.3"
    assert loaded.solve()["x"] == 3


def test_no_code_for_reals_is_loaded():
    script = """if True:
        import sys, decorum as dc
        assert "fractions" not in sys.modules
        m = dc.Model()
        x, y = m.int_vars(2, 0, 9)
        m.add(0.1 * x + abs(y / 4 - 1) == 0.8)
        assert m.solve()[0.1 * x + abs(y / 4 - 1)] == 0.8 and m.why(x > 2.5) and m.valid_values()
        print(*(name for name in sys.modules if "reals" in name or "splitting" in name))
    """
    assert subprocess.check_output([sys.executable, "-c", script], text=True).split() == []


def test_deep_and_shared_numbers_are_scaled_in_their_own_size():
    x = dc.Model().int_var(0, 3)
    two = as_expr(1.0) + 1
    shared = deep = 0.5 * x
    for _ in range(100):
        shared = shared / two + shared / two
    for _ in range(2000):
        deep = deep / 1 + x
    assert [(str(e), d) for e, d in (scaled(shared), scaled(deep))] == [
        (x.name, 2),
        (f"4001 * {x}", 2),
    ]

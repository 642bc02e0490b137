"""Random constraints, each stated three times: for Decorum, for CP-SAT, and as a plain test."""

from collections.abc import Callable
from decimal import Decimal
from itertools import combinations
from typing import NamedTuple

import decorum as dc

LOW, HIGH = -2, 7


class Rule(NamedTuple):
    scope: list  # of variable names; each function below takes their variables or values
    expression: Callable
    post: Callable  # its first argument is the CP-SAT model
    test: Callable


def _algebraic(formula):
    """For a formula that reads the same in all three."""
    return formula, lambda model, *x: model.add(formula(*x)), formula


def _choice(random):
    value = random.randint(LOW, HIGH)
    formulas = [lambda x: x == value, lambda x: x != value, lambda x: x >= value - 3]
    return 1, *_algebraic(random.choice(formulas))


def _linear(random):
    weights = [random.choice([-3, -2, -1, 1, 2, 3]) for _ in range(random.randint(2, 5))]
    limit, is_equation = random.randint(-4, 10), random.random() < 0.3

    def formula(*x):
        total = sum(weight * item for weight, item in zip(weights, x, strict=True))
        return total == limit if is_equation else total <= limit

    return len(weights), *_algebraic(formula)


def _priced(random):
    cents, budget = [random.randint(-150, 400) for _ in range(3)], random.randint(0, 1500)

    def within(unit):
        return lambda *x: sum(c * unit * n for c, n in zip(cents, x, strict=True)) <= budget * unit

    return 3, within(Decimal("0.01")), *_algebraic(within(1))[1:]


def _offset(random):
    gap = random.randint(-1, 2)
    return 2, *_algebraic(random.choice([lambda x, y: x != y + gap, lambda x, y: x + gap <= y]))


def _either(random):
    gap = random.randint(1, 4)

    def post(model, x, y, z):
        first = model.new_bool_var("")
        model.add(x + gap <= y).only_enforce_if(first)
        model.add(y + gap <= z).only_enforce_if(~first)

    def formula(x, y, z):
        return (x + gap <= y) | (y + gap <= z)

    return 3, formula, post, formula


def _product(_):
    def formula(x, y, z):
        return x * y == z

    return 3, formula, lambda model, x, y, z: model.add_multiplication_equality(z, [x, y]), formula


def _maximum(_):
    return (
        4,
        lambda top, *x: dc.maximum(x) == top,
        lambda model, top, *x: model.add_max_equality(top, x),
        lambda top, *x: max(x) == top,
    )


def _element(_):
    return (
        5,
        lambda index, value, *x: dc.element(x, index) == value,
        lambda model, index, value, *x: model.add_element(index, x, value),
        lambda index, value, *x: 0 <= index < len(x) and x[index] == value,
    )


def _all_different(random):
    return (
        random.randint(3, 7),
        lambda *x: dc.all_different(x),
        lambda model, *x: model.add_all_different(x),
        lambda *x: len(set(x)) == len(x),
    )


def _table(random):
    arity, forbidden = random.randint(2, 3), random.random() < 0.5
    rows = sorted({tuple(random.randint(LOW, HIGH) for _ in range(arity)) for _ in range(60)})

    def post(model, *x):
        (model.add_forbidden_assignments if forbidden else model.add_allowed_assignments)(x, rows)

    return (
        arity,
        lambda *x: dc.table(x, rows, forbidden=forbidden),
        post,
        lambda *x: (x in rows) != forbidden,
    )


def _intervals(model, starts, lengths):
    pairs = zip(starts, lengths, strict=True)
    return [model.new_fixed_size_interval_var(start, length, "") for start, length in pairs]


def _no_overlap(random):
    lengths = [random.randint(1, 3) for _ in range(4)]

    def test(*x):
        tasks = combinations(zip(x, lengths, strict=True), 2)
        return all(a + long_a <= b or b + long_b <= a for (a, long_a), (b, long_b) in tasks)

    return (
        4,
        lambda *x: dc.no_overlap(x, lengths),
        lambda model, *x: model.add_no_overlap(_intervals(model, x, lengths)),
        test,
    )


def _cumulative(random):
    lengths, demands = ([random.randint(1, 3) for _ in range(5)] for _ in range(2))

    def test(*x):
        tasks = list(zip(x, lengths, demands, strict=True))
        return all(sum(d for s, long, d in tasks if s <= time < s + long) <= 3 for time in x)

    return (
        5,
        lambda *x: dc.cumulative(x, lengths, demands, 3),
        lambda model, *x: model.add_cumulative(_intervals(model, x, lengths), demands, 3),
        test,
    )


_KINDS = [_choice, _linear, _offset, _table] * 2
_KINDS += [_priced]
_KINDS += [_either, _product, _maximum, _element, _all_different, _no_overlap, _cumulative]


def random_rule(random, names):
    arity, *forms = random.choice(_KINDS)(random)
    return Rule(random.sample(names, arity), *forms)


class Cost(NamedTuple):
    scope: list
    expression: Callable
    post: Callable  # gives CP-SAT's expression for the amount
    amount: Callable
    level: int


def random_cost(random, names, levels):
    scope, level = random.sample(names, 2), random.choice([0, *levels])
    price, gap = random.choice([-3, -1, 1, 2, 5]), random.randint(-2, 3)
    if random.random() < 0.25:
        return Cost(
            scope,
            lambda x, y: dc.cost(price * (x - gap * y), level),
            lambda _, x, y: price * (x - gap * y),
            lambda x, y: price * (x - gap * y),
            level,
        )
    wish, opposite = random.choice(
        [
            (lambda x, y: x == gap, lambda x, y: x != gap),
            (lambda x, y: x + gap <= y, lambda x, y: x + gap > y),
        ]
    )

    def post(model, x, y):
        is_broken = model.new_bool_var("")
        model.add(wish(x, y)).only_enforce_if(~is_broken)
        model.add(opposite(x, y)).only_enforce_if(is_broken)
        return price * is_broken

    return Cost(
        scope,
        lambda x, y: dc.soft(wish(x, y), price, level),
        post,
        lambda x, y: 0 if wish(x, y) else price,
        level,
    )

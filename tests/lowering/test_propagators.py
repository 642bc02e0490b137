"""A user's propagator behaves like any constraint, and one that misbehaves harms nothing."""

import pickle
from itertools import permutations
from random import Random

import pytest
from hypothesis import settings
from hypothesis.stateful import run_state_machine_as_test

import decorum as dc
from decorum.kernel.checking import Checker
from machine import ChangingModel
from random_models import Expressions, brute_force, declarations, declare


def is_less(a, b):
    return a < b


def less(x, y):
    yield x < y.max, [y <= y.max]
    yield y > x.min, x >= x.min


def are_distinct(*values):
    return len(set(values)) == len(values)


def distinct(*domains):
    for x, y in permutations(domains, 2):
        if x.is_fixed and x.min in y:
            yield y != x.min, [x == x.min]


def are_equal(a, b):
    return a == b


def equal(x, y):
    for a, b in ((x, y), (y, x)):
        if b.is_fixed:
            yield a == b.min, [b == b.min]
        yield from ((a != value, [b != value]) for value in a if value not in b)


def pigeonhole(*domains):
    """Gives no reasons."""
    if len({value for x in domains for value in x}) < len(domains):
        yield False
    yield from (fact for fact, _ in distinct(*domains))


def own(source, depth):
    check, propagate, count = source.random.choice(
        [
            (is_less, less, 2),
            (are_equal, equal, 2),
            (are_distinct, distinct, source.random.randint(0, 3)),
            (are_distinct, pigeonhole, 3),
        ]
    )
    items = [source.term(min(depth, 1)) for _ in range(count)]
    return dc.propagator(check, propagate, items)


def test_solutions_match_brute_force_when_negated_and_nested():
    for seed in range(90):
        random = Random(seed)
        model = dc.Model()
        variables = declare(model, declarations(random))
        Checker(model._problem.kernel)
        source = Expressions(random, variables, [own] * 20)
        exprs = [own(source, 0) | source.choice(), source.loose(1), own(source, 1)][: 1 + seed % 3]
        for expr in exprs:
            model.add(expr)
        found = [tuple(result.values.values()) for result in model.solutions()]
        assert sorted(found) == sorted(brute_force(variables, exprs)), exprs


def test_changes_in_any_order():
    class Machine(ChangingModel):
        extra_makers = (own,) * 12

    run_state_machine_as_test(Machine, settings=settings(max_examples=12, stateful_step_count=25))


def test_it_filters_and_is_undone():
    model = dc.Model()
    x, y, z = model.int_vars(3, 0, 10**12)
    first = model.add(dc.propagator(is_less, less, [x, y], verify=True))
    model.add(dc.propagator(is_less, less, [y, z]))
    model.add(z <= 9)
    assert (x.domain, z.domain) == (range(8), range(2, 10))
    twin = pickle.loads(pickle.dumps(model))
    model.remove(first)
    assert (x.domain.max, z.domain) == (10**12, range(1, 10))
    assert twin.variables[x.name].domain == range(8)


def test_explanations_name_it_and_what_its_reasons_cite():
    model = dc.Model()
    x, y = model.int_var(0, 10**6, name="x"), model.int_var(0, 10**6, name="y")
    rule = model.add(dc.propagator(is_less, less, [x, y]), name="x first", priority=1)
    model.add(y >= 2)
    cap = model.add(y <= 9)
    for minimal in (True, False):
        assert model.why(x <= 8, minimal=minimal).constraints == (rule, cap)
    assert "x first" in str(model.why(x <= 8))
    model.add(x >= 9)
    assert rule in model.conflict().constraints
    assert model.relax() == {rule}


@pytest.mark.parametrize(
    "name",
    ["Backtracking", "Backjumping", "DynamicBacktracking", "HeuristicRepair", "LocalChanges"],
)
def test_the_classical_strategies(name):
    model = dc.Model()
    xs = model.int_vars(4, 1, 4)
    model.add(dc.propagator(are_distinct, distinct, xs))
    model.add(dc.propagator(is_less, less, xs[:2]))
    assert sum(1 for _ in model.solutions(getattr(dc.search, name)())) == 12


def test_a_wide_variable_loses_values_at_its_bounds():
    model = dc.Model()
    xs = model.int_vars(3, 0, 10**9)
    model.add(dc.propagator(are_distinct, distinct, xs, verify=True))
    model.add(xs[0] == 1)
    pick = model.add(xs[2] >= 1)
    assert (xs[1].domain.min, xs[2].domain.min) == (0, 2)
    model.remove(pick)
    model.minimize(sum(xs))
    assert (xs[2].domain.min, model.solve().objective) == (0, 3)


def test_domains_hold_the_users_values():
    seen = []

    def look(colour, flag, number):
        seen.append(
            (list(colour), len(colour), colour.max, flag.min, list(number), 9**99 in number)
        )
        yield colour != "green"
        yield number < 9**99

    model = dc.Model()
    items = [model.enum_var(["red", "green", "blue"]), model.bool_var(), model.int_var([-4, 7])]
    model.add(dc.propagator(lambda colour, *_: colour != "green", look, items))
    assert seen[-1] == (["red", "blue"], 2, "blue", False, [-4, 7], False)
    assert seen[-1][3] is False


def test_the_check_decides_where_the_filter_is_silent():
    model = dc.Model()
    model.add(dc.propagator(are_distinct, lambda *_: None, model.int_vars(3, 1, 3)))
    assert sum(1 for _ in model.solutions()) == 6


def test_it_switches_off_with_an_inactive_variable():
    model = dc.Model()
    x, b, y = model.int_var(0, 2), model.bool_var(), model.int_var(0, 2, active=False)
    model.add(dc.activates(b, y))
    model.add(dc.propagator(is_less, less, [x, y]))
    assert sum(1 for _ in model.solutions()) == 3 + 3


@pytest.mark.parametrize(
    ("propagate", "error", "message"),
    [
        (lambda x, y: 1 // 0, ZeroDivisionError, "zero"),
        (lambda x, y: False, dc.ModelError, "must yield its deductions"),
        (lambda x, y: [3], dc.ModelError, "expected a fact.*but got 3"),
        (lambda x, y: [(x <= 8, [y.max <= 9])], dc.ModelError, "expected a fact.*but got True"),
        (lambda x, y: [x < y], dc.ModelError, "compares `x` with an integer"),
        (lambda x, y: [x < 8] if x > 2 else [], TypeError, "no truth value"),
        (lambda x, y: [(x <= 4, [y <= 5])], dc.ModelError, "`y` <= 5, which is not true"),
        (lambda x, y: [(x < y.max, [])], dc.ModelError, r"does not follow from \[\].*accepts"),
        (lambda x, y: [False], dc.ModelError, "a contradiction does not follow from the domains"),
        (lambda x, y: [x._item.domain], dc.ModelError, "'mine'.*inside one of its own calls"),
    ],
)
@pytest.mark.parametrize("is_nested", [False, True])
def test_a_fault_is_reported_and_the_model_goes_on(propagate, error, message, is_nested):
    model = dc.Model()
    x, y = model.int_var(0, 9, name="x"), model.int_var(0, 9, name="y")
    model.add(y <= 7)
    faulty = dc.propagator(is_less, propagate, [x, y])
    with pytest.raises(error, match=message):
        model.add(faulty | (x == y) if is_nested else faulty, name="mine")
    assert "mine" not in model.constraints
    model.add(x > y + 7)
    assert (x.domain, y.domain) == ({8, 9}, {0, 1})
    assert sum(1 for _ in model.solutions()) == 3


@pytest.mark.parametrize("error", [RuntimeError, dc.ModelError, TimeoutError, KeyboardInterrupt])
@pytest.mark.parametrize("where", ["check", "propagate"])
def test_an_exception_at_any_point_of_a_search_loses_nothing(error, where):
    def failing(function):
        def call(*arguments):
            nonlocal calls_left
            calls_left -= 1
            if calls_left == 0:
                raise error("on purpose")
            return function(*arguments)

        return call

    calls_left = -1
    functions = {"check": are_distinct, "propagate": distinct}
    functions[where] = failing(functions[where])
    model = dc.Model()
    xs = model.int_vars(4, 1, 4)
    model.add(dc.propagator(*functions.values(), xs) | (xs[0] > 4))
    for calls_left in range(1, 20, 3):  # noqa: B007
        with pytest.raises(error, match="on purpose"):
            list(model.solutions(time_limit=60))
        assert sum(1 for _ in model.solutions()) == 24


def test_verify_finds_a_wrong_reason_that_comes_late():
    def careless(x, y):
        yield x < y.max, [y <= y.max] if y.max > 3 else []

    model = dc.Model()
    x, y = model.int_vars(2, 0, 40)
    model.add(dc.propagator(is_less, careless, [x, y], verify=True))
    for bound in range(39, 3, -1):
        model.add(y <= bound)
    with pytest.raises(dc.ModelError, match="does not follow"):
        model.add(y <= 3)
    assert x.domain.max == 3


def test_bad_arguments():
    model = dc.Model()
    with pytest.raises(dc.ModelError, match="two functions"):
        dc.propagator(less, [model.bool_var()], [])
    with pytest.raises(dc.ModelError, match="is a real"):
        dc.propagator(is_less, less, [model.real_var(0, 1), 1])

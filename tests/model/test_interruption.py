"""Whenever a call is cut short, and by whatever, the model then equals a fresh one."""

import sys
from contextlib import contextmanager, suppress
from copy import deepcopy
from itertools import combinations, count
from pathlib import Path
from random import Random

import pytest

import decorum as dc
from decorum.kernel import clock
from decorum.kernel.clock import Clock
from machine import transplanted

pytestmark = pytest.mark.interpreted
PACKAGE = str(Path(dc.__file__).parent)
SEEDS = range(120 if dc.COMPILED else 25)


class Unwanted(Exception):
    pass


def declared(model):
    return [model.int_var(0, 4, name=f"x{n}") for n in range(5)]


def random_constraint(random, x):
    a, b, c = random.sample(x, 3)
    return random.choice(
        [
            a != b,
            a == random.randrange(5),
            (a + 1 <= b) | (b + 2 <= c),
            a + b + c == random.randint(3, 9),
            dc.all_different([a, b, c]),
            dc.maximum([a, b]) * c >= 2,
        ]
    )


def random_model(random):
    model = dc.Model()
    x = declared(model)
    for a, b in random.sample(list(combinations(x, 2)), 6):
        model.add(a != b)
    for _ in range(4):
        model.add(random_constraint(random, x), priority=random.randrange(3))
    model.minimize(x[0] - x[1] * x[2])
    return model, x


def random_call(random, model, x, **options):
    """A function that makes one public call. Only the calls that search take the options."""
    calls = [
        lambda: model.solve(**options),
        lambda: model.solve(minimal_change=True, hint={x[0]: 3, x[1]: 3}, **options),
        lambda: model.solve(dc.search.DynamicBacktracking(), **options),
        lambda: model.solve(dc.search.LocalChanges(), **options),
    ]
    if "on_progress" not in options:
        calls += [
            lambda: list(model.solutions(**options)),
            lambda: model.why(x[0] != 2, **options),
            lambda: model.conflict(**options),
            lambda: model.valid_values(**options),
            lambda: list(model.repairs(**options)),
            lambda: model.relax(**options),
        ]
    if not options:
        new, old = random_constraint(random, x), random.choice(list(model.constraints))
        calls += [lambda: model.add(new), lambda: model.remove(old), lambda: x[0].domain] * 2
    return random.choice(calls)


def assert_equals_a_fresh_model(model, x):
    fresh = dc.Model()
    twins = dict(zip(x, declared(fresh), strict=True))
    for constraint in model.constraints.values():
        if not constraint.relaxed:
            fresh.add(transplanted(constraint.expr, twins))
    if model.consistent:
        assert all(set(own.domain) <= set(twin.domain) for own, twin in twins.items())
    expected = sorted(tuple(result.values.values()) for result in fresh.solutions())
    assert sorted(tuple(result.values.values()) for result in model.solutions()) == expected
    best = min((values[0] - values[1] * values[2] for values in expected), default=None)
    assert model.solve().objective == best
    model.remove(*model.constraints)
    assert [list(own.domain) for own in x] == [[0, 1, 2, 3, 4]] * 5


@contextmanager
def ctrl_c_at_call(number):
    """Python handles a signal on entering a function, so that is where this one strikes."""
    calls = count()

    def trace(frame, event, _):
        if frame.f_code.co_filename.startswith(PACKAGE) and next(calls) == number:
            raise KeyboardInterrupt

    earlier = sys.gettrace()
    sys.settrace(trace)
    try:
        yield calls
    finally:
        sys.settrace(earlier)


def scene(seed, **options):
    random = Random(seed)
    model, x = random_model(random)
    if seed % 2 and (result := model.solve()):
        model.add(x[0] != result[x[0]], priority=0)  # else the next solve has nothing to do
    return model, x, random_call(random, model, x, **options)


@pytest.mark.parametrize("seed", SEEDS)
def test_ctrl_c(seed):
    for _ in range(2):  # the first time, it also imports
        *_, rehearsal = scene(seed)
        with ctrl_c_at_call(-1) as calls, suppress(dc.Inconsistent):
            rehearsal()
    model, x, call = scene(seed)
    moment = Random(seed).randrange(next(calls))
    with suppress(KeyboardInterrupt, dc.Inconsistent), ctrl_c_at_call(moment):
        call()
    assert_equals_a_fresh_model(model, x)


def test_ctrl_c_while_the_kernel_is_rebuilt():
    def unbuilt():
        model = dc.Model()
        x = declared(model)
        model.add(dc.all_different(x[:3]))
        model.minimize(x[0] - x[1] * x[2])
        return deepcopy(model)  # its first call builds the kernel, as does one after Ctrl-C

    for _ in range(2):
        model = unbuilt()
        with ctrl_c_at_call(-1) as calls:
            assert model.consistent
    total = next(calls)
    for moment in range(0, total, 1 + total // 20):
        model = unbuilt()
        with pytest.raises(KeyboardInterrupt), ctrl_c_at_call(moment):
            assert model.consistent
        assert_equals_a_fresh_model(model, list(model.variables.values()))


def test_a_watched_model_can_remove_what_was_relaxed_before_a_rebuild():
    model = dc.Model()
    x = declared(model)
    wish = model.add(x[0] + x[1] + x[2] == 13 - x[3], priority=1)
    extras = [model.add(a + b + x[0] <= 3) for a, b in combinations(x[1:], 2)]
    assert model.relax() == {wish}
    model.remove(extras[:-1])
    model.add(x[0] + x[1] + x[2] <= 9)
    seen = []
    model.watch(seen.append)
    model._is_damaged = True  # as Ctrl-C leaves it
    model.remove(wish)
    assert not seen and model.solve()


@pytest.mark.parametrize("seed", SEEDS)
def test_time_limit(seed, monkeypatch):
    model, x, call = scene(seed, time_limit=1000)
    timer: Clock = model._problem.kernel.clock
    looks, moment = count(), Random(seed).randrange(2 ** (seed % 9))
    timer.next_look = 0  # a solve whose proof was kept may end before the next one is due

    def poll_signals():
        timer.next_look = 0
        if next(looks) == moment:
            timer.deadline = 0.0
        return 1.0

    with monkeypatch.context() as patches, suppress(TimeoutError, dc.Inconsistent):
        patches.setattr(clock, "poll_signals", poll_signals)
        call()
    assert next(looks) > 0 or not model.consistent
    assert_equals_a_fresh_model(model, x)


@pytest.mark.parametrize("seed", SEEDS[::3])
def test_a_callback_that_raises(seed):
    reports, moment = count(), seed % 2

    def report(_):
        if next(reports) == moment:
            raise Unwanted

    model, x, call = scene(seed, on_progress=report)
    with suppress(Unwanted):
        call()
    assert_equals_a_fresh_model(model, x)

"""Customers who share a model, each in an isolated block."""

import threading
from random import Random

import pytest

import decorum as dc


def catalogue():
    model = dc.Model()
    extras = model.bool_vars(12, name="extra")
    for one, other in zip(extras[::2], extras[1::2], strict=True):
        model.add(dc.implies(one, other))
    return model, extras


def ticked(result, extras):
    return {n for n, x in enumerate(extras) if result[x]}


@pytest.mark.parametrize("standard", [None, {3, 7}])
def test_no_customer_gets_the_extras_of_another(standard):
    model, extras = catalogue()
    if standard:
        model.solve(hint={x: n in standard for n, x in enumerate(extras)})
    random = Random(0)
    for _ in range(60):
        picks = set(random.sample(range(12), random.randrange(4)))
        with model.assuming(*(extras[n] for n in picks), isolated=True):
            if random.random() < 0.5:
                model.valid_values()
            expected = picks | {n | 1 for n in picks} | (standard or set())
            result = model.solve()
            assert ticked(result, extras) == expected
            assert len(result.changed) == (len(expected - standard) if standard else 0)
            model.solve(hint=dict.fromkeys(extras, True))


def test_an_error_or_a_new_catalogue_leaves_the_start_alone():
    model, extras = catalogue()
    old = model.int_var(0, 9, name="old")
    model.solve(hint={extras[1]: True, old: 5})
    with pytest.raises(KeyError), model.assuming(extras[4], isolated=True):
        model.remove_var(old)
        new = model.int_var(0, 9, name="new")
        model.solve(hint={new: 7})
        raise KeyError
    result = model.copy().solve()
    assert (result["extra[1]"], result["extra[4]"], result["new"]) == (True, False, 0)
    result = model.solve()
    assert (ticked(result, extras), result[new], result.changed) == ({1}, 0, frozenset())


@pytest.mark.parametrize("has_standard", [False, True])
def test_a_real_does_not_stay_where_a_customer_put_it(has_standard):
    model = dc.Model()
    width = model.real_var(0, 10, name="width")
    if has_standard:
        model.solve(hint={width: 2.0})
    with model.assuming(isolated=True):
        first = model.solve()[width]
    with model.assuming(width >= 9, isolated=True):
        assert model.solve()[width].min >= 9
    with model.assuming(isolated=True):
        assert model.solve()[width].mid == pytest.approx(first.mid)


def test_another_thread_waits_for_the_end_of_the_block():
    model, extras = catalogue()
    seen = []
    other = threading.Thread(target=lambda: seen.append(model.solve()[extras[0]]))
    with model.assuming(extras[0], isolated=True):
        model.solve()
        other.start()
        other.join(0.2)  # its chance to get in
    other.join()
    assert seen == [False]

"""A chain of inequalities costs work in proportion to its length, however it enters a model."""

import copy
from itertools import pairwise
from random import Random

import pytest

import decorum as dc

SPARE = 5


def links(length):
    order = list(pairwise(range(length)))
    Random(length).shuffle(order)
    return order


def added(length):
    model = dc.Model()
    for a, b in pairwise(model.int_vars(length, 0, length - 1 + SPARE)):
        model.add(a < b)
    return model


def copied(length):
    return copy.deepcopy(added(length))


def from_xcsp3(length):
    rules = "".join(f"<intension> lt(x[{a}],x[{b}]) </intension>" for a, b in links(length))
    return dc.loads(
        f'<instance format="XCSP3" type="CSP"><variables><array id="x" size="[{length}]"> '
        f"0..{length - 1 + SPARE} </array></variables><constraints>{rules}</constraints></instance>"
    )


def from_minibex(length):
    rules = "".join(f"x({a + 1}) + 1 <= x({b + 1});" for a, b in links(length))
    return dc.loads(f"Variables x[{length}] in [0, {length - 1 + SPARE}]; Constraints {rules} end")


@pytest.mark.parametrize("build", [added, copied, from_xcsp3, from_minibex])
def test_the_bounds_are_tight_and_the_work_is_linear(build):
    work = []
    for length in 600, 1800:
        model = build(length)
        for place, x in enumerate(model.variables.values()):
            assert (x.domain.min, x.domain.max) == pytest.approx((place, place + SPARE))
        work.append(model._problem.kernel.clock.work)
    assert work[1] < 4 * work[0]


def test_what_was_added_without_propagation_is_blamed_and_removed_as_usual():
    model = added(600)
    x = list(model.variables.values())
    early = model.add(x[-1] <= 598)
    assert not model.consistent
    model.remove(early, "c300")
    assert (x[299].domain.max, x[300].domain.min) == (599 + SPARE, 0)
    assert (x[0].domain.max, x[-1].domain.min) == (300 + SPARE, 299)

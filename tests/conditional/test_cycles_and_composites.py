"""Questions where activation runs in a cycle, and where composites are optional or come and go."""

from itertools import pairwise

import pytest

import decorum as dc

WAYS_ROUND = {
    "active": lambda outside, z: outside | z.active,
    "value_or": lambda outside, z: outside + z.value_or(0) >= 1,
    "count": lambda outside, z: outside + dc.count([z], 1) >= 1,
}


@pytest.mark.parametrize("way", WAYS_ROUND)
@pytest.mark.parametrize("top", [200, 10**9])
@pytest.mark.parametrize("length", [0, 1, 3])
def test_a_wide_value_is_not_valid_by_a_cycle_alone(way, top, length):
    model = dc.Model()
    x = model.int_var(0, top, name="x")
    ring = model.int_vars(length + 1, 0, 1, active=False)
    model.add(dc.activates(WAYS_ROUND[way]((x <= 70) | (x >= top - 70), ring[-1]), ring[0]))
    for earlier, later in pairwise(ring):
        model.add(dc.activates(earlier.active, later))
    model.add(ring[0].active)
    model.add(ring[-1] == 1)
    assert model.valid_values()["x"].ranges == ((0, 70), (top - 70, top))


@pytest.mark.parametrize("value", [0, 2, 4])
@pytest.mark.parametrize("is_optional", [False, True])
def test_each_step_about_nested_composites_follows_from_what_it_cites(value, is_optional):
    model = dc.Model()
    wanted, switch = model.bool_vars(2)
    p, q, r = (model.int_var(low, low + 1, active=False) for low in (0, 2, 4))
    inner = model.composite_var([p, q], active=False)
    outer = model.composite_var([inner, r], active=not is_optional)
    model.add(dc.activates(switch, outer))
    rules = [switch, outer == value, dc.implies(wanted, outer != value)]
    handles = [model.add(each) for each in rules]
    steps = model.why(~wanted).steps
    model.remove(handles)
    assert len(steps) > 1
    for step in steps:
        with model.assuming(*(c.expr for c in step.constraints), *(s.fact for s in step.premises)):
            assert model.why(step.fact) is not None


def test_auto_relax_follows_a_composite_that_comes_and_goes():
    model = dc.Model(auto_relax=True)
    a, b = model.int_vars(2, 0, 3, active=False)
    with_a = model.add(a.active, priority=2)
    without_a = model.add(~a.active, priority=1)
    assert (with_a.relaxed, without_a.relaxed) == (True, False)
    either = model.composite_var([a, b])
    assert (with_a.relaxed, without_a.relaxed) == (False, True)
    assert model.solve()[either] is a
    model.remove_var(either)
    assert (with_a.relaxed, without_a.relaxed) == (True, False)
    assert model.solve()[a] is None

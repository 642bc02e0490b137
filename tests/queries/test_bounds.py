"""`Model.bounds`, against the list of solutions."""

from decimal import Decimal

import pytest

import decorum as dc


def test_bounds_ignore_and_keep_what_solve_optimises():
    m = dc.Model()
    x, y = m.int_vars(2, 0, 9)
    m.add(x + y <= 12)
    m.add(x >= y + 1)
    m.maximize(x + y)
    m.add(dc.cost(5 * x), name="fee")
    m.add(dc.soft(y == 3, cost=40, level=1))
    before = m.solve()
    values = [r[3 * y - x] for r in m.solutions()]
    assert m.bounds(3 * y - x) == (min(values), max(values))
    after = m.solve()
    assert (after.values, after.cost, after.changed) == (before.values, before.cost, frozenset())
    assert after.costs == {"fee": 20}


def test_bounds_are_read_as_the_expression_is():
    m = dc.Model()
    a, b = m.bool_vars(2)
    size = m.enum_var([2, 5, 11])
    r = m.real_var(-1, 5)
    m.add(a | b)
    m.add(size != 2)
    assert m.bounds(a * Decimal("9.90") + b * Decimal("0.25")) == (
        Decimal("0.25"),
        Decimal("10.15"),
    )
    assert m.bounds(size) == (5, 11)
    assert m.bounds(7) == (7, 7)
    m.add(r * r <= 4)
    assert [float(end) for end in m.bounds(r + a)] == pytest.approx([-1, 3], abs=1e-5)


def test_bounds_are_over_the_solutions_that_give_a_value():
    m = dc.Model()
    on, x = m.bool_var(), m.int_var(-2, 2)
    extra = m.int_var(3, 8, active=False)
    m.add(dc.activates(on, extra))
    m.add(extra >= 5)
    assert m.bounds(extra) == (5, 8)
    assert m.bounds(6 // x) == (-6, 6)
    with pytest.raises(dc.ModelError, match="value_or"):
        m.bounds(extra + x)
    m.add(~on)
    with pytest.raises(dc.ModelError, match="in no solution"):
        m.bounds(extra)
    m.add(on)
    with pytest.raises(dc.Inconsistent):
        m.bounds(x)


def test_bounds_keep_their_time_limit():
    m = dc.Model()
    marks = m.int_vars(14, 0, 200)
    m.add(dc.all_different([b - a for n, a in enumerate(marks) for b in marks[n + 1 :]]))
    with pytest.raises(TimeoutError):
        m.bounds(dc.maximum(marks), time_limit=0.1)
    assert m.objective is None
    m.remove(*m.constraints)
    assert m.bounds(marks[0] - marks[1]) == (-200, 200)

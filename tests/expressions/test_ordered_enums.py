"""Enums of dates, times and numbers: ordered against values that they lack, and optimised."""

import json
import operator
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from fractions import Fraction

import pytest

import decorum as dc

ORDERS = [operator.lt, operator.le, operator.gt, operator.ge]
SCALES = [
    [date(2026, 1, day) for day in range(1, 8)],
    [datetime(2026, 1, 1, hour) for hour in range(7)],
    [time(9, 5 * n) for n in range(7)],
    [timedelta(hours=n) for n in range(7)],
    [-5, -2, 0, 1, 7, 8, 100],
    [0.05, 0.1, Decimal("0.2"), Fraction(1, 3), 0.5, 2, 2.5],
]
DAYS = SCALES[0]


@pytest.mark.parametrize("scale", SCALES)
@pytest.mark.parametrize("compare", ORDERS)
def test_a_missing_value_is_ordered_as_python_orders_it(scale, compare):
    values = scale[1::2]
    for bound in scale:
        m = dc.Model()
        x, spare = m.enum_var(values), m.enum_var(values, active=False)
        wide, flag = m.int_var(0, 10**6), m.bool_var()
        m.add(dc.activates(flag, spare))
        wanted = {value for value in values if compare(value, bound)}
        forms = [
            compare(x, bound),
            compare(x, bound) | (wide * wide < 0),
            compare(dc.if_then_else(flag, x, x), bound),
            dc.count([compare(x, bound), wide < 0], True) == 1,
            flag & (x == spare.value_or(values[0])) & compare(spare, bound),
        ]
        for form in forms:
            with m.assuming(form, wide == 0, flag):
                results = list(m.solutions())
                assert {result[x] for result in results} == wanted
                assert all(result[form] for result in results)


def test_a_float_and_the_decimal_that_it_shows_are_level():
    m = dc.Model()
    size = m.enum_var([0.1, 0.2, 0.3])
    m.add((size <= Decimal("0.2")) & (size >= Decimal("0.2")))
    assert [result[size] for result in m.solutions()] == [0.2]


@pytest.mark.parametrize(
    ("values", "use", "message"),
    [
        (DAYS[::2], lambda x: x == DAYS[1], "is not a value"),
        (DAYS[::2], lambda x: x != DAYS[1], "is not a value"),
        (DAYS[::-2], lambda x: x <= DAYS[1], "declared ascending"),
        (DAYS[::2], lambda x: x <= datetime(2026, 1, 2), "give a value of that kind"),
        (DAYS[::2], lambda x: x <= 3, "give a value of that kind"),
        (DAYS[::2], lambda x: x <= "2026-01-02", "is not a value"),
        (["a", "c"], lambda x: x <= "b", "is not a value"),
        ([1, 3], lambda x: x <= float("nan"), "NaN"),
        (["a", "c"], lambda x: x.owner.minimize(x), "dates, times or numbers"),
        (DAYS[::-1], lambda x: x.owner.maximize(x), "declared ascending"),
    ],
)
def test_what_has_no_order_is_refused(values, use, message):
    m = dc.Model()
    with pytest.raises(dc.ModelError, match=message):
        use(m.enum_var(values))


@pytest.mark.parametrize("scale", SCALES)
def test_it_can_be_optimised_also_once_saved(scale, tmp_path):
    m = dc.Model()
    x = m.enum_var(scale[1:], name="x")
    m.add((x > scale[1]) & (x != scale[-1]) & (x > scale[0]))
    for optimise, best in [(m.minimize, scale[2]), (m.maximize, scale[-2])]:
        optimise(x)
        m.save(path := tmp_path / "m.json")
        assert m.objective is x and json.loads(path.read_text())["version"] == 2
        for model in (m, m.copy(), dc.load(path)):
            result = model.solve()
            assert (result.status, result["x"]) == (dc.Status.OPTIMAL, best)


def test_a_deadline_is_explained_and_saved_as_written(tmp_path):
    m = dc.Model()
    day = m.enum_var(DAYS[::2], name="day")
    deadline = m.add(day <= DAYS[3])
    why = m.why(day < DAYS[4])
    assert list(why.constraints) == [deadline] and "day <= datetime.date(2026, 1, 4)" in str(why)
    m.save(path := tmp_path / "m.json")
    assert json.loads(path.read_text())["version"] == 2
    assert set(dc.load(path).variables["day"].domain) == {DAYS[0], DAYS[2]}

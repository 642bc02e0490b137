"""The configurator as its front end drives it, without a browser."""

import json
import math

import pytest

import decorum as dc
from configurator_user import User
from hard_models import kept_apart


@pytest.fixture
def car():
    car = dc.Model()
    engine = car.enum_var(["petrol", "diesel", "electric"], name="engine")
    seats = car.int_var(2, 7, name="seats")
    tow_bar = car.bool_var(name="tow bar")
    car.bool_var(name="radio")
    car.add(dc.implies(tow_bar, engine == "diesel"), name="towing needs the diesel")
    car.add(dc.implies(engine == "diesel", seats >= 5), name="the diesel only fits the estate")
    return car


def test_a_pick_is_a_constraint_and_marks_what_it_changed(car):
    user = User(car)
    user.press("tow bar", "true")
    assert car.variables["seats"].domain == {5, 6, 7}
    assert user.values("engine") == {"petrol": "gone", "diesel": "forced", "electric": "gone"}
    assert user.values("tow bar") == {"true": "picked", "false": "open"}
    user.act("show", "Changed")
    assert user.names() == ["engine", "seats", "tow bar"]
    user.act("show", "Open")
    assert user.names() == ["seats", "radio"]


def test_another_value_replaces_a_pick_and_the_same_one_undoes_it(car):
    user = User(car)
    user.press("seats", "2")
    user.press("seats", "6")
    assert user.picks() == {"seats = 6": "on"}
    user.press("seats", "6")
    assert user.picks() == {}
    assert len(car.constraints) == 2


def test_a_gone_value_says_why_without_blaming_the_pick_it_would_replace(car):
    user = User(car)
    user.press("tow bar", "true")
    user.press("seats", "6")
    user.press("seats", "2")
    why = user.view["why"]
    assert why["title"] == "seats cannot be 2"
    assert "the diesel only fits the estate" in why["steps"][-1]["causes"]
    assert why["ways"] == ["tow bar = true"]
    assert user.picks() == {"tow bar = true": "blamed", "seats = 6": "on"}
    user.act("give_up", "why", 0)
    assert user.picks() == {"tow bar = true": "off", "seats = 2": "on"}
    assert user.view["why"] is None


def test_a_value_that_the_rules_exclude_is_offered_for_rules(car):
    seats = car.variables["seats"]
    car.add(seats != 3, name="first")
    car.add(seats * 2 != 6, name="second")
    user = User(car)
    user.press("seats", "3")
    assert user.view["why"]["ways"] == ["the rule “first” and the rule “second”"]
    user.act("give_up", "why", 0)
    assert car.solve()[seats] == 3


def test_a_conflict_comes_with_repairs(car):
    user = User(car)
    user.press("radio", "true")
    user.press("tow bar", "true")
    user.press("seats", "2")
    user.act("insist")
    assert user.view["conflict"]["ways"] == ["tow bar = true", "seats = 2"]
    assert user.picks() == {"radio = true": "on", "tow bar = true": "blamed", "seats = 2": "blamed"}
    user.act("give_up", "conflict", 1)
    assert user.view["conflict"] is None
    assert car.variables["seats"].domain == {5, 6, 7}


def test_a_model_may_begin_in_a_conflict_that_only_search_shows():
    model = dc.Model()
    a, b, c = model.bool_vars(3, name="x")
    for rule in (a != b, b != c, a != c):
        model.add(rule)
    user = User(model)
    assert len(user.view["conflict"]["ways"]) == 3
    user.act("give_up", "conflict", 0)
    assert user.values("x[0]") == {"true": "open", "false": "open"}


def test_a_rule_comes_back_under_its_handle_with_what_was_derived_from_it(car):
    rule = car.constraints["towing needs the diesel"]
    derived = car.add(~car.variables["radio"], name="derived", because=[rule])
    user = User(car)
    user.switch("towing needs the diesel", False)
    assert list(car.constraints) == ["the diesel only fits the estate"]
    user.switch("derived", True)
    assert "follows from 'towing needs the diesel', which is off" in user.view["notice"]
    user.switch("towing needs the diesel", True)
    assert car.constraints["derived"] is derived
    car.remove(rule)
    assert list(car.constraints) == ["the diesel only fits the estate"]


def test_a_rule_whose_name_or_variable_has_gone_meanwhile_stays_off(car):
    car.add(car.variables["radio"], name="music")
    user = User(car)
    user.switch("music", False)
    car.add(True, name="music")
    user.switch("music", True)
    assert "already a constraint named 'music'" in user.view["notice"]
    car.remove_var("radio")
    user.switch("music", True)
    assert "`radio` was removed" in user.view["notice"]


def test_picks_outlive_the_widget_and_a_save(car, tmp_path):
    User(car).press("engine", "diesel")
    car.save(tmp_path / "car.json")
    assert User(dc.load(tmp_path / "car.json")).values("engine")["diesel"] == "picked"


def test_two_widgets_share_what_is_off_and_do_not_disturb_each_other(car):
    first = User(car)
    first.switch("towing needs the diesel", False)
    first.press("engine", "diesel")
    second = User(car)
    second.press("seats", "2")
    assert not first.session.is_behind
    second.switch("towing needs the diesel", True)
    assert first.session.is_behind
    assert "towing needs the diesel" in car.constraints


def test_with_auto_relax_the_older_pick_yields_and_returns():
    model = dc.Model(auto_relax=True)
    a, b = model.bool_var(name="a"), model.bool_var(name="b")
    model.add(~(a & b))
    user = User(model)
    user.press("a", "true")
    user.press("b", "true")
    user.act("insist")
    assert user.picks() == {"a = true": "relaxed", "b = true": "on"}
    user.switch("b = true", False)
    assert user.picks() == {"a = true": "on", "b = true": "off"}


def test_a_huge_range_is_shown_and_picked_as_ranges():
    model = dc.Model()
    x, y = model.int_var(0, 10**12, name="x"), model.int_var(-5, 10**12, name="y")
    model.add(y >= x + 10, name="gap")
    model.add(y != 500)
    user = User(model)
    user.type("x", " 100 .. ")
    assert user.row("x")["entry"] == f"100..{10**12}"
    assert user.row("x")["note"] == f"now 100..{10**12 - 10}"
    expected = {"-5..109": "gone", "110..499": "open", "500": "gone", f"501..{10**12}": "open"}
    assert user.values("y") == expected
    user.press("y", "-5..109")
    assert user.view["why"]["ways"] == [f"x in 100..{10**12}"]


@pytest.mark.parametrize(
    ("name", "text", "complaint"),
    [
        ("n", "2.5", "takes a whole number"),
        ("n", "__import__('os')", "takes a whole number"),
        ("n", "9" * 5000, "takes a whole number"),
        ("n", "9..3", "runs upward"),
        ("n", "101", "only has the values 0..100"),
        ("r", "nan", "is not a value"),
        ("r", "inf", "only has the values"),
        ("r", "1,5", "takes a number"),
    ],
    ids=lambda text: text[:20],
)
def test_bad_text_gets_a_notice_and_loses_no_pick(name, text, complaint):
    model = dc.Model()
    model.int_var(0, 100, name="n")
    model.real_var(0, math.inf, name="r")
    user = User(model)
    user.type(name, "7")
    user.type(name, text)
    assert complaint in user.view["notice"]
    assert user.picks() == {f"{name} = 7": "on"}


def test_a_total_is_a_range_however_many_amounts_lie_between():
    model = dc.Model()
    prices = [1_000_003 * n**3 + n for n in range(1, 41)]
    parts = model.bool_vars(len(prices), name="part")
    total = model.int_var(0, 10**13, name="total")
    model.add(total == 500 + sum(price * part for price, part in zip(prices, parts, strict=True)))
    user = User(model, time_limit=60)
    user.press("part[0]", "true")
    user.act("more")
    low, high = 500 + prices[0], 500 + sum(prices)
    assert list(user.values("total").items()) == [
        (f"0..{low - 1}", "gone"),
        (f"{low}..{high}", "open"),
        (f"{high + 1}..{10**13}", "gone"),
    ]
    user.type("total", str(low + 1))
    assert user.view["why"]["title"] == f"total cannot be {low + 1}"


def test_labels_are_shown_and_searched_but_names_are_kept(car):
    engine = car.variables["engine"]
    engine.label, engine.value_labels = "Motor", {"diesel": "2.0 TDI"}
    user = User(car)
    user.act("search", "tdi")
    user.press("Motor", "2.0 TDI")
    assert user.picks() == {"Motor = 2.0 TDI": "on"}
    assert "pick: engine = diesel" in car.constraints


def test_a_model_without_a_tree_is_priced_and_finished(car):
    engine, seats, tow_bar, radio = car.variables.values()
    price = 9000 + 500 * seats + 2000 * (engine == "electric") + 300 * radio
    defaults = {engine: "electric", "seats": 4, radio: True}
    user = User(car, price=price, currency="CHF", defaults=defaults)
    assert user.view["header"]["price"] == ["CHF 10,000", "CHF 14,800"]
    user.act("finish", "defaults")
    assert user.view["header"]["price"] == ["CHF 13,300"]
    assert user.values("seats")["4"] == user.values("tow bar")["false"] == "suggested"
    user.press("tow bar", "true")
    assert list(user.session.finished.product.values.values()) == ["diesel", 5, True, True]
    car.replace("the diesel only fits the estate", dc.implies(tow_bar, seats == 7))
    user.act("close")
    assert user.view["header"]["price"] == ["CHF 12,800"]


def test_a_real_shows_its_enclosure_and_explains_the_rest():
    model = dc.Model()
    width, area = model.real_var(0, 10, name="width"), model.real_var(0, 500, name="area")
    steel = model.bool_var(name="steel")
    model.add(dc.implies(steel, width >= 2.5), name="steel is wide")
    model.add(area == width**2)
    user = User(model)
    user.press("steel", "true")
    assert user.values("width") == {"0..2.499": "gone", "2.5..10": "open"}
    assert user.values("area") == {"0..6.24": "gone", "6.25..100": "open", "100.01..500": "gone"}
    user.press("width", "0..2.499")
    assert user.view["why"]["ways"] == ["steel = true"]
    user.type("width", "3.1")
    assert 9.61 in model.variables["area"].domain
    assert user.values("area")["9.61"] == "forced"


def test_optional_and_composite_variables_are_marked_and_a_pick_activates_them():
    model = dc.Model()
    outing = model.bool_var(name="outing")
    coat = model.enum_var(["wool", "wax"], name="coat", active=False)
    cape = model.int_var(1, 3, name="cape", active=False)
    model.add(dc.activates(outing, model.composite_var([coat, cape], name="top", active=False)))
    user = User(model)

    def marks():
        return [user.row(name)["activity"] for name in ("outing", "top", "coat", "cape")]

    assert marks() == [None, "optional", "optional", "optional"]
    for name, label in [("coat", "wax"), ("top", "coat")]:
        user.press(name, label)
        assert marks() == [None, "active", "active", "inactive"]
        assert user.values(name)[label] == "picked"
        user.act("why_active", user.row("cape")["id"])
        assert user.view["why"]["title"] == "cape is inactive"
        user.press("cape", "2")
        assert user.view["why"]["ways"] == [f"{name} = {label}"]
        user.act("clear")


def test_the_search_finds_names_values_and_rules():
    model = dc.Model()
    colour = model.enum_var([f"shade {n}" for n in range(1000)], name="Colour")
    flags = model.bool_vars(3000, name="flag")
    model.add(dc.implies(flags[0], colour == "shade 999"), name="the first flag is dark")
    user = User(model)
    assert (len(user.names()), user.view["more"]) == (40, 2961)
    assert len(json.dumps(user.view)) < 20_000
    user.act("more")
    assert len(user.names()) == 80
    user.act("search", "FLAG 2999")
    assert user.names() == ["flag[2999]"]
    user.act("search", "shade 777")
    assert "shade 777" in user.values("Colour")
    user.press("Colour", "shade 777")
    user.act("search", "")
    assert user.values("Colour")["shade 777"] == "picked"
    user.act("more_values", user.row("Colour")["id"])
    assert (len(user.values("Colour")), user.row("Colour")["more"]) == (216, 784)
    user.act("search", "dark")
    assert [tab["count"] for tab in user.view["tabs"]] == ["0", "0", "0", "1"]


def test_out_of_time_it_falls_back_on_propagation_and_says_so():
    model = dc.Model()
    for rule in kept_apart(model.int_vars(15, 1, 14, name="pigeon")):
        model.add(rule)
    user = User(model, time_limit=0.01)
    user.press("pigeon[0]", "1")
    assert user.values("pigeon[1]")["1"] == "gone"
    assert "Time ran out" in user.view["notice"]


def test_a_large_feature_model_agrees_with_the_model_at_each_pick(data):
    model = dc.load(data / "configuration" / "automotive01.uvl.xz")
    user = User(model)
    user.act("show", "Open")
    for _ in range(3):
        while not (open_ := [n for n, row in user.tree().items() if row["state"] == "open"]):
            user.unfold(list(user.tree())[-1])
        user.tick(open_[-1])
    assert list(user.picks().values()) == ["on"] * 3
    still_open = sum(len(values) == 2 for values in model.valid_values().values())
    assert user.view["tabs"][1] == {"name": "Open", "count": f"{still_open:,}"}
    assert len(json.dumps(user.view)) < 20_000

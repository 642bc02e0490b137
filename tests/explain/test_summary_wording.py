"""How summaries read, on the kinds of model that people bring; labels, phrases and old reasons."""

import json
from decimal import Decimal
from itertools import pairwise

import pytest

import decorum as dc

TIMES = "\N{MULTIPLICATION SIGN}"
PHONE = """features
    Phone
        mandatory
            Screen
                alternative
                    Basic {Price 10}
                    Colour {Price 25}
                    HighRes {Price 50}
        optional
            GPS {Price 80}
            Media
                or
                    Camera {Price 30}
                    Radio {Price 19.99}
constraints
    Camera => HighRes
    sum(Price) <= 150
    (Radio | GPS) & Phone => !Basic & (Colour | HighRes | Media) & Screen & !(Basic & Camera)
"""


def test_a_budget_is_added_up_in_the_files_own_amounts():
    phone = dc.loads(PHONE, "uvl")
    phone.add(phone.variables["GPS"])
    assert phone.why(~phone.variables["Camera"]).summary == (
        "GPS is chosen; suppose Camera is chosen. Camera requires HighRes. But the total for GPS, "
        "HighRes and Camera is 80 + 50 + 30 = 160, over the limit of 150 "
        "(sum(Price) <= 150, line 17)."
    )


def test_of_a_long_rule_only_the_part_that_was_used_is_quoted():
    phone = dc.loads(PHONE, "uvl")
    phone.add(phone.variables["Radio"])
    reason = phone.why(~phone.variables["Basic"])
    assert "exclude Basic, line 18" in reason.summary and "Colour" not in reason.summary
    structure = [each for each in reason if each.group == "tree"]
    assert structure and not any(each.name in reason.summary for each in structure)


def test_options_that_are_all_ruled_out_are_told_together():
    phone = dc.loads(PHONE, "uvl")
    basic, colour, high, gps = map(phone.variables.get, ["Basic", "Colour", "HighRes", "GPS"])
    phone.remove([c for c in phone.constraints.values() if c.group is None])
    phone.add(dc.implies(gps, colour | high), name="maps need colour")
    phone.add(basic)
    assert phone.why(~gps).summary == (
        "Basic is chosen. GPS requires Colour or HighRes (maps need colour), and none of them is "
        "possible with Basic (rival options of Screen)."
    )


def test_demand_and_supply_are_added_up_by_group():
    model = dc.Model()
    works = model.bool_vars((4, 3))
    for person in works:
        model.add(sum(person) <= 2, group="contracts")
    for day in zip(*works, strict=True):
        model.add(sum(day) >= 3, group="cover")
    reason = model.conflict(grouped=True)
    assert reason.groups == ("contracts", "cover")
    assert reason.summary == (
        'The 3 rules of "cover" call for 3 + 3 + 3 = 9 in all, '
        f'but the 4 rules of "contracts" allow only 4 {TIMES} 2 = 8.'
    )


def test_shifts_that_compete_for_the_same_people_are_added_up():
    model = dc.Model()
    staff = ["Ann", "Bo", "Cy", "Di", "Ed", "Flo"]
    shifts = ["early", "late", "off"]
    days = [[model.enum_var(shifts, name=f"{n} on day {d}") for n in staff] for d in range(3)]
    for day in days:
        model.add(dc.count(day, "early") >= 3, group="early cover")
        model.add(dc.count(day, "late") >= 2, group="late cover")
    for shift in (days[0][0], days[1][1], days[1][5]):
        model.add(shift == "off", group="leave")
    reason = model.conflict(grouped=True)
    assert len(reason) == 9
    assert reason.summary == (
        'Bo on day 1 and Flo on day 1 are off (leave). "early cover" and "late cover" call for '
        "3 + 2 = 5 in all, but what is left (Ann, Cy, Di and Ed on day 1) gives only 4."
    )


def test_all_the_lectures_are_counted_and_not_just_one_too_many():
    model = dc.Model()
    lectures = model.int_vars(22, 0, 29, name="lecture")
    model.add(dc.all_different(lectures), name="first year")
    model.add(dc.all_of(each < 18 for each in lectures), name="three days")
    assert model.conflict().summary == (
        "22 variables (lecture[0] to lecture[21]) must all differ, with only 18 values left "
        '(first year). So little is left because of "three days".'
    )


def test_pairs_that_all_differ_are_counted_too():
    model = dc.Model()
    seats = model.int_vars(4, 0, 2, name="seat")
    for n, seat in enumerate(seats):
        for other in seats[:n]:
            model.add(seat != other)
    assert "4 variables (seat[0] to seat[3]) must all differ" in model.conflict().summary


def test_a_circle_of_precedences():
    model = dc.Model()
    a, b, c = (model.int_var(0, 10**6, name=name) for name in "abc")
    with model.assuming(a < b, b + 2 <= c, c < a):
        assert "runs in a circle" in (text := model.conflict().summary) and "= 4 more" in text


def test_quantities_are_shown_with_their_prices():
    model = dc.Model()
    chairs, desks = (model.int_var(0, 9, name=name) for name in ("chairs", "desks"))
    model.add(Decimal("19.99") * chairs + 120 * desks + 5 <= 400, name="budget")
    with model.assuming(chairs == 4, desks == 3):
        assert f"4 {TIMES} 19.99 + 3 {TIMES} 120 + 5 = 444.96" in model.conflict().summary


def test_names_too_long_for_any_sentence_are_counted_and_never_cut():
    model = dc.Model()
    x = model.bool_var(name="x" * 500)
    with model.assuming(x, ~x):
        assert model.conflict().summary == "The reason has 2 constraints, which the steps name."


@pytest.fixture
def car():
    model = dc.Model()
    engine, seats = model.enum_var(["p", "d"], name="eng"), model.int_var(2, 7, name="seats")
    model.add(dc.implies(engine == "d", seats >= 5), name="r1")
    model.add(engine == "d")
    return model, engine, seats


def test_a_reason_speaks_of_the_expression_that_it_was_found_with(car):
    model, _, seats = car
    budget = model.add(3 * seats + 4 * model.bool_var(name="roof") <= 14)
    unread, read = model.conflict(), model.conflict()
    texts = read.summary, str(read), read.to_dict(), read._repr_html_()
    model.replace(budget, seats <= 3)
    model.replace("r1", seats >= 2)
    assert (unread.summary, str(unread), unread.to_dict(), unread._repr_html_()) == texts
    assert (read.summary, str(read)) == texts[:2]


def test_labels_stand_in_for_names(car):
    model, engine, seats = car
    engine.label, engine.value_labels = "the engine", {"d": "diesel"}
    model.constraints["r1"].label = "estates only"
    reason = model.why(seats != 2)
    assert reason.summary == "the engine is diesel. Then seats is at least 5 (estates only)."
    assert "r1" in json.loads(json.dumps(reason.to_dict()))["constraints"]


def test_phrases_can_be_replaced_and_restored(car):
    model, _, seats = car
    try:
        dc.phrases.update(eq="{x} vaut {value}", ge="{x} vaut au moins {value}", then="Donc {fact}")
        assert model.why(seats != 2).summary == "eng vaut d. Donc seats vaut au moins 5 (r1)."
        with pytest.raises(dc.ModelError, match="no field but"):
            dc.phrases["eq"] = "{x.__class__}"
    finally:
        dc.phrases.clear()
    assert model.why(seats != 2).summary.startswith("eng is d.")


def flexible_job(model):
    """Two steps, of which the first takes 3 on the lathe or 6 on the mill."""
    cut, drill = model.task((3, 6), 0, 30, name="cut"), model.task((2, 4), 0, 30, name="drill")
    lathe, mill = (
        model.task(length, 0, 30, name=f"cut on the {machine}", optional=True)
        for machine, length in [("lathe", 3), ("mill", 6)]
    )
    model.add(dc.alternative(cut, [lathe, mill]), name="a machine")
    model.add(cut.end <= drill.start, name="order")
    model.add(drill.end <= 7, name="due")
    return drill, lathe, mill


def test_tasks_start_end_and_are_scheduled():
    model = dc.Model()
    drill, lathe, mill = flexible_job(model)
    reason = model.why(~mill.present)
    assert reason.headline == "cut on the mill is not scheduled"
    assert "(a machine: cut on the mill lasts 6)" in reason.summary
    assert model.why(drill.end >= 5).headline == "the end of drill must be at least 5"
    model.add(~lathe.present, name="repair")
    assert model.conflict().summary == (
        "cut on the lathe is not scheduled (repair). Then cut.duration is 6 (a machine), so the "
        "start of drill is at least 6 (order). But drill ends at 6 + 2 = 8 or later, past the "
        "limit of 7 (due)."
    )


def test_a_step_has_the_part_it_used_of_a_rule_that_is_too_long_to_name():
    names = [f"Feature_with_a_long_name_{letter}" for letter in "ABCDEFGH"]
    tree = "features\n  Root\n    optional\n" + "".join(f"      {name}\n" for name in names)
    pairs = " | ".join(f"({a} & !{b})" for a, b in pairwise(names[2:]))
    rule = f"(!{names[0]} | !{names[1]}) & ({pairs} | !{names[2]})"
    model = dc.loads(f"{tree}constraints\n  {rule}\n", "uvl")
    model.add(model.variables[names[0]])
    reason = model.why(~model.variables[names[1]])
    assert "..." in reason.constraints[0].name and "..." not in str(reason)
    assert f"{names[0]} excludes {names[1]} (line 13)" in str(reason)

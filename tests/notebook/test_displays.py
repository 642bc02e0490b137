"""The HTML of models, results and explanations."""

import subprocess
import sys
from itertools import combinations
from xml.etree import ElementTree

import decorum as dc

MARKUP = '<img src=x onerror="alert(1)">'


def parsed(thing):
    return ElementTree.fromstring(thing._repr_html_())


def text_of(element):
    return "".join(element.itertext())


def rows(thing):
    return [[text_of(cell) for cell in row] for row in parsed(thing).findall(".//tbody/tr")]


def test_a_model_shows_its_current_domains_its_constraints_and_its_objective():
    model = dc.Model()
    x = model.int_var(0, 10**12, name="x")
    model.bool_var(name="spare", active=False)
    model.add(x >= 5, name="floor", priority=2)
    model.minimize(x)
    assert rows(model) == [
        ["x", "integer", "5..1000000000000"],
        ["spare", "Boolean, optional", "inactive"],
        ["floor", "x >= 5", "2"],
    ]
    assert "2 variables, 1 constraint; minimize x" in text_of(parsed(model))


def test_an_inconsistent_model_shows_the_reason():
    model = dc.Model()
    x = model.int_var(0, 3, name="x")
    model.add(x > 5, name="too much")
    assert "no solution: 'too much'" in text_of(parsed(model))
    assert rows(model)[0] == ["x", "integer", "0..3"]


def test_a_large_result_is_cut_short_with_what_changed_first():
    model = dc.Model()
    xs = model.int_vars(1000, 0, 1, name="x")
    before = model.solve()
    model.add(xs[700] != before[xs[700]])
    after = model.solve()
    assert rows(after)[0] == ["x[700]", str(after[xs[700]])]
    assert rows(after)[-1] == ["and 975 more"]
    assert len(parsed(after).findall(".//mark")) == 1
    assert len(model._repr_html_()) < 10_000


def test_a_result_without_values_shows_its_status():
    model = dc.Model()
    model.add(False)
    assert text_of(parsed(model.solve())).startswith("UNSAT")


def test_a_step_that_search_proves_names_every_constraint():
    model = dc.Model()
    for x, y in combinations(model.int_vars(4, 1, 3), 2):
        model.add(x != y, name=f"{x} is apart from {y}")
    shown = " ".join(causes for _, _, causes in rows(model.conflict()))
    assert all(name in shown for name in model.constraints)
    assert "['" not in shown


def test_an_explanation_has_the_steps_of_its_text():
    model = dc.Model()
    x, y = model.int_var(0, 9, name="x"), model.int_var(0, 9, name="y")
    model.add(x >= 4, name="floor")
    model.add(y > x, name="order")
    assert rows(model.why(y != 2)) == [
        ["1", "x is at least 4", "floor"],
        ["2", "y is at least 5", "order, from 1"],
    ]
    shown = parsed(reason := model.why(y != 2))
    assert shown[1].text == reason.summary
    assert shown.find("details/table") is not None


def test_names_and_values_stay_text():
    model = dc.Model()
    x = model.enum_var([MARKUP, "\x00\ud800&"], name=MARKUP)
    model.add(x == MARKUP, name=MARKUP)
    for thing in (model, model.solve(), model.why(x == MARKUP)):
        assert parsed(thing).find(".//img") is None
        assert MARKUP in text_of(parsed(thing))


def test_displays_need_no_extra():
    script = (
        "import sys, decorum; m = decorum.Model(); m._repr_html_(); m.solve()._repr_html_();"
        "print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "decorum.notebook.displays" in loaded
    assert not {"anywidget", "IPython", "numpy", "networkx"}.intersection(loaded)

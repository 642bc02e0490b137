"""The configurator as Python sees it."""

import subprocess
import sys

import pytest

import decorum as dc
from decorum.notebook import configurator


@pytest.fixture
def model():
    pytest.importorskip("anywidget", reason="the widget needs the notebook extra")
    model = dc.Model()
    model.enum_var(["red", "green"], name="colour")
    model.int_var(0, 100, name="size")
    return model


def test_python_picks_and_unpicks(model):
    widget = configurator(model, priority=3)
    widget.pick("colour", "green")
    widget.pick(model.variables["size"], (5, 9))
    assert {name: each.priority for name, each in model.constraints.items()} == {
        "pick: colour = green": 3,
        "pick: size in 5..9": 3,
    }
    widget.unpick("colour")
    assert [pick["label"] for pick in widget.view["picks"]] == ["size in 5..9"]


def test_the_product_follows_the_model_until_finishing_stops(model):
    size = model.variables["size"]
    widget = configurator(model, price=3 * size, defaults={"colour": "green"})
    assert widget.product is None
    assert dict(widget.finish("cheapest").values) == {"colour": "green", "size": 0}
    model.add(size >= 7, name="large")
    assert widget.product[size] == 7
    assert widget.finish(None) is None
    assert list(model.constraints) == ["large"]


def test_refresh_shows_what_python_changed(model):
    widget = configurator(model)
    model.remove_var("colour")
    model.bool_var(name="new")
    widget.refresh()
    assert [row["name"] for row in widget.view["rows"]] == ["size", "new"]


@pytest.mark.parametrize(
    ("misuse", "complaint"),
    [
        (lambda model: configurator(model).pick("colour", "gren"), "did you mean 'green'"),
        (lambda model: configurator(model).pick("color", "red"), "did you mean 'colour'"),
        (lambda model: configurator(model).pick("size", 1.5), "not a value of `size`"),
        (lambda model: configurator(model, priority=None), "priority of picks is a number"),
        (lambda model: configurator(model, time_limit=-1), "a time limit is a number"),
        (lambda model: configurator(model, price="Price"), "no feature has the attribute"),
        (lambda model: configurator(model, price=5), "attribute's name or an expression"),
        (lambda model: configurator(model, price=model.variables["colour"]), "colour"),
        (lambda model: configurator(model, defaults={"colour": "gren"}), "did you mean 'green'"),
        (lambda model: configurator(model, defaults=["colour"]), "defaults map variables"),
        (lambda model: configurator(model).finish("cheapest"), "without a price"),
        (lambda model: configurator(model).finish("best"), "finish takes"),
        (lambda model: configurator(model.solve()), "needs a Model"),
    ],
)
def test_misuse_is_a_clear_error(model, misuse, complaint):
    with pytest.raises(dc.ModelError, match=complaint):
        misuse(model)
    assert not model.constraints


def test_without_the_extra_the_error_names_the_command():
    script = (
        "import sys; sys.modules['anywidget'] = None\n"
        "import decorum.notebook; decorum.notebook.configurator(decorum.Model())"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    last = done.stderr.splitlines()[-1]
    assert last.startswith("ImportError: the configurator needs anywidget")
    assert last.endswith('pip install ".[notebook]"')

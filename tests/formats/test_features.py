"""`Model.features`: the tree, its attributes, and how both travel."""

import copy
import json
import pickle
from decimal import Decimal

import pytest

import decorum as dc
from decorum.formats import uvl
from reading import reader

read = reader(uvl)

BIKE = """\
features
    Bike {abstract, Price 100, maker 'Acme', frame {sizes [52, 54.5], steel false}}
        mandatory
            Brakes {abstract true}
                alternative
                    Rim {Price 0.1}
                    Disc {Price 0.2}
        or
            Bell {Price -3}
        or
            Lamp {maker 'Lux'}
        [1..*]
            Rack
            Basket
constraints
    Disc => Lamp
"""


def outline(model):
    assert all(f.variable is model.variables[name] for name, f in model.features.items())
    return [
        (
            name,
            f.parent and f.parent.name,
            [[child.name for child in group] for group in f.groups],
            f.group,
            f.abstract,
            repr(dict(f.attributes)),
        )
        for name, f in model.features.items()
    ]


def test_the_tree_is_that_of_the_file():
    features = read(BIKE).features
    bike, brakes = features["Bike"], features["Brakes"]
    assert list(features) == ["Bike", "Brakes", "Rim", "Disc", "Bell", "Lamp", "Rack", "Basket"]
    assert (bike.parent, brakes.parent) == (None, bike)
    assert brakes.children == (features["Rim"], features["Disc"])
    assert [len(group) for group in bike.groups] == [1, 1, 1, 2]
    assert [f.group for f in features.values()] == [
        *["mandatory"] * 2,
        *["alternative"] * 2,
        *["or"] * 2,
        *[range(1, 3)] * 2,
    ]
    assert [name for name, f in features.items() if f.abstract] == ["Bike", "Brakes"]
    frame = {"sizes": (52, Decimal("54.5")), "steel": False}
    assert bike.attributes == {"Price": 100, "maker": "Acme", "frame": frame}
    assert features[brakes.variable] is brakes
    with pytest.raises(KeyError, match="did you mean 'Brakes'"):
        features["Breaks"]


def test_only_the_rules_of_the_tree_are_in_its_group():
    model = read(BIKE)
    assert [c.name for c in model.constraints.values() if c.group != "tree"] == [
        "Disc requires Lamp"
    ]


def test_another_model_has_no_features():
    model = dc.Model()
    model.bool_var(name="b")
    assert dict(model.features) == {}


def test_a_total_is_exact_and_counts_the_selected_features():
    model = read(BIKE)
    price = model.features.total("Price")
    prices = {result[price] for result in model.solutions()}
    assert prices == {Decimal("97.1"), Decimal("97.2")}
    model.maximize(price)
    assert model.solve().objective == Decimal("97.2")


@pytest.mark.parametrize(
    ("attribute", "message"), [("Prize", "did you mean 'Price'"), ("maker", "not a number")]
)
def test_a_total_needs_numbers(attribute, message):
    with pytest.raises(dc.ModelError, match=message):
        read(BIKE).features.total(attribute)


def reloaded(model, folder):
    model.save(folder / "model.json")
    return dc.load(folder / "model.json")


WAYS = [
    lambda model, _: model.copy(),
    lambda model, _: copy.deepcopy(model),
    lambda model, _: pickle.loads(pickle.dumps(model)),
    reloaded,
]


@pytest.mark.parametrize("travel", WAYS)
def test_the_tree_travels(travel, tmp_path):
    model = read(BIKE)
    assert outline(travel(model, tmp_path)) == outline(model)


@pytest.mark.parametrize("travel", WAYS)
def test_a_feature_goes_with_its_variable(travel, tmp_path):
    model = read(BIKE)
    twin = travel(model, tmp_path)
    model.remove(model.groups["tree"])
    model.remove_var("Brakes")
    model.remove_var("Bell")
    model.int_var(0, 5, name="Bell")
    assert list(model.features) == ["Bike", "Rim", "Disc", "Lamp", "Rack", "Basket"]
    assert model.features["Rim"].parent is None
    assert [f.name for f in model.features["Bike"].children] == ["Lamp", "Rack", "Basket"]
    assert outline(travel(model, tmp_path)) == outline(model)
    assert outline(twin) == outline(read(BIKE))


@pytest.mark.parametrize("travel", WAYS[2:])
def test_deep_trees_and_attributes_travel(travel, tmp_path):
    lines = [f"{' ' * (2 * i + 1)}F{i}\n{' ' * (2 * i + 2)}optional\n" for i in range(1100)]
    leaf = " " * 2201 + "Leaf {a " + "[" * 2000 + "]" * 2000 + "}"
    assert len(travel(read("features\n" + "".join(lines) + leaf), tmp_path).features) == 1101


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"name": "Saddle"}, "no variable"),
        ({"name": "Bike"}, "variable of its own"),
        ({"parent": "Rim"}, "must come before"),
        ({"group": "xor"}, "a group is"),
        ({"attributes": {"Price": 0.5}}, "not the value of an attribute"),
    ],
)
def test_a_saved_tree_is_checked(change, message, tmp_path):
    path = tmp_path / "model.json"
    read(BIKE).save(path)
    document = json.loads(path.read_text())
    document["features"][1] |= change
    path.write_text(json.dumps(document))
    with pytest.raises(dc.FormatError, match=rf"features\[1\].*{message}"):
        dc.load(path)

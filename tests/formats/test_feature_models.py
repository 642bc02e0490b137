"""Public feature models against their recorded answers, and against their twins."""

import re

import pytest

from decorum.expressions import Term
from decorum.formats.load import load
from reading import answers


def feature_models(data, status):
    folder = data / "configuration"
    rows = [row for row in answers(folder) if row["format"] != "xcsp3" and row["status"] == status]
    assert rows
    return [(folder / row["file"], row) for row in rows]


def test_valid_values_and_counts(data):
    for path, row in feature_models(data, "SAT"):
        if int(row["variables"]) > 1000:
            continue
        model = load(path)
        assert len(model.variables) == int(row["variables"]), path.name
        valid = model.valid_values()
        assert sum(map(len, valid.values())) == int(row["valid_values"]), path.name
        assert sum(False not in values for values in valid.values()) == int(row["core"]), path.name
        if row["solutions"].isdigit() and int(row["solutions"]) < 1000:
            assert sum(1 for _ in model.solutions()) == int(row["solutions"]), path.name


def test_samples_of_the_whole_language_load(data):
    for path, row in feature_models(data, "PARSES"):
        model = load(path)
        assert len({name.partition("[")[0] for name in model.features}) == int(row["variables"])
        if verdict := re.search(r"flamapy-z3 says (\w+)", row["note"]):
            # Every equation of this sample holds, by hand, when all its features are selected.
            expected = "SAT" if path.name == "expressions.uvl" else verdict[1]
            assert model.solve().status.name == expected, path.name


def breakable(model, twin, rename):
    """The rules of `twin` that a solution of `model` can break."""
    names = dict(zip(twin.variables, rename, strict=True))
    for rule in twin.constraints.values():
        wish = translated(rule.expr, lambda x: model.variables[names[x.name]])
        with model.assuming(~wish):
            if model.solve():
                yield rule.name


def translated(expr, variable):
    if expr.op == "var":
        return variable(expr)
    return Term(
        expr.op, tuple(translated(arg, variable) for arg in expr.args), expr.data, expr.sort
    )


@pytest.mark.parametrize("name", ["bank", "pc-richmond", "tankwar"])
def test_an_original_and_its_twin_imply_each_other(data, name):
    original = load(data / "configuration" / "original" / f"{name}.xml")
    twin = load(data / "configuration" / f"{name}.dimacs")
    assert list(breakable(original, twin, original.variables)) == []
    assert list(breakable(twin, original, twin.variables)) == []


@pytest.mark.parametrize("name", ["automotive01", "ecos-i386pc"])
def test_a_large_original_implies_its_twin_and_has_as_many_products(data, name):
    original = load(data / "configuration" / "original" / f"{name}.xml.xz")
    twin = load(data / "configuration" / f"{name}.dimacs")
    assert list(breakable(original, twin, original.variables)) == []
    assert original.count() == twin.count()


def test_a_twin_may_add_a_feature_for_each_group(data):
    original = load(data / "configuration" / "original" / "windows-8.xml")
    twin = load(data / "configuration" / "windows-8.dimacs")
    owners = [n if n in original.variables else n.removesuffix("_1") for n in twin.variables]
    assert list(breakable(original, twin, owners)) == []
    assert list(breakable(twin, original, original.variables)) == []


def test_the_twin_of_the_shop_is_cut_short(data):
    """It ends at the second CyberSource, so the original is counted again from its own text."""
    path = data / "configuration" / "original" / "e-shop.xml"
    original, twin = load(path), load(data / "configuration" / "e-shop.dimacs")
    assert (
        list(twin.variables)[-1] == "CyberSource_1" and "Business management" in original.features
    )
    lines = re.findall(r"(?m)^(\t*):(\w?)", path.read_text())

    def products():
        depth, mark = lines.pop(0)
        count = 1
        while lines and lines[0][0] > depth:
            count *= products()
        return count + {"g": -1, "o": 1, "": 1}.get(mark, 0)  # each group is [1,*]

    original.remove(*(each for each in original.constraints.values() if each.group != "tree"))
    assert original.count() == products()


def test_the_twin_of_the_printer_lost_a_group_of_one(data):
    original = load(data / "configuration" / "original" / "printer.xml")
    twin = load(data / "configuration" / "printer.dimacs")
    assert list(breakable(original, twin, original.variables)) == []
    assert list(breakable(twin, original, twin.variables)) == ["Printed Sides needs Duplex"]

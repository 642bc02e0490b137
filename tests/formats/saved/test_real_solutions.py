"""A saved solution with a real at one of its declared bounds."""

import json

import pytest

import decorum as dc


@pytest.mark.parametrize("low, high", [(0.1, 2.7), (-0.3, 0.3), (-2.7, -0.1), (0.1, 0.1), (1, 2)])
@pytest.mark.parametrize("at_top", [False, True])
def test_it_loads_as_it_was(tmp_path, low, high, at_top):
    model = dc.Model()
    x = model.real_var(low, high, name="x")
    model.add(x >= high if at_top else x <= low)
    box = model.solve()[x]
    model.save(tmp_path / "model.json")
    loaded = dc.load(tmp_path / "model.json")
    loaded.save(tmp_path / "again.json")
    assert (tmp_path / "again.json").read_text() == (tmp_path / "model.json").read_text()
    assert loaded.solve()["x"] == box


def file_with(tmp_path, box):
    variables = [{"name": "x", "type": "real", "values": [0.1, 2.7]}]
    document = {"format": "decorum", "version": 1, "variables": variables, "constraints": []}
    path = tmp_path / "model.json"
    path.write_text(json.dumps(document | {"solution": {"x": box}}))
    return path


def test_a_file_of_the_first_version_opens(tmp_path):
    assert dc.load(file_with(tmp_path, [0.09999999999999999, 0.1])).solve()["x"].max < 0.2


@pytest.mark.parametrize("box", [[0.0999, 0.1], [2.7, 2.7001]])
def test_a_box_further_out_is_refused(tmp_path, box):
    with pytest.raises(dc.FormatError, match="is not a value of"):
        dc.load(file_with(tmp_path, box))

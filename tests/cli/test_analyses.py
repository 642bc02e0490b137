"""The commands and options for product models."""

import json
from decimal import Decimal

import pytest

from decorum.cli import main

PHONE = """features
    Phone
        mandatory
            Calls {Price 10}
            Screen
                alternative
                    Basic {Price 20}
                    Colour {Price 45.5}
                    Broken
        optional
            Battery {Price 5}
            Media
                or
                    Camera {Price 50}
                    Radio {Price 8}
constraints
    Calls => Battery
    Broken => !Calls
    Camera => Colour
    Camera => !Basic
"""


@pytest.fixture
def run(tmp_path, capsys):
    def run(command, *options, text=PHONE, status=0):
        path = tmp_path / "model"
        path.write_text(text, encoding="utf-8")
        assert main([command, str(path), *options]) == status
        output, run.errors = capsys.readouterr()
        return json.loads(output) if "json" in options else output

    return run


def test_count(run):
    assert run("count") == "6\n"
    assert run("count", "--set", "Camera", "--format", "json") == {"status": "SAT", "count": 2}
    assert run("count", "--set", "Price <= 43") == "2\n"
    assert run("count", "--set", "Broken") == "0\n"
    assert Decimal(run("count", text="p cnf 15000 0\n")) == 2**15000


def test_out_of_time(run):
    clauses = [[7 * p + h for h in range(1, 8)] for p in range(8)]
    clauses += [[-7 * p - h, -7 * q - h] for p in range(8) for q in range(p) for h in range(1, 8)]
    text = f"p cnf 56 {len(clauses)}\n" + "".join(f"{' '.join(map(str, c))} 0\n" for c in clauses)
    for command in "count", "analyse":
        answer = run(command, "--time-limit", "0", "--format", "json", text=text, status=3)
        assert (answer["status"], answer["count"]) == ("UNKNOWN", None)


def test_analyse(run):
    answer = run("analyse", "--format", "json")
    found = {
        key: {each["name"]: each["constraints"] for each in answer[key]}
        for key in ("core", "dead", "false_optional", "redundant")
    }
    assert list(found["core"]) == ["Phone", "Calls", "Screen", "Battery"]
    assert list(found["dead"]) == ["Broken"]
    assert "Broken excludes Calls" in found["dead"]["Broken"]
    assert list(found["false_optional"]) == ["Battery"]
    assert "Calls requires Battery" in found["false_optional"]["Battery"]
    assert list(found["redundant"]) == ["Camera requires Colour", "Camera excludes Basic"]
    assert "Camera requires Colour" in found["redundant"]["Camera excludes Basic"]
    assert all(name not in reason for name, reason in found["redundant"].items())
    assert (answer["status"], answer["count"]) == ("SAT", 6)
    text = run("analyse")
    assert all(each["reason"] in text for key in found for each in answer[key])
    assert text.endswith("Products: 6\n")


def test_analyse_a_model_with_no_product(run):
    assert "excludes" in run("analyse", "--set", "Broken")
    answer = run("analyse", "--set", "Broken", "--format", "json")
    assert (answer["status"], answer["count"], answer["dead"]) == ("UNSAT", 0, None)


def test_analyse_lists_dead_values(run):
    text = """<instance format="XCSP3" type="CSP">
      <variables> <var id="x"> 1..3 </var> <var id="y"> 1..3 </var> </variables>
      <constraints> <intension> lt(x,y) </intension> </constraints> </instance>"""
    answer = run("analyse", "--format", "json", text=text)
    assert [each["name"] for each in answer["dead"]] == ["x = 3", "y = 1"]


def test_minimize_and_maximize(run):
    assert run("solve", "--minimize", "Price").startswith("Optimal solution, objective 35")
    assert run("solve", "--maximize", "Price", "--format", "json")["objective"] == "118.5"
    assert run("solve", "--maximize", "Radio", "--format", "json")["values"]["Radio"] is True
    assert "objective 110.5" in run("solve", "--maximize", "Price", "--set", "Price<111")
    run("solve", "--minimize", "Prise", status=2)
    assert "'Price'" in run.errors
    run("solve", "--minimize", "Price", "--maximize", "Radio", status=2)


def test_setting_a_parent_to_its_child_gets_a_hint(run):
    assert run("count", "--set", "Media=Camera") == "4\n"
    assert "--set Camera=true" in run.errors
    run("count", "--set", "Radio=Camera")
    assert not run.errors


def test_a_claim_that_does_not_hold_gets_a_counterexample(run):
    answer = run("explain", "--why", "Colour", "--set", "Radio", "--format", "json")
    example = answer["counterexample"]
    assert (example["Colour"], example["Basic"], example["Radio"]) == (False, True, True)

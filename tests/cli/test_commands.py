"""Solve, values and explain: their formats and their exit statuses."""

import json
import re
from itertools import combinations
from xml.etree import ElementTree

import pytest

import decorum as dc
from decorum import search
from decorum.cli import main
from xcsp3_samples import formula, instance

CAR = instance(
    '<intension id="towing"> imp(tow,eq(engine,diesel)) </intension>'
    '<intension id="estate"> imp(eq(engine,diesel),ge(seats,5)) </intension>',
    '<var id="engine" type="symbolic"> petrol diesel </var>'
    '<var id="seats"> 2 4..7 </var> <var id="tow"> 0 1 </var>',
)
BEST = instance(
    "<allDifferent> x[] </allDifferent>" + formula("eq(y,sub(x[0],x[3]))"),
    objective="<maximize> add(mul(y,10),x[1]) </maximize>",
    x="0..3",
)
PIGEONS = instance(
    "".join(formula(f"ge(dist(p[{a}],p[{b}]),1)") for a, b in combinations(range(16), 2)),
    '<array id="p" size="[16]"> 1..15 </array>',
)
NO_SOLUTION = "No solution.\n"
ODD_NAMES = "c 1 a=b\nc 2 <x> & [red]\x1b[31m\np cnf 2 2\n-1 2 0\n1 2 0\n"


@pytest.fixture
def run(tmp_path, capsys):
    def run(command, text, *options, status=0):
        path = tmp_path / "model"
        path.write_text(text, encoding="utf-8")
        assert main([command, str(path), *options]) == status
        output, errors = capsys.readouterr()
        assert bool(errors) == (status in (2, 130) or output == NO_SOLUTION)
        assert output != NO_SOLUTION or "decorum explain" in errors
        return errors if status == 2 else json.loads(output) if "json" in options else output

    return run


def test_solve_as_text(run):
    assert run("solve", CAR, "--set", "tow=1", "--set", "seats <= 5") == (
        "Solution:\n  engine = diesel\n  seats  = 5\n  tow    = 1\n"
    )
    assert run("solve", BEST) == "Optimal solution, objective 32:\n  x[] = 3 2 1 0\n  y   = 3\n"
    assert run("solve", CAR, "--set", "tow=1", "--set", "seats=2") == NO_SOLUTION


def test_solve_as_json(run):
    answer = run("solve", BEST, "--format", "json")
    assert (answer["status"], answer["objective"]) == ("OPTIMAL", 32)
    assert answer["values"] == {"x[0]": 3, "x[1]": 2, "x[2]": 1, "x[3]": 0, "y": 3}
    answer = run("solve", BEST, "--format", "json", "--set", "y=0")
    assert (answer["status"], answer["values"]) == ("UNSAT", None)


def test_solve_as_competition_lines(run):
    *bounds, verdict, values = run("solve", BEST, "--format", "xcsp3").splitlines()
    costs = [int(line.removeprefix("o ")) for line in bounds]
    assert costs == sorted(set(costs)) and costs[-1] == 32
    assert verdict == "s OPTIMUM FOUND"
    assert values == (
        'v <instantiation type="optimum" cost="32"> <list> x[0] x[1] x[2] x[3] y </list> '
        "<values> 3 2 1 0 3 </values> </instantiation>"
    )
    assert run("solve", BEST, "--format", "xcsp3", "--set", "y=0") == "s UNSATISFIABLE\n"


def test_all_solutions(run):
    answer = run("solve", CAR, "--all", "--format", "json")
    assert (answer["status"], answer["count"], answer["complete"]) == ("SAT", 11, True)
    assert len({tuple(found["values"].values()) for found in answer["solutions"]}) == 11
    assert run("solve", CAR, "--all").endswith("\n11 solutions.\n")
    assert run("solve", CAR, "--all", "--format", "xcsp3").count("\nv <inst") == 11
    answer = run("solve", BEST, "--all", "--format", "json", "--set", "y=0")
    assert answer == {"solutions": [], "status": "UNSAT", "count": 0, "complete": True}


def test_a_listing_that_runs_out_of_time_says_so(run):
    answer = run("solve", instance(x="0..9999"), "--all", "--format", "json", "--time-limit", "0.2")
    assert not answer["complete"] and answer["count"] == len(answer["solutions"]) > 0


@pytest.mark.parametrize("name", [name for name in search.__all__ if name != "Strategy"])
def test_every_strategy_has_a_name(run, name):
    option = "-".join(re.findall("[A-Z][a-z]+", name)).lower()
    output = run("solve", CAR, "--strategy", option, "--seed", "3", "--set", "tow=1")
    assert "engine = diesel" in output


@pytest.mark.parametrize("command", [["solve"], ["solve", "--all"], ["explain"], ["values"]])
def test_out_of_time(run, command):
    options = [*command[1:], "--time-limit", "0.05", "--format", "json"]
    assert run(command[0], PIGEONS, *options, status=3)["status"] == "UNKNOWN"


def test_an_interrupted_search_prints_its_best_solution(run, monkeypatch):
    solve = dc.Model.solve

    def interrupted(model, strategy, on_progress, **options):
        def stop_at_a_solution(result):
            on_progress(result)
            if result:
                raise KeyboardInterrupt

        return solve(model, strategy, on_progress=stop_at_a_solution, **options)

    monkeypatch.setattr(dc.Model, "solve", interrupted)
    output = run("solve", BEST, "--format", "xcsp3", status=130)
    assert re.fullmatch(r"o (\d+)\ns SATISFIABLE\nv .* cost=\"\1\".*\n", output)


def test_values(run):
    assert run("values", CAR) == "engine  petrol, diesel\nseats   2, 4..7\ntow     0, 1\n"
    assert run("values", CAR, "--set", "seats=4", "--format", "json") == {
        "status": "SAT",
        "values": {"engine": ["petrol"], "seats": [4], "tow": [0]},
    }
    assert run("values", CAR, "--set", "seats=4", "--set", "tow=1") == NO_SOLUTION


def test_explain_a_conflict(run):
    clash = ["--set", "tow=1", "--set", "seats=2"]
    blamed = {"towing", "estate", "--set tow=1", "--set seats=2"}
    text = run("explain", CAR, *clash)
    assert all(name in text for name in blamed)
    in_full = run("explain", CAR, *clash, "--steps")
    assert "  1. " in in_full and "  1. " not in text
    assert in_full.splitlines()[0] == text.splitlines()[1]
    answer = run("explain", CAR, *clash, "--format", "json")
    assert (answer["status"], set(answer["explanation"]["constraints"])) == ("UNSAT", blamed)
    steps = answer["explanation"]["steps"]
    assert any(step["premises"] for step in steps)
    assert all(0 < p < n for n, step in enumerate(steps, 1) for p in step["premises"])
    assert "no conflict" in run("explain", CAR)


def test_explain_a_claim(run):
    answer = run(
        "explain", CAR, "--set", "seats=2", "--why", "engine != diesel", "--format", "json"
    )
    assert answer["status"] == "HOLDS"
    assert set(answer["explanation"]["constraints"]) == {"estate", "--set seats=2"}
    assert run("explain", CAR, "--why", "seats>2") == (
        "seats>2 does not hold in every solution.\nIt fails in this one:\n"
        "  engine = petrol\n  seats  = 2\n  tow    = 0\n"
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--set", "seat=2"], "no variable 'seat'; did you mean 'seats'"),
        (["--set", "engine=deisel"], "not 'deisel'; did you mean 'diesel'"),
        (["--set", "seats=9"], "not 9; did you mean 7"),
        (["--set", "seats=two"], "takes {2, 4..7}, not 'two'"),
        (["--set", "seats"], "give a value, as in 'seats=2'"),
        (["--strategy", "lerning"], "did you mean 'learning'"),
        (["--time-limit", "nan"], "expected a number of seconds"),
        (["--format", "yaml"], "invalid choice"),
    ],
)
def test_bad_options(run, options, message):
    assert message in run("solve", CAR, *options, status=2)


def test_a_bad_file(run):
    assert "model, line 4: <cube>: not a constraint" in run("solve", instance("<cube/>"), status=2)


@pytest.mark.parametrize(
    ("setting", "value"),
    [("a=b", True), ("a=b=no", False), ("not a=b", False), ("'a=b' != FALSE", True)],
)
def test_ways_to_set_a_boolean(run, setting, value):
    assert run("solve", ODD_NAMES, "--set", setting, "--format", "json")["values"]["a=b"] is value


def test_names_stay_text(run):
    outputs = [
        run("solve", ODD_NAMES),
        run("values", ODD_NAMES),
        run("explain", ODD_NAMES, "--why", "<x> & [red]\x1b[31m"),
        run("solve", ODD_NAMES, "--set", "<x> & [red]\x1b[31", status=2),
    ]
    assert all("\x1b" not in text and "<x> & [red]\\x1b[31m" in text for text in outputs)
    line = run("solve", ODD_NAMES, "--format", "xcsp3").splitlines()[-1]
    assert ElementTree.fromstring(line[2:])[0].text == " a=b <x> & [red]\\x1b[31m "


@pytest.mark.parametrize(
    ("text", "output"),
    [
        (instance("<flow><list> x[] </list></flow>"), "s UNSUPPORTED\n"),
        (instance(variables='<var id="r" type="real"> [0,1] </var>'), "s UNSUPPORTED\n"),
        (instance('<allEqual reifiedBy="y"> x[] </allEqual>'), "s UNSUPPORTED\n"),
        (instance(formula("eq(sin(y),0)")), "s UNSUPPORTED\n"),
        (instance(formula("eq(y,pow(pow(9,60),60))")), "s UNSUPPORTED\n"),
        (instance(formula("eq(z,0)")), ""),
    ],
)
def test_the_competition_hears_of_what_is_unsupported(tmp_path, capsys, text, output):
    (tmp_path / "model.xml").write_text(text)
    assert main(["solve", str(tmp_path / "model.xml"), "--format", "xcsp3"]) == 2
    printed = capsys.readouterr()
    assert printed.out == output and "line" in printed.err


@pytest.mark.parametrize("name", ["CONFIG_USB", "CONFIG_USB tristate"])
def test_a_kconfig_type_may_be_left_out(run, name):
    text = "c 1 CONFIG_USB tristate\nc 2 CONFIG_USB_HID bool\np cnf 2 1\n-1 2 0\n"
    answer = run("values", text, "--set", f"{name}=true", "--format", "json")
    assert answer["values"] == {"CONFIG_USB tristate": [True], "CONFIG_USB_HID bool": [True]}


def test_solve_shows_the_cost(run):
    text = "h 1 2 0\n3 -1 0\n4 -2 0\n"
    assert run("solve", text) == (
        "Optimal solution, cost 3:\n  x1 = true\n  x2 = false\nCosts:\n  x1 is excluded  3\n"
    )
    assert run("solve", "h 1 0\n5 1 0\n") == "Optimal solution, cost 0:\n  x1 = true\n"
    answer = run("solve", text, "--format", "json", "--set", "x1=false")
    assert (answer["cost"], answer["cost_bound"], answer["costs"]) == (4, 4, {"x2 is excluded": 4})
    assert 'o 3\ns OPTIMUM FOUND\nv <instantiation type="optimum" cost="3">' in run(
        "solve", text, "--format", "xcsp3"
    )

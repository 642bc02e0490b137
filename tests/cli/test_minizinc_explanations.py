"""`decorum explain model.mzn data.dzn` blames the constraints as their author wrote them."""

import json
import re
from pathlib import Path

import pytest

from decorum.cli import main
from minizinc_driver import needs_minizinc

ROTA = """include "globals.mzn";
enum Nurse = {Ann, Bob, Cy}; enum Shift = {Day, Night, Off};
int: days;
array[Nurse, 1..days] of var Shift: rota; var bool: shown :: add_to_output;
constraint :: "nights covered" forall(d in 1..days)(exists(n in Nurse)(rota[n, d] = Night));
constraint rota[Bob, 1] != Off;
constraint forall(n in Nurse where n != Ann, d in 1..days)(  % café
    rota[n, d] != Night);
constraint forall(d in 2..days)(
    rota[Ann, d - 1] = Night -> rota[Ann, d] = Off);
"""
X = "array[1..4] of var 1..4: x; var bool: p; var bool: q;\n"


@pytest.fixture
def decorum(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(command, model, *options, status=0, encoding="utf-8"):
        Path("model.mzn").write_text(model, encoding)
        Path("data.dzn").write_text("days = 2;\r\n", encoding)
        assert main([command, "model.mzn", *options]) == status
        return capsys.readouterr()[status != 0]

    return run


def blamed(decorum, *arguments, **options):
    output = decorum("explain", *arguments, "--format", "json", **options)
    return sorted(json.loads(output)["explanation"]["sources"])


@needs_minizinc
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_by_name_or_by_line_and_indices(decorum, encoding):
    assert blamed(decorum, ROTA, "data.dzn", encoding=encoding) == [
        "nights covered (line 5), for d = 1 and 2",
        "rota[Ann, d - 1] = Night -> rota[Ann, d] = Off (line 10), for d = 2",
        "rota[n, d] != Night (line 8), for n = Bob and Cy; d = 1 and 2",
    ]


@needs_minizinc
def test_a_setting_takes_a_member_of_an_enum(decorum):
    model = "enum Shift = {Day, Night}; var Shift: s; constraint s != Night;"
    assert blamed(decorum, model, "--set", "s=Night") == ["--set s=Night", "s != Night (line 1)"]


@needs_minizinc
def test_the_proof_has_the_users_names(decorum):
    text = decorum("explain", ROTA, "data.dzn", "--steps")
    assert "rota[Ann,1] is Night" in text and "(line 8, n = Bob, d = 1)" in text
    assert "INTRODUCED" not in text


@needs_minizinc
@pytest.mark.parametrize(
    ("constraints", "expected"),
    [
        (
            ["forall(i in 1..3)(x[i] = x[i+1])", "x[1] < x[4]", "p \\/ q"],
            ["x[1] < x[4] (line 3)", "x[i] = x[i+1] (line 2), for i = 1 to 3"],
        ),
        (
            [':: "same; \\"so\\"" p <-> q', "x[1] > 1", "p", "not q"],
            ["not q (line 5)", "p (line 4)", 'same; "so" (line 2)'],
        ),
        (
            ["x[1] < x[2]", "forall(i in 1..2, j in 1..2)(x[i] > 2 * i * j - 2 * i + j - 1 + i)"],
            ["x[i] > 2 * i * j - 2 * i + j - 1 + i (line 3), for i = 1; j = 2"],
        ),
        ([':: "too high" x[2] > 4'], ["too high (line 2)"]),
        (
            ['forall(i in 1..4)((x[i] <= 2) :: "cap \\(i)")', "x[2] * x[3] > 4"],
            [
                "cap 2 (line 2), for i = 2",
                "cap 3 (line 2), for i = 3",
                "x[2] * x[3] > 4 (line 3)",
            ],
        ),
        (
            ["x[1] + x[2] > 6 \\/ p", "x[1] + x[2] > 6 \\/ q", "not q", "x[1] < 3"],
            ["not q (line 4)", "x[1] + x[2] > 6 \\/ q (line 3)", "x[1] < 3 (line 5)"],
        ),
    ],
    ids=["merged", "merged Booleans", "false in a loop", "false", "named parts", "shared"],
)
def test_what_the_compiler_would_hide(decorum, constraints, expected):
    assert blamed(decorum, X + "".join(f"constraint {c};\n" for c in constraints)) == expected


@needs_minizinc
def test_a_bound_on_a_defined_variable(decorum):
    model = X + "var 0..99: cost; constraint cost = sum(x);\nconstraint cost < 4;"
    assert blamed(decorum, model) == ["cost < 4 (line 3)", "cost = sum(x) (line 2)"]


@needs_minizinc
def test_loops_over_plain_variables_and_inside_let(decorum):
    model = """array[1..3] of var bool: on; constraint forall(i in 1..3)(
    let { int: j = i mod 3 + 1; } in on[i] /\\ (i = 2 -> not on[j]) % why not?
    )"""
    assert blamed(decorum, model) == [
        "i = 2 -> not on[j] (line 2), for i = 2",
        "on[i] (line 2), for i = 3",
    ]


@needs_minizinc
def test_a_declaration_that_is_false(decorum):
    assert "line 2" in blamed(decorum, X + "var 1..3: y = 7;")[0]


@needs_minizinc
def test_a_global_constraint_with_no_reified_form(decorum):
    model = f"""{X}include "globals.mzn"; constraint x[1] = x[4];
    constraint cost_regular([x[1], x[2]], 1, 4, [|1,1,0,0|], 1, {{1}}, [|1,1,1,1|], x[3]);
    constraint x[4] > 2;"""
    assert [source[-8:] for source in blamed(decorum, model)] == [f"(line {n})" for n in (3, 2, 4)]


@needs_minizinc
def test_sets_and_included_files(decorum):
    Path("rules.mzn").write_text("constraint card(s) >= 2;")
    model = 'include "rules.mzn"; var set of 1..3: s;\nconstraint forall(i in 1..2)(not (i in s));'
    assert blamed(decorum, model) == [
        "card(s) >= 2 (rules.mzn, line 1)",
        "not (i in s) (line 2), for i = 1 and 2",
    ]


@needs_minizinc
def test_claims_settings_and_the_other_commands(decorum):
    model = X + "constraint forall(i in 1..2)(x[i] < x[i+1]);"
    assert "no conflict" in decorum("explain", model)
    assert blamed(decorum, model, "--set", "x[1]=2", "--why", "x[3] = 4") == [
        "--set x[1]=2",
        "x[i] < x[i+1] (line 2), for i = 1 and 2",
    ]
    assert json.loads(decorum("values", model, "--format", "json"))["values"]["x[2]"] == [2, 3]


@needs_minizinc
@pytest.mark.parametrize(
    ("model", "options", "cause"),
    [
        (X + "constraint y > 1;", [], "model.mzn:2"),
        (X + 'constraint assert(false, "no luck");', [], "no luck"),
        (ROTA, [], "days"),
        (ROTA, ["absent.dzn"], "absent.dzn"),
    ],
)
def test_a_faulty_model(decorum, model, options, cause):
    assert cause in decorum("explain", model, *options, status=2)


def test_without_minizinc(decorum, monkeypatch):
    monkeypatch.setenv("PATH", "")
    assert "https://www.minizinc.org" in decorum("explain", X, status=2)


@needs_minizinc
def test_the_example_of_the_manual(decorum):
    page = (Path(__file__).parents[2] / "docs" / "minizinc.md").read_text("utf-8")
    model, blame = re.findall(r"(?s)```(?:minizinc|text)\n(.*?)```", page)
    assert blame in decorum("explain", model)


@needs_minizinc
def test_made_up_bounds_get_a_warning(tmp_path, capsys):
    path = tmp_path / "model.mzn"
    path.write_text("var int: x; var int: y; constraint x >= 99999 /\\ y >= 99999 * x;")
    main(["explain", str(path)])
    assert "without bounds, such as x" in capsys.readouterr().err

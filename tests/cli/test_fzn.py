"""`fzn-decorum` speaks FlatZinc's protocol, alone and under MiniZinc."""

import json
import os
import re
import signal
import subprocess
import sys
from itertools import combinations

import pytest

from decorum.cli import fzn, main
from minizinc_driver import gecodes, minizinc, needs_minizinc, solutions_by, solver

PAIR = """var 1..3: a; var 1..3: b; var bool: free;
array [1..2] of var int: x :: output_array([0..0,1..2]) = [a,b];
constraint int_lt(a,b);
"""
PAIRS = [f"x = array2d(0..0, 1..2, [{a}, {b}]);" for a, b in combinations((1, 2, 3), 2)]


def pigeons(goal):
    """That 14 different values cannot all be under 14 takes ages to prove from sums of three."""
    lines = [f"var 1..99: x{i};" for i in range(14)] + ["var 1..99: top :: output_var;"]
    lines += ["var 0..99: gap;", "constraint int_lin_le([100,-1],[gap,top],0);"]  # so it is 0
    lines += [f"constraint int_le(x{i},top);" for i in range(14)]
    lines += [
        f"constraint int_lin_ne([1,-1,1],[x{i},x{j},gap],0);" for i, j in combinations(range(14), 2)
    ]
    return "\n".join([*lines, goal])


@pytest.fixture
def run(tmp_path, capsys):
    def lines(text, *options):
        (tmp_path / "model.fzn").write_text(text)
        assert fzn.run([*options, str(tmp_path / "model.fzn")]) == 0
        return capsys.readouterr().out.splitlines()

    return lines


@pytest.mark.parametrize(
    ("options", "count", "end"),
    [
        ([], 1, []),
        (["-i", "-f", "-r", "7", "-p", "2"], 1, []),
        (["-n", "2"], 2, []),
        (["-a", "-n", "2"], 2, []),
        (["-a"], 3, ["=========="]),
        (["-n", "9", "-t", "600000"], 3, ["=========="]),
    ],
)
def test_satisfaction(run, options, count, end):
    lines = run(PAIR + "solve satisfy;", *options)
    found = lines[: 2 * count : 2]
    assert len(set(found) & set(PAIRS)) == count
    assert lines == [line for each in found for line in (each, "----------")] + end


@pytest.mark.parametrize("goal", ["satisfy", "minimize a"])
@pytest.mark.parametrize("options", [[], ["-a"]])
def test_no_solution(run, goal, options):
    text = f"{PAIR}constraint int_lt(b,a); solve {goal};"
    assert run(text, *options) == ["=====UNSATISFIABLE====="]


def test_optimisation(run):
    text = PAIR + "solve :: int_search(x,input_order,indomain_min,complete) maximize a;"
    best = [PAIRS[2], "----------", "=========="]
    assert run(text) == run(text, "-f") == run(text, "-p", "2") == best
    assert run(text, "-a") == run(text, "-i") == [PAIRS[0], "----------", *best]


def test_statistics(run):
    *_, end = lines = run(PAIR + "solve maximize a;", "-s")
    figures = dict(re.fullmatch(r"%%%mzn-stat: (\w+)=(\S+)", line).groups() for line in lines[3:-1])
    assert end == "%%%mzn-stat-end" and figures["objective"] == figures["objectiveBound"] == "2"
    assert {"nodes", "failures", "initTime", "solveTime"} <= figures.keys()


def test_out_of_time(run):
    text = pigeons("constraint int_le(top,13); solve satisfy;")
    assert run(text, "-t", "1") == run(text, "-t", "300", "-a") == ["=====UNKNOWN====="]


def test_missing_bounds_are_narrowed_to_fit(run):
    text = "var int: x; var int: y :: output_var; constraint int_lin_eq([1000000000,7],[x,y],21);"
    text += "constraint int_le(0,y); constraint int_le(y,{}); solve satisfy;"
    assert run(text.format(9)) == ["y = 3;", "----------"]
    assert run(text.format(2)) == ["=====UNSATISFIABLE====="]


def unbounded(constraints, goal):
    lines = [f"var int: {name} :: output_var;" for name in "xyz"]
    lines += ["var bool: p;", *(f"constraint {each};" for each in constraints.split())]
    return "\n".join([*lines, f"solve {goal};"])


@pytest.mark.parametrize(
    ("constraints", "goal"),
    [
        ("int_le(99999,x) int_le(99999,y) int_times(x,y,z)", "satisfy"),
        ("int_eq(x,99999) int_lin_le([99999,-1],[x,y],0)", "satisfy"),
        ("int_le(0,x) int_le(x,99999) int_times(x,x,y) int_eq(z,0)", "maximize x"),
        ("int_le(0,x) int_lin_le_reif([99999,-1],[x,y],0,p) bool_eq(p,true)", "maximize x"),
    ],
)
def test_no_verdict_rests_on_made_up_bounds(run, constraints, goal):
    assert run(unbounded(constraints, goal))[-1] in ("=====UNKNOWN=====", "----------")


@pytest.mark.parametrize(
    ("constraints", "goal", "end"),
    [
        ("int_times(x,x,2)", "satisfy", "=====UNSATISFIABLE====="),
        ("int_lt(x,y) int_lt(y,z) int_lt(z,x)", "satisfy", "=====UNSATISFIABLE====="),
        ("int_lt(0,x) int_lt(0,y) int_lin_eq([3,5,-1],[x,y,z],0)", "minimize z", "=========="),
        ("int_eq_reif(x,4,p) int_ne_reif(x,9,p)", "maximize x", "=========="),
        ("int_abs(x,y) int_le(y,2) int_div(x,2,z)", "satisfy", "=========="),
    ],
)
def test_verdicts_that_hold_for_all_integers(run, constraints, goal, end):
    assert run(unbounded(constraints, goal), "-a")[-1] == end


def test_an_objective_without_a_bound_is_not_called_optimal(run):
    assert "==========" not in run("var int: x :: output_var; solve maximize x;")


@pytest.mark.parametrize(
    ("variable_choice", "value_choice", "first"),
    [
        ("input_order", "indomain_min", (2, 1, 3)),
        ("input_order", "indomain_max", (9, 8, 4)),
        ("input_order", "indomain_median", (3, 5, 2)),
        ("input_order", "indomain_split", (2, 1, 3)),
        ("input_order", "indomain_reverse_split", (9, 8, 4)),
        ("first_fail", "indomain_min", (3, 1, 2)),
        ("smallest", "indomain_max", (9, 8, 4)),
    ],
)
def test_search_annotations(run, variable_choice, value_choice, first):
    text = f"""var {{2,3,4,9}}: a :: output_var; var 1..8: b :: output_var;
    var 2..4: c :: output_var; constraint fzn_all_different_int([a,b,c]);
    solve :: seq_search([int_search([a,b,c],{variable_choice},{value_choice},complete)]) satisfy;"""
    assert tuple(int(line[4:-1]) for line in run(text)[:3]) == first


def test_a_faulty_file(tmp_path, capsys):
    (tmp_path / "bad.fzn").write_text(PAIR + "constraint int_lt(a,c);")
    assert fzn.run([str(tmp_path / "bad.fzn")]) == 2
    output, errors = capsys.readouterr()
    assert not output and "bad.fzn, line 4" in errors


# Says when there is a solution, which is not printed without -i.
TELLING = """import sys
from decorum.cli import fzn
take = fzn._Run._take
def telling(*arguments):
    take(*arguments)
    print(file=sys.stderr, flush=True)
fzn._Run._take = telling
fzn.main()"""


@pytest.mark.skipif(os.name == "nt", reason="needs signals")
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_gets_the_best_solution(tmp_path, number):
    (tmp_path / "model.fzn").write_text(pigeons("solve minimize top;"))
    command = [sys.executable, "-c", TELLING, tmp_path / "model.fzn"]
    with subprocess.Popen(command, stdout=-1, stderr=-1, text=True) as process:
        process.stderr.readline()
        process.send_signal(number)
        assert re.fullmatch(r"top = \d+;\n-{10}\n", process.communicate(timeout=200)[0])
    assert process.returncode == 0


@needs_minizinc
def test_sets_options_and_floats_through_minizinc():
    text = """include "globals.mzn"; var set of 1..4: s; var set of 2..3: t; var opt 1..2: o;
    constraint card(s) = 2 /\\ t subset s /\\ sum(i in s)(i) > 4;
    constraint (occurs(o) -> deopt(o) in s);"""
    found = solutions_by(text, *solver())
    assert sorted(map(json.dumps, found)) == sorted(map(json.dumps, gecodes(text)))
    text = "var 0.0..9.0: x; var 1..3: n; constraint x * x <= n; solve maximize x;"
    best = re.search(r"x = (.*);", minizinc(*solver(), text=text))[1]
    assert float(best) == pytest.approx(3**0.5)


@needs_minizinc
def test_registering_for_minizinc_and_its_python_package(tmp_path, monkeypatch, capsys):
    package = pytest.importorskip("minizinc")
    monkeypatch.setenv("HOME", str(tmp_path))
    assert main(["minizinc-config"]) == 0
    assert minizinc("--solver", "decorum", text="var 1..1: x;").startswith("x = 1;")
    model = package.Model()
    model.add_string("var 1..9: x; constraint x mod 4 = 3; solve maximize x;")
    result = package.Instance(package.Solver.lookup("decorum", refresh=True), model).solve()
    assert (result.status, result["x"]) == (package.Status.OPTIMAL_SOLUTION, 7)


def test_registering_in_a_folder(tmp_path, capsys):
    assert main(["minizinc-config", str(tmp_path / "new")]) == 0
    library = json.loads((tmp_path / "new" / "decorum.msc").read_text())["mznlib"]
    assert "redefinitions.mzn" in os.listdir(library)
    assert main(["minizinc-config", str(tmp_path / "new" / "decorum.msc")]) == 2

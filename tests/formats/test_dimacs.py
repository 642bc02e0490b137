from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

import decorum as dc
from decorum.errors import FormatError
from decorum.formats import dimacs
from decorum.formats.source import Source
from reading import check_model_or_located_error, damaged, fuzzing, reader, selections

read = reader(dimacs)

SAMPLE = """\
c a phone
c 1 GPS
c 2 Colour screen, 5"
p cnf 4 8
-1 2 0
1 0 -3 0
-1 -4 0
-1 -2 3
  4 0
-1 -2 -3 0
1 2 3 0
2 -1 0
"""
WEIGHTED = "c 1 A\nh 1 2 0\n3 -1 0\n4 -2 0\n"
GROUPED = "p gcnf 2 4 3\n{0} 1 2 0\n{3} -1 0 {1} -2\n0\n{3} 1 -2 0\n"


def test_variables_and_rules_have_readable_names():
    model = read(SAMPLE)
    assert list(model.variables) == ["GPS", 'Colour screen, 5"', "x3", "x4"]
    assert [name.replace('Colour screen, 5"', "Screen") for name in model.constraints] == [
        "GPS requires Screen",
        "GPS is required",
        "x3 is excluded",
        "GPS excludes x4",
        "GPS and Screen require x3 or x4",
        "GPS and Screen exclude x3",
        "GPS, Screen or x3 is required",
        "GPS requires Screen (line 12)",
    ]


def test_names_that_clash_are_told_apart():
    model = read("c 1 x2\nc 3 x2\nc 9 absent\np cnf 3 4\n1 0 1 0 1 0 1 0")
    assert list(model.variables) == ["x2", "x2 (2)", "x2 (3)"]
    assert len(model.constraints) == 4


@pytest.mark.parametrize(
    ("comments", "names"),
    [
        ("c 2 variables, 1 clause", "x1 x2 x3"),
        ("c 3 Variables and 2 clauses\nc 1 A", "A x2 x3"),
        ("c 3 colours for a triangle", "x1 x2 x3"),
        ("c 1 -2 0", "x1 x2 x3"),
        ("c 2 B\nc 2 clauses", "x1 B x3"),
        ("c 3 clauses\nc 1 A\nc 2 B\nc 3 C", "A B C"),
        ("c 1 nodes\nc 2 edges\nc 3 Solution", "nodes edges Solution"),
        ("c 2 variable_speed", "x1 variable_speed x3"),
    ],
)
def test_prose_is_no_name(comments, names):
    assert list(read(f"{comments}\np cnf 3 0").variables) == names.split()


def test_counts_are_no_names_even_if_they_number_every_variable():
    assert list(read("c 2 variables\nc 1 clause\np cnf 2 1\n1 0").variables) == ["x1", "x2"]


CLAUSES = st.lists(st.integers(-3, 3).filter(bool), max_size=3)


@given(st.lists(st.tuples(st.integers(0, 9), CLAUSES), max_size=7), st.booleans())
def test_the_cost_is_the_least_weight_of_broken_clauses(clauses, has_header):
    top = 8
    marks = [weight if has_header or weight < top else "h" for weight, _ in clauses]
    lines = [" ".join(map(str, [mark, *c, 0])) for mark, (_, c) in zip(marks, clauses, strict=True)]
    header = [f"p wcnf 3 {len(clauses)} {top}"] * has_header
    costs = []
    for values in product([False, True], repeat=3):
        broken = [w for w, c in clauses if not any(values[abs(n) - 1] == (n > 0) for n in c)]
        costs += [sum(broken)] * all(weight < top for weight in broken)
    result = dimacs.read_weighted(Source("sample", "\n".join(header + lines))).solve()
    assert result.cost == min(costs, default=None)


def test_without_a_top_every_clause_is_soft(tmp_path):
    for text in ("p wcnf 1 2\n900 1 0\n70 -1 0", "900 1 0\n70 -1 0"):
        (tmp_path / "model.wcnf").write_text(text)
        assert dc.load(tmp_path / "model.wcnf").solve().costs == {"x1 is excluded": 70}


def test_groups_hold_their_clauses():
    model = dc.loads(GROUPED)
    assert [(c.name, c.group) for c in model.constraints.values()] == [
        ("x1 or x2 is required", None),
        ("x1 is excluded", "group 3"),
        ("x2 is excluded", "group 1"),
        ("x2 requires x1", "group 3"),
    ]
    assert not model.solve()
    model.remove(model.groups["group 3"])
    assert selections(model) == {frozenset({"x1"})}


@given(st.lists(st.lists(st.integers(-4, 4).filter(bool), max_size=4), max_size=7))
def test_solutions_are_those_of_the_clauses(clauses):
    body = "".join(" ".join(map(str, [*clause, 0])) + "\n" for clause in clauses)
    expected = {
        frozenset(f"x{index}" for index, value in enumerate(values, 1) if value)
        for values in product([False, True], repeat=4)
        if all(any(values[abs(lit) - 1] == (lit > 0) for lit in clause) for clause in clauses)
    }
    assert selections(read(f"p cnf 4 {len(clauses)}\n{body}")) == expected


@pytest.mark.parametrize(
    "text",
    ["p cnf 2 1\n1 -2", "p  cnf  2\t1 \n\n 1 -2 0\n%\n0\n", "p cnf 2 1\n1\nc between\n-2 0\n"],
)
def test_dialects(text):
    assert list(read(text).constraints) == ["x2 requires x1"]


def test_a_file_with_nothing_in_it_has_one_solution():
    assert selections(read("p cnf 0 0")) == {frozenset()}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "line 1: expected the header"),
        ("c\n1 2 0", "line 2: expected the header"),
        ("p cnf 2 1 9\n1 0", "line 1: .*found 'p cnf 2 1 9"),
        ("p gcnf 2 1\n{1} 1 0", "line 1: expected the header 'p gcnf VARIABLES CLAUSES GROUPS'"),
        ("p gcnf 2 1 1\n{2} 1 0", "line 2: uses group .2., but the header declares only 1"),
        ("p gcnf 2 1 1\n1 0", "line 2: expected a group"),
        ("p wcnf 2 1 9\n0.5 1 0", "line 2: expected a whole weight"),
        ("p wcnf 2 1 9\n3", "line 2: .*cut short"),
        ("h 1 0\n3 -1", "line 2: .*cut short"),
        ("h 1000001 0", "line 1: .*limit of 1,000,000 variables"),
        ("p cnf 2 2\n1 0", "line 1: the header declares 2 clauses, but the file holds 1"),
        ("p cnf 2 1\n1 -3 0", "line 2: uses variable 3"),
        ("p cnf 2 1\n1 two 0", "line 2: expected a literal or 0, but found 'two'"),
        ("p cnf 2 1\nx1 2 0", "line 2: XOR"),
        ("p cnf 2 1\np cnf 2 1", "line 2: a second header"),
        ("p cnf 99999999999 0", "line 1: .*limit"),
    ],
)
def test_errors_name_the_line_and_the_cause(text, message):
    with pytest.raises(FormatError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("p cnf 1 5000001\n", "limit of 5,000,000 clauses"),
        ("p cnf 1 1\n" + "1 0\n" * 200_000, "holds at least 100001"),
        ("p cnf 1 1\n" + "1 " * 20_000_001, "limit of 20,000,000 numbers"),
    ],
    ids=["declared", "surplus", "literals"],
)
def test_limits(text, message):
    with pytest.raises(FormatError, match=message):
        read(text)


@fuzzing(300)
@given(
    st.text()
    | st.one_of(
        [damaged(text, ["%", "-0", "9" * 5000, "²", "h"]) for text in (SAMPLE, GROUPED, WEIGHTED)]
    )
)
def test_any_text_gives_a_model_or_an_error(text):
    check_model_or_located_error(read, text)

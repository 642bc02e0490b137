"""FlatZinc's grammar, its faults, and the undoing of MiniZinc's flattening."""

import pickle
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import decorum as dc
from decorum.formats import flatzinc
from decorum.formats.flatzinc.build import FlatModel
from decorum.formats.flatzinc.syntax import Parser
from decorum.formats.source import Source
from minizinc_driver import ours, rows
from reading import check_model_or_located_error, damaged, fuzzing, reader

read = reader(flatzinc)
SAMPLE = """% café
predicate fzn_all_different_int(array [int] of var int: x);
int: n = 0x3;
set of int: odd = {1,3,5};
array [1..2] of int: w = [1,-1];
array [1..4] of int: t = [1,3,3,5];
var 0o1..5: X_INTRODUCED_0_;
var {1,3,5}: X_INTRODUCED_1_;
var bool: b ::var_is_introduced :: is_defined_var;
var 0..1: c ::var_is_introduced;
var int: y :: output_var = X_INTRODUCED_1_;
var 0.0..1.0e1: f :: output_var;
array [1..2] of var 1..9: x :: output_array([0..1]) = [X_INTRODUCED_0_,X_INTRODUCED_1_];
constraint fzn_all_different_int(x) :: mzn_constraint_name("apart");
constraint int_lin_le_reif(w, x, -1, b) :: defines_var(b);
constraint bool2int(b,c);
constraint int_le(1,c);
constraint set_in(x[1], odd) :: mzn_constraint_name("apart");
constraint fzn_table_int(x,t);
constraint int_le(n,y);
constraint int2float(y,f);
solve :: seq_search([int_search(x,first_fail,indomain_min,complete)]) maximize y;
"""


def test_the_sample(tmp_path):
    model = dc.loads(SAMPLE)
    assert list(model.variables) == ["x[0]", "x[1]", "y", "f"]
    assert len(model.groups["apart"]) == 2 and "int_le (line 20)" in model.constraints
    model.save(tmp_path / "saved.json")
    for each in (model, pickle.loads(pickle.dumps(model)), dc.load(tmp_path / "saved.json")):
        result = each.solve()
        assert (result["x[0]"], result.objective, result["f"].mid) == (3, 5, 5.0)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("var 1..2: x;\nvar bool: x;", "line 2, column 11: 'x' is declared twice"),
        ("var 1..2: width;\nconstraint int_le(1,widht);", "line 2, column 21: 'widht' is not"),
        ("constraint int_leq(1,2);", "did you mean"),
        ("constraint gecode_nooverlap(1,2);", "--solver decorum"),
        ("constraint int_le(1);", "takes 2 arguments, not 1"),
        ("constraint int_le(1,true);", "argument 2 of int_le must be one integer"),
        ("constraint int_lin_le([1],[1,2],3);", "differ in length"),
        ("var 1..2: x; constraint fzn_table_int([x,x],[1]);", "rows of 2"),
        ("var set of 1..2: s :: output_var;", "set variables"),
        ("array [1..2] of int: a = [1];", "array of 2 values"),
        ("array [1..1] of int: a = [1]; constraint int_le(a[2],1);", "no such index"),
        ("array [1..10000000000] of var bool: a;", "limit of 1,000,000 variables"),
        ("constraint int_le(1," + "[" * 10**5, "limit of 100"),
        ("int: n = " + "9" * 10**4 + ";", "limit of 400 digits"),
        (f"var 0..{2**70}: x;", "line 1"),
        ('var bool: b :: note("open);', "never closed"),
    ],
    ids=lambda text: text[:30],
)
def test_a_fault(text, cause):
    with pytest.raises(dc.FormatError, match=re.escape(cause)):
        read(text + "\nsolve satisfy;")


def test_a_file_cut_short():
    with pytest.raises(dc.FormatError, match="the end of the file"):
        read(SAMPLE[: SAMPLE.index("solve")])


def test_a_long_chain_of_definitions():
    lines = [f"var bool: b{i} :: var_is_introduced;" for i in range(1, 3000)]
    lines += [f"constraint bool_not(b{i},b{i + 1});" for i in range(2999)]
    text = "\n".join(["var bool: b0;", *lines, "constraint bool_eq(b2999,true); solve satisfy;"])
    assert ours(text, ["b0"]) == {(False,)}


FORMS = [
    *("int_le{}(I,I,B)", "int_eq{}(I,1,B)", "int_lin_le{}([1,-2],[I,I],0,B)"),
    *("bool_clause{}([B],[B],B)", "bool_eq{}(B,B,B)", "array_bool_or_imp([B,B],B)"),
    *("array_bool_and([B,B],B)", "bool_not(B,B)", "bool_clause([B,B],[])", "bool_clause([B],[B])"),
    *("bool2int(B,I)", "int_lin_le([-1,1],[I,I],0)", "int_div(I,I,I)", "int_max(I,I,I)"),
    *("int_lin_eq([1,-1,2],[i,I,I],1) :: defines_var(i)", "array_var_bool_element(I,[B,B],B)"),
]


@st.composite
def constraints(draw):
    form = draw(st.sampled_from(FORMS)).format(draw(st.sampled_from(["_reif", "_imp"])))
    names = {"I": "xyij", "B": "pabc"}
    return re.sub("[IB]", lambda kind: draw(st.sampled_from(names[kind[0]])), form)


@settings(max_examples=150)
@given(st.lists(constraints(), max_size=5), st.booleans())
def test_inlining_keeps_the_solutions(calls, is_for_reading):
    def text(note):
        hidden = {"a": "bool", "b": "bool", "c": "bool", "i": "0..1", "j": "-1..1"}
        lines = ["var -1..1: x; var 0..2: y; var bool: p;"]
        lines += [f"var {domain}: {name} {note};" for name, domain in hidden.items()]
        return "\n".join([*lines, *(f"constraint {call};" for call in calls), "solve satisfy;"])

    source = Source("sample", text(":: var_is_introduced"))
    rule_name = (lambda call: call.name) if is_for_reading else None
    model = FlatModel(source, Parser(source).parse(), rule_name).model
    assert rows(model.solutions(), "xyp") == ours(text(""), "xyp")


@fuzzing(300)
@given(damaged(SAMPLE, ["infinity", "1e999", "{}", "[]", "1..0", "0.5", "set", "float", "2" * 30]))
def test_any_text(text):
    check_model_or_located_error(read, text)

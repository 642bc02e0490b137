"""Each built-in and each global constraint has Gecode's solutions: plain, reified and implied."""

import math
import re
from itertools import product

import pytest

from decorum.formats.flatzinc.predicates import PREDICATES
from minizinc_driver import declared, flattened, gecodes, needs_minizinc, ours, rows

pytestmark = needs_minizinc

VALUES = {
    "x": range(-3, 4),
    "y": (-2, -1, 0, 2),
    "z": (-8, -2, -1, 0, 1, 2, 4),
    "i": range(4),
    "j": range(4),
    "k": range(1, 4),
    "l": range(1, 4),
    "m": range(1, 4),
    "d": range(-1, 3),
    **dict.fromkeys("pqr", (False, True)),
}
DOMAINS = {
    name: "bool" if name in "pqr" else "{" + ",".join(map(str, values)) + "}"
    for name, values in VALUES.items()
}
BUILT_INS = [
    *(f"int_{op}(x,y)" for op in ("eq", "ne", "le", "lt")),
    *(f"int_lin_{op}([2,-3,0],[x,y,k],-1)" for op in ("eq", "ne", "le")),
    "int_lin_le([-1,-2],[x,y],-1)",
    "int_lin_eq([1,1,-1],[x,x,y],2)",
    *(f"int_{op}(x,y,z)" for op in ("plus", "times", "div", "mod", "min", "max")),
    *(f"int_{op}(i,j,z)" for op in ("div", "mod")),
    "int_times(x,x,z)",
    "int_pow(x,i,z)",
    "int_pow_fixed(x,3,z)",
    "int_abs(x,y)",
    "set_in(x,{-3,0,1})",
    "set_in(x,1..0)",
    "array_int_element(i,[2,-1],y)",
    "array_var_int_element(i,[x,2],y)",
    "array_bool_element(i,[true,false],p)",
    "array_var_bool_element(i,[p,q],r)",
    "array_int_maximum(z,[x,y,-1])",
    "array_int_minimum(z,[x,y,1])",
    "bool2int(p,x)",
    *(f"bool_{op}(p,q)" for op in ("eq", "le", "lt", "not", "xor")),
    *(f"bool_{op}(p,q,r)" for op in ("and", "or", "xor")),
    "bool_clause([p],[q,r])",
    "bool_lin_eq([2,-1],[p,q],x)",
    "bool_lin_le([2,-1,1],[p,q,r],0)",
    "array_bool_and([p,q],r)",
    "array_bool_or([p,q],r)",
    "array_bool_xor([p,q,r])",
]
AUTOMATON = "[|2,1,0|0,2,1|]"
NFA = "[|{1,2},{},{1}|{},{2},{1}|]"
GLOBALS = {
    "all_different([i,j,k,2])": "fzn_all_different_int",
    "count_eq([i,j,2],k,d)": "fzn_count_eq",
    "nvalue(d,[i,j,k])": "fzn_nvalue",
    "cumulative([i,j,1],[k,2,2],[1,l,2],3)": "fzn_cumulative",
    "cumulative([i,1,0],[j,2,2],[2,1,1],k)": "fzn_cumulative",
    "disjunctive([i,k,2],[d,j,1])": "fzn_disjunctive",
    "disjunctive_strict([i,k,2],[j,2,1])": "fzn_disjunctive",
    "global_cardinality([i,j,k],[1,3],[d,1])": "fzn_global_cardinality",
    "global_cardinality([i,j,k],[0,2],[1,0],[2,1])": "fzn_global_cardinality_low_up",
    "table([i,k,i],[|0,1,0|1,2,3|3,3,3|7,1,7|])": "fzn_table_int",
    "table([p,q],[|true,false|false,false|])": "fzn_table_bool",
    "lex_less([i,k],[j,2,0])": "fzn_lex_less_int",
    "lex_lesseq([i,k],[j,l])": "fzn_lex_lesseq_int",
    "lex_less([p,q],[r,true])": "fzn_lex_less_bool",
    "lex_lesseq([p,q],[r,p])": "fzn_lex_lesseq_bool",
    "circuit(array1d(0..3,[i,j,k,d]))": "decorum_circuit",
    "subcircuit([i,k,l])": "decorum_subcircuit",
    "inverse(array1d(0..1,[k,l]),[i,d])": "decorum_inverse",
    f"regular([i,k,l],2,3,{AUTOMATON},1,{{2}})": "decorum_regular",
    f"regular([i,d],2,0..2,array2d(1..2,0..2,{AUTOMATON}),1,{{2}})": "decorum_regular",
    f"regular_nfa([i,k,l],2,3,{NFA},1,{{2}})": "decorum_regular",
    f"regular_nfa([i,d],2,0..2,array2d(1..2,0..2,{NFA}),1,{{2}})": "decorum_regular",
    "bin_packing_load(array1d(2..3,[i,j]),[k,l],[1,2])": "decorum_bin_packing_load",
    "bin_packing_capa([2,3],[k,l,i],[1,2,2])": "decorum_bin_packing",
    "bin_packing(3,[k,l,i],[1,2,2])": "decorum_bin_packing",
}
# The floats u and v are halves of x and y, so that there are only so many solutions.
FLOATS = """var -2.0..2.0: u; var -2.0..2.0: v; var -9.0..9.0: s; var -9.0..9.0: t;
var -50.0..50.0: w :: output_var;
constraint int2float(x,s); constraint float_lin_eq([2.0,-1.0],[u,s],0.0);
constraint int2float(y,t); constraint float_lin_eq([2.0,-1.0],[v,t],0.0);
"""
FLOAT_RELATIONS = [
    *(f"float_{op}(u,v)" for op in ("eq", "ne", "le", "lt")),
    *(f"float_lin_{op}([2.0,-1.0],[u,v],1.0)" for op in ("eq", "ne", "le", "lt")),
    "float_in(u,-0.5,1.25)",
    "float_set_in(u,{-0.5,1.0})",
]
FLOAT_FUNCTIONS = [
    *(f"float_{op}(u,v,w)" for op in ("plus", "min", "max")),
    "float_times(u,1.5,w)",
    "float_div(u,2.0,w)",
    "float_abs(u,w)",
    "float_sqrt(u,w)",
    "array_float_maximum(w,[u,v,0.25])",
    "array_float_minimum(w,[u,v,0.25])",
]
# Gecode has these only if it was built with MPFR, and some not even then.
BY_PYTHON = {
    **{f"float_{f}(u,w)": getattr(math, f) for f in ("exp", "log2", "log10")},
    **{
        f"float_{name}(u,w)": getattr(math, name)
        for f in ("sin", "cos", "tan")
        for name in (f, f"a{f}", f"{f}h", f"a{f}h")
    },
    "float_ln(u,w)": math.log,
    "float_pow(2.0,u,w)": math.exp2,
    "float_div(3.0,u,w)": lambda u: 3 / u,
    "float_times(u,u,w)": lambda u: u * u,
    "array_float_element(x,[0.5,2.25],w)": lambda u: {0.5: 0.5, 1: 2.25}[u],
    "array_var_float_element(x,[2.25,u],w)": lambda u: {0.5: 2.25, 1: u}[u],
}


def stem(call):
    return call.partition("(")[0]


def equivalent(names, truth):
    return {(*row, row in truth) for row in product(*map(VALUES.get, names))}


def implied(names, truth):
    return equivalent(names, truth) | {(*row, False) for row in truth}


def check_suffixes(head, call, names, truth):
    for suffix, expected in (("_reif", equivalent), ("_imp", implied)):
        reified = f"{stem(call)}{suffix}({call.partition('(')[2][:-1]},b)"
        text = f"var bool: b;\n{head}constraint {reified};\nsolve satisfy;"
        assert ours(text, [*names, "b"]) == expected(names, truth), suffix


def test_every_predicate_has_a_case():
    calls = [*BUILT_INS, *GLOBALS.values(), *FLOAT_RELATIONS, *FLOAT_FUNCTIONS, *BY_PYTHON]
    assert {*map(stem, calls), "int2float"} == set(PREDICATES)


@pytest.mark.parametrize("call", BUILT_INS)
def test_a_built_in(call):
    names, head = declared(call, DOMAINS)
    text = f"{head}constraint {call};\nsolve satisfy;"
    truth = rows(gecodes(text.replace("int_pow(x,i,z)", "z = [1, x, x*x, x*x*x][i+1]")), names)
    assert ours(text, names) == truth
    if not PREDICATES[stem(call)].is_always_reified or call == "bool_xor(p,q)":
        check_suffixes(head, call, names, truth)


@pytest.mark.parametrize("call", GLOBALS)
def test_a_global_constraint(call):
    names, head = declared(call, DOMAINS)
    head = f'include "{stem(call)}.mzn";\n{head}'
    truth = rows(gecodes(f"{head}constraint {call};"), names)
    assert truth
    forms = {
        call: {(*row, b) for row in truth for b in (False, True)},
        f"b <-> {call}": equivalent(names, truth),
        f"b -> {call}": implied(names, truth),
    }
    for form, expected in forms.items():
        flat = flattened(f"{head}var bool: b;\nconstraint {form};")
        assert re.search(rf"constraint {GLOBALS[call]}(_reif|_imp)?\(", flat), form
        assert ours(flat, [*names, "b"]) == expected, form


@pytest.mark.parametrize(
    "constraint",
    [
        "sliding_sum(2,3,2,array1d(0..3,[i,j,d,k]))",
        "sliding_sum(2,3,33,[i,d] ++ [0 | _ in 1..31] ++ [j,k])",
        *(
            f"let {{ var opt 0..3: o = if p then i else <> endif }} in {call}"
            for call in (
                "cumulative([o,j,1],[2,2,2],[k,1,1],2)",
                "disjunctive([o,k,2],[j,2,1])",
                "disjunctive_strict([o,k,2],[j,2,1])",
            )
        ),
        "[|1,2,3|3,1,1|2,0,2|][k,l] = i",
        "int_lin_eq([3,-1,2],[x,y,z],1) :: domain",
    ],
)
def test_what_is_restated(constraint):
    names, head = declared(constraint, DOMAINS)
    text = f'include "globals.mzn";\n{head}constraint {constraint};'
    truth = rows(gecodes(text), names)
    assert truth and ours(flattened(text), names) == truth


def float_model(call):
    return declared("x y", DOMAINS)[1] + FLOATS + call


@pytest.mark.parametrize("call", FLOAT_RELATIONS)
def test_a_relation_on_floats(call):
    head = float_model("constraint float_eq(w,0.0);\n")
    text = f"{head}constraint {call};\nsolve satisfy;"
    for_gecode = text.replace("float_lin_ne([2.0,-1.0],[u,v],1.0)", "2 * x - y != 2")  # it has none
    truth = rows(gecodes(for_gecode), "xy")
    assert truth and ours(text, "xy") == truth
    check_suffixes(head, call, "xy", truth)


def our_values(text):
    return {(x, y): w.mid for x, y, w in ours(text, "xyw")}


@pytest.mark.parametrize("call", FLOAT_FUNCTIONS)
def test_a_function_of_floats(call):
    text = float_model(f"constraint {call};\nsolve satisfy;")
    truth = {(x, y): w for x, y, w in rows(gecodes(text), "xyw")}
    assert truth and our_values(text) == pytest.approx(truth, abs=1e-6)


@pytest.mark.parametrize("call", BY_PYTHON)
def test_a_function_that_gecode_lacks(call):
    truth = {}
    for x in VALUES["x"]:
        try:
            truth[x, 0] = BY_PYTHON[call](x / 2)
        except (KeyError, ValueError, ZeroDivisionError):
            continue
    text = float_model(f"constraint int_eq(y,0); constraint {call};\nsolve satisfy;")
    assert our_values(text) == pytest.approx(truth, abs=1e-6)


def test_a_negative_power_is_a_quotient():
    text = "var -2..2: x; var -2..-1: y; var int: z; constraint int_pow(x,y,z); solve satisfy;"
    pairs = product((-2, -1, 1, 2), (-2, -1))
    assert ours(text, "xyz") == {(x, y, int(1 / x**-y)) for x, y in pairs}

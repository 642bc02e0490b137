import json
import math
from fractions import Fraction

import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st

from decorum.errors import FormatError
from decorum.expressions import evaluate
from decorum.formats import minibex
from decorum.formats.load import load
from reading import answers, check_model_or_located_error, damaged, fuzzing, reader

read = reader(minibex)

SAMPLE = """\
// a chain
CONSTANTS
  n = 3; h in 1./(n + 1);
  A[2][2] = ((1, 2); (3, 4));
Variables
  x[n] in [-1.e1, 10], /* free */ y;
  m[2][2] in [0, +oo];
function norm(v[2])
  s = v(1)^2 + v(2)^2;
  return sqrt(s);
end
Minimize y;
constraints
  for i = 2:n;
    x(i) - x(i-1) >= h;
  end;
  A * x(1:2) = (5; 11);
  y = norm(m(:, 1)) + sum(k = 1:n, x(k))
end
"""


def system(constraint, variables="x", constants=""):
    return f"constants {constants}\nvariables {variables};\nconstraints\n{constraint};\nend"


def sides(constraint, values):
    return [evaluate(side, lambda x: values[x.name]) for side in constraint.expr.args]


def test_names_follow_the_file():
    model = read(SAMPLE)
    assert " ".join(model.variables) == "x(1) x(2) x(3) y m(1,1) m(1,2) m(2,1) m(2,2)"
    assert list(model.constraints) == [
        "x(i) - x(i-1) >= h for i = 2 (line 15)",
        "x(i) - x(i-1) >= h for i = 3 (line 15)",
        "A * x(1:2) = (5; 11) at (1) (line 17)",
        "A * x(1:2) = (5; 11) at (2) (line 17)",
        "y = norm(m(:, 1)) + sum(k = 1:n, x(k)) (line 18)",
    ]


def test_loops_matrices_and_functions_mean_what_they_say():
    model = read(SAMPLE)
    values = dict(zip(model.variables, [1.0, 2.0, 7.0, 0.0, 3.0, 9.0, 4.0, 9.0], strict=True))
    found = [sides(constraint, values) for constraint in model.constraints.values()]
    assert found == [[1, 0.25], [5, 0.25], [5, 5], [11, 11], [0, 15]]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("-x^2", -9),
        ("2^(-1)*x", 1.5),
        ("2^-1*x", 1 / 8),
        ("x^-2", 1 / 9),
        ("(-x)^(6/2)", -27),
        ("2^3^2", 64),
        ("x^0.5", math.sqrt(3)),
        ("2^x", 8),
        ("12/-x*2", -2),
        ("12/-x + 2", -2),
        ("pow(x, 2) + pow(2, -1)", 9.5),
        ("#4004000000000000 * x", 7.5),
        ("asinh(-1e9 * x)", math.asinh(-3e9)),
        ("10 - x - +1", 6),
        ("1/2*x", 1.5),
        ("min(x, 2, 5) + max(1, 4) + abs(-x) + sqr(x)", 18),
        ("ln(x) + cos(pi)", math.log(3) - 1),
        ("asinh(x) + acosh(x) + atanh(1/x)", math.asinh(3) + math.acosh(3) + math.atanh(1 / 3)),
        ("(1; x)' * (2; x)", 11),
        ("((1, 2); (x, 4))[1][0]", 3),
        ("((1, 2); (x, 4))'(1, 2)", 3),
        ("(2 * (1, x) - (1, 1) / 2)(2)", 5.5),
        ("sum(i = 1:3, sum(j = i:2, j * x))", 15),
        ("[2, 2] * x", 6),
    ],
)
def test_expressions(text, value):
    (constraint,) = read(system(f"{text} = 0")).constraints.values()
    assert sides(constraint, {"x": 3.0})[0] == pytest.approx(value)


@pytest.mark.parametrize(
    ("text", "exact"),
    [
        ("0.1", lambda: mpmath.mpf(1) / 10),
        ("1/3", lambda: mpmath.mpf(1) / 3),
        ("1.7461756494150842271", lambda: mpmath.mpf("1.7461756494150842271")),
        ("1e20 + 1 - 1e20", lambda: mpmath.mpf(1)),
        ("2*pi - 1.e-8", lambda: 2 * mpmath.pi - mpmath.mpf("1e-8")),
        ("-sqrt(2)", lambda: -mpmath.sqrt(2)),
    ],
)
def test_constants_and_bounds_enclose_their_exact_value(text, exact):
    model = read(system("x = c", f"x; y in [{text}, {text}]", f"c = {text};"))
    with mpmath.workdps(60):
        for variable in model.variables.values():
            shown = [mpmath.mpf(repr(end)) for end in (variable.domain.min, variable.domain.max)]
            assert shown[0] <= exact() <= shown[1]
            assert variable.domain.max - variable.domain.min < 1e-13


@given(st.integers(-(10**40), 10**40), st.integers(-60, 20))
def test_no_digit_of_a_long_decimal_is_lost(digits, exponent):
    (constraint,) = read(system(f"x = {digits}e{exponent}")).constraints.values()
    terms, found = [constraint.expr.args[1]], Fraction(0)
    for term in terms:
        terms += term.args
        found += 0 if term.args else Fraction(repr(term.data))
    assert found == digits * Fraction(10) ** exponent


def test_domains_and_membership():
    variables = "a[2] in ([0, 1]; [2, 3]); b in box; c; d"
    model = read(system("c in [-oo, 4]; 2 * d = [2, 6]", variables, "box in [-5, 5];"))
    bounds = [bound for x in model.variables.values() for bound in (x.domain.min, x.domain.max)]
    assert bounds == pytest.approx([0, 1, 2, 3, -5, 5, -math.inf, 4, 1, 3])


def test_balls_and_marked_constants():
    model = read(system("y in <c, 1>", "x in <2, 0.5>; y", "*c = 5; *d in <0, 1>;"))
    bounds = [bound for x in model.variables.values() for bound in (x.domain.min, x.domain.max)]
    assert bounds == pytest.approx([1.5, 2.5, 4, 6])


def test_temporaries_stand_for_their_values():
    text = "n = 2; s = x(1) + x(2); for i = 1:n; t = i * s; t + x(i) = 4 * i * i; end"
    result = read(system(text, "x[2] in [-99, 99]")).solve()
    assert [value.mid for value in result.values.values()] == pytest.approx([-1, 6])


def test_an_integer_constraint_leaves_the_whole_values():
    model = read(system("integer(2 * x); x^2 >= 0.3", "x in [-1.2, 1.7]"))
    assert sorted(result["x"].mid for result in model.solutions()) == pytest.approx([-1, 1, 1.5])


@pytest.mark.parametrize("value", [-30, -20, -0.5, 0, 1, 25])
def test_asinh_is_solved_on_both_sides(value):
    result = read(system(f"asinh(x) = {value}")).solve(time_limit=20)
    assert result.status.name == "SAT"
    assert result["x"].mid == pytest.approx(math.sinh(value))


def test_the_objective_is_minimised():
    result = read("variables x in [-4, 4]; minimize (x - 1)^2 + 2;").solve(precision=1e-6)
    assert result["x"].mid == pytest.approx(1, abs=1e-2)


def test_depth_and_length_need_no_recursion():
    text = "(" * 3000 + " + ".join(["x"] * 3000) + ")" * 3000 + " = 0"
    (constraint,) = read(system(text)).constraints.values()
    assert sides(constraint, {"x": 2.0}) == [6000, 0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "line 1.*expected 'Variables'"),
        ("variables x;\nconstraints x = 1;", "line 2.*'end'"),
        ("variables x;\nparameters p;", "line 2.*Parameters section is not supported"),
        (system("x = 1", "x in [2, 1]"), "line 2.*reversed"),
        (system("x = 1", "x in [pi, 1]"), "line 2"),
        (system("x = 1", "x in [sqrt(-1), 1]"), "line 2.*undefined"),
        (system("x = 1", "x in [0, NaN]"), "line 2.*'NaN' is not a constant"),
        (system("x = 1", "x; y in [0, x]"), "line 2.*'x' is not a constant"),
        (system("x = 1", "x; x"), "line 2.*already defined"),
        (system("x = 1", "x[1e9]"), "line 2.*1 to 1,000,000 cells"),
        (system("sine(x) = 1"), "line 4.*unknown function 'sine'; did you mean 'sin'"),
        (system("atan2(x, 1) = 1"), "line 4.*atan2 is not supported"),
        (system("integer(x) + 1 = 2"), "line 4.*is a constraint"),
        (system("xx = 1"), "line 4.*did you mean 'x'"),
        (system("for i = 1:2; t = x; end; 2 * t = 1"), "line 4.*'t' is not defined"),
        (system("x in <1, -1>"), "line 4.*radius"),
        (system("x = #7ff8000000000000"), "line 4.*not a number"),
        (system("x * [1, 2] = 1"), "line 4.*interval is not supported"),
        (system("x(0) = 1", "x[2]"), "line 4.*index 0 is outside 1..2"),
        (system("x(1.5) = 1", "x[2]"), "line 4.*whole number"),
        (system("x + 1 = 1", "x[2]"), "line 4.*cannot join"),
        (system("x / (1 - 1) = 1"), "line 4.*division by zero"),
        (system("0 <= x <= 1"), "line 4.*cannot stand inside"),
        (system("x + 1"), "line 4.*a constraint needs"),
        (system("x = 1\nx = 2"), "line 5, column 1: expected an operator or ';'"),
        (system("x = 1e999999999"), "line 4.*limit"),
        (system("for i = 1:1e12; x = i; end"), "line 4.*limit"),
        ("variables x; function f(a) return f(a); end constraints f(x) = 1; end", "calls itself"),
    ],
    ids=lambda value: value[-24:],
)
def test_errors_name_the_line_and_the_cause(text, message):
    with pytest.raises(FormatError, match=message):
        read(text)


@fuzzing(500)
@given(
    damaged(SAMPLE, ["'", "0", "pi", "1e300", "max", "<", ">", "^-", "integer", "#4", "t"])
    | st.text()
)
def test_any_text_gives_a_model_or_an_error(text):
    check_model_or_located_error(read, text)


def test_recorded_roots_satisfy_the_public_systems(data):
    folder = data / "numeric"
    roots = json.loads((folder / "roots.json").read_text())
    for row in answers(folder):
        model = load(folder / row["file"])
        assert len(model.variables) == int(row["variables"]), row["file"]
        recorded = roots.get(row["file"], {"midpoints": []})
        for root in recorded["midpoints"][:3]:
            assert list(model.variables) == recorded["variables"]
            values = dict(zip(recorded["variables"], root, strict=True))
            for constraint in model.constraints.values():
                left, right = sides(constraint, values)
                excess = {"le": left - right, "ge": right - left, "eq": abs(left - right)}
                assert excess[constraint.expr.op] < 1e-6, (row["file"], constraint.name)

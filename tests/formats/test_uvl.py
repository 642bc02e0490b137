import math
import operator
from fractions import Fraction
from itertools import combinations, product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from decorum.errors import FormatError
from decorum.formats import uvl
from decorum.formats.load import load
from reading import check_model_or_located_error, damaged, fuzzing, reader, selections

read = reader(uvl)

PHONE = """\
namespace Shop
include
    Boolean.group-cardinality
    Arithmetic.*
features
    Phone {abstract, note "it's // not a comment", tags ['a', [1, -2.5]]}
        mandatory
            Screen /* a comment
            of two lines */
                alternative
                    Basic {Price 10}
                    "High res" {Price 25.5, size {inches 6}}
        optional
            GPS {constraint GPS => Screen}  // needs a map
            Integer Memory
        [2..2]
            Camera
            MP3
            Radio
constraints
    GPS => !Basic
    Shop.Camera => "High res" & Memory
    !MP3 | !Radio | GPS
    GPS <=> Radio
    sum(Price) < 30 | (GPS &
        Memory >= 4)
"""


def flat(constraint, features=("A", "B", "C")):
    members = "".join(f"\t\t\t{feature}\n" for feature in features)
    return f"features\n\tR\n\t\toptional\n{members}constraints\n\t{constraint}\n"


def subsets(names):
    return [set(some) for size in range(len(names) + 1) for some in combinations(names, size)]


def assert_means(text, meaning):
    assert selections(read(text)) == {frozenset({"R", *s}) for s in subsets("ABC") if meaning(s)}


def test_variables_follow_the_file_and_only_a_used_value_gets_its_own():
    features = ["Phone", "Screen", "Basic", "High res", "GPS", "Memory", "Camera", "MP3", "Radio"]
    assert list(read(PHONE).variables) == [*features, "Memory.value"]
    assert list(read(PHONE.replace("Memory >= 4", "Memory")).variables) == features


def test_rules_are_named_as_a_modeller_says_them():
    assert list(read(PHONE).constraints) == [
        "Phone is the root",
        "Screen is part of Phone",
        "Screen is mandatory in Phone",
        "GPS is part of Phone",
        "Memory is part of Phone",
        "Camera is part of Phone",
        "MP3 is part of Phone",
        "Radio is part of Phone",
        "Phone needs at least 2 of Camera, MP3 and Radio",
        "Phone allows at most 2 of Camera, MP3 and Radio",
        "Basic is part of Screen",
        "High res is part of Screen",
        "Screen needs Basic or High res",
        "Screen allows only one of Basic and High res",
        "GPS requires Screen",
        "GPS excludes Basic",
        "Camera requires High res and Memory",
        "MP3 and Radio require GPS",
        "GPS and Radio require each other",
        "sum(Price) < 30 | (GPS & Memory >= 4) (line 25)",
    ]


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("A | B => C", "A or B requires C"),
        ("A & !B | !C", "C requires A and not B"),
        ("(!A | B) & (!B | A)", "A requires B; B requires A"),
        ("A & !B => C | !A & B", "A and not B require C or (not A and B)"),
        ("!(A | B) & (C | A & B)", "A is excluded; B is excluded; C or (A and B) is required"),
        ("A | B & (C | !A & B)", "A | B & (C | !A & B)"),
        ("A <=> B | C", "A <=> B | C"),
    ],
)
def test_other_rules_on_features_are_paraphrased(text, name):
    assert list(read(flat(text)).constraints)[-1] == f"{name} (line 8)"


def test_a_large_group_is_counted_and_not_listed():
    members = "".join(f"\n   {name}" for name in "ABCDEFG")
    names = list(read(f"features\n R\n  alternative{members}").constraints)
    assert names[-2:] == ["R needs one of its 7 options", "R allows only one of its 7 options"]


@pytest.mark.parametrize(
    ("group", "sizes"),
    [
        ("mandatory", [3]),
        ("optional", [0, 1, 2, 3]),
        ("or", [1, 2, 3]),
        ("alternative", [1]),
        ("[2]", [2]),
        ("[0]", [0]),
        ("[0..2]", [0, 1, 2]),
        ("[2..*]", [2, 3]),
        ("[1..9]", [1, 2, 3]),
        ("[4..5]", []),
    ],
)
def test_a_group_binds_only_with_its_parent(group, sizes):
    model = read(f"features\n R\n  optional\n   P\n    {group}\n     A\n     B\n     C")
    chosen = {frozenset({"R", "P", *some}) for some in subsets("ABC") if len(some) in sizes}
    assert selections(model) == {frozenset("R"), *chosen}


def operations(leaves, binary, unary):
    """Pairs of a text and its meaning, a function of the selected features."""

    def join(op, a, b):
        return f"({a[0]} {op} {b[0]})", lambda s: binary[op](a[1](s), b[1](s))

    def apply(op, a):
        return f"{op}({a[0]})", lambda s: unary[op](a[1](s))

    def extend(inner):
        joined = st.builds(join, st.sampled_from(list(binary)), inner, inner)
        return joined | st.builds(apply, st.sampled_from(list(unary)), inner)

    return st.recursive(st.sampled_from(leaves), extend, max_leaves=6)


LOGIC = operations(
    [(name, lambda s, name=name: name in s) for name in "ABC"] + [("true", lambda s: True)],
    {"&": operator.and_, "|": operator.or_, "=>": operator.le, "<=>": operator.eq},
    {"!": operator.not_},
)
WEIGHTS = {"A": Fraction("0.1"), "B": Fraction("0.2"), "C": Fraction(-3)}
WEIGHTED = ["A {w 0.1}", "B {w .2}", "C {w -3}"]
NUMBERS = operations(
    [
        *[(f"{name}.w", lambda s, name=name: WEIGHTS[name] * (name in s)) for name in "ABC"],
        *[(text, lambda s, text=text: Fraction(text)) for text in ("0", "2", "0.3")],
        ("sum(w)", lambda s: sum(map(WEIGHTS.get, s), Fraction(0))),
        ("avg(w)", lambda s: sum(map(WEIGHTS.get, s), Fraction(0)) / len(s)),
    ],
    {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv},
    {
        "-": operator.neg,
        "floor": lambda x: Fraction(math.floor(x)),
        "ceil": lambda x: Fraction(math.ceil(x)),
    },
)
COMPARISONS = {"==": operator.eq, "!=": operator.ne, "<": operator.lt, ">=": operator.ge}


@settings(max_examples=200)
@given(LOGIC)
def test_logic_agrees_with_truth_tables(formula):
    assert_means(flat(formula[0]), formula[1])


@settings(max_examples=200)
@given(NUMBERS, st.sampled_from(list(COMPARISONS)), NUMBERS, st.booleans())
def test_arithmetic_is_exact_and_a_zero_divisor_is_false(left, op, right, negated):
    def holds(selected):
        try:
            return COMPARISONS[op](left[1](selected), right[1](selected)) != negated
        except ZeroDivisionError:
            return negated

    assert_means(flat(f"{'!' * negated}{left[0]} {op} {right[0]}", WEIGHTED), holds)


@pytest.mark.parametrize(
    ("bare", "bracketed"),
    [
        ("A | B & !C", "A | (B & (!C))"),
        ("A => B | C <=> B", "(A => (B | C)) <=> B"),
        ("A => B => C", "(A => B) => C"),
        ("A.w - B.w - C.w * 2 > 5.9", "((A.w - B.w) - (C.w * 2)) > 5.9"),
        ("A & A.w + B.w == 0.3", "A & B"),
    ],
)
def test_precedence(bare, bracketed):
    assert selections(read(flat(bare, WEIGHTED))) == selections(read(flat(bracketed, WEIGHTED)))


def test_a_sum_can_start_at_a_feature_and_reach_a_nested_attribute():
    text = "features\n R {p {q 9}}\n  optional\n   A {p {q 1}}\n    optional\n     B {p {q 2}}\n"
    for arguments in ("A, p.q", "p.q, A"):
        assert selections(read(f"{text}constraints\n sum({arguments}) == 3")) == {frozenset("RAB")}


def test_a_long_product_is_exact_beyond_64_bits():
    features = ["A {w 999999937}", "B {w 999999929}", "C {w 0.000001}"]
    rule = "A.w * B.w * A.w / C.w / B.w / A.w > 999999936999999.5 + B.w * 0"
    assert_means(flat(rule, features), lambda s: len(s) == 3)
    assert_means(flat(rule.replace("6999999.5", "7000000"), features), lambda s: False)


def test_real_values():
    model = read(flat("X * X == 2 & X > 0 & N == ceil(10 * X) & X", ["Real X", "Integer N"]))
    result = model.solve()
    assert (result["X.value"].mid, result["N.value"]) == (pytest.approx(2**0.5), 15)


def test_constraints_may_set_an_attribute_that_a_feature_lacks():
    rules = "B => A.Price == 2\n\t!B => A.Price == 5\n\tA\n\tsum(Price) < 4"
    result = read(flat(rules, ["A", "B {Price 1}"])).solve()
    assert (result["B"], result["A.Price"].mid) == (True, 2)


TERMS = {
    "S": lambda s, t, a: s,
    "T": lambda s, t, a: t,
    "'x'": lambda s, t, a: "x",
    "'xy'": lambda s, t, a: "xy",
    "''": lambda s, t, a: "",
    "A.tag": lambda s, t, a: "xy" * a,
}


@st.composite
def string_rules(draw):
    left, right = (draw(st.sampled_from(list(TERMS))) for _ in range(2))
    op = draw(st.sampled_from(["==", "!="]))
    one, other, compare = TERMS[left], TERMS[right], COMPARISONS[op]
    return draw(
        st.sampled_from(
            [
                (f"{left} {op} {right}", lambda *v: compare(one(*v), other(*v))),
                (
                    f"len({left}) {op} len({right})",
                    lambda *v: compare(len(one(*v)), len(other(*v))),
                ),
                (f"len({left}) < 2", lambda *v: len(one(*v)) < 2),
            ]
        )
    )


@settings(max_examples=150)
@given(st.lists(string_rules(), min_size=1, max_size=5))
def test_strings_agree_with_brute_force(rules):
    texts = ["", "x", "y", "z", "xy", "yy", "zz", "xxx", "yyy", "xxxx"]
    cases = product(texts, texts, [False, True])
    possible = {case[2] for case in cases if all(holds(*case) for _, holds in rules)}
    model = read(
        flat("\n\t".join(text for text, _ in rules), ["String S", "String T", "A {tag 'xy'}"])
    )
    assert (set(model.valid_values("A")["A"]) if model.solve() else set()) == possible


def test_instances_are_named_ordered_and_counted():
    model = read(
        "features\n R\n  mandatory\n   Seat cardinality [0..3] {Price 2}\n    optional\n"
        "     Heat {Price 1}\nconstraints\n sum(Price) == 5"
    )
    assert selections(model) == {
        frozenset({"R", "Seat", "Seat[1]", "Seat[2]", heated}) for heated in ("Heat[1]", "Heat[2]")
    }
    assert (model.features["Seat"].group, model.features["Seat[3]"].group) == (
        "optional",
        range(1, 4),
    )
    assert model.features["Heat[2]"].parent is model.features["Seat[2]"]


@pytest.mark.parametrize(
    ("cardinality", "counts"), [("[1]", [0]), ("[2..4]", [2, 3, 4]), ("[8..*]", range(8, 17))]
)
def test_the_number_of_instances(cardinality, counts):
    found = selections(read(f"features\n R\n  mandatory\n   A cardinality {cardinality}"))
    assert sorted(len(each) - 2 for each in found) == list(counts)


REPEATED = """\
features
 R
  optional
   P cardinality [1..2]
    optional
     A
     Q cardinality [1..2]
      mandatory
       B
   S cardinality [1..2]
    optional
     C
"""
ALL_REPEATED = selections(read(REPEATED))


@settings(max_examples=30)
@given(LOGIC)
def test_a_constraint_holds_for_every_choice_of_instances(formula):
    def holds(chosen):
        return all(
            formula[1]({name[0] for name in {f"A[{p}]", f"B[{p}][{q}]", f"C[{s}]"} & chosen})
            for p, q, s in product([1, 2], repeat=3)
            if (p == 1 or "P[2]" in chosen)
            and (q == 1 or f"Q[{p}][2]" in chosen)
            and (s == 1 or "S[2]" in chosen)
        )

    model = read(f"{REPEATED}constraints\n {formula[0]}")
    assert selections(model) == set(filter(holds, ALL_REPEATED))


def test_each_instance_has_its_own_value():
    model = read(flat("N >= 1 & N <= 2 & N", ["Integer N cardinality [2]"]))
    assert {(r["N[1].value"], r["N[2].value"]) for r in model.solutions()} == {
        *product([1, 2], [1, 2])
    }


def test_the_value_of_an_integer_feature_may_be_as_large_as_the_file_needs():
    model = read(flat("N > 7999999999 & N / 2 <= 4000000000 & N", ["Integer N"]))
    assert model.solve().values == {"R": True, "N": True, "N.value": 8_000_000_000}


def test_keywords_and_odd_characters_can_be_names():
    names = ["Type", "or", "Integer", "features", "true", "Größe", '"a.b c"']
    model = read(flat('true => "a.b c" | Type', names))
    assert list(model.variables) == ["R", *(name.strip('"') for name in names)]
    assert "true requires a.b c or Type" in model.constraints


def test_a_description_may_span_lines():
    model = read(flat("B", ['A {about "one\ntwo"}', "B {about 'three\nfour'}"]))
    assert list(model.variables) == ["R", "A", "B"]


def test_a_constraint_of_400_000_characters():
    features = [f"Feature{index}" for index in range(200)]
    terms = [f"Feature{index % 200} & !Feature{(index * 7 + 1) % 200}" for index in range(16_000)]
    constraint = " | ".join(terms)
    assert len(constraint) > 400_000
    model = read(flat(constraint, features))
    assert max(map(len, model.constraints)) < 150
    assert model.solve()


def test_depth_needs_no_recursion():
    assert_means(flat("!(" * 3000 + "A" + ")" * 3000), lambda s: "A" in s)
    lines = [f"{' ' * (2 * i + 1)}F{i}\n{' ' * (2 * i + 2)}mandatory\n" for i in range(1200)]
    assert len(read("features\n" + "".join(lines) + " " * 2401 + "Leaf").variables) == 1201


def write(folder, **files):
    for name, text in files.items():
        path = folder / (name.replace("__", "/") + ".uvl")
        path.parent.mkdir(exist_ok=True)
        path.write_text(text)
    return folder / "main.uvl"


def test_imports_are_relative_to_their_file_and_each_use_is_separate(tmp_path):
    main = write(
        tmp_path,
        main="imports\n parts.wheel as front\n parts.wheel\nfeatures\n Bike\n  mandatory\n"
        "   front.Wheel\n   parts.wheel.Wheel\nconstraints\n front.t.Wide => parts.wheel.t.Wide\n",
        parts__wheel="imports\n tyre as t\nfeatures\n Wheel\n  optional\n   t.Tyre\n"
        "constraints\n sum(grip) >= 1\n",
        parts__tyre="features\n Tyre {grip 1}\n  optional\n   Wide\n",
    )
    model = load(main)
    assert "sum(grip) >= 1 (wheel.uvl, line 8)" in model.constraints
    always = {"Bike", "front.Wheel", "front.t.Tyre", "parts.wheel.Wheel", "parts.wheel.t.Tyre"}
    extras = [[], ["parts.wheel.t.Wide"], ["front.t.Wide", "parts.wheel.t.Wide"]]
    assert selections(model) == {frozenset({*always, *extra}) for extra in extras}


@pytest.mark.parametrize(
    ("imported", "used", "message"),
    [
        ("absent", "x.S", "main.uvl, line 2.*no file"),
        ("main", "x.R", "main.uvl, line 2.*circle"),
        ('"../sub"', "x.S", "main.uvl, line 2.*this file's folder"),
        ("sub", "x.T", "main.uvl, line 6.*only the root"),
        ("sub", "y.S", "main.uvl, line 6.*names no import"),
        ("broken", "x.S", "broken.uvl, line 3"),
    ],
)
def test_bad_imports(tmp_path, imported, used, message):
    main = write(
        tmp_path,
        main=f"imports\n {imported} as x\nfeatures\n R\n  optional\n   {used}\n",
        sub="features\n S\n  optional\n   T\n",
        broken="features\n S\n  sometimes\n",
    )
    with pytest.raises(FormatError, match=message):
        load(main)


def test_imports_that_double_at_each_level_are_refused(tmp_path):
    text = "imports\n f{0} as a\n f{0} as b\nfeatures\n R\n  optional\n   a.R\n   b.R\n"
    files = {f"f{level}": text.format(level + 1) for level in range(40)}
    with pytest.raises(FormatError, match="limit of 1,000 imports"):
        load(write(tmp_path, main=text.format(0), f40="features\n R", **files))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "line 1.*root feature"),
        ("features\n A\n B", "line 3.*second root"),
        ("features\n A\n  B", "line 3.*expected mandatory"),
        ("features\n A\n  or\n  optional\n   B", "line 3.*no feature"),
        ("features\n A\n  or\n     B\n    C", "line 5.*indentation"),
        ("features\n A\n  [3..1]\n   B", "line 3.*reversed"),
        ("features\n A {x 'open}", "line 2.*quotation mark"),
        ("features\n A /* open", "line 2.*comment is never closed"),
        ("features\n A {x " + "[" * 20_000, "line 2.*limit"),
        (flat("A", ["A", "A"]), "line 5.*already a feature, on line 4"),
        (flat("A", ["A cardinality [3..1]"]), "line 4.*reversed"),
        (flat("A", ["A cardinality [2000000]"]), "line 4.*limit of 1,000,000 features"),
        (flat("A", ["A cardinality [2]", '"A[1]"']), "line 5.*both a feature and an instance"),
        (flat("len(N) == 3", ["Integer N"]), "line 6.*len takes a string"),
        (flat("S < 'x'", ["String S"]), "line 6.*String feature"),
        (flat("S == 1", ["String S"]), "line 6.*String feature"),
        (flat("B.w > 1", ["A {w 1}", "B"]), "line 7.*'B' has no attribute 'w'"),
        (flat("A.v == 1", ["A {w 1}"]), "line 6.*'A' has no attribute 'v'"),
        (flat("A.s == 1", ["A {s 'x'}"]), "line 6.*not a number"),
        (flat("Screan", ["Screen"]), "line 6.*not a feature; did you mean 'Screen'"),
        (flat("sum(Prize) > 1", ["A {Price 1}"]), "line 6.*did you mean 'Price'"),
        (flat("max(w) > 1", WEIGHTED), "line 8.*'max' is not a function"),
        (flat("A + B > 1"), "line 8.*Boolean feature"),
        (flat("A.w + 1", WEIGHTED), "line 8.*expected a feature or a comparison"),
        (flat("(A | B"), "line 8.*to close the '\\('"),
        (flat("A B"), "line 8, column 4: expected the end of the line"),
        (flat("A &\n\tB"), "line 8.*found the end of the line"),
        (flat("N * N * N > 1", ["Integer N"]), "line 6"),
        (flat("(" * 20_000 + "A"), "line 8.*limit"),
    ],
    ids=lambda value: value[-24:],
)
def test_errors_name_the_line_and_the_cause(text, message):
    with pytest.raises(FormatError, match=message):
        read(text)


ODD_WORDS = ["/", "0", "-", "avg", "floor", "1e999", "imports", '""', "len", "''", "*"]
TYPED = """\
features
  R {city 'Ulm', n 2}
    optional
      String S cardinality [0..2]
        or
          String T
          Real X {n 0.5}
constraints
  S == R.city | len(T) < len(S) & T != 'a'
  T => floor(X / 2) > sum(n, S) <=> T.n == 1
"""


@fuzzing(500)
@given(damaged(PHONE, ODD_WORDS) | damaged(TYPED, ODD_WORDS) | st.text())
def test_any_text_gives_a_model_or_an_error(text):
    check_model_or_located_error(read, text)

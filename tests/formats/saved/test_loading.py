"""Any text gives a working model or a `FormatError` that names the file."""

import json
import sys
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import decorum as dc
from decorum.formats import saved
from decorum.formats.saved.operations import OPERATIONS
from reading import damaged, fuzzing, reader
from sample_models import summary

SAMPLE = Path(__file__).with_name("version1.json").read_text(encoding="utf-8")
read = reader(saved)


def edited(**sections):
    return json.dumps(json.loads(SAMPLE) | sections)


def with_constraint(expr, **keys):
    return edited(constraints=[{"name": "rule", "expr": expr, **keys}])


def with_value(value):
    return edited(variables=[{"name": "x", "type": "enum", "values": [value]}])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "line 1, column 1: not valid JSON"),
        (SAMPLE[:400], r"line \d+, column \d+: .*cut short"),
        ("[1]", "not a saved model"),
        ("[" * 100_000, "nested too deeply"),
        ("9" * 100_000, "too many digits"),
        ('{"a": 1, "a": 2}', "the key 'a' twice"),
        (edited(version=3, novelty=1), "version 3, which is newer .* upgrade"),
        (edited(version="1"), "must be a positive integer"),
        (edited(maximise=1), "unknown key 'maximise'.*'maximize'"),
        (edited(minimize=1), "one objective"),
        (edited(minimize=float("nan")), "JSON has no NaN"),
        (edited(solution={"size": 4}), "solution: 4 is not a value of `size`"),
        (edited(terms=[{"term": 0}]), r"terms\[0\]: there is no earlier term"),
        (with_constraint("gifts"), r"constraints\[0\] \('rule'\): no variable is named 'gifts'"),
        (with_constraint(["eq", "colour", {"value": "rod"}]), "'rod' is not a value.*'red'"),
        (with_constraint(["le", "size"]), "le takes 2 arguments, not 1"),
        (with_constraint(["alldifferent", []]), "unknown operation.*all_different"),
        (with_constraint(["le", ["pow", "size", 99], "gift"]), "64-bit"),
        (with_constraint("size"), "needs a Boolean"),
        (with_constraint(json.loads('["not",' * 101 + "true" + "]" * 101)), "limit of 100"),
        (with_constraint(True, because=["rule"]), "no constraint is named 'rule'"),
        (with_constraint(True, relaxed=True), "without a priority"),
        (with_value({"enum": ["this", "s", "A"]}), "import or define it"),
        (with_value({"namedtuple": ["os", "system", ["true"]]}), "import or define it"),
        (edited(variables=[{"name": "c", "type": "composite", "values": ["c"]}]), "contain itself"),
        (with_value({"decimal": "1e999999999"}), "4,000 digits"),
        (with_value({"fraction": [1, 0]}), "is not a value"),
    ],
    ids=lambda value: value[-30:],
)
def test_faults_are_named(text, message):
    with pytest.raises(dc.FormatError, match=f"^sample.*{message}"):
        read(text)
    assert "this" not in sys.modules


def test_no_prefix_of_a_file_loads():
    for length in range(len(SAMPLE.rstrip())):
        with pytest.raises(dc.FormatError, match="cut short"):
            read(SAMPLE[:length])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_a_file_saved_again_by_another_program(tmp_path, encoding):
    text = json.dumps(json.loads(SAMPLE), indent="\t", sort_keys=True, ensure_ascii=False)
    (tmp_path / "model").write_bytes(("\n" + text).replace("\n", "\r\n").encode(encoding))
    assert summary(dc.load(tmp_path / "model")) == summary(read(SAMPLE))


def check_model_or_error(text):
    try:
        model = read(text)
    except dc.FormatError as error:
        assert str(error).startswith("sample")
    else:
        assert model.solve(time_limit=1).status in dc.Status
        assert summary(model.copy()) == summary(model)


TAGS = [
    "term",
    "value",
    "float",
    "fraction",
    "set",
    "enum",
    "namedtuple",
    "date",
    "range",
    "decimal",
]
NAMES = st.sampled_from(["size", "colour", "gift", "box", "bag", "wrap"])
ATOMS = (
    NAMES
    | st.integers(-1, 3)
    | st.sampled_from([None, True, False, 0.5, 2**64, "", "red", "inf", "budget", "real", "enum"])
)
ANYTHING = st.recursive(
    ATOMS,
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(TAGS), inner, max_size=1)
    ),
    max_leaves=5,
)


@st.composite
def calls(draw, depth=2):
    """Operations whose arguments have the right shape, but seldom the right kind."""
    name = draw(st.sampled_from(sorted(OPERATIONS)))
    leaf = NAMES | st.sampled_from(
        [-1, 0, 2, 10**400, True, 0.5, 1e308, {"value": "red"}, {"float": "inf"}]
    )
    operand = leaf | calls(depth - 1) if depth else leaf
    shapes = {
        **dict.fromkeys("e*", operand),
        "E": st.lists(operand, max_size=2),
        "x": NAMES,
        "X": st.lists(NAMES, max_size=2),
        "v": ANYTHING,
        **dict.fromkeys("Vi", st.lists(ANYTHING, max_size=2)),
        "b": st.booleans(),
        "t": st.just(0),
    }
    return [name, *(draw(shapes[kind]) for kind in OPERATIONS[name].fields)]


@fuzzing(150)
@given(calls(), st.sampled_from(["alone", "compared", "objective"]))
def test_any_expression(call, use):
    if use == "objective":
        check_model_or_error(edited(maximize=call))
    else:
        check_model_or_error(with_constraint(call if use == "alone" else ["eq", call, 1]))


def places(found):
    for key in found if isinstance(found, dict) else range(len(found)):
        yield found, key
        if isinstance(found[key], dict | list):
            yield from places(found[key])


@fuzzing(150)
@given(st.randoms(use_true_random=False), ANYTHING)
def test_any_part_replaced_or_dropped(random, part):
    document = json.loads(SAMPLE)
    holder, key = random.choice(list(places(document)))
    holder[key] = part
    if random.random() < 0.15:
        del holder[key]
    check_model_or_error(json.dumps(document))


@fuzzing(150)
@given(damaged(SAMPLE, ["1e999", "-", "NaN", "\\ud800"]))
def test_any_damage_to_the_text(text):
    check_model_or_error(text)

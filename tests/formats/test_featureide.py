import operator
from decimal import Decimal
from functools import reduce
from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

import decorum as dc
from decorum.formats import featureide
from reading import check_model_or_located_error, damaged, fuzzing, reader, selections

read = reader(featureide)

DESK = """\
<?xml version="1.0" encoding="UTF-8" standalone="no"?>
<extendedFeatureModel>
  <properties><graphics key="legendhidden" value="false"/></properties>
  <struct>
    <and abstract="true" mandatory="true" name="Desk">
      <description>For standing &amp; sitting</description>
      <attribute name="Price" type="double" unit="€" value="199.90"/>
      <feature name="Lamp &amp; bulb" hidden="true">
        <attribute name="Watts" type="long" value="7"/>
        <attribute name="Dimmable" type="boolean" value="true"/>
        <attribute name="Colour" type="string" value="red"/>
        <attribute name="Price" type="double" recursive="true"/>
      </feature>
      <alt mandatory="true" name="Top">
        <feature mandatory="true" name="Oak"/>
        <feature mandatory="true" name="Glass"/>
      </alt>
      <or name="Storage"><feature name="Drawer"/><feature name="Shelf"/></or>
    </and>
  </struct>
  <constraints>
    <rule><description>Too heavy</description>
      <imp><var>Glass</var><not><var>Drawer</var></not></imp></rule>
    <rule><eq><var>Oak</var><disj><var>Shelf</var><var>Lamp &amp; bulb</var></disj></eq></rule>
  </constraints>
  <calculations Auto="true"/><comments><c>draft</c></comments><featureOrder userDefined="false"/>
</extendedFeatureModel>
"""


def flat(rule, features='<feature name="A"/><feature name="B"/><feature name="C"/>'):
    return (
        f'<featureModel><struct><and name="R">\n{features}</and></struct>\n'
        f"<constraints><rule>{rule}</rule></constraints></featureModel>"
    )


def test_the_tree_its_attributes_and_its_rules():
    model = read(DESK)
    assert [(name, f.group) for name, f in model.features.items()] == [
        ("Desk", "mandatory"),
        ("Lamp & bulb", "optional"),
        ("Top", "mandatory"),
        ("Oak", "alternative"),
        ("Glass", "alternative"),
        ("Storage", "optional"),
        ("Drawer", "or"),
        ("Shelf", "or"),
    ]
    desk, lamp = model.features["Desk"], model.features["Lamp & bulb"]
    assert (desk.abstract, desk.attributes) == (True, {"Price": Decimal("199.90")})
    assert lamp.attributes == {"Watts": 7, "Dimmable": True, "Colour": "red"}
    assert [c.name for c in model.constraints.values() if c.group != "tree"] == [
        "Glass excludes Drawer",
        "Oak <=> (Shelf | Lamp & bulb) (line 24)",
    ]
    oak = {"Desk", "Top", "Oak"}
    stored = [{"Storage", *some} for some in (["Drawer"], ["Shelf"], ["Drawer", "Shelf"])]
    expected = [{"Desk", "Top", "Glass"}, *(oak | some for some in stored[1:])]
    expected += [oak | some | {"Lamp & bulb"} for some in [set(), *stored]]
    assert selections(model) == set(map(frozenset, expected))


MEANINGS = {
    "not": (1, 1, lambda values: not values[0]),
    "imp": (2, 2, lambda values: values[0] <= values[1]),
    "eq": (2, 2, lambda values: reduce(operator.eq, values)),
    "conj": (1, 3, all),
    "disj": (1, 3, any),
    "atmost1": (1, 3, lambda values: sum(values) <= 1),
    "choose1": (1, 3, lambda values: sum(values) == 1),
}


@st.composite
def rules(draw, depth=3):
    """A rule's XML, and its meaning as a function of the selected features."""
    if not depth or draw(st.integers(0, 3)) == 0:
        name = draw(st.sampled_from("ABC"))
        return f"<var>{name}</var>", lambda chosen: name in chosen
    tag = draw(st.sampled_from(list(MEANINGS)))
    least, most, meaning = MEANINGS[tag]
    parts = draw(st.lists(rules(depth - 1), min_size=least, max_size=most))
    text = "".join(text for text, _ in parts)
    return f"<{tag}>{text}</{tag}>", lambda chosen: meaning([part(chosen) for _, part in parts])


@given(rules())
def test_rules_agree_with_truth_tables(rule):
    products = [frozenset({"R", *some}) for n in range(4) for some in combinations("ABC", n)]
    assert selections(read(flat(rule[0]))) == set(filter(rule[1], products))


def test_depth_needs_no_recursion():
    rule = "<not>" * 3001 + "<var>A</var>" + "</not>" * 3001
    assert read(flat(rule)).valid_values("A")["A"].size == 1
    chain = "".join(f'<and name="F{n}">' for n in range(1500)) + "</and>" * 1500
    assert len(read(flat("<var>R</var>", chain)).features) == 1501


def priced(kind, value):
    attribute = f'<attribute name="n" type="{kind}" value="{value}"/>'
    return flat("<var>A</var>", f'<feature name="A">{attribute}</feature>')


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("<instance/>", "line 1.*root of a FeatureIDE file"),
        ("<featureModel/>", "line 1.*<struct> is missing"),
        ("<featureModel><struct/></featureModel>", "line 1.*one root feature"),
        (flat("<var>A</var>", '<feature name="R"/>'), "line 2.*already a feature, on line 1"),
        (flat("<var>A</var>", "<feature/>"), "line 2.*needs a name"),
        (flat("<var>A</var>", '<xor name="A"/>'), "line 2: <xor>: unexpected"),
        (flat("<var>A</var>", '<feature name="A" mandatory="yes"/>'), "line 2.*mandatory='yes'"),
        (flat("<var>a</var>"), "line 3.*not a feature; did you mean 'A'"),
        (flat("<imp><var>A</var></imp>"), "line 3.*has 1 operands, but needs 2"),
        (flat("<var>A</var><var>B</var>"), "line 3.*has 2 operands, but needs 1"),
        (flat("<conj>A</conj>"), "line 3.*unexpected text"),
        (flat("<not>" * 20_000), "limit of 10,000"),
        (priced("double", "1,5"), "line 2.*'1,5' is not a double"),
        (priced("double", "NaN"), "line 2.*not a double"),
        (priced("double", "1e999999"), "line 2.*limit"),
        (priced("long", "1.5"), "line 2.*not a long"),
        (priced("money", "1"), "line 2.*a type is"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><featureModel/>', "entity"),
    ],
    ids=lambda value: value[-24:],
)
def test_errors_name_the_line_and_the_cause(text, message):
    with pytest.raises(dc.FormatError, match=message):
        read(text)


@fuzzing(300)
@given(damaged(DESK, ["conj", "atmost1", "<var>Oak</var>", "<and/>", "1e999"]) | st.text())
def test_any_text_gives_a_model_or_an_error(text):
    check_model_or_located_error(read, text)

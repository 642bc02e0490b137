from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

import decorum as dc
from decorum.formats import sxfm
from reading import check_model_or_located_error, damaged, fuzzing, reader, selections

read = reader(sxfm)

CAMERA = """\
<!-- made by hand -->
<feature_model name="Camera">
<meta><data name="creator">nobody</data></meta>
<feature_tree>
:r Camera(_r)
\t:m Lens (wide or long) (lens)
\t\t:g (_g) [1,1]
\t\t\t: Zoom(_z)
\t\t\t: Fixed

\t:o Flash &amp; lamp (flash)
\t\t:o Zoom (_z2)
\t\t:o Fixed
</feature_tree>
<constraints>
c1:~_z or flash
second rule: ~ _z2 OR ~_z
</constraints>
</feature_model>
"""


def model_of(*lines, rules=""):
    tree = "\n".join(lines)
    return (
        f"<feature_model><feature_tree>\n{tree}\n</feature_tree>"
        f"<constraints>{rules}</constraints></feature_model>"
    )


def test_labels_name_the_features_and_a_repeat_is_told_apart():
    model = read(CAMERA)
    assert [(name, f.group) for name, f in model.features.items()] == [
        ("Camera", "mandatory"),
        ("Lens (wide or long)", "mandatory"),
        ("Zoom", "alternative"),
        ("Fixed", "alternative"),
        ("Flash & lamp", "optional"),
        ("Zoom (_z2)", "optional"),
        ("Fixed (line 13)", "optional"),
    ]
    assert [c.name for c in model.constraints.values() if c.group != "tree"] == [
        "Zoom requires Flash & lamp",
        "Zoom (_z2) excludes Zoom",
    ]
    assert len(selections(model)) == 5 + 2


@pytest.mark.parametrize(
    ("sizes", "allowed", "group"),
    [
        ("[1,1]", [1], "alternative"),
        ("[1,*]", [1, 2, 3], "or"),
        ("(id) [ 0 , 2 ]", [0, 1, 2], range(3)),
        ("[2,*]", [2, 3], range(2, 4)),
    ],
)
def test_a_group_binds_only_with_its_parent(sizes, allowed, group):
    model = read(model_of(":r R", "  :o P", f"    :g {sizes}", *(f"      : {n}" for n in "ABC")))
    chosen = {frozenset({"R", "P", *some}) for n in allowed for some in combinations("ABC", n)}
    assert selections(model) == {frozenset("R"), *chosen}
    assert model.features["A"].group == group


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("<feature_model/>", "line 1.*<feature_tree> is missing"),
        (model_of(), "line 1.*needs a root"),
        (model_of(":m A"), "line 2.*is the root"),
        (model_of(":r A", ":r B"), "line 3.*is the root"),
        (model_of(":r A", ":m B"), "line 3.*indented"),
        (model_of(":r A", "\tB"), "line 3.*expected :r"),
        (model_of(":r A", "\t: B"), "line 3.*members of a group"),
        (model_of(":r A", "\t:g [1,1]", "\t\t:o B"), "line 4.*members of a group"),
        (model_of(":r A", "\t:g [1,1]", "\t:o B"), "line 3.*no feature"),
        (model_of(":r A", "\t:g [2,1]", "\t\t: B"), "line 3.*reversed"),
        (model_of(":r A", "\t:g (id)"), "line 3.*expected sizes"),
        (model_of(":r A (a)", "\t:o B (a)"), "line 3.*used twice"),
        (model_of(":r A", "\t:o"), "line 3.*needs a name"),
        (model_of(":r A (root)", rules="\nc: ~rot"), "line 4.*did you mean 'root'"),
        (model_of(":r A", "\t:o A", rules="c: A"), "line 4.*names 2 features"),
        (model_of(":r A", rules="~A"), "line 3.*expected 'label"),
        (model_of(":r A", rules="<rule/>"), "line 3: <rule>: unexpected"),
    ],
    ids=lambda value: value[-24:],
)
def test_errors_name_the_line_and_the_cause(text, message):
    with pytest.raises(dc.FormatError, match=message):
        read(text)


@fuzzing(300)
@given(damaged(CAMERA, ["*", ":g", "0", "9" * 5000, "&#10;"]) | st.text())
def test_any_text_gives_a_model_or_an_error(text):
    check_model_or_located_error(read, text)

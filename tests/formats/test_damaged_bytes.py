"""Any bytes give a model or a `FormatError`, whatever the format, encoding and compression."""

import bz2
import gzip
import lzma
from functools import partial
from pathlib import Path

from hypothesis import given
from hypothesis import strategies as st

import decorum as dc
from reading import fuzzing
from xcsp3_samples import formula, instance

TEXTS = {
    ".xml": '<?xml version="1.0" encoding="UTF-8"?>' + instance(formula("eq(y,add(x[0],1))")),
    ".uvl": 'features\n\tA\n\t\tor\n\t\t\t"Café" {n 2}\n\t\t\tB\nconstraints\n\tsum(n) < 2 | B\n',
    ".cnf": "c 1 Café\np cnf 3 2\n1 -2 0\n2 3 0\n",
    ".sxfm": "<feature_model><feature_tree>:r Café\n\t:o B</feature_tree></feature_model>",
    ".fm": '<featureModel><struct><or name="é"><feature name="B"/></or></struct></featureModel>',
    ".fzn": "% café\nvar 1..3: x :: output_var;\nconstraint int_le(2,x);\nsolve minimize x;\n",
    ".wcnf": "c 1 Café\nh 1 -2 0\n7 2 0\n",
    ".bch": "Variables\n  x[2] in [0, pi];\nConstraints\n  x(1)^2 = 1.e-2; // café\nend\n",
    ".json": (Path(__file__).parent / "saved" / "version1.json").read_text(encoding="utf-8"),
}
PACKERS = [
    bytes,
    partial(gzip.compress, mtime=0),
    partial(bz2.compress, compresslevel=1),
    partial(lzma.compress, preset=0),
    partial(lzma.compress, preset=0, format=lzma.FORMAT_ALONE),
]


@st.composite
def spliced(draw, data):
    for _ in range(draw(st.integers(0, 2))):
        at = draw(st.integers(0, len(data)))
        rest = data[at + draw(st.sampled_from([0, 1, 4, len(data)])) :]
        data = data[:at] + draw(st.binary(max_size=4)) + rest
    return data


@st.composite
def files(draw):
    text = draw(st.sampled_from(list(TEXTS.values())))
    data = draw(spliced(text.encode(draw(st.sampled_from(["utf-8", "utf-16", "utf-32-be"])))))
    return draw(spliced(draw(st.sampled_from(PACKERS))(data)))


@fuzzing(400)
@given(files() | st.binary(), st.just("") | st.sampled_from(list(TEXTS)))
def test_any_bytes(tmp_path_factory, data, suffix):
    path = tmp_path_factory.getbasetemp() / f"damaged{suffix}"
    path.write_bytes(data)
    try:
        assert isinstance(dc.load(path), dc.Model)
    except dc.FormatError as error:
        assert str(error).startswith(str(path))

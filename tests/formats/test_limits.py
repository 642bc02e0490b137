"""The real limits, in a process with 2 GB of address space: beyond one, a file is refused."""

import bz2
import gzip
import json
import lzma
import subprocess
import sys
from functools import partial

import pytest

import decorum as dc
from xcsp3_samples import formula, instance, xml

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap")

LOAD = """
import resource, sys
resource.setrlimit(resource.RLIMIT_AS, (2 * 10**9, 2 * 10**9))
resource.setrlimit(resource.RLIMIT_CPU, (300, 300))  # only ever reached by a hang
import decorum as dc
for path in sys.argv[1:]:
    try:
        print(dc.load(path).solve().status)
    except dc.FormatError as error:
        print(error)
"""
DEEP, TOO_DEEP = 9_990, 1_000_000


def bomb(compress):
    """3 GB of text, in streams that the decompressor joins."""
    return compress(b" " * 2**20) * 3000


def array(size):
    return instance(variables=f'<array id="v" size="{size}"> 0 1 </array>')


def nested(opening, core, depth, closing=")"):
    return opening * depth + core + closing * depth


def uvl(constraint):
    return f"features\n  A\nconstraints\n  {constraint}\n"


def minibex(constraint, variables="x in [0, 1]"):
    return f"Variables {variables}; Constraints {constraint}; end"


def saved(expr, terms=()):
    constraints = [{"name": "rule", "expr": expr}]
    head = {"format": "decorum", "version": 1, "variables": []}
    return json.dumps(head | {"terms": terms, "constraints": constraints})


SQUARES = [2, *(["mul", {"term": n}, {"term": n}] for n in range(99))]
SECOND_ARRAY = '</array><array id="w" size="[600000]"> 0 1 </array>'
FILES = {
    "bomb.cnf.gz": (bomb(gzip.compress), "limit of 256 MiB"),
    "bomb.uvl.bz2": (bomb(bz2.compress), "limit of 256 MiB"),
    "bomb.xml.xz": (bomb(partial(lzma.compress, preset=0)), "limit of 256 MiB"),
    "dictionary.xml.lzma": (b"\x5d\x00\x00\x00\xc0" + b"\xff" * 8 + bytes(9), "be decompressed"),
    "array.xml": (array("[100000][100000]"), "limit of 1,000,000 variables"),
    "array.cnf": ("p cnf 2000000000 1\n1 0\n", "limit of 1,000,000 variables"),
    "array.bch": (minibex("1 = 1", "x[100000][100000]"), "1 to 1,000,000 cells"),
    "arrays.xml": (array("[600000]").replace("</array>", SECOND_ARRAY), "1,000,000 variables"),
    "arrays.bch": (minibex("1 = 1", "x[600000]; y[600000]"), "limit of 1,000,000 variables"),
    "run.xml": (instance(xml("sum", list=f"1x{10**10}", condition="(le,1)")), "20,000,000 items"),
    "loops.bch": (minibex("for i=1:1000; for j=1:1000; x <= i end end x = 0"), "limit"),
    "powers.xml": (instance(formula(f"eq(y,{nested('pow(', '9', 9, ',60)')})")), "64-bit"),
    "squares.json": (saved(["le", {"term": 99}, 1], SQUARES), "64-bit"),
    "elements.xml": (instance("<block>" * TOO_DEEP), "limit of 10,000"),
    "calls.xml": (instance(formula(nested("not(", "y", TOO_DEEP))), "limit of 10,000"),
    "brackets.uvl": (uvl(nested("(", "A", TOO_DEEP)), "limit of 10,000"),
    "brackets.bch": (minibex(nested("(", "x", TOO_DEEP)), "limit of 10,000"),
    "brackets.json": (nested("[", "1", TOO_DEEP, "]"), "nested too deeply"),
    "deep_elements.xml": (instance(nested("<block>", formula("y"), DEEP, "</block>")), "SAT"),
    "deep_calls.xml": (instance(formula(nested("neg(", "y", DEEP))), "SAT"),
    "deep.uvl": (uvl(nested("!(", "A", DEEP // 2 + 1)), "SAT"),
    "deep.bch": (minibex(nested("-(", "x", DEEP // 2) + " <= 2"), "SAT"),
}


@pytest.fixture(scope="module")
def answers(tmp_path_factory):
    folder = tmp_path_factory.mktemp("limits")
    for name, (content, _) in FILES.items():
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    command = [sys.executable, "-c", LOAD, *FILES]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, ""), done.stdout
    return dict(zip(FILES, done.stdout.splitlines(), strict=True))


@pytest.mark.parametrize("name", FILES)
def test_the_answer(answers, name):
    _, expected = FILES[name]
    assert answers[name] == "SAT" if expected == "SAT" else expected in answers[name]


@pytest.mark.parametrize("name", ["arrays.xml", "arrays.bch"])
def test_no_variable_is_made_before_all_are_counted(name, monkeypatch):
    monkeypatch.delattr(dc.Model, "_create")
    with pytest.raises(dc.FormatError, match=FILES[name][1]):
        dc.loads(FILES[name][0])

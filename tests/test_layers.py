"""Imports point down the layers only, and `import decorum` loads nothing heavy."""

import ast
import subprocess
import sys
from importlib import import_module
from importlib.util import resolve_name
from pathlib import Path

import pytest

from decorum.lowering.lowering import FUNCTIONS, RELATIONS
from decorum.lowering.registry import HOMES
from xcsp3_samples import instance

SOURCE = Path(__file__).parent.parent
LAYERS = [
    {"errors", "install"},
    {"expressions"},
    {"kernel"},
    {"bce"},
    {"ace"},
    {"conditional"},
    {"search"},
    {"lowering"},
    {"problem"},
    {"solve"},
    {"explain"},
    {"queries"},
    {"model"},
    {"cli", "notebook", "formats", "generate", "cpmpy", "__init__", "__main__"},
]
HEIGHT = {name: height for height, layer in enumerate(LAYERS) for name in layer}
# A model saves and displays itself through these, importing them only when asked to.
DEFERRED = {
    ("explain", "notebook"),
    ("solve", "notebook"),
    ("model", "formats"),
    ("model", "notebook"),
}
HEAVY = {"numpy", "networkx", "rich", "anywidget", "cpmpy", "dataclasses", "inspect", "shutil"}


def imported_parts(statement, package):
    """The parts of decorum that one import statement names."""
    if isinstance(statement, ast.Import):
        names = [alias.name for alias in statement.names]
    else:
        module = resolve_name("." * statement.level + (statement.module or ""), package)
        names = [f"{module}.{alias.name}" for alias in statement.names]
    for name in names:
        top, part, *_ = [*name.split("."), "__init__"]
        if top == "decorum":
            yield part if part in HEIGHT else "__init__"


def upward_imports(text, path):
    part = path.parts[1].removesuffix(".py")
    assert part in HEIGHT, f"{path} belongs to no layer"
    tree = ast.parse(text)
    functions = [node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef)]
    in_functions = {node for function in functions for node in ast.walk(function)}
    return [
        f"{path}:{node.lineno} imports {target}"
        for node in ast.walk(tree)
        if isinstance(node, ast.Import | ast.ImportFrom)
        for target in imported_parts(node, ".".join(path.parts[:-1]))
        if HEIGHT[target] > HEIGHT[part]
        and not (node in in_functions and (part, target) in DEFERRED)
    ]


def test_imports_point_down():
    paths = sorted((SOURCE / "decorum").rglob("*.py"))
    assert paths
    found = [upward_imports(path.read_bytes(), path.relative_to(SOURCE)) for path in paths]
    assert [line for lines in found for line in lines] == []


@pytest.mark.parametrize(
    ("text", "allowed"),
    [
        ("from decorum.kernel import store", True),
        ("def save():\n    from decorum.formats import saved", True),
        ("from decorum.formats import saved", False),
        ("from .. import formats", False),
        ("def run():\n    import decorum.cli", False),
        ("from decorum import Model", False),
    ],
)
def test_the_check_tells_up_from_down(text, allowed):
    assert (not upward_imports(text, Path("decorum/model/example.py"))) == allowed


def test_importing_decorum_loads_nothing_heavy():
    script = "import sys, decorum; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not HEAVY.intersection(loaded)


def test_solving_a_file_loads_nothing_heavy(tmp_path):
    path = tmp_path / "model.xml"
    path.write_text(instance("<allDifferent> x[] </allDifferent>", x="0..3"))
    script = "import sys, decorum.cli; decorum.cli.main(); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script, "solve", path], text=True)
    assert loaded.startswith("Solution") and not HEAVY.intersection(loaded.split())


def test_each_operation_is_lowered_by_the_module_that_is_said_to():
    for path in (SOURCE / "decorum/lowering").glob("[a-z]*.py"):
        import_module(f"decorum.lowering.{path.stem}")
    lowerers = [*RELATIONS.items(), *FUNCTIONS.items()]
    assert {(op, lower.__module__.rpartition(".")[2]) for op, lower in lowerers} == {*HOMES.items()}

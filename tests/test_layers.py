"""Imports point down the layers and form no circle, and `import decorum` loads nothing heavy."""

import ast
import subprocess
import sys
from importlib import import_module
from importlib.util import resolve_name
from pathlib import Path

import networkx as nx
import pytest

from decorum.lowering.lowering import FUNCTIONS, RELATIONS
from decorum.lowering.registry import HOMES
from xcsp3_samples import instance

SOURCE = Path(__file__).parent.parent
LAYERS = [
    {"errors", "install", "graphs"},
    {"expressions"},
    {"kernel"},
    {"lp"},
    {"bce"},
    {"ace"},
    {"conditional"},
    {"search"},
    {"lowering"},
    {"problem"},
    {"solve"},
    {"explain"},
    {"queries"},
    {"parallel"},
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
# The only imports that may close a circle: the operators and methods of an expression call the
# modules that build, print and walk trees; and these methods call a layer above their own.
OPERATOR_HOMES = {"decorum.expressions.node", "decorum.expressions.variable"}
UPWARD_METHODS = {"save", "_repr_html_"}
HEAVY = {
    "sortedcontainers",
    "highspy",
    "numpy",
    "networkx",
    "rich",
    "anywidget",
    "cpmpy",
    "dataclasses",
    "inspect",
    "shutil",
}


def imported_names(statement, package):
    if isinstance(statement, ast.Import):
        return [alias.name for alias in statement.names]
    module = resolve_name("." * statement.level + (statement.module or ""), package)
    return [f"{module}.{alias.name}" for alias in statement.names]


def imported_parts(statement, package):
    """The parts of decorum that one import statement names."""
    for name in imported_names(statement, package):
        top, part, *_ = [*name.split("."), "__init__"]
        if top == "decorum":
            yield part if part in HEIGHT else "__init__"


def sources():
    paths = sorted((SOURCE / "decorum").rglob("*.py"))
    assert paths
    return {path.relative_to(SOURCE): path.read_bytes() for path in paths}


def circles(texts):
    """A circle from each knot of modules that import each other, wherever the import stands."""
    names = {path: ".".join(path.with_suffix("").parts).removesuffix(".__init__") for path in texts}
    graph = nx.empty_graph(names.values(), nx.DiGraph)
    for path, module in names.items():
        waiting = [] if module in OPERATOR_HOMES else [ast.parse(texts[path])]
        while waiting:
            node = waiting.pop()
            if isinstance(node, ast.Import | ast.ImportFrom):
                for name in imported_names(node, ".".join(path.parts[:-1])):
                    graph.add_edge(module, name if name in graph else name.rpartition(".")[0])
            elif not (isinstance(node, ast.FunctionDef) and node.name in UPWARD_METHODS):
                waiting += ast.iter_child_nodes(node)
    knots = [knot for knot in nx.strongly_connected_components(graph) if len(knot) > 1]
    return [" -> ".join(a for a, _ in nx.find_cycle(graph.subgraph(knot))) for knot in knots]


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
    found = [upward_imports(text, path) for path, text in sources().items()]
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


def test_no_modules_import_each_other_in_a_circle():
    assert circles(sources()) == []


@pytest.mark.parametrize(
    ("text", "allowed"),
    [
        ("import math", True),
        ("from decorum.a import A", False),
        ("from . import a", False),
        ("if TYPE_CHECKING:\n    import decorum.a", False),
        ("def run():\n    from decorum.a import A", False),
        ("def save():\n    from decorum.a import A", True),
    ],
)
def test_the_check_sees_deferred_and_type_only_imports(text, allowed):
    texts = {"a": "from decorum.b import B", "b": "import decorum.c", "c": text}
    found = circles({Path(f"decorum/{name}.py"): text for name, text in texts.items()})
    assert (not found) == allowed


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

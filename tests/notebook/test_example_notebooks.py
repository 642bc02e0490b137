"""Every example notebook is stored without outputs, and runs to its end in a real kernel."""

import json
from pathlib import Path

import pytest

from jupyterlab_page import PATIENCE_SECONDS, private_jupyter

NOTEBOOKS = sorted((Path(__file__).parents[2] / "examples").glob("*.ipynb"))
each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.name)


@each_notebook
def test_it_is_stored_without_outputs(path):
    cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in cells)


@each_notebook
def test_it_runs_and_shows_something_rich(path, tmp_path, monkeypatch):
    monkeypatch.delenv("PYTHONSAFEPATH")  # a notebook imports from its own folder
    for module in ("anywidget", "ipykernel"):
        pytest.importorskip(module, reason="the notebooks need the notebook extra")
    nbformat = pytest.importorskip("nbformat", reason="the notebooks need the notebook extra")
    nbclient = pytest.importorskip("nbclient", reason="running a notebook needs nbclient")
    for name, value in private_jupyter(tmp_path).items():
        monkeypatch.setenv(name, value)
    notebook = nbclient.execute(
        nbformat.read(path, as_version=4),
        cwd=path.parent,
        timeout=PATIENCE_SECONDS,
        startup_timeout=PATIENCE_SECONDS,
    )
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    # A display that fails, or a warning, does not stop its cell.
    assert [
        out for out in outputs if "error" in out.output_type or out.get("name") == "stderr"
    ] == []
    assert any({"text/html", "image/svg+xml"} & out.get("data", {}).keys() for out in outputs)

"""The Python blocks of each page of the manual run in order, in one namespace."""

import argparse
import doctest
import re
import sys
import textwrap
import types
from pathlib import Path

import pytest

from benchmarks import publishing

ROOT = Path(__file__).parent.parent
PAGES = [*ROOT.glob("README.md"), *sorted(ROOT.glob("docs/**/*.md"))]
BLOCK = re.compile(r"^ *```(?:python|pycon|py)\n(.*?)^ *```", re.MULTILINE | re.DOTALL)


def run_page(page, namespace):
    text = page.read_text(encoding="utf-8")
    for block in BLOCK.finditer(text):
        code = textwrap.dedent(block[1])
        line = text.count("\n", 0, block.start(1))
        if not code.lstrip().startswith(">>>"):
            exec(compile("\n" * line + code, str(page), "exec"), namespace)
            continue
        session = doctest.DocTestParser().get_doctest(code, {}, page.name, str(page), line)
        session.globs = namespace
        report = []
        runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS)
        failed = runner.run(session, out=report.append, clear_globs=False).failed
        assert not failed, "".join(report)


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if BLOCK.search(page.read_text(encoding="utf-8"))],
    ids=lambda page: page.name,
)
def test_page(page, tmp_path, monkeypatch):
    # A real module, so that the page's own functions and classes can be pickled.
    module = types.ModuleType("manual_page")
    monkeypatch.setitem(sys.modules, module.__name__, module)
    monkeypatch.chdir(tmp_path)
    run_page(page, vars(module))


@pytest.mark.parametrize("name", ["architecture", "contributing", "extending", "glossary"])
def test_the_files_that_a_page_names_exist(name):
    text = (ROOT / "docs" / f"{name}.md").read_text(encoding="utf-8")
    paths = re.findall(r"`([a-z_]+/[a-z_/]*(?:\.py)?)`", text)
    homes = [ROOT, ROOT / "decorum", ROOT / "decorum" / "search"]
    assert paths
    assert [path for path in paths if not any((home / path).exists() for home in homes)] == []


@pytest.mark.parametrize("old", ["old\n", ""])
def test_a_benchmark_publishes_its_table_with_its_command(old, tmp_path, monkeypatch, capsys):
    page = tmp_path / "page.md"
    page.write_text(f"<!-- a -->\n{old}<!-- end -->\nprose\n<!-- b -->\n<!-- end -->\n")
    command = types.SimpleNamespace(__spec__=types.SimpleNamespace(name="benchmarks.x.__main__"))
    monkeypatch.setitem(sys.modules, "__main__", command)
    monkeypatch.setattr(sys, "argv", ["x", "--data=/some/where/", "--publish", "--steps", "5"])
    monkeypatch.setattr(publishing, "PAGES", tmp_path)
    options = argparse.Namespace(publish=True, data=Path("/some/where"), steps=5, time_limit=2.5)
    with publishing.section("a", options):
        publishing.print_row("x", 1)
    with pytest.raises(SystemExit), publishing.section("b", options):
        print("half a table")
        sys.exit("a wrong answer")
    assert capsys.readouterr().out == "| x | 1 |\nhalf a table\n"
    assert re.sub(", on .*", "", page.read_text()) == (
        "<!-- a -->\n| x | 1 |\n\n"
        "From `./run python -m benchmarks.x --data PATH --steps 5 --time-limit 2.5`\n"
        "<!-- end -->\nprose\n<!-- b -->\n<!-- end -->\n"
    )


def test_a_wrong_output_fails_its_page(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("```python\nx = 1\n```\n\n```python\n>>> x + 1\n3\n```\n")
    with pytest.raises(AssertionError, match=r"Got:\s+2"):
        run_page(page, {})

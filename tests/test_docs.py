"""The Python blocks of each page of the manual run in order, in one namespace."""

import doctest
import re
import sys
import textwrap
import types
from pathlib import Path

import pytest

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


@pytest.mark.parametrize("name", ["architecture", "extending", "glossary"])
def test_the_files_that_a_page_names_exist(name):
    text = (ROOT / "docs" / f"{name}.md").read_text(encoding="utf-8")
    paths = re.findall(r"`([a-z_]+/[a-z_/]*(?:\.py)?)`", text)
    homes = [ROOT, ROOT / "decorum", ROOT / "decorum" / "search"]
    assert paths
    assert [path for path in paths if not any((home / path).exists() for home in homes)] == []


def test_a_wrong_output_fails_its_page(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("```python\nx = 1\n```\n\n```python\n>>> x + 1\n3\n```\n")
    with pytest.raises(AssertionError, match=r"Got:\s+2"):
        run_page(page, {})

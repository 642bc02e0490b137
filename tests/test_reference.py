"""Every public name has a docstring and stands in the reference; the manual's links lead on."""

import ast
import inspect
import re
from importlib import import_module
from pathlib import Path

import pytest

import decorum as dc

ROOT = Path(__file__).parent.parent
MODULES = ["decorum", "decorum.search", "decorum.generate", "decorum.notebook", "decorum.cpmpy"]


def names_under(module):
    """The words in code in the module's section of the reference."""
    text = (ROOT / "docs" / "reference.md").read_text(encoding="utf-8")
    section = text.partition(f"\n## `{module}`\n")[2].partition("\n## ")[0]
    return set(re.findall(r"`(\w+)[`(]", section))


def exports(module):
    if module == "decorum.cpmpy":
        pytest.importorskip("cpmpy")
    imported = import_module(module)
    return {name: getattr(imported, name) for name in imported.__all__}


def members(cls):
    """The public methods and properties that the project's own classes define."""
    ours = [base for base in cls.__mro__ if base.__module__.startswith("decorum")]
    return {
        name: getattr(cls, name)
        for base in ours
        for name, member in vars(base).items()
        if name[0] != "_" and (inspect.isroutine(member) or isinstance(member, property))
    }


@pytest.mark.parametrize("module", MODULES)
def test_every_export_is_in_the_reference(module):
    assert exports(module).keys() - names_under(module) == set()


@pytest.mark.parametrize(
    "name", ["Model", "Variable", "Constraint", "Result", "Explanation", "Interval"]
)
def test_every_member_of_the_main_classes_is_in_the_reference(name):
    assert members(getattr(dc, name)).keys() - names_under("decorum") == set()


@pytest.mark.parametrize("module", MODULES)
def test_every_public_name_has_a_docstring(module):
    documented = {}
    for name, value in exports(module).items():
        if inspect.isclass(value):
            documented |= {f"{name}.{n}": inspect.getdoc(m) for n, m in members(value).items()}
        if callable(value):
            documented[name] = value.__doc__
    assert [name for name, text in documented.items() if not text] == []


def shown_signatures():
    """Of the calls in the reference's sections on `Model` and on the functions of `decorum`."""
    text = (ROOT / "docs" / "reference.md").read_text(encoding="utf-8")
    _, methods, functions, *_ = text.split("\n### ")
    for owner, section in (dc.Model, methods), (dc, functions):
        for name, parameters in re.findall(r"`(\w+)\((.*?)\)`", section):
            if name != "Model":
                yield getattr(owner, name), ast.parse(f"lambda {parameters}: 0").body[0].value.args


def test_the_reference_shows_true_signatures():
    told_in_words = {"self", "name", "active", "time_limit"}
    for function, shown in shown_signatures():
        true = inspect.signature(function).parameters
        by_position = [each.arg for each in shown.args]
        by_keyword = dict(
            zip([each.arg for each in shown.kwonlyargs], shown.kw_defaults, strict=True)
        )
        defaults = dict(zip(by_position[::-1], shown.defaults[::-1], strict=False)) | by_keyword
        names = {*by_position, *by_keyword, *([shown.vararg.arg] if shown.vararg else [])}
        assert names - told_in_words == true.keys() - told_in_words, function
        positional = [
            n for n, p in true.items() if p.kind <= p.POSITIONAL_OR_KEYWORD and n != "self"
        ]
        assert by_position == positional[: len(by_position)], function
        for name, default in defaults.items():
            assert repr(ast.literal_eval(default)) == repr(true[name].default), (function, name)


def test_links_lead_to_files_and_headings():
    broken = []
    for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]:
        prose = re.sub(r"(?s)```.*?```", "", page.read_text(encoding="utf-8"))
        for file, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", prose):
            target = page.parent / file if file else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {file}#{anchor}")
    assert broken == []


def test_each_generated_section_of_the_manual_has_one_place_and_a_benchmark():
    pages = "".join(page.read_text("utf-8") for page in ROOT.glob("docs/performance/*.md"))
    code = "".join(file.read_text("utf-8") for file in ROOT.glob("benchmarks/**/*.py"))
    places = re.findall(r"(?s)<!-- ([\w-]+) -->\n.*?<!-- end -->", pages)
    assert sorted(places) == sorted(set(re.findall(r'\bsection\("([\w-]+)"', code)))


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text(encoding="utf-8"))
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}

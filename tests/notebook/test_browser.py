"""The configurator in JupyterLab, in a browser. Screenshots go to pytest's temporary folder."""

import re

import pytest

from jupyterlab_page import (
    browser_page,
    command,
    find_chromium,
    jupyterlab,
    open_notebook,
    run_cell,
)

for module in ("anywidget", "jupyterlab"):
    pytest.importorskip(module, reason="the browser test needs the notebook extra")
nbformat = pytest.importorskip("nbformat", reason="the browser test needs the notebook extra")
expect = pytest.importorskip(
    "playwright.sync_api", reason="the browser test needs Playwright"
).expect
pytestmark = pytest.mark.skipif(not find_chromium(), reason="there is no chromium on PATH")

MARKUP = "<img src=x onerror=window.hacked=1>"
CELLS = [
    f"""
import decorum as dc
from decorum.notebook import configurator, explanation_graph

car = dc.Model()
engine = car.enum_var(["petrol", "diesel", "electric"], name="engine")
seats = car.int_var(2, 7, name="seats")
tow_bar = car.bool_var(name="tow bar")
load = car.int_var(0, 10**17, name="load", active=False)
odd = car.enum_var([{MARKUP!r}, "plain"], name={MARKUP!r})
car.bool_vars(2500, name="option")
car.add(dc.implies(tow_bar, engine == "diesel"), name="towing needs the diesel")
car.add(dc.implies(engine == "diesel", seats >= 5), name="the diesel only fits the estate")
car.add(dc.activates(tow_bar, load), name="a tow bar has a load")
car.add(odd == "plain", name={MARKUP!r})
configurator(car)
""",
    "car.add(seats != 7, name='no minibus'); print('seats:', seats.domain)",
    "why = car.why(odd == 'plain')\ndisplay(car, car.solve(), why, explanation_graph(why))",
]


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    root = tmp_path_factory.mktemp("notebooks")
    kernel = {"name": "python3", "display_name": "Python 3"}
    cells = [nbformat.v4.new_code_cell(source.strip()) for source in CELLS]
    notebook = nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel})
    nbformat.write(notebook, root / "car.ipynb")
    with jupyterlab(root, tmp_path_factory.mktemp("jupyter")) as address, browser_page() as page:
        open_notebook(page, address("car.ipynb"))
        run_cell(page, 0)
        expect(page.locator(".dc-configurator, .jp-RenderedText").first).to_be_visible()
        assert page.locator(".dc-configurator").count(), page.inner_text(".jp-RenderedText")
        yield page


@pytest.fixture
def ui(page, tmp_path):
    ui = Configurator(page)
    yield ui
    ui.root.screenshot(path=tmp_path / "configurator.png")
    if ui.picks.count():
        ui.click(ui.button("Clear"))


class Configurator:
    def __init__(self, page):
        self.root = page.locator(".dc-configurator")
        self.picks = self.root.locator(".dc-pick .dc-label")
        self.search = self.root.get_by_label("Search")
        self.why = self.root.get_by_role("region", name="Why")
        self.conflict = self.root.get_by_role("region", name="Conflict")

    def row(self, name):
        return self.root.get_by_role("group", name=name, exact=True)

    def value(self, name, label):
        return self.row(name).get_by_role("button", name=label, exact=True)

    def gone(self, name):
        return self.row(name).locator(".dc-gone")

    def button(self, name):
        return self.root.get_by_role("button", name=name)

    def click(self, control):
        control.click()
        expect(self.root).to_have_attribute("aria-busy", "false")


def test_a_pick_and_an_unpick_out_of_order(ui):
    expect(ui.row("load")).to_contain_text("optional")
    ui.click(ui.value("tow bar", "true"))
    expect(ui.gone("seats")).to_have_text(["2", "3", "4"])
    expect(ui.root.locator(".dc-name:has(.dc-dot) .dc-label")).to_have_text(
        ["engine", "seats", "tow bar"], use_inner_text=True
    )
    ui.click(ui.value("seats", "6"))
    expect(ui.picks).to_have_text(["tow bar = true", "seats = 6"])

    ui.click(ui.root.get_by_role("checkbox", name="tow bar = true"))
    expect(ui.gone("engine")).to_have_count(0)
    expect(ui.value("seats", "6")).to_have_attribute("aria-pressed", "true")
    ui.click(ui.root.get_by_role("checkbox", name="tow bar = true"))
    expect(ui.gone("engine")).to_have_text(["petrol", "electric"])
    ui.click(ui.button("Remove tow bar = true"))
    expect(ui.picks).to_have_text(["seats = 6"])


def test_a_gone_value_says_why_and_what_to_give_up(ui):
    ui.click(ui.value("tow bar", "true"))
    ui.click(ui.value("seats", "2"))
    expect(ui.why).to_contain_text("seats cannot be 2")
    expect(ui.why.locator("ol")).to_be_hidden()
    ui.why.get_by_text("Show the steps").click()
    expect(ui.why.get_by_role("listitem").last).to_contain_text("the diesel only fits the estate")
    ui.click(ui.why.get_by_role("button", name="tow bar = true"))
    expect(ui.value("seats", "2")).to_have_attribute("aria-pressed", "true")
    expect(ui.gone("tow bar")).to_have_text(["true"])
    expect(ui.row("load")).to_contain_text("inactive")


def test_a_conflict_is_repaired(ui):
    ui.click(ui.value("tow bar", "true"))
    ui.click(ui.value("seats", "2"))
    ui.click(ui.button("Pick it anyway"))
    expect(ui.conflict.get_by_role("button")).to_have_text(["tow bar = true", "seats = 2"])
    ui.click(ui.conflict.get_by_role("button", name="seats = 2"))
    expect(ui.conflict).to_have_count(0)
    expect(ui.gone("seats")).to_have_text(["2", "3", "4"])


def test_the_keyboard_alone_will_do(ui, page):
    cells = page.locator(".jp-Cell").count()
    ui.search.focus()
    for key in ["ArrowDown", "ArrowRight", "Enter"]:
        page.keyboard.press(key)
    expect(ui.picks).to_have_text(["engine = diesel"])
    expect(ui.value("engine", "diesel")).to_be_focused()
    for key in ["ArrowDown", "Space"]:
        page.keyboard.press(key)
    expect(ui.why).to_contain_text("seats cannot be 2")
    for key in ["b", "Escape"]:  # to JupyterLab, "b" means a new cell
        page.keyboard.press(key)
    expect(ui.why).to_have_count(0)
    for key in ["ArrowDown", "ArrowDown"]:
        page.keyboard.press(key)
    page.keyboard.type(f"{2**53 + 1}\n")
    expect(ui.picks).to_have_text(["engine = diesel", f"load = {2**53 + 1}"])
    page.keyboard.press("ArrowUp")
    page.keyboard.type("/option[2499")
    expect(ui.root.locator(".dc-row .dc-label")).to_have_text(["option[2499]"])
    ui.search.clear()
    expect(ui.row("engine")).to_be_visible()
    assert page.locator(".jp-Cell").count() == cells


def test_the_newest_of_many_picks_stays_in_sight(ui):
    for number in range(20):
        ui.click(ui.value(f"option[{number}]", "false"))
    ui.root.locator(".dc-picks").scroll_into_view_if_needed()
    expect(ui.picks.first).not_to_be_in_viewport()
    expect(ui.picks.last).to_be_in_viewport()
    ui.click(ui.root.get_by_role("checkbox", name="option[19] = false"))
    expect(ui.picks.last).to_be_in_viewport()


def test_text_has_contrast_in_both_themes(ui, page):
    def brightness():
        colour = ui.value("engine", "petrol").evaluate("node => getComputedStyle(node).color")
        return sum(map(int, re.findall(r"\d+", colour)[:3])) / 3

    assert brightness() < 80
    command(page, "apputils:change-theme", theme="JupyterLab Dark")
    expect(page.locator("body")).to_have_attribute("data-jp-theme-light", "false")
    assert brightness() > 200


def test_markup_stays_text(ui, page):
    ui.click(ui.value(MARKUP, "plain"))
    ui.click(ui.value(MARKUP, MARKUP))
    expect(ui.why).to_contain_text(f"{MARKUP} cannot be {MARKUP}")
    ui.click(ui.button("Rules"))
    expect(ui.root.locator(".dc-rule .dc-label").last).to_have_text(MARKUP)
    ui.click(ui.button("All"))
    run_cell(page, 2)
    expect(page.locator(".jp-RenderedHTML", has_text=MARKUP)).to_have_count(3)
    expect(page.locator(".jp-RenderedSVG img")).to_have_js_property("complete", True)
    assert page.locator("img[src='x']").count() == 0
    assert page.evaluate("window.hacked") is None


def test_the_widget_and_other_cells_share_the_model(ui, page):
    ui.click(ui.value("tow bar", "true"))
    run_cell(page, 1)
    expect(page.get_by_text("seats: 5..6")).to_be_attached()
    expect(ui.gone("seats")).to_have_text(["2", "3", "4", "7"])

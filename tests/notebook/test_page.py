"""The shop's page under `marimo run`, in a browser. Screenshots go to pytest's temporary folder."""

import re
from pathlib import Path

import pytest

import decorum as dc
from jupyterlab_page import browser_page, find_chromium
from marimo_page import marimo_run

for module in ("anywidget", "marimo"):
    pytest.importorskip(module, reason="the page needs the page extra")
expect = pytest.importorskip("playwright.sync_api", reason="the test needs Playwright").expect
pytestmark = pytest.mark.skipif(not find_chromium(), reason="there is no chromium on PATH")

PAGE = Path(__file__).parents[2] / "examples" / "shop" / "page.py"


class Shop:
    def __init__(self, page, address):
        self.page, self.address = page, address
        page.route(lambda url: not url.startswith(address), lambda route: route.abort())
        page.goto(address)
        self.root = page.locator(".dc-configurator")
        self.price = self.root.locator(".dc-price strong")
        self.picks = self.root.locator(".dc-pick .dc-label")
        self.why = self.root.get_by_role("region", name="Why")

    def control(self, role, name):
        return self.root.get_by_role(role, name=name, exact=True)

    def click(self, role, name):
        self.control(role, name).click()
        expect(self.root).to_have_attribute("aria-busy", "false")

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)
            expect(self.root).to_have_attribute("aria-busy", "false")


@pytest.fixture(scope="module")
def visit(tmp_path_factory):
    with marimo_run(PAGE, tmp_path_factory.mktemp("marimo")) as address, browser_page() as page:
        yield Shop(page, address)


@pytest.fixture
def shop(visit, tmp_path):
    yield visit
    visit.root.screenshot(path=tmp_path / "page.png")
    if visit.picks.count():
        visit.click("button", "Clear")


def test_a_customer_picks_asks_why_and_has_it_finished(shop):
    expect(shop.price).to_have_text(["€490.00", "€2,412.30"])
    products = sum(1 for _ in dc.load(PAGE.with_name("bicycle.uvl")).solutions())
    count = shop.root.locator(".dc-products")
    expect(count).to_contain_text("products")
    for button in count.get_by_role("button").all():  # on a busy machine, only on request
        button.click()
    expect(count).to_have_text(f"{products:,} products left")
    shop.click("checkbox", "Child seat")
    expect(shop.control("checkbox", "Rack")).to_be_checked()
    shop.click("button", "Options of Frame")
    shop.click("radio", "Carbon")
    expect(shop.why.locator(".dc-summary")).to_contain_text("Rack")
    looks = [
        shop.control(*control).locator(".dc-mark").screenshot()
        for control in [("checkbox", name) for name in ("Rack", "Child seat", "Mudguards")]
        + [("radio", name) for name in ("Carbon", "Steel")]
    ]
    assert len(set(looks)) == len(looks)
    shop.why.get_by_role("button", name="Child seat").click()
    expect(shop.control("radio", "Carbon")).to_be_checked()
    shop.click("button", "Cheapest")
    expect(shop.price).to_have_text(["€1,440.00"])
    expect(shop.control("group", "Gears")).to_contain_text("9-speed derailleur")
    shop.click("radio", "Steel")
    expect(shop.price).to_have_text(["€490.00"])
    expect(shop.root.get_by_role("button", name=re.compile("^Rules"))).to_have_count(0)
    shop.click("button", "Options of Frame")


def test_the_keyboard_unfolds_picks_and_leaves_out(shop):
    shop.root.get_by_label("Budget").fill("800")
    shop.press("Enter", *["ArrowDown"] * 5, "ArrowRight", "ArrowDown", "ArrowDown", "Space")
    expect(shop.control("radio", "Belt")).to_be_checked()
    expect(shop.control("radio", "Belt")).to_be_focused()
    shop.press("ArrowUp", "ArrowUp", "ArrowLeft", *["ArrowDown"] * 4, "Delete")
    expect(shop.picks).to_have_text(["the budget of €800.00", "Belt", "no Rack"])


def test_each_visitor_has_a_model_of_their_own(shop):
    shop.click("checkbox", "Motor")
    page = shop.page.context.browser.new_page()
    other = Shop(page, shop.address)
    expect(other.price.first).to_have_text("€490.00")
    expect(shop.price.first).to_have_text("€1,289.00")
    page.close()

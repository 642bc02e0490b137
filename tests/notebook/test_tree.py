"""The configurator on a feature model, against the list of all its products."""

from decimal import Decimal
from fractions import Fraction
from functools import cache
from pathlib import Path
from random import Random

import pytest

import decorum as dc
from configurator_user import User
from decorum.formats.rule_names import without_places
from decorum.notebook.header import products_of
from decorum.notebook.pricing import Pricing

BICYCLE = Path(__file__).parents[2] / "examples" / "shop" / "bicycle.uvl"


@pytest.fixture
def bicycle():
    return dc.load(BICYCLE)


def opened(model, **options):
    user = User(model, **options)
    while folded := [name for name, row in user.tree().items() if row["unfolded"] is False]:
        user.unfold(folded[0])
    return user


@cache
def all_products():
    """The price of each set of features."""
    model = dc.load(BICYCLE)
    chosen = (frozenset(n for n, on in each.values.items() if on) for each in model.solutions())
    price = {name: each.attributes.get("Price", 0) for name, each in model.features.items()}
    return {names: sum(map(price.get, names)) for names in chosen}


class Truth:
    """What the customer has asked for, kept apart from the model."""

    def __init__(self, features):
        self.features = features
        self.picks = {}
        self.budget = 10**6

    def path(self, name):
        parent = self.features[name].parent
        return [*(self.path(parent.name) if parent else ()), name]

    def are_rivals(self, one, other):
        forks = [(a, b) for a, b in zip(self.path(one), self.path(other), strict=False) if a != b]
        return bool(forks) and self.features[forks[0][0]].group == "alternative"

    def with_pick(self, name):
        kept = {n: on for n, on in self.picks.items() if not (on and self.are_rivals(n, name))}
        return kept | {name: True}

    def products(self, picks):
        wanted = {name for name, on in picks.items() if on}
        refused = picks.keys() - wanted
        return {
            names: price
            for names, price in all_products().items()
            if wanted <= names and refused.isdisjoint(names) and price <= self.budget
        }

    def state(self, name, products):
        if any(on and name in self.path(each) for each, on in self.picks.items()):
            return "picked"
        if name in self.picks:
            return "refused"
        if all(name in each for each in products):
            return "forced"
        return "open" if self.products(self.with_pick(name)) else "gone"


def click(random, user, truth):
    name, row = random.choice(list(user.tree().items()))
    if random.random() < 0.15:
        truth.budget = int(min(truth.products(truth.picks).values())) + random.randint(1, 900)
        return user.act("budget", str(truth.budget))
    if row["state"] == "open" and random.random() < 0.2:
        truth.picks[name] = False
        return user.act("choose", row["id"], "0")
    user.tick(name)
    assert bool(user.view["why"]) == (row["state"] in ("gone", "forced"))
    if row["state"] == "open":
        truth.picks = truth.with_pick(name)
    elif row["state"] == "picked":
        truth.picks = {
            n: on for n, on in truth.picks.items() if not on or name not in truth.path(n)
        }
    elif row["state"] == "refused":
        del truth.picks[name]
    return None


@pytest.mark.parametrize("seed", range(5))
def test_random_clicks_agree_with_the_list_of_products(bicycle, seed):
    random, user, truth = Random(seed), opened(bicycle), Truth(bicycle.features)
    standard = {name for name, each in bicycle.features.items() if "default" in each.attributes}
    for _ in range(12):
        click(random, user, truth)
        products = truth.products(truth.picks)
        for name, row in user.tree().items():
            assert row["state"] == truth.state(name, products), name
        ends = sorted({min(products.values()), max(products.values())})
        assert user.view["header"]["price"] == [f"{end:,.2f}" for end in ends]
        assert products_of(user.session)["state"] in ("due", "known")
        user.session.count(is_asked_for=True)
        assert products_of(user.session)["text"].startswith(f"{len(products):,} product")
    for goal, measure in [("cheapest", products.get), ("defaults", lambda p: len(standard - p))]:
        user.act("finish", goal)
        on = (
            n for n, row in user.tree().items() if row["state"] in ("picked", "forced", "suggested")
        )
        product = frozenset(["Town bicycle", *on])
        assert measure(product) == min(map(measure, products))
        assert user.view["header"]["price"] == [f"{products[product]:,.2f}"]


def test_a_huge_count_is_rounded_and_a_slow_one_is_left_for_later():
    model = dc.Model()
    model.int_vars(5000, 0, 9)
    user = User(model)
    user.session.count(is_asked_for=True)
    assert products_of(user.session)["text"] == "1.0 \N{MULTIPLICATION SIGN} 10⁵⁰⁰⁰ products left"
    model = dc.Model()
    model.add(dc.all_different(model.int_vars(60, 1, 60)))
    user = User(model)
    user.session.count()
    assert products_of(user.session)["state"] == "slow"


def test_a_folded_row_sums_up_what_is_in_it(bicycle):
    user = User(bicycle, currency="$")
    assert list(user.tree())[:5] == ["Frame", "Gears", "Drive", "Brakes", "Motor"]
    assert user.tree()["Gears"]["needs"] == "choose one"
    user.unfold("Gears")
    user.tick("Hub gears")
    user.tick("8-speed hub")
    user.unfold("Gears", False)
    row = user.tree()["Gears"]
    assert (row["chosen"], row["price"], row["needs"]) == ("8-speed hub", "+$189.50", "")
    assert "8-speed hub" not in user.tree()


def test_a_search_shows_the_matches_in_their_places(bicycle):
    bicycle.variables["Belt"].label = "Hubless belt"
    user = User(bicycle)
    user.act("search", "hubl")
    assert [(row["name"], row["depth"]) for row in user.view["tree"]] == [
        ("Drive", 0),
        ("Hubless belt", 1),
    ]
    user.act("search", "gears")
    assert list(user.tree()) == ["Gears", "Hub gears"]
    user.unfold("Hub gears")
    assert list(user.tree())[2:] == ["3-speed hub", "8-speed hub"]
    user.act("search", "unicycle")
    assert not user.tree()


def test_only_what_the_rules_did_is_marked(bicycle):
    user = opened(bicycle)
    user.tick("Belt")
    assert [name for name, row in user.tree().items() if row["changed"]] == ["Carbon", "Derailleur"]


def test_no_way_breaks_the_tree(bicycle):
    user = opened(bicycle)
    user.tick("Frame")
    assert (user.view["why"]["title"], user.view["why"]["ways"]) == ("Frame is needed", [])
    for name in ("Steel", "Aluminium"):
        bicycle.add(bicycle.variables[name], name=f"in stock: {name}")
    user.act("close")
    ways = ["the rule “in stock: Aluminium”", "the rule “in stock: Steel”"]
    assert sorted(user.view["conflict"]["ways"]) == ways


@pytest.mark.parametrize("edit_rules", [False, True])
def test_only_an_editor_sees_lines_of_the_file(edit_rules):
    tree = "features\n\tPC\n\t\toptional\n\t\t\tA\n\t\t\tB\n\t\t\tC\n"
    model = dc.loads(tree + "constraints\n\t(A <=> B) & (A <=> !C) & (A => !B | C)\n", "uvl")
    user = opened(model, edit_rules=edit_rules)
    user.tick("A")
    assert "line" not in user.view["why"]["summary"]
    assert ("(line 8)" in str(user.view["why"])) == edit_rules


def test_a_rule_keeps_its_words_without_its_place():
    text = "A (A or B, line 2). That breaks C (parts/c.uvl, line 3, number 2) and D (on line 4)."
    assert without_places(text) == "A (A or B). That breaks C and D (on line 4)."
    assert (
        without_places("B (lines 2 and 5) breaks the rules at lines 3, 4 and 9.")
        == "B breaks the rules."
    )


def test_a_customer_cannot_touch_the_rules(bicycle):
    rule = bicycle.add(~bicycle.variables["Belt"], name="sold out", priority=-1)
    user = opened(bicycle, edit_rules=False)
    user.tick("Belt")
    assert "sold out" in user.view["why"]["summary"]
    assert (user.view["why"]["ways"], user.view["why"]["can_insist"]) == ([], False)
    user.act("show", "Rules")
    assert not user.view["rules"]
    for message in [("switch", rule._serial, False), ("unpick", rule._serial)]:
        user.act(*message)
        assert "sold out" in bicycle.constraints


def test_a_budget_is_a_pick_like_any_other(bicycle):
    user = opened(bicycle, currency="€")
    user.act("budget", " €1,000.50 ")
    for text in ["12,5", "1e9", "nan", "9" * 99]:
        user.act("budget", text)
        assert "a budget is an amount" in user.view["notice"]
    user.tick("Carbon")
    assert user.view["why"]["ways"] == ["the budget of €1,000.50"]
    user.act("give_up", "why", 0)
    assert user.picks() == {"the budget of €1,000.50": "off", "Carbon": "on"}
    user.act("budget", "100")
    assert user.view["conflict"]["ways"] == ["the budget of €100.00"]
    assert user.view["header"]["price"] == []
    user.act("budget", "")
    assert user.picks() == {"Carbon": "on"}


def test_groups_of_any_size_and_values_beside_the_tree():
    text = """features
    Pizza
        [2..3]
            Ham
            Egg
            Kale
        optional
            Integer Slices
constraints
    Slices > 3
"""
    user = User(dc.loads(text, "uvl"))
    assert [row["caption"] for row in user.view["tree"]] == ["choose 2 or more", "", "", ""]
    assert user.names() == ["Slices.value"]
    user.act("choose", user.tree()["Ham"]["id"], "0")
    assert user.states("Ham", "Egg", "Kale") == ["refused", "forced", "forced"]


@pytest.mark.parametrize(
    ("amount", "text"),
    [
        (1200, "$1,200"),
        (Decimal("-0.5"), "-$0.50"),
        (Fraction(1, 8), "$0.125"),
        (10**17 + 1, "$100,000,000,000,000,001"),
    ],
)
def test_an_amount_is_written_in_full(amount, text):
    model = dc.Model()
    assert Pricing(model, model.int_var(0, 1), "$").written(amount) == text

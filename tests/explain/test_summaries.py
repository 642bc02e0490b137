"""Summaries are read back as statements, and each is checked against the model by brute force."""

import itertools
import re
from fractions import Fraction
from math import prod
from random import Random

import pytest

import decorum as dc
from decorum.expressions import holds
from random_models import Expressions, assignments, declarations, declare

NAMES = ["Ash", "Birch", "Cedar", "Elm", "Fir", "Hazel", "Larch", "Maple"]
NAME = "|".join(NAMES)
LIST = rf"(?:{NAME})(?:(?:, | and | or )(?:{NAME}))*"
EQUATION = r"(-?[\d.]+(?: [-+×] -?[\d.]+)+) = (-?\d+(?:\.\d+)?)"  # noqa: RUF001
TOTAL = r"(?:[^,=]+? = )?(-?\d+)"


def value_of(addends):
    products = addends.replace(" - ", " + -").split(" + ")
    return sum(prod(map(Fraction, each.split(" \N{MULTIPLICATION SIGN} "))) for each in products)


def checked(explanation, model):
    """The summary, once its form, its names and its equations are found right."""
    text = explanation.summary
    assert 0 < len(text) <= 400 and text.endswith(".") and "..." not in text
    assert len(re.findall(r"\.(?: |$)", text)) <= 3, text
    blamed = {c.name for c in explanation}
    assert set(re.findall(r"rule_[a-z]+", text)) <= blamed, text
    assert set(re.findall(rf"\b(?:{NAME}|v\d)\b", text)) <= model.variables.keys()
    for addends, total in re.findall(EQUATION, text):
        assert value_of(addends) == Fraction(total), text
    return text


def add_all(model, exprs):
    return [model.add(expr, name=f"rule_{chr(97 + n)}") for n, expr in enumerate(exprs)]


def named(model, words):
    return [model.variables[name] for name in re.findall(NAME, words)]


def rows_where(variables, exprs):
    return [row for row in assignments(variables) if all(holds(e, row.get) for e in exprs)]


@pytest.mark.parametrize("seed", range(40))
def test_any_reason_has_a_summary_whose_facts_follow_from_it(seed):
    random, model = Random(seed), dc.Model()
    variables = declare(model, declarations(random))
    draw = Expressions(random, variables)
    for _ in range(12):
        rules = add_all(model, [draw.loose(1) for _ in range(3)] + [draw.choice(), draw.choice()])
        for claim in (draw.choice(), draw.choice(), draw.loose(1)):
            if not (reason := model.why(claim)):
                continue
            text = checked(reason, model)
            if "uppose" in text or "If " in text or "no solution" in reason.headline:
                continue
            rows = rows_where(variables, [c.expr for c in reason])
            for name, how, k in re.findall(
                r"(?:^|[.;] |so |Then )(v\d) is at (most|least) (-?\d+)", text
            ):
                values = [row[model.variables[name]] for row in rows]
                assert all(v <= int(k) if how == "most" else v >= int(k) for v in values), text
        model.remove(rules)


def relations_in(text):
    """Subjects, a verb and objects, with "It" and "which" resolved."""
    text, last = re.sub(r" \([^()]*\)", "", text), None
    for clause in re.split(r"[.;] ?|, (?=which|and none|and only)", text):
        if match := re.fullmatch(rf"which ({NAME}) requires", clause):
            yield match[1], "require", last
            last = match[1]
        elif match := re.fullmatch(rf"Together they (require|exclude) ({NAME})", clause):
            yield text.partition(".")[0], match[1], match[2]
            last = match[2]
        elif match := re.fullmatch(rf"(It|which|{LIST}) (require|exclude)s? ({LIST})", clause):
            yield last if match[1] in ("It", "which") else match[1], match[2], match[3]
            last = match[3]
        elif match := re.search(rf"({NAME}) is chosen", clause):
            last = match[1]


@pytest.mark.parametrize("seed", range(12))
def test_what_is_said_to_require_or_exclude_does(seed):
    random, model = Random(seed), dc.Model()
    variables = [model.bool_var(name=name) for name in NAMES]
    relations = 0
    for _ in range(12):
        clauses = []
        for _ in range(9):
            first, *others = random.sample(variables, random.choice([2, 2, 2, 3, 4]))
            clauses.append(
                dc.implies(first, dc.any_of(x if random.random() < 0.7 else ~x for x in others))
            )
        rules = add_all(model, clauses)
        rows = rows_where(variables, clauses)  # without the picks, so that little is vacuous
        with model.assuming(*random.sample(variables, 2)):
            for reason in filter(None, (model.why(c) for x in variables for c in (x, ~x))):
                text = reason.summary
                for subjects, verb, objects in relations_in(text):
                    relations += 1
                    for row in rows:
                        if all(row[x] for x in named(model, subjects)):
                            assert any(row[x] for x in named(model, objects)) == (
                                verb == "require"
                            ), text
        model.remove(rules)
    assert relations > 20


def test_a_total_is_that_of_the_picks_and_its_limit_is_the_rules():
    random, totals = Random(0), 0
    for _ in range(150):
        model = dc.Model()
        items = [model.int_var(0, random.choice([1, 3]), name=name) for name in NAMES[:4]]
        prices = {x: random.randint(1, 30) for x in items}
        fee, limit = random.choice([0, 5]), random.randint(20, 70)
        total, sign = sum(prices[x] * x for x in items) + fee, random.choice([1, -1])
        model.add(total <= limit if sign > 0 else total >= limit)
        picks = {x: random.randint(0, 1 + (sign > 0)) for x in random.sample(items, 3)}
        picks = {x: min(k, x.declared.max) for x, k in picks.items()}
        handles = {x: model.add(x >= k if sign > 0 else x <= k) for x, k in picks.items()}
        if not (reason := model.conflict()):
            continue
        text = checked(reason, model)
        pattern = rf"total for ({LIST}) is (?:at \w+ )?{TOTAL}, [a-z ]+ (\d+)"
        if match := re.search(pattern, text):
            totals += 1
            ends = {x: 0 if sign > 0 else x.declared.max for x in items}
            ends |= {x: k for x, k in picks.items() if handles[x] in reason.constraints}
            assert int(match[2]) == fee + sum(prices[x] * ends[x] for x in named(model, match[1]))
            assert int(match[3]) == limit and sign * (int(match[2]) - limit) > 0, text
    assert totals > 30


def test_values_that_run_out_are_counted():
    random, counts = Random(0), 0
    for _ in range(100):
        model = dc.Model()
        items = [model.int_var(0, 7, name=name) for name in NAMES[:5]]
        values = {x: set(random.sample(range(5), random.randint(1, 3))) for x in items}
        add_all(model, [dc.all_different(items), *(x.isin(values[x]) for x in items)])
        if reason := model.conflict():
            text = checked(reason, model)
            if match := re.search(rf"(\d) variables \(({LIST})\) .* only (\d) values", text):
                counts += 1
                crowd = named(model, match[2])
                assert len(crowd) == int(match[1]) > int(match[3]), text
                assert len(set().union(*(values[x] for x in crowd))) <= int(match[3]), text
    assert counts > 5


def test_a_window_is_overloaded_wherever_its_tasks_are_put():
    random, windows = Random(0), 0
    for _ in range(150):
        model = dc.Model()
        starts = [model.int_var(0, 30, name=name) for name in NAMES[:4]]
        lengths, demands = ([random.randint(1, most) for _ in starts] for most in (5, 3))
        spans = {x: range(low := random.randint(0, 4), low + random.randint(1, 5)) for x in starts}
        capacity = random.choice([1, 3, 4])
        demands = demands if capacity > 1 else [1] * len(starts)
        resource = dc.cumulative(starts, lengths, demands, capacity)
        resource = resource if capacity > 1 else dc.no_overlap(starts, lengths)
        add_all(model, [resource, *(x.isin(spans[x]) for x in starts)])
        if not (reason := model.conflict()):
            continue
        text = checked(reason, model)
        match = re.search(rf"({LIST}) need {TOTAL} between (\d+) and (\d+), .* only (\d+)", text)
        if match and text.count("rule_a") == 1:  # else it has told how the windows shrank
            windows += 1
            need, begin, end, room = map(int, match.groups()[1:])
            least = 0
            for x in named(model, match[1]):
                length, demand = (each[NAMES.index(x.name)] for each in (lengths, demands))
                inside = (min(start + length, end) - max(start, begin) for start in spans[x])
                least += demand * max(min(inside), 0)
            assert least >= need > room == capacity * (end - begin), text
    assert windows > 15


def test_a_chain_is_as_long_as_it_is_said_to_be():
    random, chains = Random(0), 0
    for _ in range(60):
        model = dc.Model()
        times = [model.int_var(0, 99, name=name) for name in NAMES[:6]]
        pairs = random.sample(list(itertools.combinations(times, 2)), 8)
        gaps = add_all(model, [a + random.randint(1, 9) <= b for a, b in pairs])
        deadline = model.add(dc.maximum(times) <= random.randint(8, 20))
        if reason := model.conflict():
            text = checked(reason, model)
            match = re.search(rf"({NAME}) must be at least {TOTAL} more than ({NAME})", text)
            if match and set(gaps) & set(reason):
                chains += 1
                model.remove(deadline)
                later, earlier = named(model, match[0])
                assert model.why(later - earlier >= int(match[2])), text
    assert chains > 20


@pytest.mark.parametrize("seed", range(25))
def test_grouped_reasons_are_sufficient_and_minimal(seed):
    random, model = Random(seed), dc.Model()
    variables = declare(model, declarations(random))
    draw = Expressions(random, variables)
    for _ in range(6):
        exprs = [random.choice([draw.choice(), draw.loose(1)]) for _ in range(7)]
        rules = [model.add(e, group=random.choice(["a", "b", "c", None])) for e in exprs]
        if random.random() < 0.5:
            model.solve()
        claim = draw.choice()
        asked = [(model.conflict(grouped=True), []), (model.why(claim, grouped=True), [~claim])]
        for reason, denial in asked:
            assert (reason is None) == bool(rows_where(variables, exprs + denial))
            if reason is None:
                continue
            assert reason.minimal and len(reason.summary) <= 400
            units = {
                name: [c for c in rules if (c.group or c.name) == name] for name in reason.groups
            }
            assert {c for unit in units.values() for c in unit} == set(reason)
            for dropped in (None, *units):
                kept = [c.expr for name in units if name != dropped for c in units[name]]
                assert bool(rows_where(variables, kept + denial)) == (dropped is not None)
        model.remove(rules)


def test_bins_are_as_full_as_they_are_said_to_be():
    random, told = Random(0), set()
    for _ in range(150):
        model = dc.Model()
        items = [model.int_var(0, 2, name=name) for name in NAMES[:4]]
        loads = [model.int_var(0, 10, name=name) for name in NAMES[4:7]]
        sizes = {x: random.randint(3, 8) for x in items}
        places = {x: set(random.sample(range(3), random.randint(1, 3))) for x in items}
        least = {load: random.choice([0, 0, 0, 9]) for load in loads}
        rules = [*(x.isin(places[x]) for x in items), *(x >= least[x] for x in loads)]
        add_all(model, [dc.bin_packing(items, sizes.values(), loads), *rules])
        if not (reason := model.conflict()):
            continue
        text = checked(reason, model)
        if re.search(r"If |Otherwise |Then |so ", text):  # it has told how the choices shrank
            continue
        if match := re.search(rf"({LIST}) needs? {TOTAL} in ({LIST}), .* only {TOTAL}", text):
            told.add("overfull")
            inside = named(model, match[1])
            bins = {NAMES[4:].index(load.name) for load in named(model, match[3])}
            assert all(places[x] <= bins for x in inside), text
            assert int(match[2]) == sum(map(sizes.get, inside)) > int(match[4]) == 10 * len(bins)
        if match := re.search(
            rf"\(({LIST})\) are each of size (\d+) .* (\d) of them .* in ({LIST})", text
        ):
            told.add("bulky")
            inside, size = named(model, match[1]), int(match[2])
            assert all(sizes[x] >= size for x in inside), text
            assert len(inside) > int(match[3]) == 10 // size * len(named(model, match[4])), text
        if match := re.search(rf"load of ({LIST}) must reach {TOTAL}, .* only {TOTAL}", text):
            told.add("underfull")
            bins = named(model, match[1])
            numbers = {NAMES[4:].index(load.name) for load in bins}
            supply = sum(sizes[x] for x in items if places[x] & numbers)
            assert supply <= int(match[3]) < int(match[2]) <= sum(map(least.get, bins)), text
    assert told == {"overfull", "bulky", "underfull"}

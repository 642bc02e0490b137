"""A first solution of a model of many hard parts, and plans after a change."""

from itertools import combinations, product
from random import Random

import pytest

import decorum as dc
from decorum.search.optimise.local_search import first_plan
from decorum.solve.landscape import ProblemLandscape
from decorum.solve.parts import Parts
from random_globals import MAKERS
from random_models import Expressions, brute_force, declarations


@pytest.fixture
def turns(monkeypatch):
    """The answers of the searches of parts, which begin at once, and with no local search."""
    answers, search = [], Parts.search

    def spy(parts):
        answers.append(search(parts))
        return answers[-1]

    monkeypatch.setattr(Parts, "search", spy)
    monkeypatch.setattr(ProblemLandscape, "walk", lambda *_: None)
    monkeypatch.setattr(first_plan, "_WORK_BEFORE_PARTING", 0)
    monkeypatch.setattr(first_plan, "_WORK_PER_RULE_BEFORE_PARTING", 0)
    return answers


def test_parts_agree_with_brute_force(turns):
    for seed in range(40):
        random, model = Random(seed), dc.Model()
        truths = []
        for _ in range(4):
            variables = [getattr(model, kind)(*args) for kind, args in declarations(random, 3)]
            source = Expressions(random, variables, MAKERS)
            rules = [source.loose(1) for _ in range(2)]
            for rule in rules:
                model.add(rule)
            truths.append((variables, brute_force(variables, rules)))
        result = model.solve(dc.search.LocalSearch())
        assert bool(result) == all(solutions for _, solutions in truths)
        for variables, solutions in truths if result else ():
            assert tuple(result[x] for x in variables) in solutions
    assert True in turns


def test_one_impossible_part_refutes_the_model_until_it_is_mended(turns):
    model = dc.Model()
    for holes in (7, 7, 6, 7):
        pairs = combinations(model.int_vars(7, 1, holes), 2)
        rules = [model.add(a != b) for a, b in pairs]
        if holes == 6:
            culprit = rules[0]
    assert model.solve(dc.search.LocalSearch()).status is dc.Status.UNSAT
    assert turns[-1] is False
    model.remove(culprit)
    assert model.solve(dc.search.LocalSearch())


def test_a_model_of_one_part_is_not_searched_apart(turns):
    model = dc.Model()
    for a, b in combinations(model.int_vars(8, 1, 7), 2):
        model.add(a != b)
    result = model.solve()
    assert result.status is dc.Status.UNSAT
    assert result.stats.conflicts > 250  # so its nogoods outnumbered its rules
    assert turns == []


def ward(people, days):
    """Each works 4 days in 7, in runs of 2 to 4, and each day wants as many as there can be."""
    model = dc.Model()
    rows = [list(row) for row in model.bool_vars((people, days))]
    for row in rows:
        model.add(sum(row) == 4 * days // 7)
        for day in range(1, days - 1):
            model.add(dc.implies(row[day], row[day - 1] | row[day + 1]))
        for day in range(days - 4):
            model.add(~dc.all_of(row[day : day + 5]))
    for column in zip(*rows, strict=True):
        model.add(dc.cost(10 * dc.maximum([4 * people // 7 + 1 - sum(column), 0])))
    return model, rows


def is_allowed(row):
    text = "".join(str(int(day)) for day in row)
    return text.count("1") == 4 and "010" not in text and "11111" not in text


@pytest.mark.parametrize("seed", range(3))
def test_a_replan_is_the_best_trade_of_cost_against_moves(seed):
    model, rows = ward(3, 7)
    before = model.solve(dc.search.LocalSearch(), seed=seed)
    start = [[before[x] for x in row] for row in rows]
    day = start[seed].index(True)
    model.add(~rows[seed][day])

    def total(plan):
        moves = sum(
            a != b for pair in zip(plan, start, strict=True) for a, b in zip(*pair, strict=True)
        )
        return 3 * moves + sum(10 * max(2 - sum(column), 0) for column in zip(*plan, strict=True))

    plans = product(filter(is_allowed, product([False, True], repeat=7)), repeat=3)
    best = min(total(plan) for plan in plans if not plan[seed][day])
    assert model.solve(dc.search.LocalSearch(), move_cost=3).cost == best

"""What a wish would take, against brute force and on the manual's kind of model."""

import json
import pickle
from decimal import Decimal
from random import Random

import pytest

import decorum as dc
from decorum.expressions import evaluate, holds
from random_models import Expressions, assignments, declarations, declare


class Priced:
    """A random model with costs on two levels, and what each assignment pays."""

    def __init__(self, seed):
        self.random = random = Random(seed)
        self.model = model = dc.Model()
        self.variables = declare(model, declarations(random))
        self.draw = draw = Expressions(random, self.variables)
        for _ in range(2):
            model.add(draw.loose(1))
        for n in range(4):
            level = int(random.random() < 0.2)
            model.add(dc.soft(draw.choice(), random.randint(1, 5), level), name=f"soft {n}")
        model.add(dc.cost(random.randint(-2, 2) * draw.term(0)), name="price")

    def solutions(self):
        hard = [
            c.expr for c in self.model.constraints.values() if c.expr.op not in ("cost", "soft")
        ]
        return [row for row in assignments(self.variables) if all(holds(e, row.get) for e in hard)]

    def bill(self, row):
        soft = (c for c in self.model.constraints.values() if c.expr.op == "soft")
        paid = {c.name: c.expr.args[1].data * (not holds(c.expr.args[0], row.get)) for c in soft}
        return paid | {"price": evaluate(self.model.constraints["price"].expr.args[0], row.get)}

    def rank(self, row, start, move_cost):
        """Level 1, level 0 and the moves."""
        moves = sum(row[x] != start[x] for x in start)
        totals = [moves * move_cost, 0]
        for name, amount in self.bill(row).items():
            totals[self.model.constraints[name].expr.data] += amount
        return totals[1], totals[0], moves

    def row(self, result):
        return {x: result[x] for x in self.variables}


@pytest.mark.parametrize("seed", range(40))
def test_a_wish_is_priced_as_by_brute_force(seed):
    priced = Priced(seed)
    random, model, start = priced.random, priced.model, {}
    for _ in range(8):
        if random.random() < 0.4 and (plan := model.solve()):
            start = priced.row(plan)
        if random.random() < 0.2:
            model.add(priced.draw.loose(0))
        wish = random.choice([priced.draw.choice(), priced.draw.boolean(1)])
        move_cost = random.choice([0, 0, 2]) if start else 0
        answer = model.why_not(wish, move_cost=move_cost or None)
        json.dumps(answer.to_dict())
        solutions = priced.solutions()
        granting = [row for row in solutions if holds(wish, row.get)]
        if not granting:
            assert (answer.result, answer.extra_cost, answer.costs) == (None, None, {})
            rules = [wish, *(c.expr for c in answer.explanation)]
            rows = assignments(priced.variables)
            assert not any(all(holds(e, row.get) for e in rules) for row in rows)
            continue
        found = priced.row(answer.result)
        assert answer.explanation is None and found in granting
        best = min(priced.rank(row, start, move_cost) for row in granting)
        assert priced.rank(found, start, move_cost) == best
        plans = [start] if start in solutions else solutions
        least = min(priced.rank(row, start, move_cost) for row in plans)
        assert answer.extra_cost == best[1] - least[1]
        after = priced.bill(found)
        bills = (priced.bill(row) for row in plans if priced.rank(row, start, move_cost) == least)
        changes = [{n: after[n] - bill[n] for n in bill if after[n] != bill[n]} for bill in bills]
        assert answer.costs in changes
        assert len(list(model.solutions())) == len(solutions)
    if start in priced.solutions():
        assert priced.row(model.solve(move_cost=1000, minimal_change=True)) == start or any(
            priced.rank(row, {}, 0)[0] < priced.rank(start, {}, 0)[0] for row in priced.solutions()
        )


@pytest.fixture
def ward():
    model = dc.Model()
    ann, bo = (model.bool_var(name=name) for name in ("Ann works", "Bo works"))
    model.add(dc.soft(~ann, cost=3), name="Ann wants Friday off")
    model.add(dc.cost(100 * (2 - ann - bo)), name="cover on Friday")
    model.solve()
    return model, ann, bo


def test_the_sentence_names_what_is_lost_and_what_is_gained(ward):
    model, ann, _ = ward
    sentence = "It would cost 97 more: cover on Friday +100, Ann wants Friday off -3"
    assert str(model.why_not(~ann)) == str(model.why_not("Ann wants Friday off")) == sentence
    assert str(model.why_not(~ann, move_cost=5)).startswith("It would cost 102 more: cover on")
    assert "moves +5" in str(model.why_not(~ann, move_cost={ann: 5}))
    assert str(model.why_not(ann)) == "The solution already has it"
    assert str(pickle.loads(pickle.dumps(model.why_not(~ann)))) == sentence
    assert not model.solve().changed


def test_a_higher_level_decides_the_sentence(ward):
    model, ann, _ = ward
    model.add(dc.soft(ann, level=2), name="a senior")
    assert str(model.why_not(~ann)).startswith("It would cost 1 more at level 2: a senior +1")


def test_an_impossible_wish_gets_the_reason(ward):
    model, _, bo = ward
    model.add(bo, name="Bo's contract")
    answer = model.why_not(~bo)
    assert "Bo's contract" in str(answer)
    assert answer.to_dict()["explanation"]["constraints"] == ["Bo's contract"]


def test_a_free_wish_says_what_moves():
    model = dc.Model()
    x, y = model.int_vars(2, 0, 3, name="x")
    model.add(x + y == 3)
    wish = x != model.solve()[x]
    assert str(model.why_not(wish)) == "It is possible at no extra cost, by changing x[0] and x[1]"


@pytest.mark.parametrize(("price", "extra"), [(Decimal("0.1"), Decimal("0.3")), (0.1, 0.3)])
def test_money_is_exact(price, extra):
    model = dc.Model()
    x = model.int_var(1, 9)
    model.minimize(price * x)
    answer = model.why_not(x >= 4)
    assert (answer.extra_cost, str(answer)) == (extra, "It would cost 0.3 more: the objective +0.3")


def test_reals():
    model = dc.Model()
    x = model.real_var(0, 10)
    model.minimize((x - 2) ** 2)
    model.solve()
    assert model.why_not(x >= 5).extra_cost == pytest.approx(9, abs=1e-4)


def test_a_wish_on_an_optional_variable_calls_for_it():
    model = dc.Model()
    roof, glass = model.bool_var(), model.int_var(0, 2, active=False)
    model.add(dc.activates(roof, glass))
    model.add(dc.cost(7 * roof))
    model.solve()
    answer = model.why_not(glass == 1)
    assert (answer.extra_cost, answer.result[glass]) == (7, 1)


def test_bad_wishes_and_no_time_leave_the_model_usable(ward):
    model, ann, _ = ward
    for wish in ("cover on Friday", "nobody", dc.Model().bool_var(), ann + 1):
        with pytest.raises(dc.DecorumError):
            model.why_not(wish)
    with pytest.raises(TimeoutError):
        model.why_not(~ann, time_limit=0)
    assert (model.solve().cost, len(list(model.solutions()))) == (3, 4)


def test_a_result_as_plain_data(ward):
    data = json.loads(json.dumps(ward[0].solve().to_dict()))
    assert data["values"] == {"Ann works": True, "Bo works": True}
    assert (data["status"], data["cost"]) == ("OPTIMAL", 3)
    assert data["costs"] == {"Ann wants Friday off": 3}

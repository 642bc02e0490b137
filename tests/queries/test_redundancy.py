"""`redundant` and `solutions(variables=)`, against brute force."""

from random import Random

import pytest

import conditional_models
import decorum as dc
from conditional_models import key


def random_model(seed):
    random = Random(seed)
    model, variables = conditional_models.declare(random)
    source = conditional_models.Conditions(random, variables)
    for draw in [source.activation] * 2 + [source.constraint] * 3:
        model.add(draw())
    return model, variables, [each.expr for each in model.constraints.values()]


def test_redundant_constraints_are_those_whose_removal_adds_nothing():
    found = 0
    for seed in range(40):
        model, variables, exprs = random_model(seed)
        solutions = conditional_models.solutions(variables, exprs).keys()
        expected = [
            each
            for n, each in enumerate(model.constraints.values())
            if each.expr.op != "activates"
            and conditional_models.solutions(variables, exprs[:n] + exprs[n + 1 :]).keys()
            == solutions
        ]
        assert model.redundant() == expected
        assert {key(r[variables]) for r in model.solutions()} == solutions
        found += len(expected)
    assert 0 < found < 3 * 40


def test_redundant_takes_each_by_itself():
    m = dc.Model()
    x, y, z = m.int_vars(3, 0, 9)
    first, second, again = m.add(x < y), m.add(y < z), m.add(z > y)
    implied = m.add(x + 2 <= z, name="implied")
    derived = m.add(y > x, because=[first])
    m.add(dc.cost(x))
    assert m.redundant() == [second, again, implied, derived]
    assert m.redundant(among=["implied", first]) == [implied]


def test_solutions_over_some_variables():
    for seed in range(40):
        model, variables, exprs = random_model(seed)
        some = Random(seed).sample(variables, seed % 3)
        solutions = conditional_models.solutions(variables, exprs)
        results = list(model.solutions(variables=some))
        listed = [key(result[some]) for result in results]
        assert len(listed) == len(set(listed))
        assert set(listed) == {key([each[x] for x in some]) for each in solutions.values()}
        assert all(key(result[variables]) in solutions for result in results)


def test_solutions_over_some_variables_beside_reals():
    m = dc.Model()
    n, r = m.int_var(-3, 6, name="n"), m.real_var(-2, 2, name="r")
    m.int_var(0, 3)
    m.add(r * r == n)
    results = list(m.solutions(variables="n"))
    assert sorted(result[n] for result in results) == [0, 1, 2, 3, 4]
    assert all(float(each[r]) ** 2 == pytest.approx(each[n], abs=1e-6) for each in results)
    m.add(n == 2)
    assert sorted(round(float(each[r]), 3) for each in m.solutions(variables=[r])) == [
        -1.414,
        1.414,
    ]
    with pytest.raises(dc.ModelError, match="no variable is named"):
        m.solutions(variables=["m"])

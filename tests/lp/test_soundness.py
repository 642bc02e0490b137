"""Whatever HiGHS says, the relaxation loses no solution."""

from random import Random

import numpy as np
import pytest

import decorum as dc
import thresholds
from decorum.expressions import INT
from decorum.kernel.checking import Checker, CheckFailed
from decorum.lp import cuts, relaxation
from decorum.lp.collector import Collector
from decorum.lp.highs import Outcome, Programme
from decorum.lp.pool import Pool
from decorum.lp.row import Row
from random_globals import MAKERS
from random_models import Expressions, brute_force, declarations, declare

ROUNDS = 20 if dc.COMPILED else 12


@pytest.fixture(autouse=True)
def relaxed_at_once():
    with thresholds.lowered(thresholds.RELAXING):
        yield


def weighted(weights, items):
    return sum(weight * item for weight, item in zip(weights, items, strict=True))


def random_sums(random, model):
    x = [model.int_var(low := random.randint(-2, 0), low + random.randint(1, 3)) for _ in range(4)]

    def rule():
        total, limit = weighted([random.randint(-7, 7) for _ in x], x), random.randint(-4, 9)
        guarded = dc.implies(random.choice(x) >= 0, total <= limit)
        return random.choice([total <= limit, total <= limit, total == limit, guarded])

    return x, [rule() for _ in range(4)]


def random_globals(random, model):
    x = declare(model, declarations(random))
    source = Expressions(random, x, MAKERS)
    return x, [random.choice(MAKERS)(source, 1), source.boolean(1), source.boolean(2)]


def random_wishes(random, model):
    """Each count is 1 only if its task keeps to a window."""
    starts, counts = model.int_vars(3, 0, 4), model.int_vars(3, 0, 1)
    rules = [dc.no_overlap(starts, [random.randint(1, 2) for _ in starts])]
    for start, count in zip(starts, counts, strict=True):
        window = random.choice([start <= 1, start >= 3, (start >= 1) & (start <= 2)])
        rules.append(dc.implies(count == 1, window))
    return [*starts, *counts], rules


def agree_with_brute_force(make, seed, checks=True):
    """Optimise, and again as each rule goes."""
    random, model = Random(seed), dc.Model()
    if checks:
        Checker(model._problem.kernel)
    x, rules = make(random, model)
    places = [place for place, each in enumerate(x) if each.sort is INT]
    costs = [random.choice([-9, -4, -1, 2, 5, 7]) for _ in places]
    model.minimize(weighted(costs, [x[place] for place in places]))
    handles = [model.add(rule) for rule in rules]
    while rules:
        totals = [weighted(costs, [each[n] for n in places]) for each in brute_force(x, rules)]
        result = model.solve()
        assert (result.objective if result else None) == min(totals, default=None), seed
        place = random.randrange(len(rules))
        del rules[place]
        model.remove(handles.pop(place))


@pytest.mark.parametrize("make", [random_sums, random_globals, random_wishes])
def test_every_row_is_checked_and_every_optimum_is_right(make):
    for seed in range(ROUNDS):
        agree_with_brute_force(make, seed)


@pytest.fixture
def lies(monkeypatch):
    """Spoils what HiGHS returns, and gives the list of the calls that were spoilt."""
    random, told = Random(1), []

    def spoilt(numbers):
        told.append(numbers)
        choices = (0.0, 1.0, 1.0, -1.0, 1.001, 3.0, 1e9)
        return np.array([n * random.choice(choices) + random.choice((0, 0, 0.5)) for n in numbers])

    def solve(self, spend, honest=Programme.solve):
        outcome = honest(self, spend)
        return random.choice([outcome, outcome, Outcome.INFEASIBLE])

    def ray(self, honest=Programme.ray):
        found = honest(self)
        return spoilt(found if len(found) else np.ones(self._highs.getNumRow()))

    optimum, inverse_row = Programme.optimum, Programme.inverse_row
    monkeypatch.setattr(Programme, "solve", solve)
    monkeypatch.setattr(Programme, "ray", ray)
    monkeypatch.setattr(Programme, "optimum", lambda self: tuple(map(spoilt, optimum(self))))
    monkeypatch.setattr(Programme, "inverse_row", lambda self, n: spoilt(inverse_row(self, n)))
    return told


@pytest.fixture
def eager_cuts(monkeypatch):
    monkeypatch.setattr(relaxation, "_FIRST_ROUNDING_CREDIT", 10**9)


@pytest.mark.parametrize("make", [random_sums, random_globals])
def test_wrong_duals_change_no_answer(lies, eager_cuts, make):
    for seed in range(100, 100 + ROUNDS):
        agree_with_brute_force(make, seed, checks=False)
    assert len(lies) > ROUNDS


def test_wrong_duals_change_no_answer_on_reals(lies):
    for seed in range(ROUNDS // 2):
        random, model = Random(seed), dc.Model()
        x, y = model.real_var(-9, 9), model.real_var(-9, 9)
        a, b, limit = (random.randint(-5, 5) for _ in range(3))
        model.add(x + y <= limit)
        model.minimize(abs(x - a) + 2 * abs(y - b))
        result = model.solve()
        assert result.status is dc.Status.OPTIMAL
        assert max(a + b - limit, 0) in result.objective
    assert lies


def test_rounding_cuts_are_checked(eager_cuts):
    for seed in range(200, 200 + ROUNDS):
        agree_with_brute_force(random_sums, seed)


def too_tight(row):
    return row and Row(row.terms, row.limit - 1, row.conditions, row.support)


@pytest.mark.parametrize(
    ("home", "name", "spoil"),
    [
        (relaxation, "add_up", lambda honest: lambda parts: too_tight(honest(parts))),
        (cuts, "_rounded", lambda honest: lambda *args: too_tight(honest(*args))),
        (Collector, "at_most", lambda honest: lambda s, t, n, *c: honest(s, t, n - 1, *c)),
    ],
    ids=["a sum", "a cut", "a rule's row"],
)
def test_the_checking_mode_catches_a_wrong_row(monkeypatch, eager_cuts, home, name, spoil):
    monkeypatch.setattr(home, name, spoil(getattr(home, name)))
    with pytest.raises(CheckFailed, match=r"cuts off|not the sum"):
        for seed in range(200):
            agree_with_brute_force(random_sums, seed)


def test_a_removed_variable_leaves_no_row_for_the_next_one_in_its_cells():
    model = dc.Model()
    xs = model.int_vars(3, 0, 2)
    rule = model.add(dc.count(xs, 1) >= 2)
    pool = Pool(model._problem.kernel)
    pool.follow(lambda: True)
    model.remove(rule)
    pool.follow(lambda: True)
    assert pool.matrix.size  # the rows that tie flags to their variables
    for x in xs:
        model.remove_var(x)
    model.int_var([20, 22, 23])
    pool.follow(lambda: True)
    assert not pool.matrix.size

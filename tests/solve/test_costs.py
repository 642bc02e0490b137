"""Costs, levels and move costs through changes, against brute force."""

import pickle
from decimal import Decimal
from fractions import Fraction
from itertools import product
from random import Random

import pytest

import decorum as dc
from decorum.kernel.checking import Checker
from decorum.search.optimise.ledger import Ledger

SIZE, VALUES = 5, range(3)
RULES = [
    lambda x, y, z, n: x != y,
    lambda x, y, z, n: x != y,
    lambda x, y, z, n: x != n,
    lambda x, y, z, n: x == n,
    lambda x, y, z, n: x + y + z >= n + 2,
    lambda x, y, z, n: (x == n) | (y > z),
]
AMOUNTS = [
    lambda x, y, z, n: x,
    lambda x, y, z, n: 2 * x - y + n,
    lambda x, y, z, n: (x == n) + 2 * (y != z),
    lambda x, y, z, n: abs(x - y) * z,
    lambda x, y, z, n: 4 + n,
]


class Plan:
    """A model, and the same statements as functions of a tuple of values."""

    def __init__(self, seed):
        self.random = Random(seed)
        self.model = dc.Model()
        self.xs = self.model.int_vars(SIZE, VALUES, name="x")
        self.rules, self.costs = {}, {}  # by name; a cost is a function and its level
        self.start = None
        self.serial = 0

    def function(self, kinds):
        random = self.random
        kind, places, n = random.choice(kinds), random.sample(range(SIZE), 3), random.choice(VALUES)
        return lambda row: kind(*(row[place] for place in places), n)

    def state(self, name=None):
        random = self.random
        price = random.choice([-3, -1, 1, 1, 2, 3, 5, 9, Fraction(3, 2)])
        level = random.choice([0, 0, 0, 1, -1])
        self.rules.pop(name, None)
        self.costs.pop(name, None)
        is_new = name is None
        if is_new:
            self.serial += 1
            name = f"n{self.serial}"
        kind = random.random()
        function = self.function(AMOUNTS if kind > 0.8 else RULES)
        if kind < 0.35:
            expr, self.rules[name] = function(self.xs), function
        elif kind <= 0.8:
            expr = dc.soft(function(self.xs), price, level)
            self.costs[name] = (lambda row: 0 if function(row) else price), level
        else:
            expr = dc.cost(price * function(self.xs), level)
            self.costs[name] = (lambda row: price * function(row)), level
        if is_new:
            self.model.add(expr, name)
        else:
            self.model.replace(name, expr)

    def change(self):
        names = list(self.model.constraints)
        action = self.random.random()
        if len(names) < 8 or (action < 0.5 and len(names) < 16):
            self.state()
        elif action < 0.65:
            self.state(self.random.choice(names))
        else:
            self.remove(self.random.choice(names))

    def remove(self, name):
        self.model.remove(name)
        self.rules.pop(name, None)
        self.costs.pop(name, None)

    def moves(self, row, weights):
        return sum(w for w, a, b in zip(weights, row, self.start or row, strict=True) if a != b)

    def check(self):
        random, options = self.random, {}
        charges, weights = [0] * SIZE, [0] * SIZE
        if random.random() < 0.3:
            charges = random.choices([0, 1, 2, Fraction(1, 2)], k=SIZE)
            options["move_cost"] = dict(zip(self.xs, charges, strict=True))
        if random.random() < 0.3:
            weights = random.choices([0, 1, 1, 3], k=SIZE)
            options["minimal_change"] = dict(zip(self.xs, weights, strict=True))
        # This one bounds the whole sum, as the default does only on hard models.
        strategy = dc.search.BranchAndBound() if random.random() < 0.2 else None

        def rank(row):
            totals = [
                sum(cost(row) for cost, level in self.costs.values() if level == each)
                for each in (1, 0, -1)
            ]
            totals[1] += self.moves(row, charges)
            return *totals, self.moves(row, weights)

        rows = product(VALUES, repeat=SIZE)
        solutions = [row for row in rows if all(rule(row) for rule in self.rules.values())]
        reports = []
        result = self.model.solve(strategy, **options, on_progress=reports.append)
        if not solutions:
            assert result.status is dc.Status.UNSAT and result.cost is None
            self.remove(random.choice(list(self.rules)))
            return
        row, best = tuple(result[self.xs]), min(map(rank, solutions))
        assert row in solutions
        assert rank(row) == best, "a wrong optimum"
        assert (result.status is dc.Status.OPTIMAL) == bool(self.costs or options)
        assert result.cost == result.cost_bound == best[1]
        for report in filter(None, reports):
            values = tuple(report[self.xs])
            assert report.cost == rank(values)[1]
            assert report.costs == {n: f(values) for n, (f, _) in self.costs.items() if f(values)}
            rivals = [rank(each) for each in solutions if rank(each)[0] <= rank(values)[0]]
            assert report.cost_bound <= min(each[1] for each in rivals)
        for place, x in enumerate(self.xs):
            assert {each[place] for each in solutions} <= set(x.domain)
        self.start = row


def run(seed, steps=25):
    plan = Plan(seed)
    if seed % 8 == 0:
        Checker(plan.model._problem.kernel)
    for _ in range(steps):
        for _ in range(plan.random.randint(1, 2)):
            plan.change()
        plan.check()
    return plan


@pytest.mark.parametrize("seed", range(30))
def test_optima_through_changes(seed):
    plan = run(seed)
    names = list(plan.model.constraints)
    for name in plan.random.sample(names, len(names)):
        if name in plan.model.constraints:
            plan.remove(name)
            plan.check()
    problem = plan.model._problem
    assert not problem.kernel.constraints and not problem.costs.levels


@pytest.mark.interpreted
@pytest.mark.skipif(dc.COMPILED, reason="faults are planted in the interpreted kernel")
def test_a_stale_core_is_caught(monkeypatch):
    add_core = Ledger.add_core
    monkeypatch.setattr(
        Ledger, "add_core", lambda self, members, gain, _: add_core(self, members, gain, [])
    )
    with pytest.raises(AssertionError, match="a wrong optimum"):
        for seed in range(1, 8):
            run(seed)


def timetable(events, seed=0):
    random, model = Random(seed), dc.Model()
    xs = model.int_vars(events, 0, 7)
    for _ in range(4 * events):
        a, b = random.sample(xs, 2)
        model.add(a != b)
    for x in xs[::3]:
        model.add(dc.soft(x == random.randrange(8), random.randint(1, 9)))
    return model, xs


def test_a_step_does_a_small_part_of_the_work_of_a_cold_solve():
    model, xs = timetable(900)
    clock = model._problem.kernel.clock
    plan = model.solve()
    cold, began = clock.work, clock.work
    for x in xs[:60:3]:
        model.add(x != plan[x])
        plan = model.solve()
        assert plan.status is dc.Status.OPTIMAL
    assert (clock.work - began) / 20 < cold / 50
    fresh = model.copy()
    fresh.forget()
    assert fresh.solve().cost == plan.cost


def test_the_objective_is_part_of_level_0():
    model = dc.Model()
    x = model.int_var(0, 9)
    model.maximize(2 * x)
    result = model.solve()
    assert (result.objective, result.bound, result.cost, result.cost_bound) == (18, 18, -18, -18)
    model.add(dc.soft(x <= 5, 10), "not too much")
    result = model.solve()
    assert (result.objective, result.bound, result.cost, result.costs) == (10, None, -10, {})
    model.add(dc.soft(x == 7, level=1), "seven")
    assert model.solve().costs == {"not too much": 10}


def test_a_gap_stops_early_and_says_so():
    random, model = Random(1), dc.Model()
    items = model.bool_vars(40)
    sizes = [random.randint(50, 99) for _ in items]
    model.add(sum(map(lambda size, x: size * x, sizes, items)) >= sum(sizes) // 2)
    model.minimize(sum((size + 10) * x for size, x in zip(sizes, items, strict=True)) + 9000)
    result = model.solve(gap=0.5)
    assert result.status is dc.Status.SAT
    assert result.cost_bound < result.cost <= 1.5 * result.cost_bound


def test_costs_forbid_nothing_and_are_never_blamed():
    model = dc.Model()
    x, y = model.int_vars(2, 0, 2)
    model.add(dc.soft(x == 0, 5))
    model.add(dc.cost(x * y))
    assert model.solve().cost == 0
    assert [each.cost for each in model.solutions() if each[x] == 2 and each[y] == 1] == [7]
    assert len(list(model.solutions())) == 9 and len(model.valid_values()[x.name]) == 3
    clash = {model.add(x > y), model.add(y > x)}
    assert set(model.conflict().constraints) == clash


def test_no_constraint_is_derived_from_a_cost():
    """A conflict would name the cost in its place, or nothing."""
    model = dc.Model()
    x = model.int_var(0, 3)
    wish = model.add(dc.soft(x == 1))
    fee = model.add(dc.cost(x), because=[wish])
    with pytest.raises(dc.ModelError, match="no constraint follows"):
        model.add(x > 2, because=[wish])
    with pytest.raises(dc.ModelError, match="no constraint follows"):
        model.replace(fee, x > 2)
    assert list(model.constraints.values()) == [wish, fee]


def test_a_soft_constraint_on_an_inactive_variable_costs_nothing():
    model = dc.Model()
    wanted, size = model.bool_var(), model.int_var(1, 3, active=False)
    model.add(dc.activates(wanted, size))
    model.add(dc.soft(size == 4, 7), "impossible")
    assert model.solve().cost == 0
    model.add(wanted)
    assert model.solve().costs == {"impossible": 7}


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda m, x: dc.cost(m.int_var(0, 1, active=False)), "inactive"),
        (lambda m, x: dc.cost(6 // x), "undefined"),
        (lambda m, x: dc.cost(dc.log(m.real_var(-1, 1))), "undefined"),
        (lambda m, x: dc.cost(x * 2**61), "64-bit"),
    ],
)
def test_a_bad_cost_changes_nothing(make, cause):
    model = dc.Model()
    x = model.int_var(0, 3)
    kept = model.add(dc.cost(-x), "kept", group="prices")
    for call in model.add, lambda expr: model.replace(kept, expr):
        with pytest.raises(dc.ModelError, match=cause):
            call(make(model, x))
    assert model.solve().costs == {"kept": -3} and model.groups == {"prices": (kept,)}


def test_costs_on_reals():
    model = dc.Model()
    r, n = model.real_var(0, 4), model.int_var(0, 4)
    model.add(r + n >= 3.5)
    model.add(dc.cost(r * r), "square")
    model.add(dc.cost(2 * n), "count")
    model.add(dc.soft(n <= 2, 9, level=1), "few")
    result = model.solve()
    assert result.status is dc.Status.OPTIMAL and result[n] == 2
    assert result.cost.mid == pytest.approx(6.25) and result.costs["count"] == 4
    assert model.solve(hint={n: 1, r: 2.5}, move_cost=5)[n] == 1


def test_a_real_cost_outdates_what_lower_levels_took_for_granted():
    model = dc.Model()
    a, b, c = model.bool_vars(3)
    model.add(dc.implies(a, b & c))
    model.add(dc.soft(a, level=1))
    model.add(dc.soft(~b, 3))
    model.add(dc.soft(~c, 3))
    assert model.solve().cost == 6
    y = model.real_var(0, 10)
    model.add(dc.implies(a, y >= 5))
    model.add(dc.cost(y, level=1))
    result = model.solve()
    assert (result[a], result.cost, result.cost_bound) == (False, 0, 0)


@pytest.mark.parametrize("fee", [lambda x: dc.cost(500), lambda x: dc.soft(x > 20, 500)])
def test_a_fixed_cost_leaves_the_bound_when_it_goes(fee):
    model = dc.Model()
    x, y = model.int_vars(2, 0, 20)
    gone = [model.add(fee(x)), model.add(x + y <= 10)]
    model.maximize(2 * x + 3 * y)
    assert model.solve(dc.search.BranchAndBound()).cost == 470
    model.remove(gone)
    result = model.solve()
    assert result.cost == result.cost_bound == -100


def test_money_is_read_back_as_it_was_written(tmp_path):
    model = dc.Model()
    x = model.int_var(1, 3, name="x")
    model.add(dc.cost(Decimal("0.10") * x), "fee", group="bill")
    model.add(dc.soft(x == 3, Decimal("0.15")), "wish", group="bill")
    model.save(tmp_path / "model.json")
    for twin in model.copy(), dc.load(tmp_path / "model.json"), pickle.loads(pickle.dumps(model)):
        result = pickle.loads(pickle.dumps(twin.solve()))
        assert result.costs == {"fee": Decimal("0.10"), "wish": Decimal("0.15")}
        assert repr(result.cost) == "Decimal('0.25')" and len(twin.groups["bill"]) == 2
    (outcome,) = dc.what_if(model, [[x >= 2, dc.without("fee")]])
    assert outcome.cost == 0 and model.solve().cost == Decimal("0.25")


def test_replace_keeps_the_handle_and_drops_what_was_derived():
    model = dc.Model()
    x = model.int_var(0, 9)
    limit = model.add(x <= 3, "limit", priority=2, group="limits")
    model.add(x <= 5, "follows", because=[limit])
    model.add(x >= 1, "last")
    assert model.replace("limit", x <= 7) is limit
    assert list(model.constraints) == ["limit", "last"] and x.domain.max == 7
    assert (limit.priority, limit.group) == (2, "limits")
    with pytest.raises(dc.ModelError, match="priority"):
        model.replace(limit, dc.cost(x))
    model.remove(model.groups["limits"])
    assert x.domain.max == 9 and not model.groups


@pytest.mark.parametrize("option", ["move_cost", "gap"])
@pytest.mark.parametrize("value", [-1, "2", float("nan"), float("inf"), True])
def test_amounts_are_checked(option, value):
    with pytest.raises(dc.ModelError, match="0 or more"):
        dc.Model().solve(**{option: value})


def test_least_change_of_some_variables():
    model = dc.Model()
    a, b, c = model.int_vars(3, 0, 1)
    model.add(b == c)
    model.add(a + b >= 1)
    zeros = dict.fromkeys([a, b, c], 0)
    assert model.solve(hint=zeros, minimal_change=[a])[a, b] == (0, 1)
    assert model.solve(hint=zeros, minimal_change=True)[a, b] == (1, 0)
    assert model.solve(hint=zeros, minimal_change={a: 3, b: 1, c.name: 1})[a, b] == (0, 1)


@pytest.mark.parametrize("seed", range(60))
def test_least_change_among_the_optima_of_a_knapsack(seed):
    random, model = Random(seed), dc.Model()
    xs = model.int_vars(SIZE, VALUES)
    factors = [random.choices([0, 1, 2, 4, 8], k=SIZE) for _ in range(3)]
    prices, start = random.choices([-1, 0, 0, 1], k=SIZE), random.choices(VALUES, k=SIZE)

    def dot(weights, row):
        return sum(weight * value for weight, value in zip(weights, row, strict=True))

    def rules(row):
        return dot(factors[0], row) <= 22, dot(factors[1], row) >= 8, dot(factors[2], row) <= 23

    def rank(row):
        return dot(prices, row), sum(a != b for a, b in zip(row, start, strict=True))

    for rule in rules(xs):
        model.add(rule)
    model.minimize(dot(prices, xs))
    result = model.solve(hint=dict(zip(xs, start, strict=True)), minimal_change=True)
    ranks = [rank(row) for row in product(VALUES, repeat=SIZE) if all(rules(row))]
    assert (rank(result[xs]) if result else None) == min(ranks, default=None)

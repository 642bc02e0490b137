"""`count` and `sample` against brute force, while the model changes under the cache."""

import csv
import math
import pickle
from collections import Counter
from decimal import Decimal
from itertools import pairwise, product
from random import Random

import pytest

import conditional_models
import decorum as dc
import random_globals
import random_models
from decorum.expressions import holds
from hard_models import pigeons, queens
from thresholds import LOWERING, lowered


def shown(results, variables):
    return [conditional_models.key(result[variables]) for result in results]


def follow_changes(random, model, draw, truth, steps=12):
    """Add and remove in any order. `truth` gives the keys of the solutions of some expressions."""
    variables = list(model.variables.values())
    for _ in range(steps):
        constraints = list(model.constraints.values())
        solutions = truth([each.expr for each in constraints])
        assert model.count() == len(solutions), [*map(str, constraints)]
        if solutions:
            assert set(shown(model.sample(3, random.randrange(99)), variables)) <= solutions
        if constraints and random.random() < (0.3 if solutions else 0.9):
            model.remove(random.choice(constraints))
        elif constraints and random.random() < 0.1:
            model.replace(random.choice(constraints), draw())
        else:
            model.add(draw())
        if random.random() < 0.2:
            model.solve()


def brute_force(variables):
    """Tests each assignment against each expression at most once."""
    every = {conditional_models.key(e.values()): e for e in random_models.assignments(variables)}
    known = {}

    def truth(exprs):
        kept = set(every)
        for expr in exprs:
            verdicts = known.setdefault(id(expr), (expr, {}))[1]
            verdicts |= {k: holds(expr, every[k].__getitem__) for k in kept - verdicts.keys()}
            kept = set(filter(verdicts.get, kept))
        return kept

    return truth


def follow_plain_model(seed):
    random, model = Random(seed), dc.Model()
    variables = random_models.declare(model, random_models.declarations(random, 5))
    source = random_models.Expressions(random, variables, random_globals.MAKERS)
    truth = brute_force(variables)
    follow_changes(
        random, model, lambda: source.choice() if random.random() < 0.4 else source.loose(), truth
    )


def follow_conditional_model(seed):
    random = Random(seed)
    model, variables = conditional_models.declare(random)
    source = conditional_models.Conditions(random, variables)

    def draw():
        expr = source.any()
        return source.choice() if expr.op == "prefer" and model.constraints else expr

    follow_changes(
        random, model, draw, lambda exprs: set(conditional_models.solutions(variables, exprs))
    )


def follow_formula(seed):
    """Sparse and nested, so that there are components, cache hits and pure helpers."""
    random, model = Random(seed), dc.Model()
    bits = model.bool_vars(8)

    def literal():
        return random.choice(bits) if random.random() < 0.5 else ~random.choice(bits)

    makers = [
        literal,
        lambda: literal() | literal(),
        lambda: literal() | literal() | literal(),
        lambda: dc.any_of([literal() & literal() for _ in range(3)]),
        lambda: dc.implies(literal(), sum(random.sample(bits, 6)) <= random.randint(1, 3)),
        lambda: literal() == (literal() | literal()),
    ]

    follow_changes(random, model, lambda: random.choice(makers)(), brute_force(bits), 16)


FOLLOWERS = [follow_plain_model, follow_conditional_model, follow_formula]


@pytest.mark.parametrize("follow", FOLLOWERS)
def test_counts_follow_changes(follow):
    for seed in range(20):
        follow(seed)


@pytest.mark.interpreted
@pytest.mark.parametrize("follow", FOLLOWERS[1:])
@pytest.mark.parametrize(
    "thresholds",
    [
        LOWERING | {"FEWEST_TERMS": 2, "FEWEST_WEIGHTS": 1, "_LARGEST_CLIQUE": 2},
        {"MOST_BYTES": 3000},
    ],
    ids=["wide rules", "no room for a circuit"],
)
def test_counts_follow_changes_past_the_thresholds(follow, thresholds):
    with lowered(thresholds):
        for seed in range(100, 105):
            follow(seed)


def follow_numbers(seed):
    """The rules whose residuals leave out some of their fixed variables."""
    random, model = Random(seed), dc.Model()
    xs = model.int_vars(5, 0, 3)

    def some(count=4):
        return random.sample(xs, count)

    makers = [
        lambda: random.choice(xs) != random.randint(0, 3),
        lambda: dc.maximum(some()) == random.choice([1, 2, *some(2)]),
        lambda: dc.minimum(some()) + 1 >= random.choice(xs),
        lambda: dc.element(some(), random.choice(xs)) == random.choice([1, *some(1)]),
        lambda: dc.count(some(), 1) <= random.choice([1, *some(1)]),
        lambda: dc.all_different(some(3)),
    ]

    def draw():
        expr = random.choice(makers)()
        return expr if random.random() < 0.7 else expr | (random.choice(xs) == 0)

    follow_changes(random, model, draw, brute_force(xs), 8)


def test_counts_follow_changes_to_global_constraints():
    for seed in range(12):
        follow_numbers(seed)


def follow_budget(seed):
    random, model = Random(seed), dc.Model()
    parts = [*model.bool_vars(11), model.int_var([-1, 0, 2])]
    unit, sign = 1 + seed % 3, (-1) ** seed
    prices = [unit * n for n in random.sample([*range(-9, 0), *range(1, 40)], 12)]
    price = sum(p * x for p, x in zip(prices, parts, strict=True))
    total = model.int_var(-2000, 2000)
    model.add(total == sign * price + 7)
    rows = {
        row: sum(p * v for p, v in zip(prices, row, strict=True))
        for row in product(*(x.declared for x in parts))
    }
    tests = {}

    def draw():
        i, j, k = *random.sample(range(11), 2), unit * random.randint(0, 130)
        return random.choice(
            [
                (parts[i], lambda row: row[i]),
                (~parts[i] | ~parts[j], lambda row: not (row[i] and row[j])),
                (parts[11] != 0, lambda row: row[11] != 0),
                (price <= k, lambda row: rows[row] <= k),
                (-2 * price < -k, lambda row: 2 * rows[row] > k),
                (
                    price * Decimal("0.1") == Decimal(k // 3 * 3) / 10,
                    lambda r: rows[r] == k // 3 * 3,
                ),
                (sign * total <= k, lambda row: rows[row] + 7 * sign <= k),
                (total != k // 3 * 3 + 1, lambda row: sign * rows[row] + 6 != k // 3 * 3),
                (dc.implies(parts[i], total >= 9), lambda row: not row[i] or sign * rows[row] >= 2),
            ]
        )

    for _ in range(10):
        kept = {row for row in rows if all(test(row) for test in tests.values())}
        sums = sorted({rows[row] for row in kept})
        assert model.count() == len(kept)
        if kept:
            assert model.bounds(price) == (sums[0], sums[-1])
            totals = sorted(sign * each + 7 for each in sums)
            assert model.bounds(5 - total) == (5 - totals[-1], 5 - totals[0])
            assert list(model.valid_values(total)[total.name]) == totals
            for result in model.sample(3, seed):
                assert tuple(result[parts]) in kept
                assert result[total] == sign * result[price] + 7
        if tests and random.random() < (0.25 if kept else 1):
            model.remove(gone := random.choice(list(tests)))
            del tests[gone]
        else:
            expr, test = draw()
            tests[model.add(expr)] = test


def test_counts_and_totals_under_a_budget():
    for seed in range(6):
        follow_budget(seed)


def test_a_pick_is_answered_by_the_same_circuit():
    m = dc.Model()
    row = m.int_vars(60, 0, 3)
    for left, right in pairwise(row):
        m.add(left != right)
    assert m.count() == 4 * 3**59
    circuit = m._census.circuit
    with m.assuming(row[30] == 2):
        assert m.count() == 3**59
    with m.assuming(row[7] != 0):
        assert m.count() == 3**60
    assert m._census.circuit is circuit


def test_wide_domains_are_counted_by_ranges():
    m = dc.Model()
    x, y = m.int_vars(2, 0, 10**15)
    m.int_var(1, 1 << 61)
    m.add(x != 5)
    m.add((y <= 9) | (x <= 99))
    assert m.count() == (99 * (10**15 + 1) + (10**15 - 99) * 10) << 61
    assert all(r[x] != 5 and (r[y] <= 9 or r[x] <= 99) for r in m.sample(20))


def test_published_counts_of_puzzles():
    assert queens(8)[0].count() == 92
    m = dc.Model()
    m.add(dc.all_different(m.int_vars(12, 1, 12)))
    assert m.count() == math.factorial(12)


def test_variables_come_and_go():
    m = dc.Model()
    assert (m.count(), m.sample(1)[0].values) == (1, {})
    x = m.int_var(1, 5)
    m.int_var(1, 7, active=False)
    assert m.count() == 5
    m.remove_var(x)
    m.bool_var()
    assert m.count() == m.copy().count() == pickle.loads(pickle.dumps(m)).count() == 2


def test_tasks_are_counted_as_they_are_listed():
    m = dc.Model()
    job = m.task(m.int_var(1, 2), 0, 4)
    ways = [m.task(length, 0, 4, optional=True) for length in (1, 2)]
    other = m.task(2, 0, 5, optional=True)
    m.add(dc.alternative(job, ways))
    m.add(dc.no_overlap([ways[0], other]))
    m.add(dc.cumulative([job, other], demands=[1, 2], capacity=3))
    assert m.count() == sum(1 for _ in m.solutions()) > 0


def test_costs_and_relaxed_constraints_do_not_count():
    m = dc.Model()
    x, y = m.int_vars(2, 0, 3)
    m.add(x < y)
    m.add(x > y, priority=1)
    m.add(dc.cost(2 * x), name="fee")
    m.maximize(y)
    m.relax()
    before = m.solve()
    assert m.count() == 6
    for result in m.sample(20):
        assert (result.objective, result.cost) == (result[y], 2 * result[x] - result[y])
    assert m.solve().values == before.values


def test_real_terms_over_finite_variables():
    m = dc.Model()
    x, y = m.int_vars(2, 0, 300)
    m.add(dc.sqrt(x) + dc.sqrt(y) <= 2.5)
    roots = [math.sqrt(n) for n in range(9)]
    assert m.count() == sum(a + b <= 2.5 for a in roots for b in roots)
    m.real_var(0, 1, name="share")
    with pytest.raises(dc.ModelError, match=r"share.* is real"):
        m.count()


def test_bad_calls():
    m = dc.Model()
    m.add(m.int_var(0, 3) > 7)
    assert m.count() == 0
    with pytest.raises(dc.Inconsistent):
        m.sample(1)
    for size in -1, 1.5:
        with pytest.raises(dc.ModelError, match="number of samples"):
            m.sample(size)


def test_a_count_that_ran_out_of_time_leaves_the_model_whole():
    m, holes = pigeons(30, 30)
    with pytest.raises(TimeoutError):
        m.count(time_limit=0.2)
    for place, hole in enumerate(holes[5:]):
        m.add(hole == hole.declared.min + place)
    assert m.count() == 120


def lopsided():
    """Deciding each variable by a fair coin would be far from uniform."""
    m = dc.Model()
    gate, size = m.bool_var(), m.int_var(0, 5)
    extra = m.int_var(1, 3, active=False)
    bits = m.bool_vars(3)
    m.add(dc.activates(size >= 4, extra))
    m.add(gate | ((size == 0) & bits[0]))
    m.add((bits[0] & bits[1]) | (bits[1] & bits[2]) | (size <= 2))
    return m


def budgeted():
    m = dc.Model()
    bits = m.bool_vars(12)
    m.bool_var()
    m.add(sum((n + 3) * x for n, x in enumerate(bits)) <= 18)
    m.add(dc.implies(bits[0], ~bits[1] & ~bits[5]))
    return m


@pytest.mark.parametrize("make", [lopsided, budgeted])
def test_samples_are_uniform(make):
    m = make()
    variables = list(m.variables.values())
    m.count()
    m.add(variables[1] != 1)
    solutions = shown(m.solutions(), variables)
    drawn = Counter(shown(m.sample(30 * len(solutions), seed=1), variables))
    assert drawn.keys() == set(solutions)
    # Pearson's statistic has this mean, and twice that variance.
    freedom = len(solutions) - 1
    statistic = sum((seen - 30) ** 2 / 30 for seen in drawn.values())
    assert abs(statistic - freedom) < 4 * math.sqrt(2 * freedom)


@pytest.mark.parametrize("is_index_first", [False, True])
def test_an_element_is_split_on_its_index(is_index_first):
    m = dc.Model()
    first, *items, last = m.int_vars(32, 0, 29)
    index, result = (first, last) if is_index_first else (last, first)
    m.add(dc.element(items, index) == result)
    assert m.count() == 30**31


def test_an_automaton_is_read_in_turn():
    m = dc.Model()
    word = m.int_vars(60, 0, 2)
    m.add(dc.regular(word, [(s, v, (s + v) % 3) for s in range(3) for v in range(3)], 0, [0]))
    assert m.count() == 3**59


def test_a_chain_of_wide_variables():
    m = dc.Model()
    for a, b in pairwise(m.int_vars(14, 0, 25)):
        m.add(a <= b)
    assert m.count() == math.comb(14 + 25, 14)


def test_samples_follow_the_seed():
    variables = list(lopsided().variables)
    first, again, other = (shown(lopsided().sample(9, seed), variables) for seed in (3, 3, 4))
    assert first == again != other


def test_published_counts(data):
    folder = data / "configuration"
    with (folder / "answers.tsv").open(encoding="utf-8") as table:
        rows = [row for row in csv.DictReader(table, delimiter="\t") if row["solutions"] != "-"]
    for row in rows:
        if not row["file"].startswith(("ecos", "renault-big", "renault-mo")):  # in the benchmark
            assert dc.load(folder / row["file"]).count() == int(row["solutions"]), row["file"]

"""`solve`, `solutions` and their results."""

import itertools
import random
import time

import numpy
import pytest

import decorum as dc
from hard_models import pigeons, queens


@pytest.fixture
def m():
    return dc.Model()


def test_an_empty_model_has_one_solution(m):
    result = m.solve()
    assert result and result.status is dc.Status.SAT and result.values == {}
    assert len(list(m.solutions())) == 1


def test_a_result_is_read_by_variable_name_or_expression(m):
    x, colour = m.int_var(3, 3, name="size"), m.enum_var(["red"], name="colour")
    result = m.solve()
    assert (result[x], result["colour"], result[2 * x], result[x // 0]) == (3, "red", 6, None)
    assert result[colour == "red"] is True
    assert (result.objective, result.bound, result.preference) == (None, None, 1.0)
    assert repr(result) == "<Result SAT: size=3, colour='red'>"
    assert result.stats.seconds >= 0
    with pytest.raises(KeyError, match="did you mean 'size'"):
        result["sise"]


def test_a_result_reads_lists_and_constants(m):
    grid = m.int_vars((2, 2), 7, 7)
    result = m.solve()
    assert result[grid] == result[numpy.array(grid)] == [[7, 7], [7, 7]]
    assert result[grid[0][0], grid[0][1] + 1] == (7, 8)
    assert result[sum(x for x in grid[0] if False)] == 0
    with pytest.raises(TypeError):
        result[None]


def test_a_result_is_immutable_and_outlives_changes(m):
    x = m.int_var(0, 9, name="x")
    with m.assuming(x == 1):
        result = m.solve()
    m.add(x == 2)
    m.bool_var()
    m.solve()
    assert result[x] == 1 and result.values == {"x": 1}
    with pytest.raises(AttributeError):
        result.status = dc.Status.UNSAT
    with pytest.raises(TypeError):
        result.values["x"] = 5


def test_a_result_without_values_says_so(m):
    x = m.bool_var()
    m.add(False)
    result = m.solve()
    assert not result and result.values == {} and result.changed == set()
    with pytest.raises(dc.ModelError, match="UNSAT"):
        result[x]


def test_a_start_that_holds_comes_back_and_one_that_does_not_is_repaired(m):
    xs = m.int_vars(20, 0, 9, name="x")
    for a, b in itertools.pairwise(xs):
        m.add(a != b)
    first = m.solve(hint={x: i % 10 for i, x in enumerate(xs)})
    assert first[xs] == [i % 10 for i in range(20)] and first.changed == set()
    assert m.solve(seed=5).values == first.values
    assert m.solve(hint={"x[3]": 9}).changed == {xs[3]}
    m.add(xs[7] != 7)
    assert m.solve().changed == {xs[7]}


def test_the_previous_solution_survives_a_failure_and_a_listing_but_not_forget(m):
    x = m.int_var(0, 9)
    cold = m.solve()[x]
    m.solve(hint={x: 6})
    with m.assuming(False):
        assert not m.solve(hint={x: 2})
    assert len(list(m.solutions())) == 10
    m.forget(solution=False)
    assert m.solve()[x] == 6
    m.forget()
    result = m.solve()
    assert result[x] == cold != 6 and result.changed == set()


def test_an_impossible_hint_is_repaired_and_a_senseless_one_refused(m):
    x, colour = m.int_var(0, 9, name="x"), m.enum_var(["red", "green"])
    assert m.solve(hint={x: 10**30, colour: numpy.str_("green")})[colour] == "green"
    for hint in ({"z": 1}, {x: "one"}, {x: 1.5}, {x: None}, {colour: "gren"}, {x + 1: 2}, [1]):
        with pytest.raises(dc.ModelError):
            m.solve(hint=hint)


@pytest.mark.parametrize("seed", range(20))
def test_least_change_comes_after_the_objective_and_matches_brute_force(m, seed):
    draw = random.Random(seed)
    xs = m.int_vars(5, 0, 2)
    links = [(*draw.sample(range(5), 2), draw.randint(-1, 1)) for _ in range(6)]
    for i, j, k in links:
        m.add(xs[i] != xs[j] + k)
    start = [draw.randint(0, 2) for _ in xs]
    m.maximize(xs[0] - xs[1])

    def rank(values):
        return values[1] - values[0], sum(a != b for a, b in zip(values, start, strict=True))

    grid = itertools.product(range(3), repeat=5)
    solutions = [v for v in grid if all(v[i] != v[j] + k for i, j, k in links)]
    result = m.solve(hint=dict(zip(xs, start, strict=True)), minimal_change=True)
    assert result.status is dc.Status.OPTIMAL and tuple(result[xs]) in solutions
    assert rank(result[xs]) == min(map(rank, solutions))


def test_an_objective_is_replaced_cleared_and_leaves_no_bound_behind(m):
    x, y = m.int_var(0, 9), m.int_var(0, 9)
    m.add(x + y <= 12)
    m.maximize(2 * x + y)
    result = m.solve()
    assert (result.status, result.objective, result.bound) == (dc.Status.OPTIMAL, 21, 21)
    assert x.domain == y.domain == range(10)
    m.minimize(x - y)
    assert m.solve().objective == -9
    with pytest.raises(dc.ModelError):
        m.minimize("cost")
    assert m.solve().objective == -9
    m.maximize(None)
    assert (m.solve().status, m.solve().objective) == (dc.Status.SAT, None)
    m.minimize(sum([]))
    assert m.solve().objective == 0


def test_an_undefined_objective_rules_an_assignment_out_of_solve_only(m):
    x = m.int_var(0, 3)
    m.maximize(6 // x)
    assert m.solve()[x] == 1
    assert sorted(result[x] for result in m.solutions()) == [0, 1, 2, 3]
    m.add(x == 0)
    assert m.solve().status is dc.Status.UNSAT and m.consistent


def test_progress_reports_ever_better_solutions(m):
    xs = m.int_vars(8, 0, 20)
    m.add(dc.all_different(xs))
    m.maximize(sum(i * x for i, x in enumerate(xs[:4])))
    reports = []
    best = m.solve(on_progress=reports.append)
    scores = [report.objective for report in reports if report]
    assert scores == sorted(scores) and scores[-1] == best.objective == 116
    assert all(report.bound >= 116 for report in reports if report)


@pytest.mark.parametrize("error", [ZeroDivisionError, TimeoutError, KeyboardInterrupt])
def test_an_error_in_on_progress_reaches_the_caller_and_harms_nothing(m, error):
    x = m.int_var(0, 9)
    m.maximize(x)

    def fail(_):
        raise error

    with pytest.raises(error):
        m.solve(on_progress=fail, time_limit=60)
    assert x.domain == range(10) and m.solve()[x] == 9


def test_on_progress_cannot_change_the_model(m):
    x = m.int_var(0, 9)
    with pytest.raises(dc.ModelError):
        m.solve(on_progress=lambda _: m.add(x > 5))
    assert not m.constraints


def test_out_of_time_with_no_solution_is_unknown():
    m, _ = pigeons(14)
    reports = []
    result = m.solve(time_limit=0.4, on_progress=reports.append)
    assert result.status is dc.Status.UNKNOWN and not result and result.stats.seconds >= 0.4
    assert reports and not any(reports)
    with pytest.raises(TimeoutError):
        list(m.solutions(time_limit=0.01))
    m.remove(next(iter(m.constraints)))
    assert m.solve()


def test_out_of_time_with_a_solution_is_sat_with_a_bound():
    m, xs = pigeons(14, holes=20)
    m.minimize(dc.maximum(xs))
    result = m.solve(time_limit=0.5)
    assert result.status is dc.Status.SAT and result.bound <= 14 <= result.objective
    m.minimize(None)
    assert m.solve().values == result.values and xs[0].domain == range(1, 21)


@pytest.mark.parametrize(
    "options",
    [
        {"time_limit": -1},
        {"time_limit": "1"},
        {"time_limit": float("nan")},
        {"precision": 0},
        {"strategy": "learning"},
        {"strategy": dc.search.Learning},
    ],
)
def test_bad_options_are_refused_at_the_call(m, options):
    for search in (m.solve, m.solutions):
        with pytest.raises(dc.ModelError):
            search(**options)


def test_every_solution_comes_once_and_the_model_shows_no_decision():
    m, xs = queens(6)
    m.minimize(xs[0])
    found = []
    for result in m.solutions():
        assert all(other[0] in xs[0].domain for other in found) and m.consistent and m.solve()
        found.append(result[xs])
    assert sorted(board[0] for board in found) == [1, 2, 3, 4]
    assert [len(list(m.solutions(limit=n))) for n in (0, 3, 9)] == [0, 3, 4]


def test_two_listings_can_be_interleaved():
    m, xs = queens(5)
    pairs = list(zip(m.solutions(), m.solutions(), strict=True))
    assert [len({tuple(pair[side][xs]) for pair in pairs}) for side in (0, 1)] == [10, 10]


@pytest.mark.parametrize(
    "change", [lambda m: m.add(True), lambda m: m.bool_var(), lambda m: m.remove("c1")]
)
def test_a_change_ends_a_listing(change):
    m, _ = queens(5)
    listing = m.solutions()
    next(listing)
    change(m)
    with pytest.raises(dc.ModelError, match="changed"):
        next(listing)


def test_a_listing_counts_only_the_solvers_time(m):
    m.int_var(1, 3)
    assert len([time.sleep(0.15) for _ in m.solutions(time_limit=0.25)]) == 3


def test_a_long_listing_of_easy_solutions_runs_out_of_time(m):
    m.int_var(0, 10**12)
    with pytest.raises(TimeoutError):
        for _ in m.solutions(time_limit=0.05):
            pass


def test_a_hint_or_a_precision_past_the_floats_is_refused():
    model = dc.Model()
    x = model.real_var(0, 3)
    model.add(x * x == 2)
    for options in ({"hint": {x: -(10**400)}}, {"precision": 10**400}):
        with pytest.raises(dc.ModelError, match="too large for a float"):
            model.solve(**options)
    assert model.solve()


def test_an_old_result_is_a_hint_though_a_variable_has_gone():
    model = dc.Model()
    x, y = model.int_vars(2, 0, 9)
    old = model.solve(hint={x: 4, y: 5})
    model.remove_var(y)
    model.forget()
    assert model.solve(hint=old)[x] == 4

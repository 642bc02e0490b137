"""The searches on the order of tasks, against the kernel's complete search."""

import pickle
from collections import Counter
from itertools import pairwise
from random import Random

import pytest

import decorum as dc
from decorum.search.optimise.scheduling.planner import open_planner
from decorum.search.optimise.scheduling.profile import Profile
from decorum.solve.goals import CostGoal
from decorum.solve.landscape import ProblemLandscape
from decorum.solve.moves import Moves, Start
from tests.search.scheduling.shops import STYLES, by_alternatives, job_shop, project

WORK = 300_000 if dc.COMPILED else 40_000


def planner_for(model, move_cost=None):
    problem, moves = model._problem, None
    level = problem.costs.level(0)
    if move_cost:
        moves = Moves(problem, level, Start(problem.solution, {}), move_cost, None, [])
    goal = CostGoal(level, moves)
    return open_planner(problem.learner, ProblemLandscape(problem).outline(goal)), goal


def optimum(model, **options):
    """Without the sequencer."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(ProblemLandscape, "tasks", lambda _: 0)
        result = model.solve(**options)
    assert result.status is dc.Status.OPTIMAL
    return result


@pytest.mark.parametrize("seed", range(30))
def test_a_profile_agrees_with_counting(seed):
    random, profile, loads = Random(seed), Profile(40, 7 - 5, 8), Counter()
    for _ in range(40):
        begin, length, demand = random.randint(-5, 40), random.randint(1, 6), random.randint(1, 5)
        found = profile.earliest(begin, length, demand)
        while any(loads[time] + demand > 5 for time in range(begin, begin + length)):
            begin += 1
        assert found == begin
        profile.book(begin, begin + length, demand)
        loads.update(dict.fromkeys(range(begin, begin + length), demand))
        assert profile.size == 1 + sum(loads[t] != loads[t + 1] for t in range(-9, 300))


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("style", STYLES)
def test_it_proposes_solutions_at_their_cost_and_gets_near_the_optimum(style, seed):
    best = float(optimum(style(Random(seed)).model).objective)
    planner, goal = planner_for(style(Random(seed)).model)
    evolution = planner.evolution
    for schedule in [evolution.builder.greedy(9) for _ in range(5)]:
        assert planner.confirm(schedule) == (schedule.lateness == 0)
    evolution.run(WORK)
    assert planner.confirm(evolution.best)
    assert goal.value() == evolution.best.cost
    assert best <= evolution.best.cost / goal.level.scale <= 1.1 * best


@pytest.mark.parametrize("style", [job_shop, by_alternatives, project])
def test_it_counts_moves_as_a_solve_does(style):
    shop = style(Random(3))
    model, start = shop.model, shop.rows[0][0][0]
    plan = optimum(model)
    model.add(start >= plan[start] + 5)
    other = model.copy()
    planner, goal = planner_for(model, move_cost=2)
    planner.evolution.run(WORK)
    assert planner.confirm(planner.evolution.best)
    assert goal.value() == planner.evolution.best.cost
    best = optimum(other, move_cost=2).cost
    assert best <= planner.evolution.best.cost <= 1.15 * best


def test_a_large_schedule_gets_a_good_first_plan_with_no_search():
    shop = job_shop(Random(0), jobs=90, machines=3)
    busiest = max(sum(length for _, length in tasks) for tasks in shop.tasks)
    reports = []
    shop.model.solve(on_progress=reports.append, gap=0.2)
    first = next(filter(None, reports))
    assert first.stats.nodes == 0 and first.objective < 1.2 * busiest
    for tasks in shop.tasks:
        spans = sorted((first[start], length) for start, length in tasks)
        assert all(sum(a) <= b[0] for a, b in pairwise(spans))


@pytest.mark.parametrize(
    "rule",
    [
        lambda a, b: (a[0][0] + b[0][0]) % 7 == 3,  # it is not read
        lambda a, b: a[1][0] <= a[0][1],  # no waiting, which closes a cycle
        lambda a, b: a[2][0] == b[0][0] + 40,
        lambda a, b: dc.no_overlap([2 * a[0][0], b[0][0]], [3, 3]),  # there is no outline
    ],
)
def test_what_an_outline_lacks_still_binds(rule, monkeypatch):
    def model():
        shop = job_shop(Random(1))
        shop.model.add(rule(*shop.rows[:2]))
        return shop.model

    best = optimum(model()).objective
    monkeypatch.setattr(ProblemLandscape, "tasks", lambda _: 300)  # so that it goes first
    assert model().solve().objective == best


def test_times_too_large_for_an_outline_are_left_to_the_kernel(monkeypatch):
    monkeypatch.setattr(ProblemLandscape, "tasks", lambda _: 300)
    model, length = dc.Model(), 1 << 50
    starts = model.int_vars(3, 0, 1 << 55)
    model.add(dc.no_overlap(starts, [length] * 3))
    model.minimize(dc.maximum(starts))
    assert model.solve().objective == 2 * length


def test_the_same_calls_give_the_same_schedule():
    def times():
        planner, _ = planner_for(job_shop(Random(5), 8, 6).model)
        planner.evolution.run(WORK)
        return list(planner.evolution.best.times)

    assert times() == times()


def test_tasks_are_counted_in_a_copy_and_after_a_replacement():
    model = dc.Model()
    starts = model.int_vars(4, 0, 9)
    model.add(dc.no_overlap(starts, [2] * 4), name="machine")
    for each in (model.copy(), pickle.loads(pickle.dumps(model)), model):
        landscape = ProblemLandscape(each._problem)
        assert landscape.tasks() == 4
        each.replace("machine", dc.no_overlap(list(each.variables.values())[:3], [2] * 3))
        assert landscape.tasks() == 3
        each.remove("machine")
        assert landscape.tasks() == 0

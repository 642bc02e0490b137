"""Tasks, alternatives and set-up times, against brute force over plain tuples."""

import json
import pickle
import random
from itertools import permutations, product

import pytest

import decorum as dc
from decorum.kernel.checking import Checker
from decorum.notebook import schedule


def random_case(seed):
    """A model, its tasks, the places of each, and for each rule its expression and its test."""
    draw, model = random.Random(seed), dc.Model()
    tasks, places = [], []
    for number in range(4):
        first, last, least = draw.randint(0, 1), draw.randint(3, 5), draw.randint(0, 2)
        most = least + (draw.random() < 0.3)
        optional = number > 1 or draw.random() < 0.4
        duration = least if least == most else (least, most)
        tasks.append(model.task(duration, first, last, f"t{number}", optional))
        spans = [(s, s + d) for d in range(least, most + 1) for s in range(first, last - d + 1)]
        places.append(spans + [None] * optional)
    setup = [[draw.randint(0, 2) for _ in range(3)] for _ in range(3)]
    demands = [draw.randint(1, 2) for _ in tasks]

    def is_apart(plan):
        running = [(i, span) for i, span in enumerate(plan[1:]) if span and span[1] > span[0]]
        pairs = permutations(running, 2)
        return all(a[1] + setup[i][j] <= b[0] for (i, a), (j, b) in pairs if a[0] <= b[0])

    def fits(plan):
        pairs = list(zip(plan, demands, strict=True))
        return all(sum(n for s, n in pairs if s and s[0] <= t < s[1]) <= 3 for t in range(6))

    rules = [
        (
            dc.alternative(tasks[0], tasks[2:]),
            lambda plan: [s for s in plan[2:] if s] == [s for s in plan[:1] if s],
        ),
        (dc.alternative(tasks[1], tasks[3:]), lambda plan: plan[1] == plan[3]),
        (dc.no_overlap(tasks[1:], setup=setup), is_apart),
        (dc.cumulative(tasks, demands=demands, capacity=3), fits),
    ]
    for place in range(len(rules)):
        if draw.random() < 0.25:
            expr, test = rules[place]
            rules[place] = ~expr, lambda plan, test=test: not test(plan)
    rules.append((tasks[0].end <= tasks[1].start, lambda p: None in p[:2] or p[0][1] <= p[1][0]))
    return model, tasks, places, draw.sample(rules, 4)


def plans_of(model):
    tasks = tuple(model.tasks.values())
    return sorted((result[tasks] for result in model.solutions()), key=repr)


@pytest.mark.parametrize("seed", range(25))
def test_the_solutions_are_those_of_brute_force_as_rules_come_and_go(seed):
    model, tasks, places, rules = random_case(seed)
    live = {model.add(expr): test for expr, test in rules}
    for handle in random.Random(seed).sample(list(live), 4):
        truth = [plan for plan in product(*places) if all(test(plan) for test in live.values())]
        assert plans_of(model) == sorted(truth, key=repr)
        result = model.solve()
        assert bool(result) == bool(truth)
        for expr, test in rules if result else ():
            assert result[expr] in (test(result[tuple(tasks)]), None)
        model.remove(handle)
        del live[handle]


@pytest.mark.parametrize("seed", range(4))
def test_tasks_are_saved_copied_and_pickled(seed, tmp_path):
    model, _, _, rules = random_case(seed)
    for expr, _ in rules[:3]:
        model.add(expr)
    model.save(tmp_path / "shop.json")
    assert json.loads((tmp_path / "shop.json").read_text())["version"] == 2
    for twin in (model.copy(), pickle.loads(pickle.dumps(model)), dc.load(tmp_path / "shop.json")):
        assert list(twin.tasks) == list(model.tasks)
        assert plans_of(twin) == plans_of(model)


@pytest.mark.parametrize(
    ("duration", "lengths"), [(lambda d: d, [0, 1, 2]), (lambda d: 2 * d, [0, 2, 4])]
)
def test_a_duration_may_be_a_variable_or_an_expression(duration, lengths):
    model = dc.Model()
    task = model.task(duration(model.int_var(-1, 2)), 1, 5)
    spans = [(s, s + d) for d in lengths for s in range(1, 6 - d)]
    assert sorted(result[task] for result in model.solutions()) == sorted(spans)


def test_pauses_hold_among_more_tasks_than_get_pairs_otherwise():
    model = dc.Model()
    tasks = [model.task(1, 3 * n, 3 * n + 3) for n in range(82)]
    model.add(dc.no_overlap(tasks, setup=[[2] * 82] * 82))
    model.add(tasks[0].start == 2)
    assert list(tasks[-1].start.domain) == [3 * 81 + 2]


def test_a_task_keeps_to_the_options_that_are_left():
    model = dc.Model()
    task = model.task((1, 9), 0, 100)
    options = [model.task(d, first, 90, optional=True) for d, first in [(2, 0), (4, 10), (7, 20)]]
    model.add(dc.alternative(task, options))
    model.add(~options[0].present)
    assert (task.duration.domain.min, task.duration.domain.max) == (4, 7)
    assert (task.start.domain.min, task.start.domain.max) == (10, 86)


def test_a_busy_machine_is_ruled_out_while_the_rules_that_say_so_stand():
    model = dc.Model()
    task, repair = model.task(3, 0, 50), model.task(4, 10, 14)
    here, there, elsewhere = (model.task(3, 0, 50, optional=True) for _ in range(3))
    exprs = [
        dc.no_overlap([here, repair], setup=[[0, 2], [0, 0]]),
        dc.alternative(task, [here, there, elsewhere]),
        (task.start >= 6) & (task.start <= 13),
    ]
    is_here = model.bool_var()
    model.add(is_here == here.present)
    handles = [model.add(expr) for expr in exprs]
    for handle, expr in zip(handles, exprs, strict=True):
        assert list(is_here.domain) == [False]
        assert set(model.why(~is_here, among=handles).constraints) >= {handle}
        model.replace(handle, True)
        assert list(is_here.domain) == [False, True]
        model.replace(handle, expr)


@pytest.mark.parametrize("seed", range(10))
def test_a_flexible_shop_has_the_optimum_of_brute_force(seed):
    draw, model = random.Random(seed), dc.Model()
    Checker(model._problem.kernel)
    hours = [[draw.randint(1, 4) for _ in range(2)] for _ in range(5)]
    setup = [[draw.randint(0, 2) for _ in hours] for _ in hours]
    releases = [draw.randint(0, 3) for _ in hours]
    tasks = [model.task((1, 4), release, 20) for release in releases]
    options = [[model.task(length, 0, 20, optional=True) for length in row] for row in hours]
    for task, own in zip(tasks, options, strict=True):
        model.add(dc.alternative(task, own))
    for machine in zip(*options, strict=True):
        model.add(dc.no_overlap(machine, setup=setup))
    model.minimize(dc.maximum([task.end for task in tasks]))

    def makespan(order, machines):
        ends = {}
        for n in order:
            ready = [end + setup[i][n] for i, end in ends.items() if machines[i] == machines[n]]
            ends[n] = max([releases[n], *ready]) + hours[n][machines[n]]
        return max(ends.values())

    plans = product(permutations(range(5)), product(range(2), repeat=5))
    assert model.solve().objective == min(makespan(*plan) for plan in plans)


def test_a_conflict_is_in_the_users_names():
    model = dc.Model()
    paint, dry = (model.task(3, 0, 5, name, optional=True) for name in ("paint", "dry"))
    model.add(dc.no_overlap([paint, dry]), name="one booth")
    scenarios = [[paint.present], [paint.present, dry.present]]
    assert [bool(outcome) for outcome in dc.what_if(model, scenarios)] == [True, False]
    model.add(paint.present & dry.present, name="both")
    conflict = model.conflict()
    assert {each.name for each in conflict.constraints} == {"one booth", "both"}
    assert "paint" in str(conflict)


def test_a_task_goes_whole_or_not_at_all():
    model = dc.Model()
    task = model.task((1, 3), 0, 9, "cut", optional=True)
    rule = model.add(task.duration >= 2, name="slowly")
    with pytest.raises(dc.ModelError, match="'slowly' mentions"):
        model.remove_var(task)
    assert model.solve()
    model.remove(rule)
    model.remove_var(task)
    assert not (model.variables or model.constraints or model.tasks)
    model.bool_var(name="cut.present")
    with pytest.raises(dc.ModelError, match="already"):
        model.task((1, 3), 0, 9, "cut", optional=True)
    assert list(model.variables) == ["cut.present"] and not model.constraints


@pytest.mark.parametrize(
    ("misuse", "message"),
    [
        (lambda m, a, b: m.task(5, 0, 4), "does not fit"),
        (lambda m, a, b: m.task(-1, 0, 4), "negative"),
        (lambda m, a, b: m.task(1.5, 0, 4), "integer"),
        (lambda m, a, b: m.task(b.start, 0, 4), "may be inactive"),
        (lambda m, a, b: dc.alternative(b, [a]), "optional=True"),
        (lambda m, a, b: dc.alternative(a, [b, b]), "twice"),
        (lambda m, a, b: dc.alternative(a, [b.start]), "needs tasks"),
        (lambda m, a, b: dc.no_overlap([a, b.start]), "needs durations"),
        (lambda m, a, b: dc.no_overlap([a, b], setup=[[0, 1]]), "2 rows of 2"),
        (lambda m, a, b: dc.no_overlap([a, b], setup=[[0, -1], [1, 0]]), r"setup\[0\]\[1\]"),
        (lambda m, a, b: dc.cumulative([a, b], [1, 1], 2), "capacity"),
        (lambda m, a, b: dc.cumulative([a, b], [1, 1], [1, 1], 2), "has its own"),
    ],
)
def test_misuse_is_named(misuse, message):
    model = dc.Model()
    a, b = model.task(2, 0, 9), model.task(2, 0, 9, optional=True)
    with pytest.raises(dc.ModelError, match=message):
        misuse(model, a, b)
    assert len(model.tasks) == 2 and model.solve()


def test_a_frame_of_pauses_goes_by_the_names_of_the_tasks():
    pandas = pytest.importorskip("pandas")
    model = dc.Model()
    tasks = [model.task(1, 0, 9, name) for name in "ab"]
    frame = pandas.DataFrame([[0, 5], [2, 0]], index=["b", "a"], columns=["b", "a"])
    assert str(dc.no_overlap(tasks, setup=frame)).endswith("setup=[[0, 2], [5, 0]])")


def test_a_schedule_draws_the_tasks_that_are_present():
    model = dc.Model()
    cut, skipped = model.task(2, 3, 5, "cut"), model.task(2, 0, 9, "skipped", optional=True)
    model.add(~skipped.present)
    plan = model.solve()
    for tasks in ([cut, skipped], [(cut, "saw"), (skipped, "saw")], {"saw": [cut, skipped]}):
        drawn = schedule(tasks, plan)._repr_svg_()
        assert "cut: 3 to 5" in drawn and "skipped" not in drawn

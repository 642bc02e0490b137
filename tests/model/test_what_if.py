"""Each scenario gets the answer that a fresh model would give, wherever it is worked out."""

import multiprocessing
import os
import pickle
import subprocess
import sys
import threading
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, ThreadPoolExecutor
from random import Random

import pytest

import decorum as dc
from hard_models import kept_apart
from random_models import Expressions, brute_force, declarations, declare
from sample_models import solutions, summary, workshop


def process_pool():
    return ProcessPoolExecutor(2, multiprocessing.get_context("spawn"))


@pytest.fixture(scope="module")
def processes():
    with process_pool() as pool:
        yield pool


@pytest.fixture(scope="module")
def dask():
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with (
        distributed.LocalCluster(n_workers=2, scheduler_port=0, **options) as cluster,
        distributed.Client(cluster) as client,
    ):
        yield client.get_executor()


@pytest.fixture
def threads():
    with ThreadPoolExecutor(2) as pool:
        yield pool


@pytest.fixture(params=[None, "threads", "processes", "dask"])
def executor(request):
    return request.param and request.getfixturevalue(request.param)


def check(outcome, variables, exprs, objective):
    expected = brute_force(variables, exprs)
    assert outcome.error is None
    assert bool(outcome) == bool(expected)
    if outcome:
        assert tuple(outcome.values.values()) in expected
        assert not objective or outcome.objective == max(values[0] for values in expected)
        return
    blamed = [each.expr for each in outcome.conflict.constraints]
    assert set(map(str, blamed)) <= set(map(str, exprs))
    assert not brute_force(variables, blamed)
    assert all(brute_force(variables, blamed[:n] + blamed[n + 1 :]) for n in range(len(blamed)))


@pytest.mark.parametrize("executor", [None, "threads"], indirect=True)
def test_random_scenarios_match_brute_force(executor):
    for seed in range(25):
        random = Random(seed)
        model = dc.Model()
        variables = declare(model, declarations(random))
        source = Expressions(random, variables)
        handles = [model.add(source.loose(1)) for _ in range(3)]
        model.maximize(variables[0] if seed % 3 == 0 else None)
        previous = model.solve() if seed % 2 else None
        variables = [*variables, model.int_var(0, seed % 4 // 3)]  # newer than that solution
        before = summary(model)[:2], solutions(model)
        changes = [
            (source.some(source.choice, 0, 2), random.sample(handles, random.randint(0, 1)))
            for _ in range(8)
        ]
        scenarios = [[*added, dc.without(removed)] for added, removed in changes]
        outcomes = dc.what_if(model, scenarios, executor, batch_size=5, minimal_change=seed > 18)
        for outcome, (added, removed) in zip(outcomes, changes, strict=True):
            exprs = [c.expr for c in handles if c not in removed] + added
            check(outcome, variables, exprs, objective=seed % 3 == 0)
            known = variables[:-1] if previous and outcome else []
            assert outcome.changed == {x for x in known if outcome[x] != previous[x]}
        assert (summary(model)[:2], solutions(model)) == before
        assert not model.solve().changed


def test_every_form_of_scenario(executor):
    model = workshop()
    size, gift, wrap, bag = (model.variables[name] for name in ("size", "gift", "wrap", "bag"))
    model.solve()
    scenarios = {
        "nothing": [],
        "expression": size == 1,
        "mapping": {size: 3, "colour": ("mixed", 2)},
        "member": {"wrap": "bag", "bag": 2},
        "inactive": [{wrap: None}, size < 3],
        "removal": (size == 7, dc.without("budget", [model.constraints["stock"]])),
        "clash": [{wrap: bag}, size == 3],
    }
    found = dc.what_if(model, scenarios, executor, batch_size=4)
    assert list(found) == list(scenarios)
    assert [each.objective for each in found.values()] == [9, 6, 9, 8, 6, 21, None]
    assert found["member"][wrap] is bag
    assert (found["inactive"][gift], found["mapping"]["colour"]) == (False, ("mixed", 2))
    conflict = found["clash"].conflict
    assert model.constraints["budget"] in conflict.constraints
    assert "size == 3" in repr(found["clash"])
    assert any(model.constraints["budget"] in step.constraints for step in conflict.steps)
    assert str(pickle.loads(pickle.dumps(found))["clash"].conflict) == str(conflict)


def test_reals_and_values_that_are_only_themselves(executor):
    model = dc.Model()
    x, thing = model.real_var(0, 9), model.enum_var([object(), object()])
    first, second = thing.declared
    model.add(x * x == dc.if_then_else(thing == first, 4, 9))
    scenarios = [{thing: second}, thing == first, x > 4, x > 2.5]
    outcomes = dc.what_if(model, scenarios, executor, batch_size=4)
    assert [round(each[x].mid) if each else None for each in outcomes] == [3, 2, None, 3]
    assert outcomes[3][thing] is second


def test_auto_relax_applies_within_each_scenario(executor):
    model = dc.Model(auto_relax=True)
    x = model.int_var(0, 9)
    low, high = model.add(x < 3, priority=1), model.add(x > 6, priority=2)
    outcomes = dc.what_if(model, [[], x == 1, x == 5, dc.without(high), False], executor)
    assert [each.relaxed for each in outcomes[:4]] == [{low}, {high}, {low, high}, set()]
    assert list(map(str, outcomes[4].conflict)) == ["False"]
    assert (low.relaxed, high.relaxed, x.domain) == (True, False, {7, 8, 9})


def test_the_model_shows_no_trace():
    model = workshop()
    best = model.solve()
    calls = []
    model.watch(calls.append)
    enumeration = model.solutions()
    next(enumeration)
    dc.what_if(model, [{"size": 1}, dc.without("gifts are wrapped", "budget"), False])
    assert calls == []
    assert 1 + len(list(enumeration)) == len(solutions(model))
    assert model.solve().values.keys() == best.values.keys()
    assert (model.solve()["size"], model.add(True).name) == (best["size"], "c9")


def test_an_error_loses_no_other_scenario(executor):
    class Unpicklable(Exception):
        def __init__(self, first, second):
            super().__init__(f"{first} and {second}")

    def unusual(*_):
        raise Unpicklable("this", "that")

    model = dc.Model()
    x, wide = model.int_var(0, 9, name="x"), model.int_var(0, 10**9)
    foreign = dc.Model().bool_var()
    faulty = [
        ({"y": 1}, "no variable is named 'y'"),
        ("x", "not a scenario"),
        (x + 1, "needs a Boolean"),
        (foreign, "another model"),
        (dc.without("absent"), "no constraint is named"),
        ([x == 3, wide * wide * wide > 5], "64-bit"),
        ([x == 3, dc.predicate(lambda value: 1 // value, [wide])], "by zero"),
        (dc.predicate(unusual, [x]), "this and that"),
    ]
    scenarios = [each for n, (fault, _) in enumerate(faulty) for each in (fault, x == n)]
    outcomes = dc.what_if(model, scenarios, executor, batch_size=6)
    assert [each[x] for each in outcomes[1::2]] == list(range(len(faulty)))
    for outcome, (_, message) in zip(outcomes[::2], faulty, strict=True):
        assert (bool(outcome), outcome.status) == (False, dc.Status.UNKNOWN)
        assert message in repr(outcome)
    assert x.domain == range(10)


def test_a_function_that_refers_to_the_model(threads):
    model = dc.Model()
    x = model.int_var(0, 9)
    never = dc.predicate(lambda value: value < -len(model.variables), [x])
    refuted, solved = dc.what_if(model, [never, x == 2], threads, batch_size=2)
    assert (len(refuted.conflict), solved[x], x.owner) == (1, 2, model)


def test_what_cannot_be_pickled(threads):
    model = dc.Model()
    x, lock = model.int_var(0, 9), threading.Lock()
    local = dc.predicate(lambda value: lock and value > 7, [x])
    unsent, sent = dc.what_if(model, [local, x == 2], threads)
    assert (type(unsent.error), sent[x]) == (TypeError, 2)
    model.add(local)
    with pytest.raises(dc.ModelError, match="cannot be pickled"):
        dc.what_if(model, [[]], threads)


def test_a_worker_keeps_its_model_warm(monkeypatch):
    built, real = [], dc.Model.__setstate__
    monkeypatch.setattr(dc.Model, "__setstate__", lambda m, state: built.append(real(m, state)))
    model = workshop()
    with ThreadPoolExecutor(1) as pool:
        for _ in range(2):
            assert all(dc.what_if(model, [{"size": 1}] * 3, pool, batch_size=1))
        assert len(built) == 1
        model.add(False)
        assert not any(dc.what_if(model, [[]], pool))


def with_a_killer(executor, marker):
    """One scenario ends its worker: each time, or only until the marker exists."""

    def kill(_):
        if marker is None or not marker.exists():
            marker and marker.touch()
            os._exit(1)
        return True

    model = dc.Model()
    x = model.int_var(0, 20)
    scenarios = [[x == n] for n in range(12)]
    scenarios[4].append(dc.predicate(kill, [x]))
    outcomes = dc.what_if(model, scenarios, executor, batch_size=3)
    return [each[x] if each else each.error for each in outcomes]


def test_a_killed_process_loses_nothing(tmp_path):
    with process_pool() as pool:
        assert with_a_killer(pool, tmp_path / "killed") == list(range(12))
    assert (tmp_path / "killed").exists()


def test_a_scenario_that_always_kills_loses_only_itself():
    with process_pool() as pool:
        values = with_a_killer(pool, None)
    assert isinstance(values.pop(4), BrokenExecutor)
    assert values == [n for n in range(12) if n != 4]


def test_a_killed_dask_worker_loses_nothing(dask, tmp_path):
    assert with_a_killer(dask, tmp_path / "killed") == list(range(12))
    assert (tmp_path / "killed").exists()


def test_the_time_limit_is_for_each_scenario():
    model = dc.Model()
    hard = kept_apart(model.int_vars(14, 1, 13))
    outcomes = dc.what_if(model, [hard, hard[:5], False], time_limit=0.3, explain=False)
    assert [(each.status.name, each.error, each.conflict) for each in outcomes] == [
        (name, None, None) for name in ("UNKNOWN", "SAT", "UNSAT")
    ]


@pytest.mark.parametrize("executor", [None, "threads"], indirect=True)
@pytest.mark.parametrize("minimal", [False, True])
def test_conflicts_are_shrunk_unless_told_not_to(executor, minimal):
    model = dc.Model()
    x = model.int_var(0, 9)
    model.add(x >= 2)
    model.add(x * x != 4)
    (outcome,) = dc.what_if(model, [x <= 2], executor, minimal_conflict=minimal)
    assert outcome.conflict.minimal == minimal
    assert not brute_force([x], [each.expr for each in outcome.conflict])


def test_an_interrupt_leaves_the_model_as_it_was():
    def interrupt(_):
        raise KeyboardInterrupt

    model = workshop()
    before = summary(model), solutions(model)
    stopping = [dc.without("budget"), {"size": 2}, dc.predicate(interrupt, [model.variables["x1"]])]
    with pytest.raises(KeyboardInterrupt):
        dc.what_if(model, [{"size": 1}, stopping])
    assert (summary(model)[:2], solutions(model)) == (before[0][:2], before[1])
    assert not model.solve().changed


@pytest.mark.parametrize("executor", [None, "threads"], indirect=True)
def test_progress(executor, capsys):
    model, calls = workshop(), []
    dc.what_if(model, [[], "bad", False], executor, progress=lambda *counts: calls.append(counts))
    assert calls == [(1, 3), (2, 3), (3, 3)]
    assert dc.what_if(model, iter([]), executor) == []
    assert capsys.readouterr() == ("", "")
    dc.what_if(model, [[], []], executor, progress=True)
    assert "2/2" in capsys.readouterr().err
    with pytest.raises(dc.ModelError, match="changed in the middle"):
        dc.what_if(model, [[], []], executor, progress=lambda *_: model.add(True))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"scenarios": True}, "a list of scenarios"),
        ({"executor": ThreadPoolExecutor}, "not an executor"),
        ({"batch_size": 0}, "at least 1"),
        ({"time_limit": -1}, "a time limit"),
        ({"strategy": "fast"}, "not a strategy"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(dc.ModelError, match=message):
        dc.what_if(workshop(), **{"scenarios": [[]], **arguments})


def test_an_executor_that_is_shut_down(threads):
    threads.shutdown()
    with pytest.raises(RuntimeError, match="after shutdown"):
        dc.what_if(workshop(), [[]], threads)


def test_a_script_without_a_main_guard_gets_one_error(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import concurrent.futures, multiprocessing, decorum as dc\n"
        "model = dc.Model()\n"
        "flag = model.bool_var()\n"
        "context = multiprocessing.get_context('spawn')\n"
        "with concurrent.futures.ProcessPoolExecutor(1, context) as pool:\n"
        "    print(dc.what_if(model, [flag] * 20, pool))\n"
    )
    done = subprocess.run([sys.executable, script], capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (1, "")
    assert 'if __name__ == "__main__":' in done.stderr.rpartition("ModelError")[2]

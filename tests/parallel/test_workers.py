"""Shared searches give the answers of brute force, and outlive their workers."""

import os
import random
import signal
import sys
import time
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor
from fractions import Fraction
from itertools import combinations, product

import pytest

import decorum as dc
from decorum.parallel import processes
from decorum.parallel.board import FIRST_PLAN, Board, Plan


class Inline:
    """An executor whose turn is over before the caller's search begins."""

    def __init__(self, alter=lambda board: board):
        self.alter = alter

    def submit(self, function, *arguments):
        future = Future()
        future.set_result(self.alter(function(*arguments)))
        return future


def priced(seed):
    """A model with levels, halves, an optional task and a start; and the score of some values."""
    draw, model = random.Random(seed), dc.Model()
    xs = model.int_vars(5, 0, 3, name="x")
    task = model.task(1, 0, 2, "t", optional=True)
    start = model.solve(hint={x: draw.randrange(4) for x in xs})[xs]
    pairs = draw.sample(list(combinations(range(5), 2)), 6)
    high, low = ([draw.randint(-2, 2) for _ in xs] for _ in range(2))
    for i, j in pairs:
        model.add(xs[i] != xs[j])
    model.add(task.present == (xs[0] > 1))
    model.add(dc.cost(abs(sum(w * x for w, x in zip(high, xs, strict=True)) - 3), level=1))
    model.add(dc.cost(sum(Fraction(w, 2) * x for w, x in zip(low, xs, strict=True))))

    def score(values):
        assert all(values[i] != values[j] for i, j in pairs)
        moved = [a != b for a, b in zip(values, start, strict=True)]
        level_0 = Fraction(sum(map(int.__mul__, low, values)), 2) + sum(moved[:3])
        return abs(sum(map(int.__mul__, high, values)) - 3), level_0, sum(moved[3:])

    plans = [v for v in product(range(4), repeat=5) if all(v[i] != v[j] for i, j in pairs)]
    options = {"move_cost": dict.fromkeys(xs[:3], 1), "minimal_change": xs[3:]}
    return model, xs, options, score, min(map(score, plans))


def pigeons(count, holes):
    model = dc.Model()
    xs = model.int_vars(count, 1, holes)
    for a, b in combinations(xs, 2):
        model.add(a != b)
    return model, xs


def endless():
    """Plans are easy, and no proof is in reach."""
    draw, model = random.Random(0), dc.Model()
    xs = model.bool_vars(120)
    for _ in range(900):
        model.add(
            dc.soft(dc.any_of([x if draw.random() < 0.5 else ~x for x in draw.sample(xs, 3)]))
        )
    return model


@pytest.fixture(params=["fork", "spawn"])
def pids(request, monkeypatch):
    """Those of the workers that are started, in the one way or the other."""
    import subprocess

    if request.param == "fork" and sys.platform != "linux":
        pytest.skip("only Linux forks")
    monkeypatch.setattr(processes, "can_fork", lambda: request.param == "fork")
    started, fork = [], os.fork

    class Popen(subprocess.Popen):
        def __init__(self, *arguments, **options):
            super().__init__(*arguments, **options)
            started.append(self.pid)

    monkeypatch.setattr(subprocess, "Popen", Popen)
    monkeypatch.setattr(os, "fork", lambda: started.append(fork()) or started[-1])
    yield started
    assert started
    for pid in started:
        with pytest.raises(ChildProcessError):
            os.waitpid(pid, os.WNOHANG)


@pytest.fixture
def idle_caller(monkeypatch):
    """The caller waits at its first look until a worker has finished."""
    exchange = processes.Processes.exchange
    heard = []

    def wait(self, board):
        while self._links and not board.is_finished:
            exchange(self, board)
            time.sleep(0.002)
        heard.append(board.is_finished)

    monkeypatch.setattr(processes.Processes, "exchange", wait)
    yield
    assert heard and all(heard)


@pytest.mark.parametrize("seed", range(12))
def test_an_executor_gives_the_optimum_of_brute_force(seed, caplog):
    model, xs, options, score, best = priced(seed)
    result = model.solve(workers=1, executor=Inline(), time_limit=1e6, **options)
    assert result.status is dc.Status.OPTIMAL and score(result[xs]) == best
    assert result.cost == result.cost_bound == best[1]
    assert model.solve(minimal_change=True).status is dc.Status.OPTIMAL
    assert not caplog.records


def test_the_optimum_of_a_process_is_taken_up(pids, idle_caller):
    model, xs, options, score, best = priced(20)
    result = model.solve(workers=3, time_limit=1e6, **options)
    assert result.status is dc.Status.OPTIMAL and score(result[xs]) == best
    assert result.cost == best[1] and len(pids) == 2


@pytest.mark.parametrize("holes", [4, 5])
def test_the_verdict_of_a_process_is_taken_up(pids, idle_caller, holes):
    model, xs = pigeons(5, holes)
    result = model.solve(workers=2, time_limit=1e6)
    assert len(set(result[xs])) == 5 if holes == 5 else result.status is dc.Status.UNSAT


@pytest.mark.parametrize("pool", [ProcessPoolExecutor, ThreadPoolExecutor])
def test_plans_only_improve_and_add_up(pool, caplog):
    model, costs = endless(), []
    with pool(1) as executor:
        result = model.solve(
            executor=executor, time_limit=1.5, on_progress=lambda r: r and costs.append(r.cost)
        )
    assert costs == sorted(costs, reverse=True) and not caplog.records
    if result:
        broken = sum(not result[c.expr.args[0]] for c in model.constraints.values())
        assert result.cost == broken == costs[-1]


def test_a_dead_worker_loses_nothing(pids):
    model, xs, options, score, best = priced(21)

    def kill(_):
        os.kill(pids[0], signal.SIGKILL)

    assert score(model.solve(workers=2, on_progress=kill, **options)[xs]) == best


def test_a_broken_executor_loses_nothing():
    model, xs, options, score, best = priced(22)
    with ProcessPoolExecutor(1) as pool:
        pool.submit(os._exit, 1).exception()
        assert score(model.solve(executor=pool, **options)[xs]) == best


def test_an_interrupt_leaves_no_process_and_a_whole_model(pids):
    model = endless()
    with pytest.raises(KeyboardInterrupt):
        model.solve(workers=3, on_progress=lambda _: signal.raise_signal(signal.SIGINT))
    assert model.solve(gap=1e9, time_limit=0.1).status is not dc.Status.UNSAT


ALLOWED = set()


def is_allowed(value):
    return value in ALLOWED


class Elsewhere(Inline):
    """Its worker has other data in this module, as a process that imported it afresh would."""

    def __init__(self, allowed):
        super().__init__()
        self.allowed = allowed

    def submit(self, function, *arguments):
        ours = ALLOWED.copy()
        ALLOWED.intersection_update(self.allowed)
        try:
            return super().submit(function, *arguments)
        finally:
            ALLOWED.update(ours)


@pytest.mark.parametrize("theirs", [(), (3, 4), (4,)])
def test_a_worker_whose_predicate_differs_proves_nothing(theirs):
    ALLOWED.update(range(1, 5))
    model, xs = pigeons(4, 4)
    y = model.int_var(0, 10**6, name=f"y of {theirs}")  # too wide to tabulate
    model.add(y <= 4)
    model.add(dc.predicate(is_allowed, [y]))
    model.add(dc.cost(y + sum(n * x for n, x in enumerate(xs)), level=1))
    model.add(dc.cost(xs[0] - y))
    model._problem.kernel.clock.next_look = 0  # so that the caller hears from the worker at once
    result = model.solve(executor=Elsewhere(theirs), workers=1)
    assert (result.status, result[y], result.cost) == (dc.Status.OPTIMAL, 1, 3)


def test_a_plan_that_breaks_a_rule_is_refused(caplog):
    def forge(_):
        board = Board()
        board.offer(Plan(FIRST_PLAN, Fraction(0), [1] * 5))
        return board

    model, xs = pigeons(5, 5)
    result = model.solve(workers=1, executor=Inline(forge), time_limit=1e6)
    assert len(set(result[xs])) == 5 and "no solution here" in caplog.text


def test_a_dask_cluster_takes_part(caplog):
    distributed = pytest.importorskip("distributed")
    model, xs, options, score, best = priced(23)
    settings = {"processes": False, "n_workers": 1, "threads_per_worker": 1}
    with distributed.Client(dashboard_address=None, **settings) as client:
        assert score(model.solve(executor=client.get_executor(), **options)[xs]) == best
    assert not [record for record in caplog.records if record.name == "decorum"]


def test_reals_are_solved_by_the_caller():
    model = dc.Model()
    x = model.real_var(0, 2)
    model.add(x * x == 2)
    assert model.solve(workers=2)[x].mid == pytest.approx(2**0.5)


@pytest.mark.parametrize(
    "given", [{"workers": 0}, {"workers": 1.5}, {"workers": True}, {"executor": 2}]
)
def test_bad_arguments_are_refused(given):
    with pytest.raises(dc.ModelError, match=r"workers|executor"):
        dc.Model().solve(**given)


@pytest.mark.parametrize("executor", [None, Inline()])
def test_what_if_takes_the_options_of_solve(executor):
    model, xs, options, score, best = priced(24)
    for outcome in dc.what_if(model, [True, True], executor, **options):
        assert score(outcome[xs]) == best and outcome.cost == best[1]
        assert outcome.costs == {
            name: outcome[c.expr.args[0]]
            for name, c in model.constraints.items()
            if c.expr.op == "cost" and outcome[c.expr.args[0]]
        }

"""HiGHS as a guest: loaded late, silent, on one thread, and quick to stop."""

import os
import signal
import subprocess
import sys
from pathlib import Path
from random import Random

import pytest

import decorum as dc
import thresholds
from decorum.lp import highs

SCRIPT = """
import os, sys
import decorum as dc

def threads():
    return len(os.listdir("/proc/self/task")) if os.path.isdir("/proc/self/task") else 0

m = dc.Model()
x = m.int_vars(8, 0, 100)
m.add(sum(x) <= 100)
m.maximize(x[0] + 2 * x[1])
assert m.solve().objective == 200
easy = dc.Model()
easy.minimize(abs(easy.real_var(0, 9) - 3))
assert easy.solve()
assert "highspy" not in sys.modules and "numpy" not in sys.modules

before = threads()
m.add(sum(x) >= 101)
assert not m.solve()
assert "highspy" in sys.modules and threads() == before, threads()

import numpy
assert (numpy.ones((300, 300)) @ numpy.ones((300, 300))).sum() == 300**3
"""


def test_it_is_loaded_only_for_a_hard_search_and_leaves_no_trace(tmp_path):
    settings = os.environ | {"PYTHONPATH": str(Path(dc.__file__).parent.parent)}
    command = [sys.executable, "-c", SCRIPT]
    run = subprocess.run(command, cwd=tmp_path, env=settings, capture_output=True, text=True)
    assert (run.returncode, run.stdout, run.stderr) == (0, "", "")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("stop", ["the time limit", "Ctrl-C"])
def test_a_long_programme_is_stopped_between_slices(monkeypatch, no_collector, stop):
    random, model = Random(0), dc.Model()
    x = model.int_vars(150, 0, 10**6)
    answer = [random.randint(0, 10**6) for _ in x]
    for _ in x:
        terms = [(random.choice([-3, -2, 2, 5]), n) for n in random.sample(range(150), 12)]
        model.add(sum(w * (x[n] - answer[n]) for w, n in terms) == 0)
    slices, solve = [], highs.Programme.solve

    def solve_until_stopped(programme, spend):
        def after_a_slice(work):
            slices.append(programme._highs.getModelStatus().name)
            if stop == "Ctrl-C":
                signal.raise_signal(signal.SIGINT)
            model._problem.kernel.clock.deadline = 0.0
            return spend(work)

        return solve(programme, after_a_slice)

    with thresholds.lowered(thresholds.RELAXING):
        with monkeypatch.context() as patches:
            patches.setattr(highs, "_WORK_PER_SLICE", 1)
            patches.setattr(highs.Programme, "solve", solve_until_stopped)
            if stop == "Ctrl-C":
                with pytest.raises(KeyboardInterrupt):
                    model.solve()
            else:
                assert model.solve(time_limit=600).status is dc.Status.UNKNOWN
        assert slices == ["kIterationLimit"]
        assert model.solve()[x] == answer

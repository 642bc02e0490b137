"""A real signal, unlike a planted exception, also strikes inside CPython's own arithmetic."""

import os
import signal
import subprocess
import sys

import pytest

from decorum.kernel.unbounded import times

PROGRAM = """
import signal
import decorum as dc

def interrupt(*_):
    raise KeyboardInterrupt

signal.signal(signal.SIGALRM, interrupt)
model = dc.Model()
x = model.int_var(2**40, 2**41)
y = model.int_var(2, 2**20)
z = model.int_var(0, 2**20)
expr = {expr}
for attempt in range(400):
    try:
        signal.setitimer(signal.ITIMER_REAL, 0.0002 + attempt * 1e-6)
        for _ in range(2000):
            model.remove(model.add(expr))
    except KeyboardInterrupt:
        model.remove(list(model.constraints))
model.add(expr)
print(model.solve()[expr])
"""


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs an interval timer")
@pytest.mark.parametrize(
    "expr",
    [
        "3 * x + 2**35 * y - z == 2**42 + 5",
        "x * y == 2**50 + 2**10",
        "y**3 >= x",
        "(x == y + 2**40) & (x != 2**40 + 2)",
    ],
)
def test_ctrl_c_amid_large_numbers_leaves_the_process_and_the_model_whole(expr):
    done = subprocess.run(
        [sys.executable, "-c", PROGRAM.format(expr=expr)],
        env={**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)},
        capture_output=True,
        text=True,
        timeout=60,
    )
    assert (done.returncode, done.stdout) == (0, "True\n"), done.stderr


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs an interval timer")
def test_ctrl_c_inside_a_long_multiplication_is_neither_fatal_nor_lost():
    huge = (1 << 1_000_000) - 1
    earlier = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_REAL, 0.005)
            for _ in range(100):
                times(huge, huge)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, earlier)

"""The command as a process: its pipes, its terminal and its signals."""

import os
import signal
import subprocess
import sys
from itertools import combinations

import pytest

import decorum as dc
from xcsp3_samples import formula, instance

COMMAND = [sys.executable, "-m", "decorum"]
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and terminals")


def test_the_version_says_which_kernel_runs():
    output = subprocess.check_output([*COMMAND, "--version"], text=True)
    assert output.endswith("(compiled)\n" if dc.COMPILED else "(interpreted)\n")


def test_a_name_that_the_terminal_cannot_show_is_escaped(tmp_path):
    path = tmp_path / "model.xml"
    path.write_text(instance(variables='<var id="caf\u00e9"> 1 </var>'), encoding="utf-8")
    environment = {**os.environ, "PYTHONIOENCODING": "ascii"}
    assert b"caf\\xe9 = 1" in subprocess.check_output([*COMMAND, "solve", path], env=environment)


@posix_only
def test_a_closed_pipe_ends_the_command_quietly(tmp_path):
    path = tmp_path / "model.xml"
    path.write_text(instance(x="0..99"))
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*COMMAND, "solve", path, "--all"], **pipes) as process:
        assert process.stdout.readline() == b"Solution 1:\n"
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


@posix_only
def test_progress_shows_on_a_terminal_until_ctrl_c(tmp_path):
    path = tmp_path / "pigeons.xml"
    clashes = "".join(formula(f"ge(dist(p[{a}],p[{b}]),1)") for a, b in combinations(range(16), 2))
    path.write_text(instance(clashes, '<array id="p" size="[16]"> 1..15 </array>'))
    screen, terminal = os.openpty()
    with subprocess.Popen(
        [*COMMAND, "solve", path, "--time-limit", "30"],
        stdout=subprocess.PIPE,
        stderr=terminal,
        env={**os.environ, "TERM": "xterm"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        os.close(terminal)
        shown = b""
        while b"Solving" not in shown:
            shown += os.read(screen, 1000) or pytest.fail(f"no progress in {shown}")
        process.send_signal(signal.SIGINT)
        assert process.stdout.read() == b"No answer: the search was stopped.\n"
        assert process.wait() == 130
    os.close(screen)


@posix_only
def test_sigterm_gets_the_best_solution_so_far(tmp_path):
    path = tmp_path / "ruler.xml"
    gaps = " ".join(f"sub(m[{b}],m[{a}])" for a, b in combinations(range(14), 2))
    rules = f'<ordered case="strictlyIncreasing"> m[] </ordered><allDifferent>{gaps}</allDifferent>'
    marks = '<array id="m" size="[14]"> 0..300 </array>'
    path.write_text(instance(rules, marks, "<minimize> m[13] </minimize>"))
    command = [*COMMAND, "solve", path, "--format", "xcsp3", "--time-limit", "60"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, text=True, **pipes) as process:
        lines = [process.stdout.readline().rstrip()]
        process.terminate()
        *_, cost, verdict, solution = lines + process.stdout.read().splitlines()
        assert (process.stderr.read(), process.wait()) == ("decorum: terminated\n", 143)
    assert verdict == "s SATISFIABLE"
    assert solution.startswith(f'v <instantiation type="solution" cost="{cost[2:]}">')

"""Runs MiniZinc for the tests, with Gecode as the truth."""

import atexit
import json
import re
import shutil
import subprocess
import tempfile
from functools import cache
from pathlib import Path

import pytest

import decorum as dc
from decorum.formats.minizinc.compiler import write_configuration

needs_minizinc = pytest.mark.skipif(not shutil.which("minizinc"), reason="needs MiniZinc")


def minizinc(*options, text=None):
    """The output of MiniZinc, on the model in `text` if there is one."""
    command = ["minizinc", *map(str, options), *["--input-from-stdin"] * (text is not None)]
    done = subprocess.run(command, input=text, capture_output=True, text=True, timeout=200)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def solutions_by(text, *options):
    """Every solution, as a mapping from name to value."""
    output = minizinc(*options, "-a", "--output-mode", "json", text=text)
    *found, verdict = output.split("----------")
    assert verdict.strip() == ("==========" if found else "=====UNSATISFIABLE=====")
    return [json.loads(each) for each in found]


def gecodes(text):
    """On MiniZinc's own decompositions, which define the global constraints."""
    return solutions_by(text, "--solver", "gecode", "-G", "std", "--no-chain-compression")


@cache
def solver():
    """The options that choose Decorum, though it is not registered."""
    folder = tempfile.mkdtemp()
    atexit.register(shutil.rmtree, folder)
    return "--solver", write_configuration(Path(folder))


def flattened(text):
    return minizinc(*solver(), "-c", "-O-", "--output-fzn-to-stdout", text=text)


def rows(solutions, names):
    return {tuple(solution[name] for name in names) for solution in solutions}


def ours(flat, names):
    return rows(dc.loads(flat, "flatzinc").solutions(), names)


def declared(text, domains):
    """The names of `domains` that a text uses, and their declarations."""
    names = [name for name in domains if re.search(rf"\b{name}\b", text)]
    return names, "".join(f"var {domains[name]}: {name} :: output_var;\n" for name in names)

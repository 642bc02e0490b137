"""Decorum beside Gecode, through MiniZinc, on the smallest instance of each problem of a Challenge.

    python -m benchmarks.minizinc FOLDER [--problems 'spot*'] [--time-limit 10] [--free] [--every]

FOLDER has a folder for each problem, with its model and its data files. The time limit includes
compiling. A solver wins by a better objective, by a solution or by a proof that the other lacks;
time breaks no tie. Decorum's answer is given back to MiniZinc as data, for Gecode to accept.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from benchmarks.publishing import parse_options, print_header, print_row, section
from decorum.formats.minizinc.compiler import write_configuration

GECODE = ["--solver", "gecode"]
PLAIN_GECODE = [*GECODE, "-G", "std"]  # its own library is too old for some models
PROOFS = ("OPTIMAL_SOLUTION", "ALL_SOLUTIONS", "UNSATISFIABLE")
CHECKING_SECONDS = 120


class Outcome(NamedTuple):
    solutions: list[tuple[str, float]]  # as data, each with its objective
    is_proven: bool
    error: str
    seconds: float

    def rank(self, sense):
        """The higher, the better."""
        best = sense * self.solutions[-1][1] if self.solutions else 0
        return bool(self.solutions) or self.is_proven, best, self.is_proven

    def __str__(self):
        if self.error:
            return "error"
        best = f"{self.solutions[-1][1]:,}" if self.solutions else "none"
        return f"{best}, proven in {self.seconds:.1f} s" if self.is_proven else best


def run(options, files, seconds):
    command = ["minizinc", *options, "--json-stream", "--output-mode", "dzn", "--output-objective"]
    began = time.monotonic()
    done = subprocess.run(
        [*command, "--time-limit", str(int(1000 * seconds)), *files], capture_output=True, text=True
    )
    solutions, is_proven = [], False
    error = (done.stderr.strip() or "it failed") if done.returncode else ""
    for line in done.stdout.splitlines():
        message = json.loads(line) if line.startswith('{"type"') and line.endswith("}") else {}
        if message.get("type") == "solution":
            data, _, objective = message["output"]["dzn"].partition("_objective = ")
            objective, _, rest = objective.partition(";")
            solutions.append((data + rest, json.loads(objective or "0")))
        elif message.get("type") == "error" or message.get("status") == "ERROR":
            error = message.get("message") or done.stderr.strip() or "it failed"
        is_proven = is_proven or message.get("status") in PROOFS
    return Outcome(solutions, is_proven, error, time.monotonic() - began)


def smallest_instance(problem):
    """The model, and the data file of fewest bytes."""
    data = sorted(path for path in problem.iterdir() if path.suffix in (".dzn", ".json"))
    return [min(problem.glob("*.mzn")), min(data, key=lambda path: path.stat().st_size)]


def sense_of(files):
    """1 to maximise, -1 to minimise, 0 to satisfy; None if MiniZinc cannot read the model."""
    command = ["minizinc", *PLAIN_GECODE, "--model-interface-only", *files]
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        return None
    return {"max": 1, "min": -1, "sat": 0}[json.loads(done.stdout)["method"]]


def fault(ours, theirs, files, sense, scratch):
    """What is the matter with our outcome, if anything."""
    if ours.error:
        return ours.error
    for one, other in ((ours, theirs), (theirs, ours)):
        is_beaten = not one.solutions or other.rank(sense)[1] > one.rank(sense)[1]
        if one.is_proven and other.solutions and is_beaten:
            return "one solver's proof contradicts the other's solution"
    for data, objective in ours.solutions:
        path = scratch / "solution.dzn"
        path.write_text(data, "utf-8")
        # Where the data already has an array of variables, MiniZinc then equates the two.
        checker = [*PLAIN_GECODE, "--allow-multiple-assignments"]
        check = run(checker, [*files, path], CHECKING_SECONDS)
        if not check.solutions or check.rank(sense)[1] < sense * objective:
            return f"the solution of objective {objective} is not accepted {check.error}"
    return ""


def compare(problem, options, scratch):
    """The instance, both outcomes and the verdict."""
    files = smallest_instance(problem)
    sense = sense_of(files)
    if sense is None:
        return files[1].stem, "", "", "not compiled"
    flags = ["-f"] * options.free
    theirs = run([*GECODE, *flags], files, options.time_limit)
    if theirs.error:
        theirs = run([*PLAIN_GECODE, *flags], files, options.time_limit)
    flags += ["-i"] * options.every
    ours = run(["--solver", write_configuration(scratch), *flags], files, options.time_limit)
    if ours.error and ours.error == theirs.error:
        verdict = "not compiled"
    elif matter := fault(ours, theirs, files, sense, scratch):
        print(f"{problem.name}: {matter}", file=sys.stderr)
        verdict = "fault"
    elif theirs.error:
        verdict = "Gecode fails"
    else:
        lead = (ours.rank(sense) > theirs.rank(sense)) - (ours.rank(sense) < theirs.rank(sense))
        verdict = ("tie", "win", "loss")[lead]
    return f"{files[1].stem} ({('sat', 'max', 'min')[sense]})", ours, theirs, verdict


def main():
    parser = argparse.ArgumentParser(
        "python -m benchmarks.minizinc",
        description=__doc__,
        formatter_class=argparse.RawTextHelpFormatter,
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("--problems", nargs="+", default=["*"], metavar="PATTERN")
    parser.add_argument("--time-limit", type=float, default=10, help="in seconds")
    parser.add_argument("--free", action="store_true", help="give both solvers -f")
    parser.add_argument("--every", action="store_true", help="check intermediate solutions too")
    options = parse_options(parser)
    models = (path for name in options.problems for path in options.folder.glob(f"{name}/*.mzn"))
    problems = sorted({path.parent for path in models})
    if not problems:
        parser.error(f"{options.folder} has no such folder with a model in it")
    verdicts = Counter()
    with section("minizinc", options), tempfile.TemporaryDirectory() as scratch:
        print_header("Problem", "Instance", "Decorum", "Gecode", "Verdict", texts=5)
        for problem in problems:
            row = compare(problem, options, Path(scratch))
            verdicts[row[-1]] += 1
            print_row(problem.name, *row)
        counts = (f"{verdict}: {count}" for verdict, count in verdicts.most_common())
        print(f"\nIn all, {', '.join(counts)}.")
    sys.exit(bool(verdicts["fault"]))


if __name__ == "__main__":
    main()

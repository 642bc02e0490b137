"""Cold runs on public XCSP3 instances, beside cosoco, ACE and one CP-SAT worker.

    python -m benchmarks.xcsp3 [--solvers decorum cosoco] [--files 'Rlfap*'] [--time-limit 60]

Each time is the wall clock of a whole process, which reads the same uncompressed file. Every
verdict and optimum is compared with answers.tsv, and every solution goes to the official checker.
A run that is out of time, fails or is wrong counts as the time limit.

The peers come from `pip install cosoco pycsp3 cpmpy psutil`; ACE and the checker also need Java.
"""

import argparse
import compileall
import csv
import fnmatch
import importlib.util
import json
import lzma
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.data import add_data_option, data_folder

SHIFT = 0.2
VERDICTS = {"SATISFIABLE": "SAT", "UNSATISFIABLE": "UNSAT", "OPTIMUM": "OPTIMUM"}


def package_file(package, pattern):
    """A file of an installed package, found without importing it; None if there is none."""
    spec = importlib.util.find_spec(package)
    return spec and max(Path(spec.origin).parent.glob(pattern), default=None)


def ace_jar():
    return shutil.which("java") and package_file("pycsp3", "solvers/ace/ACE-*.jar")


def solver_commands():
    """For each installed solver, the words before the file and the words after it."""
    cosoco, jar = package_file("cosoco_bin", "cosoco"), ace_jar()
    cpmpy = package_file("cpmpy", "tools/xcsp3/xcsp3_cpmpy.py")
    python = [sys.executable, "-m"]
    commands = {
        "decorum": ([*python, "decorum", "solve"], ["--format", "xcsp3"]),
        "cosoco": cosoco and ([cosoco], ["-model=2"]),
        "ace": jar and (["java", "-jar", jar], ["-npc"]),
        "cp-sat": cpmpy and ([*python, "cpmpy.tools.xcsp3.xcsp3_cpmpy"], ["--cores", "1"]),
    }
    return {name: command for name, command in commands.items() if command}


def judge(output, path, expected):
    """What is the matter with a solver's output, or else "ok"."""
    lines = [line for line in output.splitlines() if line.startswith(("s ", "v "))]
    verdicts = [VERDICTS.get(line.split()[1]) for line in lines if line.startswith("s ")]
    if len(verdicts) != 1 or verdicts[0] is None:
        return "failed"
    verdict, status = verdicts[0], expected["status"]
    if (verdict == "UNSAT") != (status == "UNSAT"):
        return "WRONG"
    if (verdict, status) == ("SAT", "OPTIMUM"):
        return "unproven"
    if status == "UNSAT":
        return "ok"
    checker = ["java", "-cp", ace_jar(), "org.xcsp.parser.callbacks.SolutionChecker", path, "-cm"]
    checked = subprocess.run(checker, input="\n".join(lines), capture_output=True, text=True)
    wanted = ["OK", *expected["objective"].split()]
    return "ok" if wanted in [line.split() for line in checked.stdout.splitlines()] else "WRONG"


def measure(command, path, expected, limit):
    """The seconds that a run counts for, and how it ended."""
    before, after = command
    started = time.perf_counter()
    try:
        run = subprocess.run([*before, path, *after], capture_output=True, text=True, timeout=limit)
    except subprocess.TimeoutExpired:
        return limit, "timeout"
    seconds = time.perf_counter() - started
    outcome = judge(run.stdout, path, expected)
    return seconds if outcome == "ok" else limit, outcome


def instances(folder, patterns):
    with open(folder / "answers.tsv", encoding="utf-8") as file:
        for row in csv.DictReader(file, delimiter="\t"):
            group, name = row["file"].split("/")
            wanted = (fnmatch.fnmatch(n, p) for n in (name, row["file"]) for p in patterns)
            if group in ("classic", "core") and any(wanted):
                yield row


def run(folder, rows, commands, limit):
    """{file: {solver: (seconds, outcome)}}, printed row by row as a Markdown table."""
    if "decorum" in commands:
        # pip gives every package its bytecode; a build used in place may lack it.
        compileall.compile_dir(package_file("decorum", "__init__.py").parent, quiet=2)
        subprocess.run([sys.executable, "-m", "decorum", "--version"], check=True)
    print(f"| Instance | {' | '.join(commands)} |\n|---|{'---:|' * len(commands)}")
    results = {}
    with tempfile.TemporaryDirectory() as scratch:
        for row in rows:
            path = Path(scratch, Path(row["file"]).stem)
            path.write_bytes(lzma.decompress((folder / row["file"]).read_bytes()))
            runs = {name: measure(command, path, row, limit) for name, command in commands.items()}
            cells = [f"{s:.2f}" if outcome == "ok" else outcome for s, outcome in runs.values()]
            print(f"| {path.stem} | {' | '.join(cells)} |", flush=True)
            results[row["file"]] = runs
    return results


def summary(results, solvers):
    runs = {name: [result[name] for result in results.values()] for name in solvers}
    means = {name: statistics.geometric_mean(s + SHIFT for s, _ in runs[name]) for name in solvers}
    lines = [
        f"| Solver | Answered, of {len(results)} | Wrong | Geometric mean of seconds + {SHIFT} "
        f"| Time of {solvers[0]} over this |",
        "|---|--:|--:|--:|--:|",
    ]
    for name in solvers:
        outcomes = [outcome for _, outcome in runs[name]]
        counts = f"{outcomes.count('ok')} | {outcomes.count('WRONG')}"
        ratio = means[solvers[0]] / means[name]
        lines.append(f"| {name} | {counts} | {means[name]:.2f} | {ratio:.2f} |")
    return "\n".join(lines)


def widest_losses(results, peer, most=5):
    def ratio(file):
        return (results[file]["decorum"][0] + SHIFT) / (results[file][peer][0] + SHIFT)

    lines = [f"| Widest losses | decorum, s | {peer}, s |", "|---|--:|--:|"]
    for file in sorted(results, key=ratio, reverse=True)[:most]:
        times = " | ".join(f"{results[file][name][0]:.2f}" for name in ("decorum", peer))
        lines.append(f"| {Path(file).name.partition('.xml')[0]} | {times} |")
    return "\n".join(lines)


def table(data, limit):
    """For the manual: every file, with every peer that is installed."""
    commands = solver_commands()
    if not ace_jar() or "cosoco" not in commands:
        sys.exit("The cold runs need Java, and `pip install cosoco pycsp3`.")
    results = run(data / "xcsp3", instances(data / "xcsp3", ["*"]), commands, limit)
    parts = summary(results, list(commands)), widest_losses(results, "cosoco")
    return "\n\n".join([f"The time limit was {limit:g} s.", *parts])


def main(argv=None):
    installed = solver_commands()
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add_data_option(parser)
    parser.add_argument("--solvers", nargs="+", choices=list(installed), default=list(installed))
    parser.add_argument("--files", nargs="+", default=["*"], metavar="PATTERN")
    parser.add_argument("--time-limit", type=float, default=60, metavar="SECONDS")
    parser.add_argument("--json", type=Path, metavar="FILE", help="also write the results here")
    options = parser.parse_args(argv)
    folder = data_folder(parser, options) / "xcsp3"
    if not ace_jar():
        parser.error("the official checker needs Java and `pip install pycsp3`")
    rows = list(instances(folder, options.files))
    if not rows:
        parser.error("no instance matches --files")
    commands = {name: installed[name] for name in options.solvers}
    results = run(folder, rows, commands, options.time_limit)
    print(f"\n{summary(results, list(commands))}")
    if options.json:
        options.json.write_text(json.dumps(results, indent=1))
    return any(runs.get("decorum", (0, "ok"))[1] != "ok" for runs in results.values())


if __name__ == "__main__":
    sys.exit(main())

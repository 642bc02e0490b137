"""Cold runs on public XCSP3 instances, beside cosoco, ACE and one CP-SAT worker.

    python -m benchmarks.xcsp3 [--solvers decorum cosoco] [--files 'Rlfap*'] [--time-limit 60]
    python -m benchmarks.xcsp3 --folder DIRECTORY

Each time is the wall clock of a whole process, which reads the same uncompressed file. Every
verdict and optimum is compared with answers.tsv, and every solution goes to the official checker.
A run that is out of time, fails or is wrong counts as the time limit.

`--folder` takes all the .xml, .xml.lzma and .xml.xz files under any folder. Their answers are not
known, so a proof of an optimum or of no solution is wrong where any solver shows a better solution.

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
from typing import NamedTuple

from benchmarks.data import add_data_option, data_folder
from benchmarks.publishing import parse_options, section

SHIFT = 0.2
SUFFIXES = (".xml", ".xml.lzma", ".xml.xz")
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


class Answer(NamedTuple):
    status: str  # a value of VERDICTS; else "timeout", "failed", or "WRONG" for a false solution
    objective: str = ""


def read_answer(output, path):
    """What a solver's output claims, with the objective that the official checker finds."""
    lines = [line for line in output.splitlines() if line.startswith(("s ", "v "))]
    verdicts = [VERDICTS.get(line.split()[1]) for line in lines if line.startswith("s ")]
    if len(verdicts) != 1 or verdicts[0] is None:
        return Answer("failed")
    if verdicts[0] == "UNSAT":
        return Answer("UNSAT")
    checker = ["java", "-cp", ace_jar(), "org.xcsp.parser.callbacks.SolutionChecker", path, "-cm"]
    checked = subprocess.run(checker, input="\n".join(lines), capture_output=True, text=True)
    for words in map(str.split, checked.stdout.splitlines()):
        if words[:1] == ["OK"]:
            return Answer(verdicts[0], " ".join(words[1:]))
    return Answer("WRONG")


def best_answer(answers, maximises):
    """The best that the solvers show together. A checked solution outweighs any proof."""
    solved = [answer for answer in answers if answer.status in ("SAT", "OPTIMUM")]
    if not solved:
        return Answer("UNSAT")
    objectives = [answer.objective for answer in solved]
    best = (max if maximises else min)(objectives, key=lambda text: list(map(int, text.split())))
    return Answer("OPTIMUM" if best else "SAT", best)


def judge(answer, expected):
    """What is the matter with an answer, or else "ok"."""
    if answer.status not in VERDICTS.values():
        return answer.status
    if (answer.status, expected.status) == ("SAT", "OPTIMUM"):
        return "unproven"
    agrees = (answer.status == "UNSAT") == (expected.status == "UNSAT")
    return "ok" if agrees and answer.objective == expected.objective else "WRONG"


def measure(command, path, limit):
    """The seconds that a run took, and its answer."""
    before, after = command
    started = time.perf_counter()
    try:
        run = subprocess.run([*before, path, *after], capture_output=True, text=True, timeout=limit)
    except subprocess.TimeoutExpired:
        return limit, Answer("timeout")
    return time.perf_counter() - started, read_answer(run.stdout, path)


def known_instances(folder):
    """{file: its answer}."""
    with open(folder / "answers.tsv", encoding="utf-8") as file:
        return {
            row["file"]: Answer(row["status"], " ".join(row["objective"].split()))
            for row in csv.DictReader(file, delimiter="\t")
            if row["file"].startswith(("classic/", "core/"))
        }


def any_instances(folder):
    """{file: None}, since no answer is known."""
    paths = (path for path in sorted(folder.rglob("*")) if path.name.endswith(SUFFIXES))
    return dict.fromkeys(path.relative_to(folder).as_posix() for path in paths)


def matches(file, patterns):
    return any(fnmatch.fnmatch(name, p) for name in (file, Path(file).name) for p in patterns)


def run(folder, instances, commands, limit):
    """{file: {solver: (seconds, outcome)}}, printed row by row as a Markdown table."""
    if "decorum" in commands:
        # pip gives every package its bytecode; a build used in place may lack it.
        compileall.compile_dir(package_file("decorum", "__init__.py").parent, quiet=2)
        subprocess.run([sys.executable, "-m", "decorum", "--version"], check=True)
    print(f"| Instance | {' | '.join(commands)} |\n|---|{'---:|' * len(commands)}")
    results = {}
    with tempfile.TemporaryDirectory() as scratch:
        for file, known in instances.items():
            content = (folder / file).read_bytes()
            content = content if file.endswith(".xml") else lzma.decompress(content)
            path = Path(scratch, Path(file).name.rpartition(".xml")[0] + ".xml")
            path.write_bytes(content)
            runs = {name: measure(command, path, limit) for name, command in commands.items()}
            expected = known or best_answer([a for _, a in runs.values()], b"<maximize" in content)
            row = results[file] = {}
            for name, (seconds, answer) in runs.items():
                outcome = judge(answer, expected)
                row[name] = (seconds if outcome == "ok" else limit, outcome)
            cells = [f"{s:.2f}" if outcome == "ok" else outcome for s, outcome in row.values()]
            print(f"| {path.stem} | {' | '.join(cells)} |", flush=True)
            path.unlink()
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


def main(argv=None):
    installed = solver_commands()
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add_data_option(parser)
    parser.add_argument("--solvers", nargs="+", choices=list(installed), default=list(installed))
    parser.add_argument("--folder", type=Path, metavar="DIRECTORY", help="of any instances")
    parser.add_argument("--files", nargs="+", default=["*"], metavar="PATTERN")
    parser.add_argument("--time-limit", type=float, default=60, metavar="SECONDS")
    parser.add_argument("--json", type=Path, metavar="FILE", help="also write the results here")
    options = parse_options(parser, argv)
    folder = options.folder or data_folder(parser, options) / "xcsp3"
    if not ace_jar():
        parser.error("the official checker needs Java and `pip install pycsp3`")
    found = any_instances(folder) if options.folder else known_instances(folder)
    instances = {file: known for file, known in found.items() if matches(file, options.files)}
    if not instances:
        parser.error(f"no instance in {folder} matches --files")
    commands = {name: installed[name] for name in options.solvers}
    results = run(folder, instances, commands, options.time_limit)
    print()
    with section("cold", options):
        print(summary(results, list(commands)))
        if {"decorum", "cosoco"} <= commands.keys():
            print(f"\n{widest_losses(results, 'cosoco')}")
    if options.json:
        options.json.write_text(json.dumps(results, indent=1))
    return any(runs.get("decorum", (0, "ok"))[1] != "ok" for runs in results.values())


if __name__ == "__main__":
    sys.exit(main())

"""All solutions of public Minibex systems, beside Ibex's recorded times and a loop on codac.

A time covers reading the file and the whole enumeration; imports are left out. A run that is out
of time counts as the time that it got. Each answer is compared with the recorded roots.
"""

import csv
import fnmatch
import json
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean

import decorum as dc
from benchmarks.publishing import print_header, print_row
from decorum.search import DomainSplitting, DynamicDomainSplitting

REGION_PRECISION = 1e-3  # Ibex's default; a region cannot be covered at 1e-8


@dataclass(frozen=True)
class System:
    path: Path
    solutions: str  # a count, or "continuum"
    ibex_cells: int
    ibex_seconds: float
    roots: dict | None

    @property
    def precision(self):
        return REGION_PRECISION if self.solutions == "continuum" else 1e-8


@dataclass(frozen=True)
class Run:
    seconds: float
    results: list
    is_finished: bool

    @property
    def nodes(self):
        """Up to the last solution."""
        return self.results[-1].stats.nodes if self.results else 0


def read_systems(folder, patterns):
    roots = json.loads((folder / "roots.json").read_text())
    with open(folder / "answers.tsv", newline="") as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    return [
        System(
            folder / row["file"],
            row["solutions"],
            int(row["ibex_cells"]),
            float(row["ibex_seconds"]),
            roots.get(row["file"]),
        )
        for row in rows
        if any(fnmatch.fnmatch(row["file"], pattern + "*") for pattern in patterns)
    ]


def run(system, strategy, time_limit):
    began = time.process_time()
    model = dc.load(system.path)
    results = []
    try:
        for result in model.solutions(strategy, time_limit=time_limit, precision=system.precision):
            results.append(result)
    except TimeoutError:
        return Run(time.process_time() - began, results, False)
    return Run(time.process_time() - began, results, True)


def holds_root(result, names, root):
    return all(
        result[name].min - slack <= value <= result[name].max + slack
        for name, value in zip(names, root, strict=True)
        for slack in [1e-9 * max(1, abs(value))]
    )


def verdict(system, done):
    """What is the matter with a run, or else "ok"."""
    if not done.is_finished:
        return "unfinished"
    certified = [result for result in done.results if result.status is dc.Status.SAT]
    if system.solutions == "continuum":
        return "ok" if certified else "uncertified"
    if len(certified) > int(system.solutions):
        return "WRONG"
    for root in system.roots["midpoints"] if system.roots else ():
        holders = [r for r in done.results if holds_root(r, system.roots["variables"], root)]
        if not holders:
            return "WRONG"
        if [result.status for result in holders] != [dc.Status.SAT]:
            return "uncertified"
    return "ok" if len(done.results) == int(system.solutions) else "uncertified"


def run_codac(system, time_limit):
    """Importing codac switches the process to upward rounding, so it gets a process of its own."""
    arguments = map(str, (system.path, system.precision, time_limit))
    command = [sys.executable, "-m", "benchmarks.reals.codac_loop", *arguments]
    try:
        output = subprocess.check_output(
            command, cwd=Path(__file__).parents[2], timeout=1.5 * time_limit + 2
        )
    except subprocess.TimeoutExpired:  # one contraction can outlast the whole limit
        return {"seconds": time_limit, "finished": False}
    return json.loads(output)


def warm_up():
    """The reader and the code for reals are imported on first use."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "root.bch")
        path.write_text("Variables x in [0, 2]; Constraints x^2 = 2; end")
        list(dc.load(path).solutions())


def report(systems, time_limit, codac_limit):
    """Print a table, and return whether no answer was wrong."""
    warm_up()
    print_header("System", "Boxes", "Nodes", "Decorum, s", "Ibex, s", "codac, s", "Roots")
    verdicts, against_ibex, against_codac = [], [], []
    for system in systems:
        done = run(system, None, time_limit)
        verdicts.append(verdict(system, done))
        against_ibex.append(system.ibex_seconds / done.seconds)
        codac = ""
        if codac_limit is not None:
            peer = run_codac(system, codac_limit)
            against_codac.append(peer["seconds"] / done.seconds)
            codac = f"{peer['seconds']:.3f}" if peer["finished"] else f"> {codac_limit:g}"
            if peer["finished"] and not peer["boxes"] and done.results:
                codac += ", no box"
        counts = f"{len(done.results):,}", f"{done.nodes:,}"
        times = f"{done.seconds:.3f}", f"{system.ibex_seconds:.3f}", codac
        print_row(system.path.stem, *counts, *times, verdicts[-1])
    print(f"\n{verdicts.count('ok')} of {len(systems)} are ok; {verdicts.count('WRONG')} wrong.")
    print(f"Ibex's recorded time over ours, geometric mean: {geometric_mean(against_ibex):.1f}.")
    if against_codac:
        print(f"codac's time over ours: at least {geometric_mean(against_codac):.1f}.")
    return "WRONG" not in verdicts


def report_overhead(systems, time_limit):
    """What dynamic splitting costs on connected systems, where there is no thrashing to avoid."""
    warm_up()
    ratios = []
    for system in systems:
        runs = [run(system, s, time_limit) for s in (DomainSplitting(), DynamicDomainSplitting())]
        if all(done.is_finished for done in runs):
            ratios.append(runs[1].seconds / runs[0].seconds)
    print_header("Dynamic over chronological", "Systems", "Geometric mean", "Best", "Worst")
    figures = (f"{pick(ratios):.2f}" if ratios else "" for pick in (geometric_mean, min, max))
    print_row("Time, where both finish", f"{len(ratios)} of {len(systems)}", *figures)

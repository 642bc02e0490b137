"""Verfaillie and Schiex's experiment: eight algorithms on sequences of small changes."""

from dataclasses import replace
from itertools import product

from benchmarks.papers.effort import effort
from decorum import generate, search
from decorum.kernel.filtering import BC, FC

CONNECTIVITIES = (0.2, 0.4, 0.6, 0.8, 1.0)
TIGHTNESSES = (0.1, 0.3, 0.5, 0.7, 0.9)
CELLS = list(product(CONNECTIVITIES, TIGHTNESSES))
SIZES = (0.01, 0.02, 0.04, 0.08, 0.16, 0.32)
KINDS = {
    "bt": search.Backjumping,
    "hrp": search.HeuristicRepair,
    "dbt": search.DynamicBacktracking,
    "lc": search.LocalChanges,
}
CLASSICAL = {f"{name}-{f}": kind(f, "dom") for f in ("bc", "fc") for name, kind in KINDS.items()}
ALGORITHMS = {**CLASSICAL, "default": search.Learning()}


def unfiltered_model(problem, strategy):
    """The paper has no arc consistency before search, so the kernel stays at the search's level."""
    model = replace(problem, rules=()).build()
    if not isinstance(strategy, search.Learning):
        level = BC if strategy.filtering == "bc" else FC
        model._problem.kernel.agenda.filtering.level = level
    generate.Change((), problem.rules).apply(model)
    return model


def follow(problem, changes, strategy, cutoff):
    """What each change cost. The first solve is not counted."""
    model = unfiltered_model(problem, strategy)
    was_solved = bool(model.solve(strategy))
    for change in changes:
        change.apply(model)
        step = effort(model, strategy, cutoff, "checks")
        yield step if was_solved and step["solved"] else {**step, "distance": None}
        was_solved = step["solved"]


def sequence(cell, size, number, cutoff):
    """By algorithm, the steps of one problem's ten changes."""
    seed = 100 * CELLS.index(cell) + number
    problem = generate.verfaillie_schiex(*cell, seed=seed)
    changes = problem.drift(size, seed=seed)
    steps = {name: list(follow(problem, changes, s, cutoff)) for name, s in ALGORITHMS.items()}
    for answers in zip(*steps.values(), strict=True):
        if {answer["solved"] for answer in answers} >= {True, False}:
            raise SystemExit(f"the algorithms disagree on problem {number} of cell {cell}")
    return steps


def measure_grid(study, size, sequences, cutoff=None):
    """By cell and then by algorithm, the steps of all the sequences."""
    grid = {}
    for cell in CELLS:
        runs = [study.measure(sequence, cell, size, number, cutoff) for number in range(sequences)]
        grid[cell] = {name: [step for run in runs for step in run[name]] for name in ALGORITHMS}
    return grid

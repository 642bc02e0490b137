"""The tables and findings of "Solution Reuse in Dynamic Constraint Satisfaction Problems"."""

from statistics import correlation, fmean

from benchmarks.papers import plots, published
from benchmarks.papers.drift import ALGORITHMS, CELLS, CLASSICAL, KINDS, SIZES, measure_grid
from benchmarks.papers.effort import cut_off
from benchmarks.papers.markdown import number, print_table, series
from benchmarks.publishing import section

# The paper names three regions without listing their cells. These follow its own tables.
INTERMEDIATE = [cell for cell in CELLS if published.CHECKS[cell]["bt-bc"] > 10_000]
REGIONS = {
    "least constrained": [
        cell for cell in CELLS if published.CONSISTENCY[cell] == "c" and cell not in INTERMEDIATE
    ],
    "intermediate": INTERMEDIATE,
    "most constrained": [cell for cell in CELLS if cell[1] == 0.9],
}


def means(grid, key):
    return {
        cell: {name: fmean(step[key] for step in steps) for name, steps in algorithms.items()}
        for cell, algorithms in grid.items()
    }


def over(cells, table, name):
    return fmean(table[cell][name] for cell in cells)


def print_checks(grid, filtering):
    checks, solved = means(grid, "checks"), means(grid, "solved")
    names = [f"{kind}-{filtering}" for kind in KINDS]
    rows = []
    for cell in CELLS:
        share = solved[cell]["default"]
        consistency = "c" * (share > 0) + "i" * (share < 1)
        pairs = [f"{checks[cell][name]:,.0f} ({published.CHECKS[cell][name]:,})" for name in names]
        kinds = f"{consistency} ({published.CONSISTENCY[cell]})"
        rows.append([*cell, kinds, *pairs, f"{checks[cell]['default']:,.0f}"])
    title = f"Checks with {filtering}: ours (published)"
    print_table(title, ["con", "mt", "Problems", *names, "default"], rows)


def print_regions(checks):
    rows = []
    for filtering in ("bc", "fc"):
        for region, cells in REGIONS.items():
            names = [f"{kind}-{filtering}" for kind in KINDS]
            pairs = ([over(cells, table, n) for table in (checks, published.CHECKS)] for n in names)
            figures = (f"{number(ours)} ({number(theirs)})" for ours, theirs in pairs)
            rows.append([f"{filtering}, {region}", *figures])
    print_table("Mean checks a change, ours (published)", ["Problems", *KINDS], rows)


def findings(checks):
    """The figure behind each finding of the paper's Analysis, from a table of checks."""

    def wins(first, second):
        return f"{sum(checks[cell][first] <= checks[cell][second] for cell in CELLS)} of 25"

    def total(cells, names):
        return sum(checks[cell][name] for cell in cells for name in names)

    share = total(INTERMEDIATE, CLASSICAL) / total(CELLS, CLASSICAL)
    return {
        "Share of all checks in the 5 intermediate cells": f"{share:.0%}",
        "bc, cells where dbt is no worse than bt": wins("dbt-bc", "bt-bc"),
        "bc, cells where lc is no worse than hrp": wins("lc-bc", "hrp-bc"),
        "bc, lc over dbt in the intermediate cells, by rising con": series(
            checks[cell]["lc-bc"] / checks[cell]["dbt-bc"] for cell in INTERMEDIATE
        ),
        "bc over fc, for bt / hrp / dbt / lc": series(
            total(CELLS, [f"{kind}-bc"]) / total(CELLS, [f"{kind}-fc"]) for kind in KINDS
        ),
    }


def print_time_and_distance(grid):
    rows = []
    for name in ALGORITHMS:
        steps = [step for cell in CELLS for step in grid[cell][name]]
        checks, seconds = ([step[key] for step in steps] for key in ("checks", "seconds"))
        distances = [step["distance"] for step in steps if step["distance"] is not None]
        speed = [1000 * fmean(seconds), sum(checks) / sum(seconds)]
        rows.append([name, *speed, f"{correlation(checks, seconds):.2f}", fmean(distances)])
    header = ["Algorithm", "ms a solve", "Checks a second", "Their correlation", "Distance"]
    print_table("Time and distance", header, rows)


def sweep(study):
    """By region and algorithm, the mean checks at each size of change."""
    sample = study.sample
    grids = [measure_grid(study, ch, sample.swept_sequences, sample.sweep_cutoff) for ch in SIZES]
    tables = [means(grid, "checks") for grid in grids]
    curves = {
        region: {name: [over(cells, table, name) for table in tables] for name in ALGORITHMS}
        for region, cells in REGIONS.items()
    }
    rows = []
    for place, size in enumerate(SIZES):
        best = [
            " / ".join(min(KINDS, key=lambda k: curve[f"{k}-{f}"][place]) for f in ("bc", "fc"))
            for curve in curves.values()
        ]
        loose = curves["least constrained"]
        rows.append([size, *best, series(loose[f"{kind}-fc"][place] for kind in KINDS)])
    header = ["ch", *(f"Best, {region}" for region in REGIONS), "fc checks, least constrained"]
    print_table("Sizes of change: the best with bc / fc", header, rows)
    steps = [
        step for grid in grids for cell in grid.values() for by in cell.values() for step in by
    ]
    print(f"\nCut off: {cut_off(steps)}")
    return curves


def report(study, options):
    grid = measure_grid(study, 0.04, study.sample.sequences)
    print_checks(grid, "bc")
    print_checks(grid, "fc")
    checks = means(grid, "checks")
    with section("regions", options):
        print_regions(checks)
    ours, theirs = findings(checks), findings(published.CHECKS)
    rows = [[finding, theirs[finding], ours[finding]] for finding in ours]
    print_table("The Analysis", ["Figure", "Published", "Ours"], rows)
    print_time_and_distance(grid)
    plots.checks(checks, options.plots / "papers-checks.png")
    plots.sizes(sweep(study), options.plots / "papers-sizes.png")

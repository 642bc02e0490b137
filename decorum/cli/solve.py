"""`decorum solve`."""

from __future__ import annotations

from decorum import Result, Status
from decorum.cli.claims import parse_quantity
from decorum.cli.display import as_text
from decorum.cli.job import ANSWERED, OUT_OF_TIME, Job
from decorum.cli.progress import Progress
from decorum.cli.reports import REPORTS, Report


def solve(job: Job) -> int:
    """Print a solution, the best one, or all of them."""
    if job.options.minimize is not None:
        job.model.minimize(parse_quantity(job.options.minimize, job.model, "--minimize"))
    if job.options.maximize is not None:
        job.model.maximize(parse_quantity(job.options.maximize, job.model, "--maximize"))
    has_costs = any(c.expr.op in ("cost", "soft") for c in job.model.constraints.values())
    report = REPORTS[job.options.format](has_costs)
    return _list_all(job, report) if job.options.all else _find_best(job, report)


def _find_best(job: Job, report: Report) -> int:
    best: Result | None = None
    progress = Progress("Solving", beside_output=report.prints_while_solving)

    def on_progress(result: Result) -> None:
        nonlocal best
        if result:
            best = result
            report.improved(result)
        figures = [f"{job.seconds:.0f} s", f"{result.stats.conflicts:,} conflicts"]
        if best is not None and (score := report.score(best)[0]) is not None:
            figures.append(f"best {as_text(score)}")
        if (bound := report.score(result)[1]) is not None:
            figures.append(f"bound {as_text(bound)}")
        progress.text = f"Solving: {', '.join(figures)}"

    try:
        with progress:
            result = job.model.solve(
                job.options.strategy,
                time_limit=job.time_left,
                seed=job.options.seed,
                on_progress=on_progress,
                workers=job.options.workers,
            )
    except KeyboardInterrupt:
        report.result(best)
        raise
    report.result(result)
    return OUT_OF_TIME if result.status is Status.UNKNOWN else ANSWERED


def _list_all(job: Job, report: Report) -> int:
    count = 0
    try:
        with Progress("Listing solutions", beside_output=True) as progress:
            for result in job.model.solutions(job.options.strategy, time_limit=job.time_left):
                count += 1
                report.solution(result, count)
                progress.text = f"Listing solutions: {count:,} so far"
    except TimeoutError:
        report.total(count, complete=False)
        return ANSWERED if count else OUT_OF_TIME
    except KeyboardInterrupt:
        report.total(count, complete=False)
        raise
    report.total(count, complete=True)
    return ANSWERED

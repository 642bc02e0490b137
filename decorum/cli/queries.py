"""`decorum explain`, `decorum values` and `decorum count`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from decorum.cli.claims import parse_claim
from decorum.cli.display import aligned, any_number_of_digits, as_data, as_json, as_text
from decorum.cli.job import ANSWERED, OUT_OF_TIME, Job
from decorum.cli.progress import Progress
from decorum.cli.reports import assignment_text, print_no_solution
from decorum.errors import Inconsistent
from decorum.expressions import printable

if TYPE_CHECKING:
    from decorum import Explanation, Expr, Result


def explain(job: Job) -> int:
    """Print why the claim holds in every solution, or else why there is no solution."""
    text, grouped = job.options.why, job.options.grouped
    claim = None if text is None else parse_claim(text, job.model, "--why")
    try:
        with Progress("Looking for the reason"):
            if claim is None:
                explanation = job.model.conflict(grouped=grouped, time_limit=job.time_left)
            else:
                explanation = job.model.why(claim, grouped=grouped, time_limit=job.time_left)
    except TimeoutError:
        return _out_of_time(job, "explanation")
    names = [constraint.name for constraint in explanation or ()]
    sources = [] if job.traced is None else job.traced.blamed(names)
    example = _counterexample(job, claim) if claim is not None and explanation is None else None
    if job.options.format == "json":
        found = explanation is not None
        statuses = ("SAT", "UNSAT") if claim is None else ("DOES_NOT_HOLD", "HOLDS")
        data = None if explanation is None else explanation.to_dict()
        if data is not None and job.traced is not None:
            data["sources"] = sources
        answer: dict[str, Any] = {"status": statuses[found], "claim": text, "explanation": data}
        if example:
            answer["counterexample"] = example.to_dict()["values"]
        print(as_json(answer))
    elif explanation is not None:
        print(_explanation_text(explanation, job.options.steps, sources))
    elif claim is None:
        print("There is a solution, so there is no conflict to explain.")
    else:
        print(f"{printable(text)} does not hold in every solution.")
        if example:
            print(f"It fails in this one:\n{assignment_text(example.values)}", end="")
    return ANSWERED


def _counterexample(job: Job, claim: Expr) -> Result | None:
    from decorum.queries.subproblem import denying

    with job.model.assuming(*denying(claim)):
        try:
            return next(job.model.solutions(variables=[], time_limit=job.time_left), None)
        except TimeoutError:
            return None


def _explanation_text(explanation: Explanation, with_steps: bool, sources: list[str]) -> str:
    summary = explanation.summary
    if sources:
        summary += "\nTo blame:" + "".join(f"\n  {printable(source)}" for source in sources)
    if with_steps:
        return f"{summary}\n\n{explanation}"
    return f"{printable(explanation.headline)}.\n{summary}\n(--steps shows the proof.)"


def values(job: Job) -> int:
    """Print, for each variable, the values that occur in a solution."""
    try:
        with Progress("Finding the valid values"):
            valid = job.model.valid_values(time_limit=job.time_left)
    except TimeoutError:
        return _out_of_time(job, "values")
    except Inconsistent:
        if job.options.format == "json":
            print(as_json({"status": "UNSAT", "values": None}))
        else:
            print_no_solution()
        return ANSWERED
    if job.options.format == "json":
        data = {name: as_data(domain) for name, domain in valid.items()}
        print(as_json({"status": "SAT", "values": data}))
    else:
        rows = ((name, as_text(domain) or "(never active)") for name, domain in valid.items())
        print(aligned(rows, "  "), end="")
    return ANSWERED


def count(job: Job) -> int:
    """Print the exact number of solutions."""
    try:
        with Progress("Counting"):
            solutions = job.model.count(job.time_left)
    except TimeoutError:
        return _out_of_time(job, "count")
    with any_number_of_digits():
        _print(job, {"status": "SAT" if solutions else "UNSAT", "count": solutions}, str(solutions))
    return ANSWERED


def _out_of_time(job: Job, missing: str) -> int:
    _print(job, {"status": "UNKNOWN", missing: None}, "No answer: the search was stopped.")
    return OUT_OF_TIME


def _print(job: Job, data: dict[str, Any], text: str) -> None:
    print(as_json(data) if job.options.format == "json" else text)

"""`decorum analyse`: the usual anomalies of a feature model, each with its reason."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from decorum import Expr
from decorum.cli.display import aligned, any_number_of_digits, as_json, as_text
from decorum.cli.job import ANSWERED, OUT_OF_TIME, Job
from decorum.cli.progress import Progress
from decorum.errors import ModelError
from decorum.expressions import BOOL, REAL, printable

_SECONDS_TO_COUNT = 20.0  # without --time-limit, so that a count out of reach still lets it end
_MOST_VALUES = 1000  # of a variable whose dead values are listed


class Finding(NamedTuple):
    name: str
    reason: str
    constraints: list[str]


class _Analysis:
    """The features are the Booleans, where there is no tree."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self.model = job.model
        self.stated = set(job.model.constraints)
        variables = job.model.variables.values()
        self.small = [
            x for x in variables if x.sort is not REAL and x.declared.size <= _MOST_VALUES
        ]
        self.valid = job.model.valid_values(self.small, time_limit=job.time_left)

    def _if_implied(self, name: str, claim: Expr) -> Iterator[Finding]:
        explanation = self.model.why(claim, time_limit=self.job.time_left)
        if explanation is not None:
            names = [c.name for c in explanation.constraints if c.name in self.stated]
            yield Finding(name, explanation.summary, names)

    def core(self) -> Iterator[Finding]:
        for x in self.small:
            if x.sort is BOOL and x.starts_active and list(self.valid[x.name]) == [True]:
                yield from self._if_implied(x.name, x)

    def dead(self) -> Iterator[Finding]:
        for x in self.small:
            valid = self.valid[x.name]
            if not valid.size:
                yield from self._if_implied(x.name, ~x.active)
            elif x.sort is BOOL:
                yield from () if True in valid else self._if_implied(x.name, ~x)
            else:
                for value in (value for value in x.declared if value not in valid):
                    taken = x.chosen(value) if x.members else x == value
                    yield from self._if_implied(f"{x.name} = {as_text(value)}", ~taken)

    def false_optional(self) -> Iterator[Finding]:
        for name, feature in self.model.features.items():
            parent = feature.parent
            if parent is None or feature.group == "mandatory" or True not in self.valid[name]:
                continue
            with self.model.assuming(parent.variable):
                found = list(self._if_implied(name, feature.variable))
            yield from found

    def redundant(self) -> Iterator[Finding]:
        model = self.model
        rules = [c for c in model.constraints.values() if c.group != "tree"]
        for rule in (each for each in rules if each not in self.job.settings):
            if rule.name in model.constraints and model.redundant(
                rule, time_limit=self.job.time_left
            ):
                name, expr = str(rule), rule.expr
                model.replace(rule, True)
                try:
                    found = list(self._if_implied(name, expr))
                finally:
                    model.replace(rule, expr)
                yield from found


_SECTIONS: dict[str, tuple[str, Callable[[_Analysis], Iterator[Finding]]]] = {
    "core": ("Core features, in every product", _Analysis.core),
    "dead": ("Dead features, in no product", _Analysis.dead),
    "false_optional": ("False-optional features, forced by their parent", _Analysis.false_optional),
    "redundant": ("Redundant rules, each implied by the others", _Analysis.redundant),
}


def analyse(job: Job) -> int:
    """Print each section when it is done. If time runs out, the rest are missing."""
    is_text = job.options.format == "text"
    answer: dict[str, object] = {"status": "UNKNOWN", **dict.fromkeys([*_SECTIONS, "count"])}
    try:
        for key, value, text in _sections(job):
            answer[key] = value
            if is_text and text:
                print(text, flush=True)
    except TimeoutError:
        if is_text:
            print("No further answer: the search was stopped.")
    if not is_text:
        with any_number_of_digits():
            print(as_json(answer))
    return OUT_OF_TIME if answer["status"] == "UNKNOWN" else ANSWERED


def _sections(job: Job) -> Iterator[tuple[str, object, str]]:
    """For each: its key and value in JSON, and its text."""
    with Progress("Looking for a product"):
        conflict = job.model.conflict(time_limit=job.time_left)
    if conflict is not None:
        yield "status", "UNSAT", f"No solution.\n{conflict.summary}"
        yield "explanation", conflict.to_dict(), ""
        yield "count", 0, ""
        return
    with Progress("Finding the valid values"):
        analysis = _Analysis(job)
    for key, (title, find) in _SECTIONS.items():
        with Progress(title):
            findings = list(find(analysis))
        lines = aligned(((f"  {each.name}", printable(each.reason)) for each in findings), "  ")
        entries = [each._asdict() for each in findings]
        yield "status", "SAT", ""
        yield key, entries, f"{title}: {len(entries) or 'none'}\n{lines}"
    yield "count", *_count(job)


def _count(job: Job) -> tuple[int | None, str]:
    try:
        with Progress("Counting"):
            count = job.model.count(_SECONDS_TO_COUNT if job.time_left is None else job.time_left)
    except TimeoutError:
        return None, "Products: not counted in time; decorum count can be given longer."
    except ModelError as error:
        return None, f"Products: not counted: {printable(str(error))}."
    with any_number_of_digits():
        return count, f"Products: {count}"

"""Models, results and explanations as HTML tables, which take their look from the notebook."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable
from itertools import islice
from typing import Any, TypeVar

from decorum.errors import DecorumError
from decorum.explain.explanation import Explanation
from decorum.expressions import Variable, describe
from decorum.model import Constraint, Model, Result
from decorum.notebook.markup import Markup, tag
from decorum.notebook.wording import clipped, counted, kind_of, worded

T = TypeVar("T")

_MOST_ROWS = 25
_MOST_STEPS = 200
_LEFT = "text-align: left"
_FAINT = "opacity: 0.7"
# These classes keep MathJax from reading a name such as "$5 to $9" as a formula.
_NO_FORMULAS = "tex2jax_ignore mathjax_ignore"


def model_html(model: Model) -> str:
    """The first variables with their domains, the first constraints, and the objective."""
    variables, constraints = model.variables.values(), model.constraints.values()
    size = f"{counted(len(variables), 'variable')}, {counted(len(constraints), 'constraint')}"
    objective = model._problem.objective
    if objective is not None:
        size += f"; {'maximize' if objective.maximizes else 'minimize'} {describe(objective.expr)}"
    try:
        rows = _table(["Variable", "Kind", "Domain"], variables, _variable_row)
        trouble = None
    except DecorumError as error:
        rows = _table(["Variable", "Kind", "Declared"], variables, _declared_row)
        trouble = tag("p", tag("strong", clipped(error, 1000)))
    return _display(
        _heading("Model", size),
        trouble,
        rows,
        _table(["Constraint", "Expression", "Priority"], constraints, _constraint_row),
    )


def result_html(result: Result) -> str:
    """The status, the effort and the first values; where some are left out, changed ones lead."""
    facts = [] if result.objective is None else [f"objective {result.objective}"]
    if result.bound is not None and result.bound != result.objective:
        facts.append(f"bound {result.bound}")
    if result.preference is not None and result.preference < 1:
        facts.append(f"preference {result.preference} ({clipped(', '.join(result.limited_by))})")
    changed = {x.name for x in result.changed}
    if changed:
        facts.append(f"{len(changed):,} changed")
    stats = result.stats
    facts += [counted(stats.nodes, "node"), counted(stats.conflicts, "conflict")]
    facts.append(f"{stats.seconds:.3f} s")
    names = list(result.values)
    if len(names) > _MOST_ROWS:
        names.sort(key=lambda name: name not in changed)

    def row(name: str) -> list[object]:
        value = result.values[name]
        text = _faint("inactive") if value is None else clipped(value)
        return [clipped(name), tag("mark", text, title="changed") if name in changed else text]

    return _display(
        _heading(str(result.status), ", ".join(facts)), _table(["Variable", "Value"], names, row)
    )


def explanation_html(explanation: Explanation) -> str:
    """The headline and the summary; on a click, the numbered steps with their causes."""
    blamed = counted(len(explanation.constraints), "constraint")
    steps = [(number, *words) for number, words in enumerate(worded(explanation.steps), 1)]
    return _display(
        _heading(clipped(explanation.headline), blamed + ", all needed" * explanation.minimal),
        tag("p", explanation.summary),
        tag(
            "details",
            tag(
                "summary", counted(len(steps), "step"), style="display: list-item; cursor: pointer"
            ),
            _table(["Step", "Fact", "Because of"], steps, list, _MOST_STEPS),
        ),
    )


def _variable_row(x: Variable) -> list[object]:
    name, kind, _ = _declared_row(x)
    domain = x.domain
    return [name, kind, clipped(domain) if domain else _faint("inactive")]


def _declared_row(x: Variable) -> list[object]:
    kind = kind_of(x) + ("" if x.starts_active else ", optional")
    return [clipped(x.name), _faint(kind), clipped(x.declared)]


def _constraint_row(constraint: Constraint) -> list[object]:
    priority = "required" if constraint.priority is None else str(constraint.priority)
    name = clipped(constraint.name)
    return [
        tag("del", name) if constraint.relaxed else name,
        tag("code", describe(constraint.expr)),
        _faint(priority + ", relaxed" * constraint.relaxed),
    ]


def _display(*parts: Markup | None) -> str:
    return str(tag("div", *parts, class_=_NO_FORMULAS))


def _heading(title: str, details: str) -> Markup:
    return tag("p", tag("strong", title), " · ", _faint(details))


def _faint(text: str) -> Markup:
    return tag("span", text, style=_FAINT)


def _table(
    headings: list[str],
    items: Collection[T],
    row: Callable[[T], Iterable[Any]],
    most: int = _MOST_ROWS,
) -> Markup | None:
    if not items:
        return None
    cells = [[tag("td", cell, style=_LEFT) for cell in row(item)] for item in islice(items, most)]
    if len(items) > most:
        rest = _faint(f"and {len(items) - most:,} more")
        cells.append([tag("td", rest, colspan=len(headings), style=_LEFT)])
    head = tag("thead", tag("tr", *(tag("th", heading, style=_LEFT) for heading in headings)))
    body = tag("tbody", *(tag("tr", *each) for each in cells))
    return tag("table", head, body, style="margin-left: 0")

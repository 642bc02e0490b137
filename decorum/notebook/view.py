"""What the front end draws, as plain data. It holds one page of rows, however large the model."""

from __future__ import annotations

from typing import Any

from decorum.expressions import BOOL, Variable, describe
from decorum.model import Constraint
from decorum.notebook.advice import Advice
from decorum.notebook.choices import symbols_of
from decorum.notebook.rows import is_open, row_of
from decorum.notebook.session import Session
from decorum.notebook.switchboard import PICK, is_pick
from decorum.notebook.wording import clipped, counted, has_all, worded

_MOST_STEPS = 200
_MOST_NAMED = 5
_INEXACT = "Time ran out, so some values that are not greyed may lead to no solution."


def view_of(session: Session) -> dict[str, Any]:
    words = session.query.casefold().split()
    variables = session.variables
    rules = [each for each in session.constraints if not is_pick(each)]
    if words:
        variables = [x for x in variables if has_all(_text_of(x), words)]
        rules = [each for each in rules if has_all(str(each), words)]
    tabs: dict[str, list[Any]] = {
        "All": variables,
        "Open": [x for x in variables if session.conflict or is_open(session.left[x])],
        "Changed": [x for x in variables if x in session.changed],
        "Rules": rules,
    }
    page = tabs[session.tab][: session.rows_shown]
    are_rules = session.tab == "Rules"
    advice = session.conflict or session.why
    blamed = set(advice.reason.constraints) if advice and advice.reason else set()
    notice = session.notice or (None if session.is_exact else _INEXACT)
    return {
        "query": session.query,
        "tab": session.tab,
        "tabs": [{"name": name, "count": f"{len(items):,}"} for name, items in tabs.items()],
        "picks": [_switch(session, each, blamed) for each in session.picks.values()],
        "rows": [] if are_rules else [row_of(session, x) for x in page],
        "rules": [_switch(session, each, blamed) for each in page] if are_rules else [],
        "more": len(tabs[session.tab]) - len(page),
        "notice": notice and clipped(notice),
        "why": session.why and _panel(session.why),
        "conflict": session.conflict and _panel(session.conflict),
        "summary": session.summary,
    }


def _text_of(x: Variable) -> str:
    symbols = () if x.sort is BOOL else symbols_of(x) or ()
    return " ".join([x.name, *map(str, symbols)])


def _label(constraint: Constraint) -> str:
    return clipped(str(constraint).removeprefix(PICK))


def _switch(session: Session, constraint: Constraint, blamed: set[Constraint]) -> dict[str, Any]:
    is_on = session.board.is_on(constraint)
    if not is_on or constraint.relaxed:
        state = "relaxed" if is_on else "off"
    else:
        state = "blamed" if constraint in blamed else "on"
    notes = [clipped(describe(constraint.expr))] if constraint._is_named else []
    if constraint.priority is not None:
        notes.append(f"priority {constraint.priority}" + ", relaxed" * (state == "relaxed"))
    return {
        "id": constraint._serial,
        "label": _label(constraint),
        "note": "; ".join(notes),
        "on": is_on,
        "state": state,
    }


def _panel(advice: Advice) -> dict[str, Any]:
    steps = advice.reason.steps if advice.reason else ()
    unshown = len(steps) - _MOST_STEPS
    return {
        "title": clipped(advice.title),
        "about": None if advice.about is None else advice.about.serial,
        "steps": [{"fact": fact, "causes": causes} for fact, causes in worded(steps[:_MOST_STEPS])],
        "note": f"and {counted(unshown, 'further step')}" if unshown > 0 else None,
        "ways": list(map(_way, advice.ways)),
        "can_insist": advice.wanted is not None,
    }


def _way(constraints: list[Constraint]) -> str:
    names = [
        f"the rule “{_label(each)}”" if each.priority is None else _label(each)
        for each in constraints[:_MOST_NAMED]
    ]
    if len(constraints) > _MOST_NAMED:
        names.append(f"{len(constraints) - _MOST_NAMED} more")
    return " and ".join(names)

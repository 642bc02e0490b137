"""What the front end draws, as plain data. It holds one page of rows, however large the model."""

from __future__ import annotations

from typing import Any

from decorum.explain.wording import spelled
from decorum.expressions import BOOL, Variable, describe, printable
from decorum.formats.rule_names import without_places
from decorum.model import Constraint
from decorum.notebook.advice import Advice
from decorum.notebook.choices import symbols_of
from decorum.notebook.header import header_of
from decorum.notebook.rows import is_open, row_of
from decorum.notebook.session import Session
from decorum.notebook.switchboard import PICK, is_rule
from decorum.notebook.tree import TreeRows, outline, selected_features
from decorum.notebook.wording import clipped, counted, has_all, worded

_ROWS_A_PAGE = 40
_FEATURES_A_PAGE = 150
_MOST_STEPS = 200
_MOST_NAMED = 5
_INEXACT = "Time ran out, so some values that are not greyed may lead to no solution."
_UNPROVEN = "Time ran out, so there may be a better way to finish."


def view_of(session: Session) -> dict[str, Any]:
    tabs = _tabs(session)
    tab = session.tab if session.tab in tabs else "All"
    advice = session.conflict or session.why
    blamed = set(advice.reason.constraints) if advice and advice.reason else set()
    view = {
        "header": header_of(session),
        "query": session.query,
        "tab": tab,
        "tabs": [{"name": name, "count": f"{len(items):,}"} for name, items in tabs.items()],
        "picks": [_switch(session, c, blamed) for c in session.constraints if not is_rule(c)],
        "tree": [],
        "rows": [],
        "rules": [],
        "notice": _notice(session),
        "why": session.why and _panel(session, session.why),
        "conflict": session.conflict and _panel(session, session.conflict),
        "summary": session.summary,
    }
    if tab != "Rules":
        return view | _controls(session, tab, tabs[tab])
    page = tabs[tab][: session.pages * _ROWS_A_PAGE]
    rules = [_switch(session, each, blamed) for each in page]
    return view | {"rules": rules, "more": len(tabs[tab]) - len(page)}


def _tabs(session: Session) -> dict[str, list[Any]]:
    words = session.query.casefold().split()
    variables = session.variables
    if words:
        variables = [x for x in variables if has_all(_text_of(x), words)]
    tabs: dict[str, list[Any]] = {
        "All": variables,
        "Open": [x for x in variables if session.conflict or is_open(session.left[x])],
        "Changed": [x for x in variables if x in session.changed],
    }
    if session.model.features:
        selected = {each.variable for each in selected_features(session)}
        tabs["Selected"] = [x for x in variables if x in selected]
    if session.adviser.may_edit_rules:
        rules = filter(is_rule, session.constraints)
        tabs["Rules"] = [each for each in rules if not words or has_all(str(each), words)]
    return tabs


def _controls(session: Session, tab: str, variables: list[Variable]) -> dict[str, Any]:
    """The tree, and below it a row for each variable that is no feature."""
    features = session.model.features
    is_searched = bool(session.query.strip())
    is_whole = tab == "All" and not is_searched
    matches = None if is_whole else [features[x] for x in variables if x in features]
    lines = outline(session, matches, reveals=is_searched or tab != "Open")
    others = [x for x in variables if x not in features]
    tree = TreeRows(session, lines[: session.pages * _FEATURES_A_PAGE]).rows()
    rows = [row_of(session, x) for x in others[: session.pages * _ROWS_A_PAGE]]
    return {"tree": tree, "rows": rows, "more": len(lines) + len(others) - len(tree) - len(rows)}


def _notice(session: Session) -> str | None:
    if session.notice:
        return clipped(session.notice)
    if not session.is_exact:
        return _INEXACT
    return _UNPROVEN if session.finished and not session.finished.is_best else None


def _text_of(x: Variable) -> str:
    symbols = () if x.sort is BOOL else symbols_of(x) or ()
    return " ".join([x.name, x.label, *(spelled(value, x) for value in symbols)])


def _label(constraint: Constraint) -> str:
    return clipped(str(constraint).removeprefix(PICK))


def _switch(session: Session, constraint: Constraint, blamed: set[Constraint]) -> dict[str, Any]:
    is_on = session.board.is_on(constraint)
    if not is_on or constraint.relaxed:
        state = "relaxed" if is_on else "off"
    else:
        state = "blamed" if constraint in blamed else "on"
    is_described = constraint._is_named and is_rule(constraint)
    notes = [clipped(describe(constraint.expr))] if is_described else []
    if constraint.priority is not None:
        notes.append(f"priority {constraint.priority}" + ", relaxed" * (state == "relaxed"))
    return {
        "id": constraint._serial,
        "label": _label(constraint),
        "note": "; ".join(notes),
        "on": is_on,
        "state": state,
    }


def _panel(session: Session, advice: Advice) -> dict[str, Any]:
    steps = advice.reason.steps if advice.reason else ()
    unshown = len(steps) - _MOST_STEPS
    shown = str if session.adviser.may_edit_rules else without_places
    return {
        "title": clipped(advice.title),
        "summary": without_places(printable(advice.reason.summary)) if advice.reason else None,
        "about": None if advice.about is None else advice.about.serial,
        "steps": [
            {"fact": shown(fact), "causes": shown(causes)}
            for fact, causes in worded(steps[:_MOST_STEPS])
        ],
        "note": f"and {counted(unshown, 'further step')}" if unshown > 0 else None,
        "ways": list(map(_way, advice.ways)),
        "can_insist": advice.wanted is not None and session.adviser.may_edit_rules,
        "aim": _aim(session, advice),
    }


def _aim(session: Session, advice: Advice) -> str:
    wanted = advice.wanted
    if wanted is None:
        return "To repair it"
    is_refusal = wanted.variable in session.model.features and not wanted.value
    return "To do without it" if is_refusal else "To get it"


def _way(constraints: list[Constraint]) -> str:
    names = [
        f"the rule “{_label(each)}”" if each.priority is None else _label(each)
        for each in constraints[:_MOST_NAMED]
    ]
    if len(constraints) > _MOST_NAMED:
        names.append(f"{len(constraints) - _MOST_NAMED} more")
    return " and ".join(names)

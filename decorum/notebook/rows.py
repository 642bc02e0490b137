"""One variable's control, as data for the front end."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import chain
from typing import Any

from decorum.explain.wording import spelled
from decorum.expressions import BOOL, REAL, Domain, Variable, holds
from decorum.model import Constraint
from decorum.notebook.advice import Values
from decorum.notebook.choices import Choice, stretches, symbols_of
from decorum.notebook.session import Session
from decorum.notebook.switchboard import PICK
from decorum.notebook.wording import clipped, has_all
from decorum.problem.snapshot import same_value

_MOST_BUTTONS = 16  # an integer with more values gets a text box, and buttons for ranges
_BUTTONS_AN_EXPANSION = 200


def is_open(values: Values) -> bool:
    """Whether there is still something to choose. A real's rounding errors do not count."""
    if isinstance(values, Domain):
        return values.size > 1
    return not math.isclose(values.min, values.max, abs_tol=1e-300)


def row_of(session: Session, x: Variable) -> dict[str, Any]:
    pick = session.picks.get(x)
    if pick is not None and (pick.relaxed or not session.board.is_on(pick)):
        pick = None
    # A conflict leaves no value at all, so none is greyed.
    left = x.declared if session.conflict else session.left[x]
    offered = x.declared if session.conflict else session.alternatives(x)
    room = _MOST_BUTTONS + _BUTTONS_AN_EXPANSION * session.expansions.get(x, 0)
    row: dict[str, Any] = {
        "id": x.serial,
        "name": clipped(x.label),
        "changed": x in session.changed,
        "activity": _activity(session, x),
        "pick": pick and pick._serial,
        "entry": None,
        "note": None,
    }
    if symbols_of(x) is None and (x.sort is REAL or x.declared.size > _MOST_BUTTONS):
        row |= _number_control(x, pick, left, offered, room)
        if session.finished and is_open(left) and session.finished.product[x] is not None:
            value = session.finished.product[x]
            row["note"] = f"suggested: {f'{value.mid:.6g}' if x.sort is REAL else value}"
        return row
    assert isinstance(offered, Domain)
    buttons = []
    for choice in _first_choices(x, left, offered, session.query.casefold().split(), room):
        if pick is not None and _satisfies(choice, pick):
            state = "picked"
        else:
            state = _state(choice.value in offered, offered)
        if state == "open" and _is_suggested(session, choice):
            state = "suggested"
        buttons.append(_button(choice, state))
    return row | {"values": buttons, "more": x.declared.size - len(buttons)}


def _is_suggested(session: Session, choice: Choice) -> bool:
    finished = session.finished
    return finished is not None and same_value(finished.product[choice.variable], choice.value)


def _activity(session: Session, x: Variable) -> str | None:
    if x.starts_active or session.conflict:
        return None
    if not session.left[x]:
        return "inactive"
    return "active" if session.is_always_active(x) else "optional"


def _number_control(
    x: Variable, pick: Constraint | None, left: Values, offered: Values, room: int
) -> dict[str, Any]:
    ranges = stretches(x, offered)
    entry = "" if pick is None else pick.name.removeprefix(PICK).rpartition(" ")[2]
    now = clipped(", ".join(choice.label for choice, is_left in stretches(x, left) if is_left), 60)
    return {
        "entry": entry,
        "note": f"now {now}" if pick is not None and left != offered and now != entry else None,
        "values": [_button(choice, _state(is_left, offered)) for choice, is_left in ranges[:room]],
        "more": max(len(ranges) - room, 0),
    }


def _first_choices(
    x: Variable, left: Values, offered: Domain, words: list[str], room: int
) -> list[Choice]:
    """In declared order. Where not all have room: those searched for, then those left."""
    assert isinstance(left, Domain)
    symbols = symbols_of(x) or ()
    wanted = [word for word in words if word not in x.label.casefold()]
    sought = (code for code, value in enumerate(symbols) if has_all(spelled(value, x), wanted))
    kept: dict[int, None] = {}
    for code in chain(sought if wanted else (), *map(_codes, (left, offered, x.declared))):
        kept[code] = None
        if len(kept) == room:
            break
    return [Choice(x, code, code) for code in sorted(kept, reverse=x.sort is BOOL)]


def _codes(values: Domain) -> Iterator[int]:
    return iter(Domain(values.ranges))


def _satisfies(choice: Choice, pick: Constraint) -> bool:
    return holds(pick.expr, lambda _: choice.value)


def _state(is_offered: bool, offered: Values) -> str:
    return "gone" if not is_offered else "open" if is_open(offered) else "forced"


def _button(choice: Choice, state: str) -> dict[str, str]:
    return {"label": clipped(choice.label, 80), "token": choice.token, "state": state}

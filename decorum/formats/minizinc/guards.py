"""Keeps MiniZinc from merging the two sides of an equation, which leaves nothing to blame.

Constraints are compiled as `switch -> (constraint)`, and the switch is then taken out again.
"""

from __future__ import annotations

import re
from typing import Any

from decorum.formats.flatzinc.items import Call, Items, Unknown, annotation
from decorum.formats.minizinc.origins import item_of

SWITCH = "decorum_switch_"
OPENING = f" {SWITCH} -> ("
_STRING = r'"(?:[^"\\\n]++|\\\((?:[^()\n]++|\([^()\n]*+\))*+\)|\\.)*+"'
_PIECE = re.compile(
    rf"(?s:/\*.*?\*/)|%[^\n]*+|{_STRING}|'[^'\n]*+'"
    rf"|(?P<start>\bconstraint\b(?:\s*+::\s*+{_STRING})?)|(?P<sign>[{{}};]|<->|(?<![<>!])=)"
)
_CONJUNCTIONS = ("array_bool_and", "array_bool_and_imp")


def guarded(text: str, only_equations: bool) -> str:
    """A model with its constraint items under the switch, each on the line where it was."""
    parts, copied, depth = [], 0, 0
    start, has_equation = None, False
    for piece in _PIECE.finditer(text + "\n;"):
        sign = piece["sign"]
        depth += (sign == "{") - (sign == "}")
        has_equation = has_equation or sign in ("=", "<->")
        if piece["start"] and not depth:
            start, has_equation = piece.end(), False
        elif sign == ";" and not depth and start is not None:
            if has_equation or not only_equations:
                parts += [text[copied:start], OPENING, (text + "\n")[start : piece.start()], ")"]
                copied = piece.start()
            start = None
    return "".join([*parts, text[copied:]])


def remove_switch(items: Items) -> None:
    """Turn it on, and split each conjunction that it implied into rules of their own."""
    switch = next((each for each in items.unknowns if each.name == SWITCH), None)
    items.unknowns = [each for each in items.unknowns if each is not switch]
    items.outputs = [each for each in items.outputs if each.name != SWITCH]
    definers = {
        note.args[0]: call
        for call in items.constraints
        if (note := annotation(call.annotations, "defines_var")) and note.args
    }
    calls = []
    for call in items.constraints:
        if call.name == "bool_clause" and call.args[1] == [switch] and len(call.args[0]) == 1:
            calls += _conjuncts(call.args[0][0], call, definers)
        else:
            call.args = [_turned_on(value, switch) for value in call.args]
            calls.append(call)
    items.constraints = calls


def _turned_on(value: Any, switch: Unknown | None) -> Any:
    if isinstance(value, list) and switch in value:
        return [True if item is switch else item for item in value]
    return True if value is switch else value


def _conjuncts(truth: Any, clause: Call, definers: dict[Any, Call]) -> list[Call]:
    names = [note for note in clause.annotations if note.name.endswith("_name")]
    calls, waiting = [], [(truth, clause.annotations)]
    while waiting:
        truth, notes = waiting.pop()
        definer = definers.get(truth)
        # A part that another constraint had first carries that constraint's place.
        if definer is not None and item_of(definer.annotations) == item_of(clause.annotations):
            notes = [*names, *definer.annotations]
        if definer is not None and definer.name in _CONJUNCTIONS:
            waiting += [(part, notes) for part in reversed(definer.args[0])]
        else:
            calls.append(Call("bool_clause", [[truth], []], notes, clause.offset))
    return calls

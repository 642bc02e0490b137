"""Takes the switch of `rewriting` out of the compiled model again."""

from __future__ import annotations

from typing import Any

from decorum.formats.flatzinc.items import Call, Items, Unknown, annotation
from decorum.formats.minizinc.origins import frames_of
from decorum.formats.minizinc.rewriting import SWITCH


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
    guard = frames_of(clause.annotations)
    calls, waiting = [], [(truth, clause.annotations)]
    while waiting:
        truth, notes = waiting.pop()
        definer = definers.get(truth)
        # A part that another constraint had first carries that constraint's place.
        if definer is not None and frames_of(definer.annotations)[: len(guard)] == guard:
            notes = [*names, *definer.annotations]
        if definer is not None and definer.name == "array_bool_and":
            waiting += [(part, notes) for part in reversed(definer.args[0])]
        else:
            calls.append(Call("bool_clause", [[truth], []], notes, clause.offset))
    return calls

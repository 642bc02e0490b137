"""The user's constraint that a flat one comes from, as MiniZinc's annotations tell it."""

from __future__ import annotations

import re
from typing import NamedTuple

from decorum.formats.flatzinc.items import Call

# A path lists the expressions round a constraint, outermost first.
_FRAME = re.compile(r"(.*?)\|(\d{1,9})\|(\d{1,9})\|(\d{1,9})\|(\d{1,9})\|(.*?);")
_LOOP_INDEX = re.compile(r"(\w+)=(.*)")
# Each of what these hold is a constraint by itself.
_CONJUNCTION = re.compile(r"ca\|forall|ac|al|il\|\d+|ite|l|bin\|'/\\'")


class Span(NamedTuple):
    file: str
    line: int
    column: int
    last_line: int
    last_column: int


class Origin(NamedTuple):
    """One instance of a constraint: its `::"name"`, its text, and the loops' indices."""

    name: str | None
    span: Span | None
    indices: tuple[tuple[str, str], ...]


def origin_of(annotations: list[Call], libraries: tuple[str, ...] = ()) -> Origin | None:
    """`libraries` are the folders whose files are not the user's."""
    texts = {
        note.name.removeprefix("mzn_"): note.args[0]
        for note in annotations
        if note.args and isinstance(note.args[0], str)
    }
    name = texts.get("expression_name") or texts.get("constraint_name")
    span, indices = None, []
    for file, *place, what in _FRAME.findall(texts.get("path", "")):
        if file.startswith(libraries):
            break
        if index := _LOOP_INDEX.fullmatch(what):
            indices.append((index[1], index[2]))
        elif file:
            span = Span(file, *map(int, place))
            if not _CONJUNCTION.fullmatch(what):
                break
    return Origin(name, span, tuple(indices)) if name or span else None

"""Where in the user's model a flat item comes from, as MiniZinc's annotations tell it."""

from __future__ import annotations

import re
from typing import Any, NamedTuple

from decorum.formats.flatzinc.items import Call, annotation

_FRAME = re.compile(r"([^;|]*)\|(\d+)\|(\d+)\|(\d+)\|(\d+)\|(.*?);")
_LOOP_INDEX = re.compile(r"(\w+) ?= ?(.*)")


class Frame(NamedTuple):
    """One of the expressions round an item. `kind` is MiniZinc's code for it, or `i=3`."""

    file: str
    line: int
    column: int
    last_line: int
    last_column: int
    kind: str

    @property
    def loop_index(self) -> tuple[str, str] | None:
        found = _LOOP_INDEX.fullmatch(self.kind)
        return (found[1], found[2]) if found else None


def frames_of(annotations: list[Call]) -> list[Frame]:
    """Outermost first."""
    path = annotation(annotations, "mzn_path")
    return [
        Frame(file, int(line), int(column), int(last_line), int(last_column), kind)
        for file, line, column, last_line, last_column, kind in _FRAME.findall(
            path.args[0] if path else ""
        )
    ]


def frames_of_warning(warning: dict[str, Any]) -> list[Frame]:
    kinds = {
        "call 'forall'": "ca|forall",
        "array comprehension expression": "ac",
        "binary '/\\' operator expression": "bin|'/\\'",
    }
    fields = ("filename", "firstLine", "firstColumn", "lastLine", "lastColumn")
    return [
        Frame._make([*map(step["location"].get, fields), kinds.get(text, text)])
        for step in warning.get("stack", [])
        if (text := step["description"]) and "location" in step
    ]

"""Names rules and variables as the model's author wrote them."""

from __future__ import annotations

import re
from collections.abc import Iterable
from math import prod
from pathlib import Path
from typing import NamedTuple

from decorum.explain.naming import in_runs, listed
from decorum.formats.minizinc.origins import Frame
from decorum.formats.minizinc.rewriting import is_guarded, unguarded
from decorum.formats.rule_names import excerpt
from decorum.formats.source import read_source

# Each of what these hold is a constraint by itself.
_CONJUNCTION = re.compile(r"ca\|(?:\\\d+@)?forall|ac|al|il\|\d+|ite|l|id\|\w+|bin\|'/\\'")
_COMMENT = re.compile(r'("(?:[^"\\]|\\.)*+")|%.*|(?s:/\*.*?\*/)')


class Instance(NamedTuple):
    """A constraint of the user's, for one value of each loop's index."""

    title: str  # its `::"name"`, or else its text
    place: str
    indices: tuple[tuple[str, str], ...]

    def __str__(self) -> str:
        details = [self.place, *(f"{index} = {value}" for index, value in self.indices)]
        return f"{self.title} ({', '.join(details)})" if self.place else self.title


class Wording:
    def __init__(
        self, originals: dict[str, str], libraries: tuple[str, ...], enums: dict[str, list[str]]
    ) -> None:
        """`originals` has the user's path for each copy, with the model's first."""
        self._originals = originals
        self._libraries = libraries
        self.enums = enums
        self._lines: dict[str, list[str]] = {}

    def rule(self, frames: list[Frame], name: str | None) -> Instance | None:
        """By the outermost expression that is not just a conjunction of others."""
        path: list[Frame] = []
        whole = 0  # the length of the path to a guard, unless a loop follows it
        for frame in self._users(frames):
            path.append(frame)
            if frame.loop_index:
                whole = 0
            elif is_guarded(self._text(frame)):
                whole = len(path)
            elif not _CONJUNCTION.fullmatch(frame.kind):
                break
        return self._instance(path[:whole] or path, name)

    def variable(self, frames: list[Frame]) -> str | None:
        """Of one that the compiler introduced: the innermost expression of the user's."""
        instance = self._instance(self._users(frames), None)
        return instance and str(instance._replace(title=f"`{instance.title}`"))

    def _users(self, frames: list[Frame]) -> list[Frame]:
        found = []
        for frame in frames:
            if frame.file.startswith(self._libraries):
                break
            found += [frame] if frame.file else []
        return found

    def _instance(self, path: list[Frame], name: str | None) -> Instance | None:
        spans = [frame for frame in path if not frame.loop_index]
        if not spans:
            return None if name is None else Instance(name, "", ())
        text = _COMMENT.sub(lambda found: found[1] or "", unguarded(self._text(spans[-1])))
        file = self._originals.get(spans[-1].file, spans[-1].file)
        is_main = file == next(iter(self._originals.values()))
        place = f"{'' if is_main else Path(file).name + ', '}line {spans[-1].line}"
        indices = [self._spelled(frame, *at) for frame in path if (at := frame.loop_index)]
        return Instance(name or excerpt(" ".join(text.split())), place, tuple(indices))

    def _spelled(self, frame: Frame, index: str, value: str) -> tuple[str, str]:
        """A path gives a member of an enum by its number."""
        rest = self._file(frame.file)[frame.line - 1][frame.column - 1 :]
        found = re.match(r"[\w\s,]+?\bin\s+(\w+)\s*(?:$|[],)]|where\b)", rest)
        members = self.enums.get(found[1], []) if found else []
        is_member = value.isdigit() and 0 < int(value) <= len(members)
        return index, members[int(value) - 1] if is_member else value

    def _text(self, frame: Frame) -> str:
        lines = self._file(frame.file)[frame.line - 1 : frame.last_line] or [""]
        lines[-1] = lines[-1][: frame.last_column]
        lines[0] = lines[0][frame.column - 1 :]
        return "\n".join(lines)

    def _file(self, path: str) -> list[str]:
        if path not in self._lines:
            self._lines[path] = read_source(path).text.split("\n")
        return self._lines[path]


def grouped(instances: Iterable[Instance]) -> list[str]:
    """A line for each constraint of the source, with the indices of all its instances."""
    groups: dict[tuple[Instance, tuple[str, ...]], list[tuple[str, ...]]] = {}
    for instance in instances:
        key = instance._replace(indices=()), tuple(index for index, _ in instance.indices)
        groups.setdefault(key, []).append(tuple(value for _, value in instance.indices))
    return [
        f"{rule}, for {_index_values(indices, rows)}" if indices else str(rule)
        for (rule, indices), rows in groups.items()
    ]


def _index_values(indices: tuple[str, ...], rows: list[tuple[str, ...]]) -> str:
    columns = [list(dict.fromkeys(column)) for column in zip(*rows, strict=True)]
    if len(set(rows)) == prod(map(len, columns)):
        values = [listed(in_runs(column), "and", len(column)) for column in columns]
        return "; ".join(map("{} = {}".format, indices, values))
    tuples = [f"({', '.join(row)})" for row in rows]
    return f"({', '.join(indices)}) = {listed(tuples, 'and', len(tuples))}"

"""Immutable assignments that share what a change left alone.

Compiled.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from mypy_extensions import mypyc_attr

from decorum.expressions import Variable

_SHIFT = 7
_CHUNK = 1 << _SHIFT
_Entry = tuple[Variable, Any] | None


@mypyc_attr(allow_interpreted_subclasses=True)
class Snapshot:
    """The variables of a model and their values, by slot, in chunks that are copied on write."""

    def __init__(self, names: Mapping[str, Variable], chunks: Iterable[list[_Entry]] = ()) -> None:
        self._names = names  # the model's own, as a hint: it may have changed since
        self._chunks = list(chunks)

    def updated(self, entries: Mapping[int, _Entry]) -> Snapshot:
        chunks = self._chunks.copy()
        copied = set()
        for slot, entry in entries.items():
            number = slot >> _SHIFT
            while number >= len(chunks):
                chunks.append([None] * _CHUNK)
            if number not in copied:
                copied.add(number)
                chunks[number] = chunks[number].copy()
            chunks[number][slot & (_CHUNK - 1)] = entry
        return Snapshot(self._names, chunks)

    def _entry(self, variable: Variable) -> _Entry:
        number = variable.slot >> _SHIFT
        if 0 <= number < len(self._chunks):
            entry = self._chunks[number][variable.slot & (_CHUNK - 1)]
            if entry is not None and entry[0] is variable:
                return entry
        return None

    def __contains__(self, variable: Variable) -> bool:
        return self._entry(variable) is not None

    def __getitem__(self, variable: Variable) -> Any:
        entry = self._entry(variable)
        if entry is None:
            raise KeyError(variable)
        return entry[1]

    def get(self, variable: Variable, default: Any) -> Any:
        entry = self._entry(variable)
        return default if entry is None else entry[1]

    def __iter__(self) -> Iterator[tuple[Variable, Any]]:
        """Variables with their values, in order of creation."""
        entries = [entry for chunk in self._chunks for entry in chunk if entry is not None]
        return iter(sorted(entries, key=lambda entry: entry[0].serial))

    def named(self, name: str) -> Variable | None:
        variable = self._names.get(name)
        if variable is not None and variable in self:
            return variable
        return next((variable for variable, _ in self if variable.name == name), None)


def same_value(first: Any, second: Any) -> bool:
    """Equality that never builds an expression: a composite's value is a variable."""
    if isinstance(first, Variable) or isinstance(second, Variable):
        return first is second
    return bool(first == second)

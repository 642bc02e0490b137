"""Immutable assignments that share what a change left alone.

Compiled.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any, Final

from mypy_extensions import mypyc_attr

from decorum.expressions import Variable

# Narrow nodes, since copying one touches each object in it, and those are seldom in the cache.
_BITS: Final = 4
_WIDTH: Final = 1 << _BITS
_Entry = tuple[Variable, Any] | None
_EMPTY: Final[list[Any]] = [None] * _WIDTH


@mypyc_attr(allow_interpreted_subclasses=True)
class Snapshot:
    """The variables of a model and their values, by slot, in a trie that is copied on write."""

    def __init__(
        self, names: Mapping[str, Variable], root: list[Any] = _EMPTY, shift: int = 0
    ) -> None:
        self._names = names  # the model's own, as a hint: it may have changed since
        self._root = root
        self._shift = shift  # of a slot, for its place in the root

    def updated(self, entries: Mapping[int, _Entry]) -> Snapshot:
        root, height = self._root.copy(), self._shift
        copies = {id(root)}
        for slot, entry in entries.items():
            while slot >> height >= _WIDTH:
                root, height = [root, *_EMPTY[1:]], height + _BITS
            node = root
            for shift in range(height, 0, -_BITS):
                place = slot >> shift & (_WIDTH - 1)
                if id(node[place]) not in copies:
                    node[place] = list(node[place] or _EMPTY)
                    copies.add(id(node[place]))
                node = node[place]
            node[slot & (_WIDTH - 1)] = entry
        return Snapshot(self._names, root, height)

    def _entry(self, variable: Variable) -> _Entry:
        slot: int = variable.slot
        if not 0 <= slot >> self._shift < _WIDTH:
            return None
        node = self._root
        for shift in range(self._shift, 0, -_BITS):
            node = node[slot >> shift & (_WIDTH - 1)] or _EMPTY
        entry: _Entry = node[slot & (_WIDTH - 1)]
        return entry if entry is not None and entry[0] is variable else None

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
        below: list[Any] = [self._root]
        for _ in range(self._shift // _BITS + 1):
            below = [each for node in below for each in node if each is not None]
        return iter(sorted(below, key=lambda entry: entry[0].serial))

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

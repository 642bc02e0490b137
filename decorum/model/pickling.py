"""How results and handles are pickled: without the kernel and the model."""

from __future__ import annotations

import copyreg
from collections.abc import Iterator
from typing import Any

from decorum.expressions import Variable
from decorum.problem.constraint import Constraint
from decorum.problem.snapshot import Snapshot


class SnapshotByName(Snapshot):
    """Values that have travelled. Any variable of the same name and kind can read them."""

    def __init__(self, entries: list[tuple[Variable, Any]]) -> None:
        super().__init__({variable.name: variable for variable, _ in entries})
        self._entries = {entry[0].name: entry for entry in entries}

    def _entry(self, variable: Variable) -> tuple[Variable, Any] | None:
        known, value = self._entries.get(variable.name, (None, None))
        if known is None or known.sort != variable.sort:
            return None
        if isinstance(value, Variable):
            value = next((x for x in variable.members if x.name == value.name), value)
        return variable, value

    def __iter__(self) -> Iterator[tuple[Variable, Any]]:
        return iter(self._entries.values())


def _reduce_snapshot(snapshot: Snapshot) -> Any:
    return SnapshotByName, (list(snapshot),)


def _reduce_handle(c: Constraint) -> Any:
    arguments = c._name, c._is_named, c._expr, c._variables, c._priority, c._because, c._serial
    return Constraint, arguments, (None, {"_relaxed": c._relaxed, "_group": c._group})


copyreg.pickle(Snapshot, _reduce_snapshot)
copyreg.pickle(SnapshotByName, _reduce_snapshot)
copyreg.pickle(Constraint, _reduce_handle)

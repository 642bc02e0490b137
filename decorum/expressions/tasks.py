"""Tasks (interval variables), and the choice among them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from decorum.errors import ModelError
from decorum.expressions.arrays import is_array, is_labelled, rows_of
from decorum.expressions.labels import labels_of, numbered, picked
from decorum.expressions.node import BOOL, Expr, Term
from decorum.expressions.operands import TRUE, as_expr, listed, whole
from decorum.expressions.quoting import printable, quoted
from decorum.expressions.variable import Variable


class TaskEntry(NamedTuple):
    """A task by the names of its parts, as it is copied and saved."""

    name: str
    duration: int | str
    variables: tuple[str, ...]  # that were made for it, beside its start
    constraints: tuple[str, ...]  # likewise


class Task:
    """A stretch of time to be placed. Create it with `Model.task`."""

    __slots__ = ("_duration", "_start")

    def __init__(self, start: Variable, duration: Variable | int) -> None:
        self._start = start
        self._duration = as_expr(duration)

    @property
    def name(self) -> str:
        """The name, which its start has too."""
        return self._start.name

    @property
    def start(self) -> Variable:
        """The variable for its start, which is inactive where the task is absent."""
        return self._start

    @property
    def duration(self) -> Expr:
        """A constant or a variable."""
        return self._duration

    @property
    def end(self) -> Expr:
        """The start plus the duration."""
        return self._start + self._duration

    @property
    def present(self) -> Expr:
        """The Boolean that is true where the task takes place."""
        return TRUE if self._start.starts_active else self._start.active

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Task) and other._start is self._start

    def __hash__(self) -> int:
        return self._start.serial

    def __reduce__(self) -> tuple[Any, ...]:
        return Task, (self._start, self._duration)

    def __str__(self) -> str:
        return self.name

    def __repr__(self) -> str:
        return printable(f"<Task {self.name}>")


def alternative(task: Task, options: Iterable[Task]) -> Expr:
    """True where one option is present and coincides with the task; or none, if that is absent."""
    others = listed(options, "alternative")
    for each in (task, *others):
        if not isinstance(each, Task):
            raise ModelError(f"alternative needs tasks, from Model.task, but got {quoted(each)}")
    starts, durations = [each.start for each in others], [each.duration for each in others]
    return alternative_of(task.start, task.duration, starts, durations)


def alternative_of(
    start: Variable, duration: Expr, starts: Sequence[Variable], durations: Sequence[Expr]
) -> Expr:
    """`alternative`, from the parts of the tasks."""
    if len(starts) != len(durations):
        raise ModelError(f"alternative has {len(starts)} options, but {len(durations)} durations")
    parts = [whole(part, "alternative") for part in (start, *starts, duration, *durations)]
    if any(part.args for part in parts):
        raise ModelError("the parts of a task are variables and constants")
    seen = {start}
    for option in starts:
        if option in seen:
            raise ModelError(f"alternative got the task {quoted(option)} twice")
        if option.starts_active:
            raise ModelError(
                f"{quoted(option)} is always present, so it cannot be an option of alternative; "
                "create it with optional=True"
            )
        seen.add(option)
    return Term("alternative", tuple(parts), None, BOOL)


def setup_times(setup: Any, given: Any, items: list[Any]) -> tuple[tuple[int, ...], ...]:
    """A square of pauses for the items, which were `given` as a list or with labels."""
    where = "the setup of no_overlap"
    if is_labelled(setup) and setup.ndim == 2:
        for axis in (0, 1):
            if is_labelled(given) and given.ndim == 1:
                setup = picked(setup, labels_of(given.index), where, axis)
            elif any(isinstance(label, int | float) for label in labels_of(setup.axes[axis])):
                setup = numbered(setup, where, axis)
            else:
                setup = picked(setup, [str(item) for item in items], where, axis)
    rows = rows_of(setup) if is_array(setup) or is_labelled(setup) else listed(setup, where)
    square = [listed(row, f"each row of {where}") for row in rows]
    if any(len(each) != len(items) for each in (square, *square)):
        raise ModelError(f"{where} needs {len(items)} rows of {len(items)} numbers, one a task")
    return tuple(
        tuple([_pause(cell, f"setup[{i}][{j}] of no_overlap") for j, cell in enumerate(row)])
        for i, row in enumerate(square)
    )


def _pause(given: Any, where: str) -> int:
    pause = whole(given, where)
    if pause.op != "const" or pause.data < 0:
        raise ModelError(f"{where} must be a constant, 0 or more, not {quoted(pause)}")
    return int(pause.data)

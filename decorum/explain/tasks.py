"""Words for the parts of a task, whose start is a variable with the task's own name."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from decorum.explain.phrases import say
from decorum.expressions import Expr, Task, Variable


def task_of(x: Expr | None) -> Task | None:
    """The one that this is the start of."""
    if not isinstance(x, Variable):
        return None
    tasks: Mapping[str, Task] = getattr(x.owner, "tasks", {})
    return tasks[x.name] if x.name in tasks else None  # noqa: SIM401 - a miss looks for a hint


def subject_of(x: Variable) -> str:
    """What a fact about the variable's value calls it."""
    return x.label if task_of(x) is None else say("start_of", x=x.label)


def task_ended_by(addends: Sequence[Expr]) -> Task | None:
    """The one whose start and duration these are."""
    for start, length in (addends, addends[::-1]) if len(addends) == 2 else ():
        if (task := task_of(start)) is not None:
            are_constants = length.op == task.duration.op == "const"
            if length is task.duration or (are_constants and length.data == task.duration.data):
                return task
    return None


def length_of(x: Variable | None) -> str | None:
    """That a task lasts a fixed time."""
    task = task_of(x)
    if task is None or task.duration.op != "const":
        return None
    return say("lasts", x=task.start.label, value=task.duration.data)

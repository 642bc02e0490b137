"""Which variables and constraints make up each task, to and from JSON."""

from typing import Any

from decorum.errors import ModelError
from decorum.expressions import BOOL, INT
from decorum.expressions.tasks import TaskEntry
from decorum.formats.saved.shapes import expect, record, shown
from decorum.problem.problem import Problem


def write_task(entry: TaskEntry) -> dict[str, Any]:
    return {key: value for key, value in entry._asdict().items() if value != ()}


def read_task(problem: Problem, found: Any) -> None:
    fields = record(found, ("name", "duration"), {"variables": [], "constraints": []})
    name, duration = expect(str, fields["name"]), fields["duration"]
    if problem.variable(name).sort is not INT or name in problem.tasks:
        raise ModelError("a task needs an integer variable of its own, for its start")
    is_variable = type(duration) is str and problem.variable(duration).sort in (INT, BOOL)
    if not is_variable and (type(duration) is not int or duration < 0):
        raise ModelError(f"a duration is 0 or more, or an integer variable, not {shown(duration)}")
    variables, constraints = (
        tuple(dict.fromkeys(expect(str, each) for each in expect(list, fields[key])))
        for key in ("variables", "constraints")
    )
    if name in variables:
        raise ModelError("a task's start is not listed among its other variables")
    problem.tasks[name] = TaskEntry(name, duration, variables, constraints)

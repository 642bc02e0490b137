"""Makes a task out of ordinary variables and constraints, and takes it apart again."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

import decorum.model.arguments as arguments
from decorum.errors import ModelError, UnknownName
from decorum.expressions import (
    BOOL,
    INT,
    Domain,
    Expr,
    Task,
    Variable,
    activates,
    did_you_mean,
    quoted,
    required_variables,
    variables_of,
)
from decorum.expressions.operands import whole
from decorum.expressions.tasks import TaskEntry
from decorum.model.editor import Editor
from decorum.problem.problem import Problem


class Tasks(Mapping[str, Task]):
    """A view of a model's tasks, by name."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem

    def __getitem__(self, name: str) -> Task:
        if name not in self._problem.tasks:
            hint = did_you_mean(name, self._problem.tasks)
            raise UnknownName(f"no task is named {quoted(name)}{hint}")
        length, variables = self._problem.tasks[name].duration, self._problem.variables
        return Task(variables[name], length if isinstance(length, int) else variables[length])

    def __contains__(self, name: object) -> bool:
        return name in self._problem.tasks

    def __iter__(self) -> Iterator[str]:
        return iter(self._problem.tasks)

    def __len__(self) -> int:
        return len(self._problem.tasks)

    def __repr__(self) -> str:
        return repr(dict(self))


class TaskEditor:
    """For one change."""

    def __init__(self, owner: Any, problem: Problem, editor: Editor) -> None:
        self._owner = owner
        self._problem = problem
        self._editor = editor
        self._variables: list[Variable] = []  # made so far, as are the next
        self._constraints: list[str] = []

    def create(
        self, duration: Any, earliest: Any, latest: Any, name: str | None, optional: Any
    ) -> Task:
        if isinstance(optional, Expr):
            raise ModelError("optional is True or False; for a condition, constrain task.present")
        first = _moment(earliest, "a task's earliest time")
        last = _moment(latest, "a task's latest time")
        length = self._checked_duration(duration)
        shortest = max(_least(length), 0)
        if first + shortest > last:
            called = "a task" if name is None else f"the task {quoted(name)}"
            raise ModelError(f"{called} lasts {shortest}, so it does not fit in {first}..{last}")
        try:
            starts = arguments.integer_domain(first, last - shortest)
            start = self._variable(name, INT, starts, not optional)
            entry = self._complete(start, length, last)
        except ModelError:
            self._discard(self._constraints, self._variables)
            raise
        self._problem.tasks[entry.name] = entry
        return Tasks(self._problem)[entry.name]

    def _checked_duration(self, given: Any) -> Domain | Expr:
        """The values for a variable of the task's own, or what the duration equals."""
        if isinstance(given, tuple) and len(given) == 2:
            length: Domain | Expr = arguments.integer_domain(*given)
        elif isinstance(given, range):
            length = arguments.integer_domain(given, None)
        else:
            length = whole(given, "a task's duration")
            self._problem.check_owned(variables_of(length))
            if not all(x.starts_active for x in required_variables(length)):
                raise ModelError(
                    f"the duration {quoted(length)} may be inactive; give (least, most), "
                    "for a duration that comes and goes with the task"
                )
        if _least(length) < 0 and not isinstance(length, Variable):
            raise ModelError(f"a task's duration cannot be negative, but is {quoted(given)}")
        return length

    def _complete(self, start: Variable, length: Domain | Expr, last: int) -> TaskEntry:
        name, is_required = start.name, start.starts_active
        duration: Any = length
        if isinstance(length, Domain) or length.args:
            room = Domain(((0, last - start.declared.min),))
            values = length if isinstance(length, Domain) else room
            duration = self._variable(f"{name}.duration", INT, values, is_required)
        if not is_required:
            conditional = self._variables.copy()
            present = self._variable(f"{name}.present", BOOL, arguments.BOOLEANS, True)
            for x in conditional:
                self._add(activates(present, x), f"{x.name} is optional")
        if isinstance(duration, Variable):
            if isinstance(length, Expr) and length is not duration:
                self._add(duration == length, f"the duration of {name}")
            elif duration.declared.min < 0:
                self._add(start + duration >= start, f"{name} ends no sooner than it starts")
            if start.declared.max + duration.declared.max > last:
                self._add(start + duration <= last, f"{name} ends by {last}")
        kept = duration.name if isinstance(duration, Variable) else int(duration.data)
        made = tuple(x.name for x in self._variables[1:])
        return TaskEntry(name, kept, made, tuple(self._constraints))

    def _variable(self, name: str | None, sort: str, values: Domain, active: bool) -> Variable:
        self._variables.append(self._editor.create(self._owner, name, sort, values, active))
        return self._variables[-1]

    def _add(self, expr: Expr, name: str) -> None:
        self._constraints.append(self._editor.add(expr, name).name)

    def remove(self, x: Variable) -> None:
        """A variable; or for a start, the task with all that was made for it."""
        problem = self._problem
        entry = problem.tasks.get(x.name, TaskEntry(x.name, 0, (), ()))
        variables = [x, *(problem.variables[n] for n in entry.variables if n in problem.variables)]
        names = {each.name for each in variables}
        for other in problem.tasks.values():
            if other is not entry and other.duration in names:
                raise ModelError(
                    f"{other.duration} cannot be removed while it is the duration of "
                    f"the task {other.name!r}"
                )
        own = [
            problem.constraints[name]
            for name in entry.constraints
            if name in problem.constraints
            and not set(variables).isdisjoint(problem.constraints[name]._variables)
        ]
        for each in variables:
            self._editor.require_unused(each, own)
        self._discard([each.name for each in own], variables)

    def _discard(self, constraints: list[str], variables: list[Variable]) -> None:
        if constraints:
            self._editor.remove([self._problem.constraints[name] for name in constraints])
        for x in variables:
            self._editor.remove_var(x)


def _moment(value: Any, role: str) -> int:
    """A row of a table that has one float has only floats, so 8.0 will do."""
    is_whole = isinstance(value, float) and value.is_integer()
    return arguments.whole_number(int(value) if is_whole else value, role)


def _least(length: Domain | Expr) -> int:
    if isinstance(length, Variable):
        length = length.declared
    if isinstance(length, Domain):
        return int(length.min)
    return int(length.data) if length.op == "const" else 0

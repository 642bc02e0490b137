"""How every public call gets at a model: one at a time, and safely whatever is raised."""

from __future__ import annotations

from _thread import RLock
from collections.abc import Callable
from functools import wraps
from typing import Any, Concatenate, Literal, ParamSpec, Protocol, TypeVar

from decorum.errors import ModelError
from decorum.expressions import quoted
from decorum.kernel.agenda import Creep
from decorum.kernel.recovery import is_harmless
from decorum.model.watching import Watchers
from decorum.problem.problem import Problem

P = ParamSpec("P")
R = TypeVar("R")
M = TypeVar("M", bound="Guarded")

# A search that is resumed finds its decisions still made; any other call starts without them.
Kind = Literal["reads", "changes", "resumes"]


class Guarded(Protocol):
    """What `operation` needs of a model."""

    _problem: Problem
    _watchers: Watchers
    _lock: RLock
    _is_busy: bool
    _is_damaged: bool


def operation(
    kind: Kind,
) -> Callable[[Callable[Concatenate[M, P], R]], Callable[Concatenate[M, P], R]]:
    """Marks a method that uses the kernel. Such methods do not call each other.

    An exception that is neither ours nor raised at a safe point, such as Ctrl-C in interpreted
    code, may leave the kernel half changed. The next call then rebuilds it.
    """

    def decorate(method: Callable[Concatenate[M, P], R]) -> Callable[Concatenate[M, P], R]:
        @wraps(method)
        def guarded(model: M, /, *args: P.args, **kwargs: P.kwargs) -> R:
            with model._lock:
                if model._is_busy:
                    raise ModelError("the model cannot be used from inside one of its own calls")
                watchers = model._watchers
                if kind == "changes" and watchers.is_notifying:
                    raise ModelError("a watch callback may read the model, but not change it")
                problem = model._problem
                may_notify = False
                try:
                    model._is_busy = True
                    if model._is_damaged:
                        problem.rebuild()
                        watchers.track()
                    model._is_damaged = True
                    kernel = problem.kernel
                    if kind != "resumes":
                        kernel.backtrack(0)
                    result = method(model, *args, **kwargs)
                    model._is_damaged = False
                    problem.version += kind == "changes"
                    may_notify = True
                    return result
                except Creep:
                    model._is_damaged = False
                    raise ModelError(_creep_message(problem)) from None
                except BaseException as error:
                    model._is_damaged = model._is_damaged and not is_harmless(problem.kernel, error)
                    # A call may raise because of what it learned, so the watchers hear of it too.
                    # But that finishes the propagation, which Ctrl-C is meant to stop.
                    may_notify = not model._is_damaged and (
                        isinstance(error, Exception) or problem.kernel.agenda.is_idle()
                    )
                    raise
                finally:
                    model._is_busy = False
                    problem.kernel.clock.reset()
                    if may_notify and watchers.callbacks and not watchers.is_notifying:
                        _notify(model)

        return guarded

    return decorate


def _notify(model: Guarded) -> None:
    model._watchers.is_notifying = True
    try:
        while (affected := _affected(model)) is not None:
            model._watchers.call(affected)
    finally:
        model._watchers.is_notifying = False


@operation("reads")
def _affected(model: Guarded) -> list[Any] | None:
    return model._watchers.affected()


def _creep_message(problem: Problem) -> str:
    cell = problem.kernel.agenda.creeping
    variable = problem.holders[cell.slot] if cell is not None and cell.slot >= 0 else None
    rules = problem.kernel.book.rules
    labels = (rules[rule].constraint.label for rule in (cell.propagators if cell else ()))
    names = [quoted(str(label)) for label in dict.fromkeys(labels) if label is not None]
    subject = "a term" if variable is None else quoted(variable)
    place = f" (see {', '.join(names[:4])})" if names else ""
    return (
        f"the bounds of {subject} creep in small steps over a wide range{place}, so propagation "
        "would take too long; declare narrower domains"
    )

"""The value of an expression under an assignment, with undefined terms and inactive variables."""

import math
from collections.abc import Callable, Generator, Sequence
from typing import Any, cast

from decorum.expressions.meaning import SKIPPED, apply
from decorum.expressions.node import BOOL, ENUM, INT, Expr
from decorum.expressions.variable import Variable
from decorum.expressions.walk import as_written, variables_of

ValueOf = Callable[[Variable], Any]
"""Gives a variable's value (for a composite, the chosen member), or None where it is inactive."""


def evaluate(expr: Expr, value_of: ValueOf) -> Any:
    """The value of `expr`; None where it is undefined or a variable that it needs is inactive."""
    return _value(expr, value_of) if _binds(expr, value_of) else None


def holds(constraint: Expr, value_of: ValueOf) -> bool:
    """Whether the constraint is true, or is switched off by an inactive variable."""
    return not _binds(constraint, value_of) or bool(_value(constraint, value_of))


def degree_of(preference: Expr, value_of: ValueOf) -> float:
    """The degree that a `prefer` expression gives; 1.0 where it does not apply."""
    when, *variables = preference.args
    if not (_binds(preference, value_of) and _value(when, value_of)):
        return 1.0
    degrees, default = preference.data
    values = tuple([_value(variable, value_of) for variable in variables])
    return float(dict(degrees).get(values, default))


def required_variables(expr: Expr) -> list[Variable]:
    """The variables without which `expr` has no value, and so does not bind as a constraint."""
    return variables_of(expr, _required_args)


def _required_args(node: Expr) -> Sequence[Expr]:
    if as_written(node) is not node:
        return (as_written(node),)
    match node.op:
        case "active" | "all_different" | "n_values" | "no_overlap":
            return ()
        case "value_or":
            return node.args[1:]
        case "chosen" | "activates" | "count" | "cumulative":
            return node.args[:1]
        case "cardinality":
            return node.args[len(node.args) - 2 * len(node.data) :]
    return node.args


_SKIPPING = {"all_different", "count", "n_values", "cardinality", "no_overlap", "cumulative"}


def _binds(expr: Expr, value_of: ValueOf) -> bool:
    return all(value_of(variable) is not None for variable in required_variables(expr))


def _value(expr: Expr, value_of: ValueOf) -> Any:
    """Run `_steps` as if it were recursive, computing each node at most once."""
    known: dict[int, Any] = {}
    stack = [(expr, _steps(expr, value_of))]
    value = None
    while stack:
        node, steps = stack[-1]
        try:
            needed = steps.send(value)
        except StopIteration as finished:
            value = known[id(node)] = _in_sort(finished.value, node.sort)
            stack.pop()
        else:
            value = known.get(id(needed))
            if id(needed) not in known:
                stack.append((needed, _steps(needed, value_of)))
    return value


def _in_sort(value: Any, sort: str) -> Any:
    if sort is BOOL:
        return bool(value)  # This is where an undefined term makes its Boolean false.
    if value is None or sort is ENUM:
        return value
    if sort is INT:
        return int(value)
    return None if math.isnan(value) else float(value)


def _steps(node: Expr, value_of: ValueOf) -> Generator[Expr, Any, Any]:
    """Compute one node: yield each argument that counts, and be sent its value."""
    args = node.args

    def assigned(variable: Expr) -> Any:
        return value_of(cast(Variable, variable))

    match node.op:
        case "const":
            return node.data
        case "var":
            return assigned(node)
        case "active":
            return assigned(args[0]) is not None
        case "value_or":
            return (yield args[1] if assigned(args[0]) is None else args[0])
        case "chosen":
            return assigned(args[0]) is args[1]
        case "activates":
            return not (yield args[0]) or assigned(args[1]) is not None
        case "prefer":
            return True
        case "ite":
            return (yield args[1] if (yield args[0]) else args[2])
        case "element":
            index = yield args[0]
            in_range = index is not None and 0 <= index < len(args) - 1
            return (yield args[1 + index]) if in_range else None
    values = []
    for arg in args:
        skipped = node.op in _SKIPPING and not _binds(arg, value_of)
        values.append(SKIPPED if skipped else (yield arg))
    if node.op in ("no_overlap", "cumulative"):
        _skip_whole_tasks(values, first=int(node.op == "cumulative"))
    return None if any(value is None for value in values) else apply(node, values)


def _skip_whole_tasks(values: list[Any], first: int) -> None:
    """Where one part of a task is inactive its other parts do not count, even if undefined."""
    parts = 2 + first
    tasks = len(values) // parts
    for start in range(first, first + tasks):
        if SKIPPED in values[start::tasks]:
            values[start::tasks] = [SKIPPED] * parts

"""The value of an expression under an assignment, with undefined terms and inactive variables."""

import math
from collections.abc import Callable, Generator, Sequence
from typing import Any, cast

from decorum.errors import ModelError
from decorum.expressions.domain import nearest_float
from decorum.expressions.enums import shared_order
from decorum.expressions.exact import exact, is_infinite
from decorum.expressions.meaning import SKIPPED, TooLarge, active_tasks
from decorum.expressions.node import BOOL, ENUM, INT, REAL, Expr
from decorum.expressions.operations import OPERATIONS, arguments
from decorum.expressions.quoting import quoted
from decorum.expressions.variable import Variable
from decorum.expressions.walk import as_written, variables_of

ValueOf = Callable[[Variable], Any]
"""Gives a variable's value (for a composite, the chosen member), or None where it is inactive."""


def evaluate(expr: Expr, value_of: ValueOf) -> Any:
    """The value of `expr`; None where it is undefined or a variable that it needs is inactive."""
    value = exact_value(expr, value_of)
    return value if value is None or expr.sort is not REAL else nearest_float(value)


def exact_value(expr: Expr, value_of: ValueOf) -> Any:
    """As `evaluate`, but a real is a `Fraction` unless a real variable or function went into it."""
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
    operation = OPERATIONS.get(node.op)  # lowering has leaves of its own
    return node.args if operation is None else operation.required(node) if node.args else ()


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
    if isinstance(value, float):
        return None if math.isnan(value) else value
    return exact(value) if isinstance(value, int) else value


def _steps(node: Expr, value_of: ValueOf) -> Generator[Expr, Any, Any]:
    """Compute one node: yield each argument that counts, and be sent its value."""
    if node.op == "const":
        return exact(node.data) if node.sort is REAL and not is_infinite(node) else node.data
    if node.op == "var":
        value = value_of(cast(Variable, node))
        return float(value) if node.sort is REAL and value is not None else value
    operation, args = OPERATIONS[node.op], node.args
    if operation.select is not None:
        is_variable = operation.fields[0] == "x"  # as a Boolean, an inactive one would be false
        first = value_of(cast(Variable, args[0])) if is_variable else (yield args[0])
        selected = operation.select(first, args)
        return (yield selected) if isinstance(selected, Expr) else selected
    may_skip = operation.required(node) is not args
    values = []
    for arg in args:
        values.append(SKIPPED if may_skip and not _binds(arg, value_of) else (yield arg))
    if not _are_defined(node, values):
        return None
    if any(arg.sort is REAL and _is_rounded(v) for arg, v in zip(args, values, strict=True)):
        values = [value if value is SKIPPED else nearest_float(value) for value in values]
    elif node.op == "div":
        values[0] = values[0] if isinstance(values[0], float) else exact(values[0])
    if operation.ranked:
        _rank(node, values)
    try:
        return operation.compute(*arguments(node, values))
    except (ZeroDivisionError, ValueError, OverflowError) as error:
        if node.op == "predicate":
            raise
        return math.inf if isinstance(error, OverflowError) else None
    except TooLarge:
        raise ModelError(f"the value of {quoted(node)} is too large to compute") from None


def _is_rounded(value: Any) -> bool:
    """Beside such a value a fraction is rounded too, so that a real at 0.1 equals 0.1."""
    return isinstance(value, float) and math.isfinite(value)


def _are_defined(node: Expr, values: list[Any]) -> bool:
    if node.op in ("no_overlap", "no_overlap_setup", "cumulative"):
        given = arguments(node, values)[: 4 if node.op == "cumulative" else 2]
        values = [*given[3:], *(part for task in active_tasks(*given[:3]) for part in task)]
    return all(value is not None for value in values)


def _rank(node: Expr, values: list[Any]) -> None:
    """Replace the values of the enums that `node` compares by their ranks."""
    places = arguments(node, range(len(values)))
    for left, right in zip(*places[:2], strict=False) if node.op == "lex" else [(0, 1)]:
        if node.args[left].sort is ENUM:
            order = shared_order(node.args[left], node.args[right], node.op)
            values[left], values[right] = order[values[left]], order[values[right]]

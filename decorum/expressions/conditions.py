"""Activation and preferences."""

from collections.abc import Mapping, Sequence
from typing import Any

from decorum.errors import ModelError
from decorum.expressions.evaluate import evaluate, required_variables
from decorum.expressions.labels import as_mapping
from decorum.expressions.node import BOOL, ENUM, REAL, Expr, Term
from decorum.expressions.operands import TRUE, boolean, is_exact_number, listed, plain, symbol
from decorum.expressions.quoting import quoted
from decorum.expressions.suggest import did_you_mean
from decorum.expressions.variable import Variable
from decorum.expressions.walk import as_written, postorder

# How a value can move as more variables become active, as a set of directions.
_STEADY, _RISES, _FALLS, _EITHER = range(4)
_MIRRORED = (_STEADY, _FALLS, _RISES, _EITHER)


def activates(condition: Any, variable: Variable) -> Expr:
    """Make `variable` active wherever `condition` holds on active variables."""
    trigger = boolean(condition, "the condition of activates")
    if not isinstance(variable, Variable):
        raise ModelError(f"activates needs a variable to activate, not {quoted(variable)}")
    if _trend(trigger) & _FALLS:
        raise ModelError(
            f"the condition {quoted(trigger)} may depend on a variable being inactive, which a "
            "condition of activates must not"
        )
    return Term("activates", (trigger, variable), None, BOOL)


def _written_args(node: Expr) -> Sequence[Expr]:
    return as_written(node).args


def _trend(condition: Expr) -> int:
    """The directions in which `condition` can move as more variables become active."""
    required = set(required_variables(condition))
    trends: dict[Expr, int] = {}
    # Up to two variables of each node, which is enough to tell none, one and several apart.
    scopes: dict[Expr, tuple[Expr, ...]] = {}
    for node in postorder(condition, _written_args):
        written = as_written(node)
        if isinstance(written, Variable):
            scopes[node] = (written,)
            trends[node] = _STEADY if written.starts_active or written in required else _EITHER
            continue
        args = written.args[:1] if written.op == "chosen" else written.args
        scope = scopes[node] = tuple(dict.fromkeys(v for arg in args for v in scopes[arg]))[:2]
        trend = _combine(written, [trends[arg] for arg in args])
        if trend == _EITHER and node.sort is BOOL and len(scope) == 1:
            while_inactive = evaluate(node, lambda _: None)
            if while_inactive is not None:
                trend = _FALLS if while_inactive else _RISES
        trends[node] = trend
    return trends[condition]


def _union(trends: Sequence[int]) -> int:
    return sum(direction for direction in (_RISES, _FALLS) if any(t & direction for t in trends))


def _combine(node: Expr, trends: list[int]) -> int:
    op, args = node.op, node.args
    if op == "active":
        return _RISES
    if not any(trends):
        return _STEADY
    if op in ("add", "and", "or", "min", "max"):
        return _union(trends)
    if op in ("not", "neg"):
        return _MIRRORED[trends[0]]
    if op in ("sub", "gt", "ge"):
        return trends[0] | _MIRRORED[trends[1]]
    if op in ("lt", "le", "implies"):
        return _MIRRORED[trends[0]] | trends[1]
    if op == "mul" and "const" in (args[0].op, args[1].op):
        factor = args[args[0].op != "const"].data
        return _MIRRORED[_union(trends)] if factor < 0 else _union(trends)
    if op == "value_or" and isinstance(args[0], Variable) and args[0].sort is not ENUM:
        declared, default = args[0].declared, args[1]
        if default.op == "const":
            can_rise, can_fall = default.data < declared.max, default.data > declared.min
            return (_RISES if can_rise else _STEADY) | (_FALLS if can_fall else _STEADY)
    if all(arg.op == "var" or not trend for arg, trend in zip(args, trends, strict=True)):
        if op in ("count", "n_values"):
            return _RISES
        if op in ("all_different", "no_overlap", "no_overlap_setup", "cumulative"):
            return _FALLS
    return _EITHER


def prefer(
    variables: Variable | Sequence[Variable],
    degrees: Mapping[Any, float],
    default: float = 1.0,
    when: Any = None,
) -> Expr:
    """Rate the values of a variable, or the tuples of values of several, from 0 (worst) to 1.

    Values that are not listed get `default`. A composite is rated by its member variables. With
    `when`, the rating applies only where that condition holds. No degree forbids anything.
    """
    alone = isinstance(variables, Expr)
    scope = [variables] if alone else listed(variables, "prefer")
    if not scope:
        raise ModelError("prefer needs at least one variable")
    for variable in scope:
        if not isinstance(variable, Variable) or variable.sort is REAL:
            raise ModelError(f"prefer rates variables with finite domains, not {quoted(variable)}")
    degrees = as_mapping(degrees, "prefer")
    if not isinstance(degrees, Mapping):
        raise ModelError(f"prefer needs a mapping from value to degree, not {quoted(degrees)}")
    entries = []
    for key, degree in degrees.items():
        values = (key,) if alone else key
        if not isinstance(values, tuple) or len(values) != len(scope):
            raise ModelError(f"prefer needs tuples of {len(scope)} values, not {quoted(key)}")
        entries.append((tuple(map(_rated_value, scope, values)), _degree(degree)))
    condition = TRUE if when is None else boolean(when, "the condition of prefer")
    return Term("prefer", (condition, *scope), (tuple(entries), _degree(default)), BOOL)


def _rated_value(variable: Any, given: Any) -> Any:
    if variable.members:
        return variable.chosen(given).args[1]
    value, declared = symbol(given), variable.declared
    if value not in declared:
        hint = did_you_mean(value, declared.symbols or ()) or f"; its values are {declared!r}"
        raise ModelError(f"{quoted(value)} is not a value of {quoted(variable)}{hint}")
    return int(value) if declared.symbols is None else declared.symbols[declared.positions[value]]


def _degree(given: Any) -> float:
    degree = plain(given)
    if not (isinstance(degree, int | float) or is_exact_number(degree)) or not 0 <= degree <= 1:
        raise ModelError(f"a degree of preference is a number in 0..1, not {quoted(degree)}")
    return float(degree)

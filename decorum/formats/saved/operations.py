"""Each operation as the call that builds it, so that a file gets every check that a user does."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

from decorum import expressions as ex
from decorum.errors import ModelError
from decorum.expressions import (
    ENUM,
    Domain,
    Expr,
    Variable,
    arguments,
    operations,
    operators,
    quoted,
)
from decorum.expressions.enums import positions
from decorum.expressions.operands import integer
from decorum.expressions.tasks import alternative_of


class Call(NamedTuple):
    build: Callable[..., Expr]
    fields: str
    """As in `Operation.fields`."""


def _cardinality(items: list[Expr], values: Any, least: list[Expr], most: list[Expr]) -> Expr:
    if not len(set(values)) == len(values) == len(least) == len(most):
        raise ModelError("cardinality needs distinct values, and two counts for each")
    counts = (a if _is_same(a, b) else (a, b) for a, b in zip(least, most, strict=True))
    return ex.cardinality(items, dict(zip(values, counts, strict=True)))


def _is_same(a: Expr, b: Expr) -> bool:
    return a is b or (a.op == b.op == "const" and a.sort is b.sort and a.data == b.data)


def _prefer(variables: list[Variable], entries: Any, default: Any, when: Expr) -> Expr:
    """A composite's value is the name of a member."""
    members = [{member.name: member for member in x.members} for x in variables]
    degrees = {}
    for entry in entries:
        if type(entry) is not tuple or len(entry) != len(variables) + 1:
            raise ModelError(f"{quoted(entry)} is not a value for each variable and a degree")
        key = tuple(names.get(value, value) for names, value in zip(members, entry, strict=False))
        degrees[key] = entry[-1]
    return ex.prefer(variables, degrees, default, when)


def name_if_member(value: Any) -> Any:
    return value.name if isinstance(value, Variable) else value


def _in(subject: Expr, values: Domain) -> Expr:
    return integer(subject, "in").isin(values)


# The others are built by the function that their record names.
_BUILDERS: dict[str, Callable[..., Expr]] = {
    **{
        op: partial(operators.arithmetic, op)
        for op in ("sub", "mul", "div", "floordiv", "mod", "pow")
    },
    **{op: partial(operators.comparison, op) for op in ("eq", "ne", "lt", "le", "gt", "ge")},
    **{op: partial(operators.unary, op) for op in ("neg", "abs")},
    "pi": lambda: ex.pi,
    "add": ex.total,
    "not": operators.negation,
    "xor": partial(operators.logic, "xor"),
    "in": _in,
    "cardinality": _cardinality,
    "active": lambda x: x.active,
    "value_or": Variable.value_or,
    "chosen": Variable.chosen,
    "prefer": _prefer,
    "alternative": alternative_of,
    "no_overlap_setup": lambda starts, lengths, setup: ex.no_overlap(starts, lengths, setup=setup),
}

OPERATIONS = {
    op: Call(_BUILDERS.get(op) or getattr(ex, operation.name), operation.fields)
    for op, operation in operations.OPERATIONS.items()
    if "p" not in operation.fields
} | {"among": Call(Expr.isin, "eV")}


def as_call(node: Expr) -> tuple[str, Sequence[Any]]:
    """The key of `OPERATIONS`, and the arguments, of a node that is no variable or constant."""
    if node.op not in OPERATIONS:
        raise ModelError(
            f"{quoted(node)} runs Python code, which JSON cannot hold; "
            "state it as a table or an expression, or pickle the model"
        )
    given = list(arguments(node))
    if node.op == "prefer":
        given[1] = [(*map(name_if_member, key), degree) for key, degree in given[1]]
    return "among" if node.op == "in" and node.args[0].sort is ENUM else node.op, given


def first_version(node: Expr) -> int:
    """The first version of the format in which the node's own call can be written."""
    operation = operations.OPERATIONS[node.op]
    if operation.ranked and node.op != "lex" and node.args[0].sort is ENUM:
        for constant, other in (node.args, node.args[::-1]):
            if constant.op == "const" and constant.data not in positions(other):
                return 2
    return operation.version

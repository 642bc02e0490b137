"""Each operation as the call that builds it, so that a file gets every check that a user does."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

from decorum import expressions as ex
from decorum.errors import ModelError
from decorum.expressions import ENUM, Domain, Expr, Variable, operators, quoted, sections
from decorum.expressions.operands import integer


class Operation(NamedTuple):
    build: Callable[..., Expr]
    fields: str
    """One letter for each argument of `build`:

    e an expression, E a list of them, * all the remaining ones; x a variable, X a list of them;
    v a value, V a list of them; b true or false; i a set of integers; t a table.
    """
    split: Callable[[Expr], Sequence[Any]] = lambda node: node.args
    """The arguments that would build the node again."""


def _lists(node: Expr) -> list[Any]:
    return list(sections(node, node.args))


def _first_last(node: Expr) -> list[Any]:
    return [*_lists(node)[1:], node.args[0]]


def _cardinality(items: list[Expr], values: Any, least: list[Expr], most: list[Expr]) -> Expr:
    if not len(set(values)) == len(values) == len(least) == len(most):
        raise ModelError("cardinality needs distinct values, and two counts for each")
    counts = (a if _is_same(a, b) else (a, b) for a, b in zip(least, most, strict=True))
    return ex.cardinality(items, dict(zip(values, counts, strict=True)))


def _is_same(a: Expr, b: Expr) -> bool:
    return a is b or (a.op == b.op == "const" and a.sort is b.sort and a.data == b.data)


def _split_cardinality(node: Expr) -> list[Any]:
    items, counts = _lists(node)
    return [items, node.data, counts[::2], counts[1::2]]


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


def _split_prefer(node: Expr) -> list[Any]:
    entries, default = node.data
    rows = [(*map(name_if_member, key), degree) for key, degree in entries]
    return [node.args[1:], rows, default, node.args[0]]


def name_if_member(value: Any) -> Any:
    return value.name if isinstance(value, Variable) else value


def _in(subject: Expr, values: Domain) -> Expr:
    return integer(subject, "in").isin(values)


def _whole(node: Expr) -> list[Any]:
    return [node.args]


_REAL_FUNCTIONS = "sqrt exp log sin cos tan asin acos atan sinh cosh tanh"

OPERATIONS = {
    **{
        op: Operation(partial(operators.arithmetic, op), "ee")
        for op in ("sub", "mul", "div", "floordiv", "mod", "pow")
    },
    **{
        op: Operation(partial(operators.comparison, op), "ee")
        for op in ("eq", "ne", "lt", "le", "gt", "ge")
    },
    **{op: Operation(partial(operators.unary, op), "e") for op in ("neg", "abs")},
    **{op: Operation(getattr(ex, op), "e") for op in _REAL_FUNCTIONS.split()},
    "pi": Operation(lambda: ex.pi, ""),
    "add": Operation(ex.total, "*", _whole),
    "min": Operation(ex.minimum, "*", _whole),
    "max": Operation(ex.maximum, "*", _whole),
    "and": Operation(ex.all_of, "*", _whole),
    "or": Operation(ex.any_of, "*", _whole),
    "not": Operation(operators.negation, "e"),
    "xor": Operation(partial(operators.logic, "xor"), "ee"),
    "implies": Operation(ex.implies, "ee"),
    "ite": Operation(ex.if_then_else, "eee"),
    "in": Operation(_in, "ei", lambda node: (*node.args, node.data)),
    "among": Operation(Expr.isin, "eV", lambda node: (*node.args, node.data)),
    "element": Operation(ex.element, "Ee", _first_last),
    "count": Operation(ex.count, "Ee", _first_last),
    "n_values": Operation(ex.n_values, "E", _lists),
    "table": Operation(ex.table, "Et", lambda node: (node.args, node.data)),
    "all_different": Operation(ex.all_different, "E", _lists),
    "no_overlap": Operation(ex.no_overlap, "EE", _lists),
    "cumulative": Operation(ex.cumulative, "EEEe", _first_last),
    "cardinality": Operation(_cardinality, "EVEE", _split_cardinality),
    "lex": Operation(ex.lex_less, "EEb", lambda node: (*_lists(node), node.data[1])),
    "inverse": Operation(ex.inverse, "EE", _lists),
    "regular": Operation(ex.regular, "EVvV", lambda node: (node.args, *node.data)),
    "circuit": Operation(ex.circuit, "Eb", lambda node: (node.args, node.data)),
    "bin_packing": Operation(ex.bin_packing, "EEE", _lists),
    "active": Operation(lambda x: x.active, "x"),
    "value_or": Operation(Variable.value_or, "xe"),
    "chosen": Operation(Variable.chosen, "xx"),
    "activates": Operation(ex.activates, "ex"),
    "prefer": Operation(_prefer, "XVve", _split_prefer),
}


def operation_name(node: Expr) -> str:
    """The key of `OPERATIONS` for a node that is neither a variable nor a constant."""
    if node.op not in OPERATIONS:
        raise ModelError(
            f"{quoted(node)} runs Python code, which JSON cannot hold; "
            "state it as a table or an expression, or pickle the model"
        )
    return "among" if node.op == "in" and node.args[0].sort is ENUM else node.op

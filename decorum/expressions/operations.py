"""One record for each operation: its operands, notation, meaning, inactive items and saved form.

A node packs its operands into one tuple. `Operation.split` gives back the arguments of the call
that built it, and printing, evaluation, saving and lowering all work from those.
"""

import math
import operator
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Final, NamedTuple

from decorum.expressions import meaning, notation
from decorum.expressions.enums import positions
from decorum.expressions.node import Expr
from decorum.expressions.notation import AND, ATOM, COMPARE, OR, POWER, PRODUCT, SUM, UNARY, XOR


class Operation(NamedTuple):
    name: str
    """The function that builds it, or with a leading dot the method; empty for an operator."""
    fields: str
    """One letter for each argument of that call, which also says how it is saved.

    e an expression, E a list of them, * a list that is saved flat; x a variable, X a list of them;
    v a value, V a list of them; b true or false; i a set of integers; t a table; p Python code.
    """
    compute: Callable[..., Any] = lambda *_: True
    """Its value, from the arguments with a defined value in place of each operand."""
    split: Callable[[Sequence[Any], Any], Sequence[Any]] | None = None
    """The arguments, from the node's operands (or their values) and its data."""
    select: Callable[[Any, Sequence[Expr]], Any] | None = None
    """In place of `compute`, where the first operand's value decides which other one counts."""
    ranked: bool = False
    """Whether it compares its two sides by order, so that enums count by their ranks."""
    required: Callable[[Expr], Sequence[Expr]] = operator.attrgetter("args")
    """The operands whose variables must be active. Other inactive ones are SKIPPED."""
    sign: str = ""
    precedence: int = ATOM
    keywords: Mapping[str, Any] = {}
    """The names and defaults of the last arguments."""
    shown: Callable[..., Iterable[notation.Piece]] | None = None
    """The arguments as they print, where `fields` does not say enough."""
    version: int = 1
    """The first version of the saved format that has it."""


def arguments(node: Expr, values: Sequence[Any] | None = None) -> Sequence[Any]:
    """The arguments of the call that built `node`, over its operands or over `values` for them."""
    operation = OPERATIONS[node.op]
    operands = node.args if values is None else values
    if operation.split is not None:
        return operation.split(operands, node.data)
    return (operands,) if operation.fields in ("E", "*") else operands


def _infix(sign: str, precedence: int, compute: Callable[..., Any], **more: Any) -> Operation:
    return Operation("", "ee", compute, sign=sign, precedence=precedence, **more)


def _columns(operands: Sequence[Any], count: int) -> list[Sequence[Any]]:
    size = len(operands) // count
    return [operands[index * size : (index + 1) * size] for index in range(count)]


def _first_last(operands: Sequence[Any], _: None) -> Sequence[Any]:
    return operands[1:], operands[0]


def _with_data(operands: Sequence[Any], data: Any) -> Sequence[Any]:
    return operands, data


def _then_data(operands: Sequence[Any], data: Any) -> Sequence[Any]:
    return *operands, data


def _counts(operands: Sequence[Any], values: Sequence[Any]) -> Sequence[Any]:
    size = len(operands) - 2 * len(values)
    return operands[:size], values, operands[size::2], operands[size + 1 :: 2]


def _task_and_options(operands: Sequence[Any], _: None) -> Sequence[Any]:
    starts, durations = _columns(operands, 2)
    return starts[0], durations[0], starts[1:], durations[1:]


def _none(_: Expr) -> Sequence[Expr]:
    return ()


def _first(node: Expr) -> Sequence[Expr]:
    return node.args[:1]


_REAL_FUNCTIONS = "sqrt exp log sin cos tan asin acos atan sinh cosh tanh"

OPERATIONS: Final[dict[str, Operation]] = {
    "add": Operation("sum", "*", sum, sign="+", precedence=SUM),
    "sub": _infix("-", SUM, operator.sub),
    "mul": _infix("*", PRODUCT, operator.mul),
    "div": _infix("/", PRODUCT, operator.truediv),
    "floordiv": _infix("//", PRODUCT, operator.floordiv),
    "mod": _infix("%", PRODUCT, operator.mod),
    "pow": _infix("**", POWER, meaning.power),
    "neg": Operation("", "e", operator.neg, sign="-", precedence=UNARY),
    "abs": Operation("abs", "e", abs),
    "min": Operation("minimum", "*", min),
    "max": Operation("maximum", "*", max),
    **{op: Operation(op, "e", meaning.real(op)) for op in _REAL_FUNCTIONS.split()},
    "pi": Operation("pi", "", lambda: math.pi),
    "eq": _infix("==", COMPARE, operator.eq),
    "ne": _infix("!=", COMPARE, operator.ne),
    "lt": _infix("<", COMPARE, operator.lt, ranked=True),
    "le": _infix("<=", COMPARE, operator.le, ranked=True),
    "gt": _infix(">", COMPARE, operator.gt, ranked=True),
    "ge": _infix(">=", COMPARE, operator.ge, ranked=True),
    "in": Operation(
        ".isin", "ei", lambda value, among: value in among, _then_data, shown=notation.membership
    ),
    "not": Operation("", "e", operator.not_, sign="~", precedence=UNARY),
    "and": Operation("all_of", "*", all, sign="&", precedence=AND),
    "or": Operation("any_of", "*", any, sign="|", precedence=OR),
    "xor": _infix("^", XOR, operator.ne),
    "implies": Operation("implies", "ee", lambda a, b: not a or b),
    "ite": Operation("if_then_else", "eee", select=lambda holds, args: args[1 if holds else 2]),
    "element": Operation("element", "Ee", split=_first_last, select=meaning.element),
    "position": Operation(
        "position", "e", select=lambda value, args: positions(args[0]).get(value), version=2
    ),
    "count": Operation("count", "Ee", meaning.count, _first_last, required=_first),
    "n_values": Operation("n_values", "E", meaning.n_values, required=_none),
    "table": Operation("table", "Et", meaning.table, _with_data, shown=notation.table),
    "predicate": Operation(
        "predicate",
        "pE",
        lambda check, values: check(*values),
        lambda operands, check: (check, operands),
        shown=notation.predicate,
    ),
    "all_different": Operation("all_different", "E", meaning.all_different, required=_none),
    "no_overlap": Operation(
        "no_overlap", "EE", meaning.no_overlap, lambda v, _: _columns(v, 2), required=_none
    ),
    "no_overlap_setup": Operation(
        "no_overlap",
        "EEV",
        meaning.no_overlap_setup,
        lambda v, setup: (*_columns(v, 2), setup),
        required=_none,
        shown=notation.no_overlap_setup,
        version=2,
    ),
    "alternative": Operation(
        "alternative",
        "xeXE",
        meaning.alternative,
        _task_and_options,
        required=_none,
        shown=notation.alternative,
        version=2,
    ),
    "cumulative": Operation(
        "cumulative",
        "EEEe",
        meaning.cumulative,
        lambda v, _: (*_columns(v[1:], 3), v[0]),
        required=_first,
    ),
    "cardinality": Operation(
        "cardinality",
        "EVEE",
        meaning.cardinality,
        _counts,
        required=lambda node: node.args[len(node.args) - 2 * len(node.data) :],
        shown=notation.cardinality,
    ),
    "lex": Operation(
        "lex_less",
        "EEb",
        lambda a, b, strict: a < b if strict else a <= b,
        lambda v, data: (v[: data[0]], v[data[0] :], data[1]),
        ranked=True,
        keywords={"strict": True},
    ),
    "inverse": Operation("inverse", "EE", meaning.inverse, lambda v, _: _columns(v, 2)),
    "regular": Operation(
        "regular", "EVvV", meaning.regular, lambda v, data: (v, *data), shown=notation.regular
    ),
    "circuit": Operation(
        "circuit", "Eb", meaning.circuit, _with_data, keywords={"optional": False}
    ),
    "bin_packing": Operation(
        "bin_packing", "EEE", meaning.bin_packing, lambda v, n: (v[:n], v[n : 2 * n], v[2 * n :])
    ),
    "active": Operation(".active", "x", select=lambda value, _: value is not None, required=_none),
    "value_or": Operation(
        ".value_or",
        "xe",
        select=lambda value, args: args[value is None],
        required=lambda node: node.args[1:],
    ),
    "chosen": Operation(
        ".chosen", "xx", select=lambda member, args: member is args[1], required=_first
    ),
    "activates": Operation("activates", "ex", select=meaning.activates, required=_first),
    # These three forbid nothing.
    "prefer": Operation(
        "prefer",
        "XVve",
        split=lambda v, data: (v[1:], *data, v[0]),
        select=lambda *_: True,
        shown=notation.preference,
    ),
    "cost": Operation(
        "cost", "ev", split=_then_data, select=lambda *_: True, keywords={"level": 0}, version=2
    ),
    "soft": Operation(
        "soft",
        "eev",
        split=_then_data,
        select=lambda *_: True,
        keywords={"cost": 1, "level": 0},
        version=2,
    ),
}

"""Decorum: a constraint solver for problems that keep changing."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from decorum import search
from decorum.errors import DecorumError, FormatError, Inconsistent, ModelError
from decorum.expressions import (
    ANY,
    Domain,
    Expr,
    Interval,
    Task,
    Variable,
    acos,
    activates,
    all_different,
    all_of,
    alternative,
    any_of,
    asin,
    atan,
    bin_packing,
    cardinality,
    circuit,
    cos,
    cosh,
    cost,
    count,
    cumulative,
    element,
    exp,
    if_then_else,
    implies,
    inverse,
    lex_less,
    log,
    maximum,
    minimum,
    n_values,
    no_overlap,
    pi,
    predicate,
    prefer,
    regular,
    sin,
    sinh,
    soft,
    sqrt,
    table,
    tan,
    tanh,
)
from decorum.expressions.propagator import propagator
from decorum.formats.load import load, loads
from decorum.install import warn_if_no_compiler
from decorum.kernel.kernel import COMPILED
from decorum.model import Constraint, Model, Result, Stats, Status

if TYPE_CHECKING:
    from decorum.explain.explanation import Explanation
    from decorum.explain.phrases import phrases
    from decorum.explain.trade_off import TradeOff
    from decorum.model.what_if import Outcome, what_if, without

__all__ = [
    "ANY",
    "COMPILED",
    "Constraint",
    "DecorumError",
    "Domain",
    "Explanation",
    "Expr",
    "FormatError",
    "Inconsistent",
    "Interval",
    "Model",
    "ModelError",
    "Outcome",
    "Result",
    "Stats",
    "Status",
    "Task",
    "TradeOff",
    "Variable",
    "acos",
    "activates",
    "all_different",
    "all_of",
    "alternative",
    "any_of",
    "asin",
    "atan",
    "bin_packing",
    "cardinality",
    "circuit",
    "cos",
    "cosh",
    "cost",
    "count",
    "cumulative",
    "element",
    "exp",
    "if_then_else",
    "implies",
    "inverse",
    "lex_less",
    "load",
    "loads",
    "log",
    "maximum",
    "minimum",
    "n_values",
    "no_overlap",
    "phrases",
    "pi",
    "predicate",
    "prefer",
    "propagator",
    "regular",
    "search",
    "sin",
    "sinh",
    "soft",
    "sqrt",
    "table",
    "tan",
    "tanh",
    "what_if",
    "without",
]

_ON_FIRST_USE = {
    "Explanation": "decorum.explain.explanation",
    "phrases": "decorum.explain.phrases",
    "TradeOff": "decorum.explain.trade_off",
    "Outcome": "decorum.model.what_if",
    "what_if": "decorum.model.what_if",
    "without": "decorum.model.what_if",
}


def __getattr__(name: str) -> Any:
    """Import what few programs name, so that `import decorum` stays light."""
    if name not in _ON_FIRST_USE:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_ON_FIRST_USE[name]), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


if not COMPILED:
    warn_if_no_compiler()

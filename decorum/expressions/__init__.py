"""Immutable expression trees that can print and evaluate themselves, and know no solver."""

# First, because the node module and the modules behind its operators import each other.
from decorum.expressions.node import BOOL, ENUM, INT, REAL, Expr, Term

# isort: split
from decorum.expressions.conditions import activates, prefer
from decorum.expressions.costs import cost, soft
from decorum.expressions.domain import Domain, Interval
from decorum.expressions.enums import position, shared_order, universe
from decorum.expressions.evaluate import degree_of, evaluate, exact_value, holds, required_variables
from decorum.expressions.exact import as_read, exact, is_rational
from decorum.expressions.functions import (
    acos,
    all_of,
    any_of,
    asin,
    atan,
    cos,
    cosh,
    count,
    element,
    exp,
    if_then_else,
    implies,
    log,
    maximum,
    minimum,
    n_values,
    pi,
    sin,
    sinh,
    sqrt,
    tan,
    tanh,
    total,
)
from decorum.expressions.global_constraints import (
    all_different,
    bin_packing,
    cardinality,
    circuit,
    cumulative,
    inverse,
    lex_less,
    no_overlap,
    regular,
)
from decorum.expressions.objectives import as_objective, objective_as_read, written_objective
from decorum.expressions.operands import as_constraint, as_expr, plain
from decorum.expressions.operations import arguments
from decorum.expressions.printing import describe
from decorum.expressions.quoting import printable, quoted
from decorum.expressions.relations import ANY, Table, predicate, table
from decorum.expressions.scaling import scaled
from decorum.expressions.suggest import did_you_mean
from decorum.expressions.tasks import Task, alternative
from decorum.expressions.variable import Variable
from decorum.expressions.walk import flatten, postorder, variables_of

__all__ = [
    "ANY",
    "BOOL",
    "ENUM",
    "INT",
    "REAL",
    "Domain",
    "Expr",
    "Interval",
    "Table",
    "Task",
    "Term",
    "Variable",
    "acos",
    "activates",
    "all_different",
    "all_of",
    "alternative",
    "any_of",
    "arguments",
    "as_constraint",
    "as_expr",
    "as_objective",
    "as_read",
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
    "degree_of",
    "describe",
    "did_you_mean",
    "element",
    "evaluate",
    "exact",
    "exact_value",
    "exp",
    "flatten",
    "holds",
    "if_then_else",
    "implies",
    "inverse",
    "is_rational",
    "lex_less",
    "log",
    "maximum",
    "minimum",
    "n_values",
    "no_overlap",
    "objective_as_read",
    "pi",
    "plain",
    "position",
    "postorder",
    "predicate",
    "prefer",
    "printable",
    "quoted",
    "regular",
    "required_variables",
    "scaled",
    "shared_order",
    "sin",
    "sinh",
    "soft",
    "sqrt",
    "table",
    "tan",
    "tanh",
    "total",
    "universe",
    "variables_of",
    "written_objective",
]

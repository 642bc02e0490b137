"""The meaning of each FlatZinc built-in, and of the global constraints that the library passes on.

A signature has a letter for each argument: `i`, `b` and `f` for an integer, a Boolean and a float,
`n` and `r` for an integer and a float constant, `s` and `z` for a set of integers and of floats.
A capital is an array of those, and `T` the rows of a table on the argument before.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Sequence
from functools import partial, reduce
from typing import Any, NamedTuple

import decorum.expressions as ex
from decorum.errors import ModelError
from decorum.expressions import BOOL, INT, REAL, Domain, Expr, Term, Variable, as_expr
from decorum.formats.flatzinc.items import FloatSet


class Predicate(NamedTuple):
    signature: str
    build: Callable[..., Expr]
    result: int | None = None
    """Of a function, the argument that equals what `build` makes of the others."""
    is_always_reified: bool = False
    """Whether it takes a last Boolean without the suffix `_reif`."""


def within(x: Expr, values: Domain | FloatSet) -> Expr:
    if isinstance(values, Domain):
        return x.isin(values)
    options = [
        x == low if low == high else ex.all_of(_bounds(x, low, high)) for low, high in values.ranges
    ]
    return ex.any_of(options)


def _bounds(x: Expr, low: float, high: float) -> list[Expr]:
    return [x >= low] * (low > -math.inf) + [x <= high] * (high < math.inf)


def _is_at_least(x: Expr, least: int) -> bool:
    """Whether that is plain from a declaration."""
    if isinstance(x, Variable):
        return bool(x.declared.min >= least)
    return bool(x.data >= least) if x.op == "const" else x.sort is BOOL and least <= 0


def _same_length(*arrays: Sequence[Any]) -> None:
    if len(set(map(len, arrays))) > 1:
        raise ModelError(f"its arrays differ in length: {sorted(set(map(len, arrays)))}")


def _linear(op: str, sort: str, weights: list[Any], items: list[Expr], limit: Any) -> Expr:
    """Negative terms change sides, so that `x - y <= 0` reads `x <= y`."""
    _same_length(weights, items)
    left: list[Expr] = []
    right: list[Expr] = []
    for weight, item in zip(weights, items, strict=True):
        term = item if abs(weight) == 1 else Term("mul", (as_expr(abs(weight)), item), None, sort)
        (left if weight >= 0 else right).append(term)
    if right and not left and not isinstance(limit, Expr):
        mirrored = {"le": "ge", "lt": "gt"}.get(op, op)
        return Term(mirrored, (_sum(right, sort), as_expr(-limit)), None, BOOL)
    if isinstance(limit, Expr) or limit > 0 or not right:
        right.append(as_expr(limit))
    elif limit == -1 and op == "le" and sort is INT:
        op = "lt"
    elif limit:
        left.append(as_expr(-limit))
    return Term(op, (_sum(left, sort), _sum(right, sort)), None, BOOL)


def _sum(terms: list[Expr], sort: str) -> Expr:
    return terms[0] if len(terms) == 1 else Term("add", tuple(terms), None, sort)


def _clause(positive: list[Expr], negative: list[Expr]) -> Expr:
    literals = (*[~item for item in negative], *positive)
    return literals[0] if len(literals) == 1 else Term("or", literals, None, BOOL)


def _quotient(a: Expr, b: Expr) -> Expr:
    """Rounded towards zero."""
    if _is_at_least(a, 0) and _is_at_least(b, 0):
        return a // b
    size = abs(a) // abs(b)
    return ex.if_then_else((a >= 0) == (b >= 0), size, -size)


def _remainder(a: Expr, b: Expr) -> Expr:
    """Of the dividend's sign."""
    if _is_at_least(a, 0) and _is_at_least(b, 0):
        return a % b
    size = abs(a) % abs(b)
    return ex.if_then_else(a >= 0, size, -size)


def _power(base: Expr, exponent: Expr) -> Expr:
    """A negative power is `1 div base ** -exponent`."""
    if _is_at_least(exponent, 0):
        return base**exponent
    inverse = (1 // abs(base)) * ex.if_then_else(exponent % 2 == 0, 1, base)
    return ex.if_then_else(exponent >= 0, base**exponent, inverse)


def _element(sort: str, index: Expr, items: list[Expr]) -> Expr:
    """A number even among Booleans, so that an index out of range fails the constraint."""
    return Term("element", (index - 1, *items), None, sort)


def _with_amounts(amounts: list[Expr], build: Callable[[], Expr]) -> Expr:
    """The constraint, and that none of its durations and demands is negative."""
    doubtful = [amount for amount in amounts if not _is_at_least(amount, 0)]
    if any(amount.op == "const" for amount in doubtful):
        return as_expr(False)
    return ex.all_of([*(amount >= 0 for amount in doubtful), build()]) if doubtful else build()


def _cumulative(starts: list[Expr], lengths: list[Expr], needs: list[Expr], limit: Expr) -> Expr:
    build = partial(ex.cumulative, starts, lengths, needs, limit)
    return _with_amounts([*lengths, *needs, limit], build) if starts else as_expr(True)


def _disjunctive(starts: list[Expr], lengths: list[Expr]) -> Expr:
    return _with_amounts(lengths, partial(ex.no_overlap, starts, lengths))


def _from_zero(items: list[Expr], first: int) -> list[Expr]:
    return [item - first for item in items] if first else items


def _circuit(successors: list[Expr], first: int) -> Expr:
    """In MiniZinc no node of a circuit follows itself, even if it is alone."""
    return as_expr(False) if len(successors) == 1 else ex.circuit(_from_zero(successors, first))


def _inverse(a: list[Expr], first_of_a: int, b: list[Expr], first_of_b: int) -> Expr:
    if len(a) != len(b):
        return as_expr(False)
    return ex.inverse(_from_zero(a, first_of_b), _from_zero(b, first_of_a))


def _regular(items: list[Expr], triples: list[int], start: int, accepting: Domain) -> Expr:
    if len(triples) % 3:
        raise ModelError("its transitions must come in threes")
    transitions = list(zip(triples[::3], triples[1::3], triples[2::3], strict=True))
    if start not in triples[::3]:
        return as_expr(not items and start in accepting)
    finals = [state for state in sorted({start, *triples[2::3]}) if state in accepting]
    return ex.regular(items, transitions, start, finals)


def _cardinality(items: list[Expr], values: list[int], *bounds: list[Any]) -> Expr:
    """Given the counts, or else their least and their most."""
    _same_length(values, *bounds)
    counts = list(zip(*bounds, strict=True)) if len(bounds) == 2 else bounds[0]
    if len(set(values)) == len(values):
        return ex.cardinality(items, dict(zip(values, counts, strict=True)))
    parts = [ex.cardinality(items, dict([pair])) for pair in zip(values, counts, strict=True)]
    return ex.all_of(parts if len(bounds) == 2 else [*parts, ex.total(counts) <= len(items)])


def _packing(capacities: list[int], bins: list[Expr], sizes: list[int], first: int) -> Expr:
    _same_length(bins, sizes)
    places = range(first, first + len(capacities))
    fits = [
        ex.total([size * (x == place) for x, size in zip(bins, sizes, strict=True)]) <= capacity
        for place, capacity in zip(places, capacities, strict=True)
    ]
    return ex.all_of([*(x.isin(places) for x in bins), *fits])


def _same(x: Expr) -> Expr:
    return x


def _on_both(function: Callable[[list[Expr]], Expr]) -> Callable[[Expr, Expr], Expr]:
    return lambda a, b: function([a, b])


PREDICATES: dict[str, Predicate] = {
    "set_in": Predicate("is", within),
    "int_div": Predicate("iii", _quotient, 2),
    "int_mod": Predicate("iii", _remainder, 2),
    "int_pow": Predicate("iii", _power, 2),
    "int_pow_fixed": Predicate("iii", _power, 2),
    "bool2int": Predicate("bi", _same, 1),
    "bool_not": Predicate("b", operator.invert, None, True),
    "bool_and": Predicate("bb", operator.and_, None, True),
    "bool_or": Predicate("bb", operator.or_, None, True),
    "bool_xor": Predicate("bb", operator.xor, None, True),
    "bool_clause": Predicate("BB", _clause),
    "bool_lin_eq": Predicate("NBi", partial(_linear, "eq", INT)),
    "bool_lin_le": Predicate("NBi", partial(_linear, "le", INT)),
    "array_bool_and": Predicate("B", ex.all_of, None, True),
    "array_bool_or": Predicate("B", ex.any_of, None, True),
    "array_bool_xor": Predicate("B", lambda items: reduce(operator.xor, items, as_expr(False))),
    "int2float": Predicate("if", lambda x: 1.0 * x, 1),
    "float_in": Predicate("frr", lambda x, low, high: within(x, FloatSet(((low, high),)))),
    "float_set_in": Predicate("fz", within),
    "float_div": Predicate("fff", operator.truediv, 2),
    "float_pow": Predicate("fff", operator.pow, 2),
    "float_ln": Predicate("ff", ex.log, 1),
    "float_log2": Predicate("ff", lambda x: ex.log(x) / ex.log(2), 1),
    "float_log10": Predicate("ff", lambda x: ex.log(x) / ex.log(10), 1),
    "float_asinh": Predicate("ff", lambda x, y: x == ex.sinh(y)),
    "float_acosh": Predicate("ff", lambda x, y: (x == ex.cosh(y)) & (y >= 0)),
    "float_atanh": Predicate("ff", lambda x, y: x == ex.tanh(y)),
    "fzn_all_different_int": Predicate("I", ex.all_different),
    "fzn_count_eq": Predicate("Iii", ex.count, 2),
    "fzn_nvalue": Predicate("iI", ex.n_values, 0),
    "fzn_cumulative": Predicate("IIIi", _cumulative),
    "fzn_disjunctive": Predicate("II", _disjunctive),
    "fzn_global_cardinality": Predicate("INI", _cardinality),
    "fzn_global_cardinality_low_up": Predicate("INNN", _cardinality),
    "fzn_table_int": Predicate("IT", ex.table),
    "fzn_table_bool": Predicate("BT", ex.table),
    "decorum_circuit": Predicate("In", _circuit),
    "decorum_subcircuit": Predicate("In", lambda xs, at: ex.circuit(_from_zero(xs, at), True)),
    "decorum_inverse": Predicate("InIn", _inverse),
    "decorum_regular": Predicate("INns", _regular),
    "decorum_bin_packing": Predicate("NINn", _packing),
    "decorum_bin_packing_load": Predicate(
        "IINn", lambda loads, bins, sizes, at: ex.bin_packing(_from_zero(bins, at), sizes, loads)
    ),
}


def _add_families() -> None:
    for kind, x, sort in (("int", "i", INT), ("bool", "b", INT), ("float", "f", REAL)):
        family = {
            f"{kind}_{op}": Predicate(2 * x, getattr(operator, op))
            for op in ("eq", "ne", "le", "lt")
        }
        for name in (f"array_{kind}_element", f"array_var_{kind}_element"):
            family[name] = Predicate(f"i{x.upper()}{x}", partial(_element, sort), 2)
        PREDICATES.update(family)
    for kind, arrays in (("int", "II"), ("bool", "BB")):
        PREDICATES[f"fzn_lex_less_{kind}"] = Predicate(arrays, ex.lex_less)
        PREDICATES[f"fzn_lex_lesseq_{kind}"] = Predicate(arrays, partial(ex.lex_less, strict=False))
    for kind, x, sort, sum_of in (("int", "i", INT, "NIn"), ("float", "f", REAL, "RFr")):
        for op in ("eq", "ne", "le", "lt"):
            PREDICATES[f"{kind}_lin_{op}"] = Predicate(sum_of, partial(_linear, op, sort))
        PREDICATES[f"{kind}_abs"] = Predicate(2 * x, abs, 1)
        PREDICATES[f"{kind}_plus"] = Predicate(3 * x, operator.add, 2)
        PREDICATES[f"{kind}_times"] = Predicate(3 * x, operator.mul, 2)
        for name, extreme in (("minimum", ex.minimum), ("maximum", ex.maximum)):
            PREDICATES[f"{kind}_{name[:3]}"] = Predicate(3 * x, _on_both(extreme), 2)
            PREDICATES[f"array_{kind}_{name}"] = Predicate(x + x.upper(), extreme, 0)
    for name in ("sqrt", "exp", "sin", "cos", "tan", "asin", "acos", "atan"):
        PREDICATES[f"float_{name}"] = Predicate("ff", getattr(ex, name), 1)
    for name in ("sinh", "cosh", "tanh"):
        PREDICATES[f"float_{name}"] = Predicate("ff", getattr(ex, name), 1)
    del PREDICATES["bool_ne"], PREDICATES["int_lin_lt"]  # FlatZinc has no such built-ins


_add_families()

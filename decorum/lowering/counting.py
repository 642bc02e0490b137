"""Lowers `count`, `cardinality` and `bin_packing`, as pseudo-Boolean sums."""

from collections.abc import Sequence
from itertools import repeat
from typing import Any

from decorum.expressions import REAL, Expr
from decorum.expressions.operations import arguments
from decorum.kernel.atoms import TRUE, Atom, negation
from decorum.kernel.variable import Var
from decorum.lowering import linear
from decorum.lowering.arithmetic import multiply
from decorum.lowering.items import (
    compared,
    counted_if,
    defined_atoms,
    has_reals,
    in_integers,
    presence,
    pseudo_boolean_sum,
    value_atoms,
)
from decorum.lowering.lowering import Lowering, function, relation
from decorum.lowering.sums import Sum


@function("count")
def _count(lowering: Lowering, expr: Expr, target: Var | None) -> Sum:
    args = in_integers(expr.args)
    wanted, *items = args
    is_plain = wanted.op == "const" and wanted.sort is not REAL and not lowering.context.activity
    if is_plain and (flags := lowering.matches(items, wanted)) is not None:
        return pseudo_boolean_sum(lowering, zip(flags, repeat(1)), target)
    present = [presence(lowering, item) for item in items]
    terms: list[Sum] = []
    if has_reals(args, "count"):
        matches = [lowering.literal(compared("eq", item, wanted)) for item in items]
    else:
        (value, *terms), _ = lowering.terms(args)
        matches = [linear.atom_is_zero(lowering, term - value) for term in terms]
        terms = [value, *(counted_if(lowering, *pair) for pair in zip(terms, present, strict=True))]
    hits = ((lowering.conjunction(pair), 1) for pair in zip(matches, present, strict=True))
    return pseudo_boolean_sum(lowering, hits, target).where(*defined_atoms(terms))


def code_of(value: Any, codes: dict[Any, int] | None) -> int | None:
    """The integer that stands for a value among items; None if no item can take it."""
    if codes is not None:
        return codes.get(value)
    is_whole = isinstance(value, int) or (isinstance(value, float) and value.is_integer())
    return int(value) if is_whole else None


@relation("cardinality")
def _cardinality(lowering: Lowering, expr: Expr, guard: Atom, positive: bool) -> None:
    items = arguments(expr)[0]
    bounds = expr.args[len(items) :]
    terms, codes = lowering.terms(items)
    limits = [lowering.term(bound) for bound in bounds]
    values = [code_of(value, codes) for value in expr.data]
    hits: dict[int, list[tuple[Atom, int]]] = {v: [] for v in values if v is not None}
    least = most = 0  # of the items that take one of the values
    for place, item in enumerate(items):
        present = presence(lowering, item)
        terms[place] = term = counted_if(lowering, terms[place], present)
        atoms = value_atoms(lowering, term, hits)
        for value, atom in atoms.items():
            hits[value].append(
                (atom if present == TRUE else lowering.conjunction([atom, present]), 1)
            )
        most += bool(atoms)
        least += present == TRUE and len(atoms) == _size(term)
    guard = lowering.guard_if_defined([*terms, *limits], guard, positive)
    counts, excesses = [], []
    for code, low, high in zip(values, limits[::2], limits[1::2], strict=True):
        target = _plain_variable(low) if low == high and positive and guard == TRUE else None
        counts.append(pseudo_boolean_sum(lowering, [] if code is None else hits[code], target))
        excesses += [low - counts[-1], counts[-1] - high]
    if positive and len(counts) > 1:
        total = Sum.combine([(1, count) for count in counts])
        excesses += [total - most, -total + least]
    _require_none_positive(lowering, excesses, guard, positive)


def _size(term: Sum) -> int | None:
    """How many values the term has, where that is plain to see."""
    if len(term.weights) > 1:
        return None
    return next(iter(term.weights)).declared_size() if term.weights else 1


def _plain_variable(term: Sum) -> Var | None:
    return None if term.constant else term.shifted_variable()


def _require_none_positive(
    lowering: Lowering, terms: Sequence[Sum], guard: Atom, positive: bool
) -> None:
    if positive:
        for term in terms:
            linear.at_most_zero(lowering, term, guard)
    else:
        lowering.imply(guard, *(negation(linear.atom_at_most_zero(lowering, t)) for t in terms))


@relation("bin_packing")
def _bin_packing(lowering: Lowering, expr: Expr, guard: Atom, positive: bool) -> None:
    terms = [lowering.term(arg) for arg in expr.args]
    guard = lowering.guard_if_defined(terms, guard, positive)
    bins, sizes, loads = arguments(expr, terms)
    fixed: list[list[tuple[Atom, int]]] = [[] for _ in loads]
    varying: list[list[tuple[int, Sum]]] = [[] for _ in loads]
    excesses = []
    for place, size in zip(bins, sizes, strict=True):
        excesses += [-place, place - (len(loads) - 1)]
        for number, atom in value_atoms(lowering, place, range(len(loads))).items():
            if size.weights or size.constant < 0:
                varying[number].append((1, multiply(lowering, lowering.count_of(atom), size)))
            else:
                fixed[number].append((atom, size.constant))
    for load, parts, others in zip(loads, fixed, varying, strict=True):
        target = _plain_variable(load) if positive and guard == TRUE and not others else None
        excess = Sum.combine(
            [(1, pseudo_boolean_sum(lowering, parts, target)), *others, (-1, load)]
        )
        excesses += [excess, -excess]
    if positive:
        excess = Sum.combine([(1, size) for size in sizes] + [(-1, load) for load in loads])
        excesses += [excess, -excess]
    _require_none_positive(lowering, excesses, guard, positive)

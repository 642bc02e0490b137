"""Domain consistency for a linear equation that asks for it, as the index of `a[i, j]` does."""

from __future__ import annotations

from functools import lru_cache

from decorum.expressions import Domain, Expr, Table, table
from decorum.formats.flatzinc.items import Call, Unknown, annotation

_MOST_PAIRS = 2500


def as_table(call: Call) -> Expr | None:
    """None for any other constraint, or if the table would be large."""
    notes = call.annotations
    if call.name != "int_lin_eq" or not (
        annotation(notes, "domain") or annotation(notes, "domain_propagation")
    ):
        return None
    weights, items, constant = call.args
    unknowns = [x for x in items if isinstance(x, Unknown) and x.expr is not None]
    if not len(weights) == len(items) == len(unknowns) == 3 or not weights[2]:
        return None
    domains = tuple(x.domain for x in unknowns)
    if not all(isinstance(domain, Domain) for domain in domains):
        return None
    if not 0 < domains[0].size * domains[1].size <= _MOST_PAIRS:
        return None
    return table([x.expr for x in unknowns], _solutions(tuple(weights), domains, constant))


@lru_cache(maxsize=64)
def _solutions(weights: tuple[int, ...], domains: tuple[Domain, ...], constant: int) -> Table:
    a, b, c = weights
    rests = ((x, y, constant - a * x - b * y) for x in domains[0] for y in domains[1])
    rows = [(x, y, rest // c) for x, y, rest in rests if not rest % c and rest // c in domains[2]]
    return Table.of_integers(tuple(rows), False)

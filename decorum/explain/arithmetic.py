"""The numbers behind a sum that cannot be met. They are worked out afresh from the expressions."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import product
from math import ceil, floor
from typing import NamedTuple

from decorum.explain.citing import family_of
from decorum.explain.known import Known
from decorum.explain.linear import Number, Row, gap_of, rows_of
from decorum.explain.naming import names_of
from decorum.explain.phrases import say
from decorum.expressions import REAL, Expr
from decorum.problem.constraint import Constraint

_MOST_ADDENDS = 10
_MOST_EQUATIONS = 4  # families of them, each of which is tried as a demand and as a limit


def figure(number: Number) -> str:
    """As a decimal, where that is exact."""
    if isinstance(number, int) or number.denominator == 1:
        return str(int(number))
    decimal = Decimal(number.numerator) / number.denominator
    return f"{decimal:f}" if decimal == number else str(number)


def added_up(amounts: Sequence[Number]) -> str:
    """`30 + 50 = 80` or `8 × 5 = 40`; of many different amounts, only the total."""  # noqa: RUF002
    total, counts = figure(sum(amounts)), Counter(amounts)
    if len(amounts) <= _MOST_ADDENDS and max(counts.values(), default=0) <= 3:
        addends = list(map(figure, amounts))
    else:
        times = "\N{MULTIPLICATION SIGN}"
        addends = [figure(a) if n == 1 else f"{n} {times} {figure(a)}" for a, n in counts.items()]
    if len(amounts) < 2 or len(addends) > _MOST_ADDENDS or set(counts) == {1}:
        return total
    return f"{' + '.join(addends).replace('+ -', '- ')} = {total}"


def broken_sum(comparison: Expr, known: Known, most: int) -> str | None:
    """Words for a sum of several terms that is past its limit whatever values are left."""
    for row in rows_of(comparison):
        if len(row.terms) < 2 or gap_of(comparison) is not None:
            continue
        own = [term for term in row.terms if term[0] > 0]
        other_side = known.parts([term for term in row.terms if term[0] < 0])
        parts = known.parts(own)
        if parts is None or other_side is None or len(own) < 2:
            continue
        side = 0 if row.sign > 0 else 1
        limit = row.limit - sum(span[side] for _, span in other_side)
        counted = [(variables, span[side]) for variables, span in parts if span[side]]
        excess = row.sign * (sum(amount for _, amount in counted) - limit)
        if excess < 0 or (excess == 0 and not row.is_strict):
            continue
        if row.sign > 0 and limit == 0 and [amount for _, amount in counted] == [1]:
            continue  # one thing that is forbidden takes no adding up
        if row.sign < 0:
            key = "short" if excess else "not_over"
        elif excess:
            key = "over" if all(low == high for _, (low, high) in parts) else "over_at_least"
        else:
            key = "not_under"
        # A least total rests on the parts that are named. A greatest one is about them all.
        is_partial = row.sign > 0 and counted and all(low >= 0 for _, (low, _) in parts)
        if is_partial and key != "not_under" and all(a == b for _, (a, b) in parts if a):
            key = "over"
        named = [x for variables, _ in (counted if is_partial else parts) for x in variables]
        amounts = added_up([amount for _, amount in counted])
        return say(key, xs=names_of(named, most), sum=amounts, limit=figure(limit))
    return None


class Shortfall(NamedTuple):
    """Rows that together need more than others allow. `slack` is the least that goes elsewhere."""

    needs: dict[Constraint, Number]
    limits: dict[Constraint, Number]
    slack: Number


def shortfall(constraints: Sequence[Constraint], known: Known) -> Shortfall | None:
    """Adds up sums of positive terms, as they stand or else as counts of their terms."""
    rows = {each: rows_of(each.expr) for each in constraints}
    if not all(options and all(w > 0 for w, _ in options[0].terms) for options in rows.values()):
        return None
    equations = list(dict.fromkeys(family_of(c) for c, options in rows.items() if options[1:]))
    if len(equations) > _MOST_EQUATIONS:
        return None
    for as_counts, *sides in product((False, True), *((0, 1) for _ in equations)):
        side_of = dict(zip(equations, sides, strict=True))
        chosen = {c: each[side_of[family_of(c)] if each[1:] else 0] for c, each in rows.items()}
        if as_counts:
            chosen = {c: _as_count(row, known) for c, row in chosen.items()}
        if (found := _added(chosen, known)) is not None:
            return found
    return None


def _is_whole(row: Row) -> bool:
    return all(isinstance(weight, int) and node.sort is not REAL for weight, node in row.terms)


def _tightest(row: Row) -> Number:
    if not (row.is_strict and _is_whole(row)):
        return row.limit
    return ceil(row.limit) - 1 if row.sign > 0 else floor(row.limit) + 1


def _as_count(row: Row, known: Known) -> Row:
    """What the row says of the plain sum of its terms, where those are never negative."""
    ones: list[tuple[Number, Expr]] = [(1, node) for _, node in row.terms]
    spans = (known.span(node) for _, node in row.terms)
    if any(n.sort is REAL for _, n in ones) or not all(s is not None and s[0] >= 0 for s in spans):
        return row
    weights = [weight for weight, _ in row.terms]
    if row.sign > 0:
        return Row(ones, floor(Fraction(_tightest(row)) / min(weights)), 1, False)
    return Row(ones, ceil(Fraction(_tightest(row)) / max(weights)), -1, False)


def _added(rows: dict[Constraint, Row], known: Known) -> Shortfall | None:
    needs = {each: _tightest(row) for each, row in rows.items() if row.sign < 0}
    limits = {each: _tightest(row) for each, row in rows.items() if row.sign > 0}
    if not needs or not limits:
        return None
    parts = known.parts([(row.sign * w, node) for row in rows.values() for w, node in row.terms])
    if parts is None:
        return None
    need, room = sum(needs.values()), sum(limits.values())
    slack = sum(low for _, (low, _) in parts)
    if need + slack <= room:
        return None
    return Shortfall(needs, limits, 0 if slack > 0 and need > room else slack)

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
from decorum.explain.known import Known, Terms
from decorum.explain.linear import Number, Row, gap_of, is_plain_number, rows_of, sum_of
from decorum.explain.naming import names_of
from decorum.explain.phrases import say
from decorum.explain.tasks import subject_of, task_ended_by
from decorum.expressions import REAL, Expr, Variable, variables_of
from decorum.problem.constraint import Constraint

_MOST_ADDENDS = 10
_MOST_PRODUCTS = 5
_TIMES = "\N{MULTIPLICATION SIGN}"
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
        addends = [figure(a) if n == 1 else f"{n} {_TIMES} {figure(a)}" for a, n in counts.items()]
    if len(amounts) < 2 or len(addends) > _MOST_ADDENDS or set(counts) == {1}:
        return total
    return _equation(addends, total)


def broken_sum(comparison: Expr, known: Known, most: int) -> str | None:
    """Words for a sum of several terms that is past its limit whatever values are left."""
    for row in rows_of(comparison) if gap_of(comparison) is None else ():
        own = [term for term in row.terms if term[0] > 0]
        parts = known.parts(own) if len(own) > 1 else None
        other_side = known.parts([term for term in row.terms if term[0] < 0])
        if parts is None or other_side is None:
            continue
        side = 0 if row.sign > 0 else 1
        counted = [(variables, span[side]) for variables, span in parts if span[side]]
        fixed = _own_constant(comparison, own)
        amounts = [amount for _, amount in counted] + [fixed] * bool(fixed)
        limit = row.limit + fixed - sum(span[side] for _, span in other_side)
        excess = row.sign * (sum(amounts) - limit)
        if excess < 0 or (excess == 0 and not row.is_strict):
            continue
        if row.sign > 0 and limit == 0 and amounts == [1]:
            continue  # one thing that is forbidden takes no adding up
        # A least total rests on the parts that are named. A greatest one is about them all.
        is_partial = row.sign > 0 and counted and all(low >= 0 for _, (low, _) in parts)
        is_exact = all(low == high for _, (low, high) in parts if low or not is_partial)
        if row.sign < 0:
            key = "short" if excess else "not_over"
        else:
            key = "not_under" if not excess else "over" if is_exact else "over_at_least"
        named = [x for variables, _ in (counted if is_partial else parts) for x in variables]
        total = _multiplied_out(own, counted, fixed) or added_up(amounts or [0])
        others = [x for variables, _ in other_side for x in variables]
        setters = subject_of(others[0]) if len(others) == 1 else names_of(others, most)
        bound = say("limit_for", limit=figure(limit), xs=setters) if setters else figure(limit)
        is_late = key.startswith("over") and all(weight == 1 for weight, _ in own)
        if is_late and (task := task_ended_by([node for _, node in own])) and not fixed:
            return say("ends_late", x=task.start.label, sum=total, limit=bound)
        return say(key, xs=names_of(named, most), sum=total, limit=bound)
    return None


def _own_constant(comparison: Expr, own: Terms) -> Number:
    """What is added to the terms on their own side, where the limit is all on the other."""
    for side in filter(None, map(sum_of, comparison.args)):
        if len(side.terms) == len(own) and all(weight > 0 for weight, _ in side.terms):
            variables = (variables_of(terms[0][1]) for terms in (side.terms, own))
            if len({tuple(map(hash, each)) for each in variables}) == 1:
                return side.constant
    return 0


def _multiplied_out(
    terms: Terms, counted: list[tuple[list[Variable], Number]], fixed: Number
) -> str | None:
    """`4 × 20 + 3 × 120 = 440`, where those are quantities and their prices."""  # noqa: RUF002
    prices: dict[Expr, Number] = {}
    for weight, node in terms:
        if not is_plain_number(node):
            return None
        prices[node] = prices.get(node, 0) + weight
    pairs = [(Fraction(amount) / prices[x], prices[x], amount) for (x,), amount in counted]
    if len(pairs) > _MOST_PRODUCTS or all(1 in (count, price) for count, price, _ in pairs):
        return None
    addends = [
        figure(amount) if 1 in (count, price) else f"{figure(count)} {_TIMES} {figure(price)}"
        for count, price, amount in pairs
    ]
    total = fixed + sum(amount for _, amount in counted)
    return _equation(addends + [figure(fixed)] * bool(fixed), figure(total))


def _equation(addends: list[str], total: str) -> str:
    return f"{' + '.join(addends).replace('+ -', '- ')} = {total}"


class Shortfall(NamedTuple):
    """Rows that together need more than others allow. `slack` is the least that goes elsewhere."""

    needs: dict[Constraint, Number]
    limits: dict[Constraint, Number]
    slack: Number
    sources: list[Variable]  # that can still add to the need, beyond the limits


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
    if not needs:
        return None
    parts = known.parts([(row.sign * w, node) for row in rows.values() for w, node in row.terms])
    if parts is None:
        return None
    need, room = sum(needs.values()), sum(limits.values())
    slack = sum(low for _, (low, _) in parts)
    if need + slack <= room:
        return None
    sources = [x for variables, (low, _) in parts if low < 0 for x in variables]
    return Shortfall(needs, limits, 0 if slack > 0 and need > room else slack, sources)

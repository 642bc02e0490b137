"""Constraints that put variables one after another, and a chain of them that is too long."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple, cast

from decorum.explain.arithmetic import added_up
from decorum.explain.known import Known
from decorum.explain.linear import Number, gap_of, parts_of
from decorum.expressions import INT, Expr, Variable, variables_of
from decorum.problem.constraint import Constraint

_MOST_STEPS = 200_000  # of the search for a longest path


def in_sequence(constraints: Sequence[Constraint]) -> str | None:
    """The sum of the gaps, where the constraints put variables one after another."""
    gaps = [gap for each in constraints if (gap := gap_of(each.expr)) is not None]
    after = {id(a): (gap, b) for a, gap, b in gaps}
    firsts = after.keys() - {id(b) for _, _, b in gaps}
    if len(gaps) < 2 or len(after) != len(gaps) or len(firsts) != 1:
        return None
    amounts, place = [], firsts.pop()
    while place in after:
        amount, later = after.pop(place)
        amounts.append(amount)
        place = id(later)
    text = added_up([amount for amount in amounts if amount])
    return text if "=" in text and not after else None


class Gap(NamedTuple):
    """`earlier + amount <= later`."""

    earlier: Variable
    amount: Number
    later: Variable
    rule: Constraint | None


class Bound(NamedTuple):
    x: Variable
    value: Number
    sources: tuple[Constraint | None, ...]  # one, or none if it is declared
    is_only: bool = False  # the source leaves no other value


class Overrun(NamedTuple):
    """Gaps that do not fit between two bounds; without bounds, they run in a circle."""

    gaps: list[Gap]
    bounds: tuple[Bound, Bound] | None


def overrun(statements: Iterable[tuple[Constraint | None, Expr]]) -> Overrun | None:
    """Where the statements are all bounds and gaps. The source None is the claim's denial."""
    gaps: list[Gap] = []
    limits: dict[Variable, list[tuple[Constraint | None, Expr]]] = {}
    for source, expr in statements:
        for part in parts_of(expr):
            variables = variables_of(part)
            if any(x.sort is not INT or not x.starts_active for x in variables):
                return None
            if len(variables) == 1:
                limits.setdefault(variables[0], []).append((source, part))
            elif source is not None and (gap := gap_of(part)) is not None:
                gaps.append(Gap(cast(Variable, gap[0]), gap[1], cast(Variable, gap[2]), source))
            else:
                return None
    ends = dict.fromkeys(x for gap in gaps for x in (gap.earlier, gap.later))
    lows, highs = ({x: _bound(x, limits.get(x, []), side) for x in ends} for side in (0, 1))
    return _longest_path(gaps, lows, highs)


def _bound(x: Variable, limits: list[tuple[Constraint | None, Expr]], side: int) -> Bound:
    best = Bound(x, x.declared.max if side else x.declared.min, ())
    for source, part in limits:
        span = Known([part]).span(x)
        if span is not None and (span[1] < best.value if side else span[0] > best.value):
            best = Bound(x, span[side], (source,), span[0] == span[1])
    return best


def _longest_path(
    gaps: list[Gap], lows: dict[Variable, Bound], highs: dict[Variable, Bound]
) -> Overrun | None:
    """Bellman and Ford's passes, which end early on a circle among the last pushes."""
    earliest = {x: low.value for x, low in lows.items()}
    pushed_by: dict[Variable, Gap] = {}
    for _ in range(_MOST_STEPS // (len(gaps) + 1)):
        pushed = None
        for gap in gaps:
            if earliest[gap.earlier] + gap.amount > earliest[gap.later]:
                pushed = gap.later
                earliest[pushed], pushed_by[pushed] = earliest[gap.earlier] + gap.amount, gap
        if pushed is None:
            break
        path = _path_to(pushed, pushed_by)
        if path[0].earlier is path[-1].later:
            return Overrun(path, None)
    else:
        return None
    last = max(pushed_by, key=lambda x: earliest[x] - highs[x].value, default=None)
    if last is None or earliest[last] <= highs[last].value:
        return None
    path = _path_to(last, pushed_by)
    return Overrun(path, (lows[path[0].earlier], highs[last]))


def _path_to(x: Variable, pushed_by: dict[Variable, Gap]) -> list[Gap]:
    """If it comes from a circle, only that."""
    places: dict[Variable, int] = {}
    path: list[Gap] = []
    while x in pushed_by and x not in places:
        places[x] = len(path)
        path.append(pushed_by[x])
        x = path[-1].earlier
    return path[places.get(x, 0) :][::-1]

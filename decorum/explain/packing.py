"""The numbers behind bins that cannot take their items, or cannot be filled."""

from __future__ import annotations

from typing import NamedTuple

from decorum.explain.arithmetic import added_up
from decorum.explain.known import Known
from decorum.explain.naming import listed, names_of
from decorum.explain.phrases import say
from decorum.expressions import Expr, Variable, arguments, variables_of


class _Item(NamedTuple):
    place: Expr
    bins: frozenset[int]  # that are left to it
    least: int  # of its size
    most: int


def misfit(node: Expr, known: Known, most: int) -> str | None:
    """Words for the fewest bins of a `bin_packing` whose loads cannot be what they must."""
    places, sizes, loads = arguments(node)
    spans = [span for each in loads if (span := known.span(each)) is not None]
    amounts = [span for each in sizes if (span := known.span(each)) is not None and span[0] >= 0]
    if len(spans) < len(loads) or len(amounts) < len(sizes):
        return None
    everywhere = frozenset(range(len(loads)))
    items = [
        _Item(place, everywhere.intersection(values), int(low), int(high))
        for place, (low, high) in zip(places, amounts, strict=True)
        if (values := known.values(place)) is not None and variables_of(place)
    ]
    candidates = {everywhere, *(frozenset({n}) for n in everywhere), *(i.bins for i in items)}
    for bins in sorted(map(sorted, filter(None, candidates)), key=lambda each: (len(each), each)):
        inside = [item for item in items if item.bins.issubset(bins) and item.least]
        rooms, needs = ([int(spans[n][side]) for n in bins] for side in (1, 0))
        where = _bins(loads, bins, most)
        if inside and sum(item.least for item in inside) > sum(rooms):
            key = "overfull" if inside[1:] else "overfull_by_one"
            total, room = added_up([i.least for i in inside]), added_up([r for r in rooms if r])
            return say(key, xs=_names(inside, most), sum=total, bins=where, room=room)
        for size in sorted({item.least for item in inside}, reverse=True):
            large = [item for item in inside if item.least >= size]
            if 0 < (slots := sum(max(room, 0) // size for room in rooms)) < len(large):
                figures = {"count": len(large), "size": size, "limit": max(rooms), "room": slots}
                return say("too_bulky", xs=_names(large, most), bins=where, **figures)
        supply = [item.most for item in items if not item.bins.isdisjoint(bins)]
        if len(items) == len(places) and sum(supply) < sum(needs):
            need = added_up([each for each in needs if each])
            return say("underfull", bins=where, need=need, sum=added_up(supply))
    return None


def _names(items: list[_Item], most: int) -> str:
    return names_of([x for item in items for x in variables_of(item.place)], most)


def _bins(loads: list[Expr], bins: list[int], most: int) -> str:
    named = [load for n in bins if isinstance(load := loads[n], Variable)]
    if len(set(named)) == len(bins):
        return names_of(named, most)
    return say("bins" if bins[1:] else "bin", numbers=listed(list(map(str, bins)), "and", most))

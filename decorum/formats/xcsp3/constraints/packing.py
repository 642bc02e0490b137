"""Constraints of packing and scheduling."""

from __future__ import annotations

from itertools import combinations

from decorum import expressions as dc
from decorum.expressions import Expr
from decorum.formats.xcsp3.constraints.counting import weighted
from decorum.formats.xcsp3.functional import conjunction, is_natural
from decorum.formats.xcsp3.parts import (
    Condition,
    Parts,
    declared_values,
    require_length,
    shifted,
    start_index,
)
from decorum.formats.xml_tree import Element, Malformed

_FEWEST_PROJECTED = 4  # rectangles; pairs say enough of fewer


def _is_positive(term: Expr) -> bool:
    if isinstance(term, dc.Variable):
        return is_natural(term) and 0 not in term.declared
    return term.op == "const" and is_natural(term) and term.data != 0


def no_overlap(node: Element, parts: Parts) -> Expr:
    """No two tasks, or boxes, overlap. Unless told otherwise, an empty one takes no part."""
    origins, lengths = node.require("origins"), node.require("lengths")
    zero_ignored = node.flag("zeroIgnored", True)
    if parts.text(origins).startswith("(") or parts.text(lengths).startswith("("):
        corners, sizes = parts.matrix(origins), parts.matrix(lengths)
        require_length(sizes, len(corners), lengths)
        require_length(sizes[0], len(corners[0]), lengths)
        separations = _separations(corners, sizes, zero_ignored, parts)
        return dc.all_of(separations + _projections(corners, sizes))
    starts = parts.terms(origins)
    durations = parts.sized(lengths, len(starts))
    if zero_ignored or all(_is_positive(duration) for duration in durations):
        return dc.no_overlap(starts, durations)
    return dc.all_of(_separations([[s] for s in starts], [[d] for d in durations], False, parts))


def _separations(
    corners: list[list[Expr]], sizes: list[list[Expr]], zero_ignored: bool, parts: Parts
) -> list[Expr]:
    """For each two boxes, the rule that one ends before the other begins, along some axis."""
    parts.budget.spend_on_expressions(2 * len(corners) * sum(map(len, corners)))
    ends = [
        [origin + length for origin, length in zip(corner, size, strict=True)]
        for corner, size in zip(corners, sizes, strict=True)
    ]
    empty = [
        [length == 0 for length in size if zero_ignored and not _is_positive(length)]
        for size in sizes
    ]
    rules = []
    for i, j in combinations(range(len(corners)), 2):
        apart = [end <= origin for end, origin in zip(ends[i], corners[j], strict=True)]
        apart += [end <= origin for end, origin in zip(ends[j], corners[i], strict=True)]
        rules.append(dc.any_of(apart + empty[i] + empty[j]))
    return rules


def _projections(corners: list[list[Expr]], sizes: list[list[Expr]]) -> list[Expr]:
    """Along one axis, rectangles are tasks that share the other's extent. That adds up areas."""
    lengths = [length for size in sizes for length in size]
    if len(corners) < _FEWEST_PROJECTED or len(corners[0]) != 2:
        return []
    if not all(map(is_natural, lengths)):
        return []
    (xs, ys), (widths, heights) = zip(*corners, strict=True), zip(*sizes, strict=True)
    rules = []
    for starts, durations, across, demands in (xs, widths, ys, heights), (ys, heights, xs, widths):
        ends = [origin + length for origin, length in zip(across, demands, strict=True)]
        extent = dc.maximum(ends) - dc.minimum(across)
        rules.append(dc.cumulative(starts, durations, demands, extent))
    return rules


def cumulative(node: Element, parts: Parts) -> Expr:
    """At every time, idle ones included, the total height of the tasks meets the condition."""
    starts = parts.terms(node.require("origins"))
    durations = parts.sized(node.require("lengths"), len(starts))
    heights = parts.sized(node.require("heights"), len(starts))
    condition = parts.condition(node.require("condition"))
    ends = [start + duration for start, duration in zip(starts, durations, strict=True)]
    if condition.relation in ("le", "lt") and all(is_natural(height) for height in heights):
        capacity = condition.right if condition.relation == "le" else condition.right - 1
        rules = [dc.cumulative(starts, durations, heights, capacity)]
    else:
        # The load changes only where a task starts or ends.
        parts.budget.spend_on_expressions(8 * len(starts) ** 2)
        tasks = list(zip(starts, ends, heights, strict=True))
        rules = [
            condition.on(dc.total([h * ((s <= time) & (time < e)) for s, e, h in tasks]))
            for time in starts + ends
        ]
    part = node.find("ends")
    if part is not None:
        rules += [a == b for a, b in zip(ends, parts.sized(part, len(ends)), strict=True)]
    return conjunction(rules)


def bin_packing(node: Element, parts: Parts) -> Expr:
    """The total size in each bin meets its limit, load or condition."""
    bins = parts.terms(node.require("list"))
    sizes = parts.sized(node.require("sizes"), len(bins))
    part = node.find("condition")
    if part is not None:
        return _uniform_bins(bins, sizes, parts.condition(part), parts)
    part = node.find("loads") or node.find("limits") or node.find("conditions")
    if part is None:
        raise Malformed("needs one of <condition>, <limits>, <loads> and <conditions>")
    if part.tag == "conditions":
        conditions = parts.conditions(part)
    else:
        relation = "eq" if part.tag == "loads" else "le"
        conditions = [Condition(relation, term) for term in parts.terms(part)]
    start = start_index(part)
    parts.budget.spend_on_expressions(len(bins) * len(conditions))
    if all(condition.relation == "eq" for condition in conditions):
        loads = [condition.right for condition in conditions]
        return dc.bin_packing([shifted(item, start) for item in bins], sizes, loads)
    rules = [item.isin(range(start, start + len(conditions))) for item in bins]
    rules += [rule.on(_load(bins, sizes, place)) for place, rule in enumerate(conditions, start)]
    return dc.all_of(rules)


def _load(bins: list[Expr], sizes: list[Expr], place: int) -> Expr:
    return dc.total([size * (item == place) for item, size in zip(bins, sizes, strict=True)])


def _uniform_bins(bins: list[Expr], sizes: list[Expr], condition: Condition, parts: Parts) -> Expr:
    """Every bin that holds an item meets the condition."""
    places = declared_values(bins)
    parts.budget.spend_on_expressions(2 * len(bins) * places.size)
    rules = [condition.on(_load(bins, sizes, place)) for place in places]
    if condition.relation == "le" and is_natural(condition.right):
        return dc.all_of(rules)
    used = [dc.any_of([item == place for item in bins]) for place in places]
    return dc.all_of([dc.implies(a, b) for a, b in zip(used, rules, strict=True)])


def knapsack(node: Element, parts: Parts) -> Expr:
    """The total weight meets the first condition, and the total profit the second."""
    items = parts.terms(node.require("list"))
    conditions = [parts.condition(part) for part in node.find_all("condition")]
    limit = node.find("limit")
    if limit is not None:
        conditions.insert(0, Condition("le", parts.formula(limit)))
    if len(conditions) != 2:
        raise Malformed("needs a <condition> on the weights and another on the profits")
    weight = dc.total(weighted(items, node.require("weights"), parts))
    profit = dc.total(weighted(items, node.require("profits"), parts))
    return conditions[0].on(weight) & conditions[1].on(profit)

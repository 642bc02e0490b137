"""Lowers an `all_different` whose items are each a sum, difference or distance of two variables."""

from collections.abc import Sequence

from decorum.ace.distinct_pairs import DistinctPairs, Pair
from decorum.expressions import INT, Expr
from decorum.kernel.atoms import TRUE, Atom
from decorum.lowering.builder import is_listable
from decorum.lowering.lowering import Lowering, is_linear
from decorum.lowering.sums import Sum

_MOST_PAIRS = 300  # a run takes time in proportion to the square
_MOST_VALUES = 400  # of a variable
_ROOMY = 1.5  # values for each item, from which on Hall sets are rare


def require_distinct_pairs(lowering: Lowering, items: Sequence[Expr], guard: Atom) -> bool:
    """Post it by forward checking if that suits the items, and say whether it did."""
    pairs = _as_pairs(lowering, items)
    if pairs is None:
        return False
    lows, highs = zip(*map(_bounds, pairs), strict=True)
    if max(highs) - min(lows) + 1 < _ROOMY * len(pairs):
        return False
    rule = DistinctPairs(pairs, guard != TRUE)
    for x in rule.scope:
        lowering.kernel.list_values(x)
    lowering.post(rule, guard)
    return True


def _as_pairs(lowering: Lowering, items: Sequence[Expr]) -> list[Pair] | None:
    """None unless all items have that form, on variables with few values."""
    if not 2 < len(items) <= _MOST_PAIRS:
        return None
    pairs = []
    for item in items:
        is_absolute = item.op == "abs"
        inner = item.args[0] if is_absolute else item
        if inner.sort is not INT or not is_linear(inner):
            return None
        term = lowering.term(inner)
        if len(term.weights) != 2 or term.defined:
            return None
        if is_absolute and max(term.weights.values()) < 0:
            term = -term
        (y, sign), (x, weight) = sorted(term.weights.items(), key=lambda part: part[1])
        are_small = is_listable(x, _MOST_VALUES) and is_listable(y, _MOST_VALUES)
        if weight != 1 or abs(sign) != 1 or not are_small:
            return None
        term.check_range()
        pairs.append(Pair(x, sign, y, term.constant, is_absolute))
    return pairs


def _bounds(pair: Pair) -> tuple[int, int]:
    low, high = Sum({pair.x: 1, pair.y: pair.sign}, pair.offset).bounds()
    return (max(low, -high, 0), max(-low, high)) if pair.is_absolute else (low, high)

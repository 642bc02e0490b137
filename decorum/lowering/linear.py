"""Posts a comparison of a sum with zero as the cheapest rules that say it.

Compiled.
"""

from itertools import combinations
from math import gcd

from decorum.ace.at_most_one import AtMostOne
from decorum.ace.equal import Equal
from decorum.ace.not_equal import NotEqual
from decorum.bce.difference import Difference
from decorum.bce.linear import Linear
from decorum.bce.linear_not_equal import LinearNotEqual
from decorum.bce.wide_linear import WideLinear
from decorum.expressions import Domain
from decorum.kernel.atoms import FALSE, TRUE, Atom, negation
from decorum.kernel.unbounded import times
from decorum.kernel.variable import Var
from decorum.lowering.builder import LIST_FREELY, Builder, declared_domain, is_listable, is_wide
from decorum.lowering.sums import Sum

_MOST_PAIRED = 5  # at most one of so few is said pair by pair


def at_most_zero(builder: Builder, term: Sum, guard: Atom = TRUE) -> None:
    """Where the guard is true, the sum is not positive. Its being defined is the caller's care."""
    low, high = term.bounds()
    if high <= 0 or low > 0:
        builder.imply(guard, TRUE if high <= 0 else FALSE)
        return
    divisor = gcd(*term.weights.values())
    scope = list(term.weights)
    weights = [weight // divisor for weight in term.weights.values()]
    limit = -term.constant // divisor
    if len(scope) == 1:
        x = scope[0]
        builder.imply(guard, x.at_most(limit) if weights[0] > 0 else x.at_least(-limit))
        return
    term.check_range()
    if all(x.declared_high == x.declared_low + 1 for x in scope) and _as_logic(
        builder, term, guard, low, high
    ):
        return
    if _stands_for_many(builder, scope):
        builder.post(WideLinear(scope, weights, limit), guard)
    elif len(scope) == 2 and abs(weights[0]) == abs(weights[1]):
        before = scope[0].view + (weights[0] < 0)
        after = scope[1].view + (weights[1] > 0)
        builder.post(Difference(scope, before, after, -limit), guard)
    else:
        builder.post(Linear(scope, weights, limit), guard)


def _stands_for_many(builder: Builder, scope: list[Var]) -> bool:
    for x in scope:
        if builder.is_total(x):
            return True
    return is_wide(len(scope))


def _as_logic(builder: Builder, term: Sum, guard: Atom, low: int, high: int) -> bool:
    """Post a sum of two-valued variables as a clause or as at-most-one, if it is either."""
    raised = [
        x.at_least(x.declared_high) if weight > 0 else x.at_most(x.declared_low)
        for x, weight in term.weights.items()
    ]
    steps = sorted(map(abs, term.weights.values()))
    if high - steps[0] <= 0:
        builder.imply(guard, *map(negation, raised))
    elif low + steps[-1] > 0 or low + steps[0] + steps[1] <= 0 or is_wide(len(steps)):
        return False
    elif len(raised) <= _MOST_PAIRED:
        for first, second in combinations(raised, 2):
            builder.imply(guard, negation(first), negation(second))
    else:
        builder.post(AtMostOne(list(term.weights), raised), guard)
    return True


def is_zero(builder: Builder, term: Sum, guard: Atom = TRUE, output: Var | None = None) -> None:
    """`output` is the variable that the equation defines, where the caller knows."""
    mark = builder.mark()
    reduced = _reduced(term)
    if reduced is None or not reduced.weights:
        builder.imply(guard, FALSE if reduced is None else TRUE)
    elif (single := _single_value(reduced)) is not None:
        x, value = single
        if guard != TRUE and is_listable(x):
            builder.imply(guard, builder.equals(x, value))
        else:
            builder.confine(x, Domain(((value, value),)), guard)
    elif (pair := _offset_pair(reduced)) is not None:
        equate(builder, *pair, guard)
    else:
        at_most_zero(builder, reduced, guard)
        at_most_zero(builder, -reduced, guard)
        if output is None and guard == TRUE and is_wide(len(reduced.weights)):
            output = _total_of(reduced)
    if output is not None:
        builder.define(output, mark)


def _total_of(term: Sum) -> Var | None:
    """The variable of an equation that has room to take up the changes of the others, if any."""
    spans = {
        x: times(abs(weight), int(x.declared_high - x.declared_low))
        for x, weight in term.weights.items()
    }
    widest = max(spans, key=spans.__getitem__)
    span = spans.pop(widest)
    return widest if abs(term.weights[widest]) == 1 and span > 2 * max(spans.values()) else None


def equate(
    builder: Builder, x: Var, y: Var, offset: int, guard: Atom, most: int = LIST_FREELY
) -> None:
    """`x == y + offset`, value by value if neither has more than `most`."""
    if x is y:
        builder.imply(guard, FALSE if offset else TRUE)
        return
    wide = x.declared_size() > 2 or y.declared_size() > 2
    by_value = wide and is_listable(x, most) and is_listable(y, most)
    if by_value:
        builder.kernel.list_values(x)
        builder.kernel.list_values(y)
    builder.post(Equal(x, y, offset, by_value), guard)


def is_not_zero(builder: Builder, term: Sum, guard: Atom = TRUE) -> None:
    reduced = _reduced(term)
    if reduced is None or not reduced.weights:
        builder.imply(guard, TRUE if reduced is None else FALSE)
    elif (single := _single_value(reduced)) is not None:
        x, value = single
        if is_listable(x):
            builder.imply(guard, negation(builder.equals(x, value)))
        else:
            others = Domain(((value, value),)).complement(x.declared_low, x.declared_high)
            builder.confine(x, others, guard)
    elif (pair := _offset_pair(reduced)) is not None:
        differ(builder, *pair, guard)
    else:
        for x in reduced.weights:
            _list_for_holes(builder, x)
        weights = list(reduced.weights.values())
        builder.post(LinearNotEqual(list(reduced.weights), weights, -reduced.constant), guard)


def differ(builder: Builder, x: Var, y: Var, offset: int, guard: Atom) -> None:
    """`x != y + offset`, for two distinct variables."""
    _list_for_holes(builder, x)
    _list_for_holes(builder, y)
    builder.post(NotEqual(x, y, offset), guard)


def _list_for_holes(builder: Builder, x: Var) -> None:
    if not x.count and 2 < x.declared_size() <= LIST_FREELY:
        builder.kernel.list_values(x)


def _reduced(term: Sum) -> Sum | None:
    """The sum over the divisor of its weights; None if it can never be zero."""
    low, high = term.bounds()
    divisor = gcd(*term.weights.values()) or 1
    if low > 0 or high < 0 or term.constant % divisor:
        return None
    if divisor > 1:
        weights = {x: weight // divisor for x, weight in term.weights.items()}
        term = Sum(weights, term.constant // divisor)
    if len(term.weights) > 1:
        term.check_range()
    return term


def _single_value(term: Sum) -> tuple[Var, int] | None:
    if len(term.weights) != 1:
        return None
    ((x, weight),) = term.weights.items()
    return x, times(-term.constant, weight)


def _offset_pair(term: Sum) -> tuple[Var, Var, int] | None:
    if len(term.weights) != 2 or sum(term.weights.values()) != 0:
        return None
    (x, weight), (y, _) = term.weights.items()
    return x, y, times(-term.constant, weight)


def variable_for(builder: Builder, term: Sum) -> Var:
    """A variable that always equals the sum."""
    x = term.shifted_variable()
    if x is not None and term.constant == 0:
        return x
    if len(term.weights) == 1:
        ((y, weight),) = term.weights.items()
        if abs(weight) > 1 and is_listable(y):
            values = [times(weight, value) + term.constant for value in declared_domain(y)]
            helper = builder.new_listed_var(values)
            is_zero(builder, term - Sum.of(helper), output=helper)
            return helper
    helper = builder.new_var(*term.bounds())
    if term.weights:
        is_zero(builder, term - Sum.of(helper), output=helper)
    return helper


def atom_at_most_zero(builder: Builder, term: Sum) -> Atom:
    """An atom that is true exactly where the sum is not positive."""
    low, high = term.bounds()
    if high <= 0 or low > 0:
        return TRUE if high <= 0 else FALSE
    if len(term.weights) == 1:
        ((x, weight),) = term.weights.items()
        limit = -term.constant // abs(weight)
        return x.at_most(limit) if weight > 0 else x.at_least(-limit)
    atom, mark = builder.new_atom(), builder.mark()
    at_most_zero(builder, term, atom)
    at_most_zero(builder, -term + 1, negation(atom))
    return builder.defined(atom, mark)


def atom_is_zero(builder: Builder, term: Sum) -> Atom:
    """An atom that is true exactly where the sum is zero."""
    reduced = _reduced(term)
    if reduced is None or not reduced.weights:
        return FALSE if reduced is None else TRUE
    if (single := _single_value(reduced)) is not None:
        return builder.equals(*single)
    atom, mark = builder.new_atom(), builder.mark()
    is_zero(builder, reduced, atom)
    is_not_zero(builder, reduced, negation(atom))
    return builder.defined(atom, mark)

"""Lowers `alternative`."""

from collections.abc import Sequence

from decorum.expressions import Expr, Variable, all_of, implies, total
from decorum.expressions.operations import arguments
from decorum.kernel.atoms import Atom, negation
from decorum.lowering import linear
from decorum.lowering.items import presence
from decorum.lowering.lowering import Lowering, relation
from decorum.lowering.sums import Sum


@relation("alternative")
def _alternative(lowering: Lowering, expr: Expr, guard: Atom, positive: bool) -> None:
    start, duration, starts, durations = arguments(expr)
    if not positive:
        lowering.require(_spelled_out(start, duration, starts, durations), guard, False)
        return
    present = presence(lowering, start, duration)
    chosen = [presence(lowering, *option) for option in zip(starts, durations, strict=True)]
    lowering.imply(guard, negation(present), *chosen)
    count = Sum.combine([(1, lowering.count_of(atom)) for atom in chosen])
    linear.at_most_zero(lowering, count - 1, guard)
    for atom in chosen:
        lowering.imply(guard, negation(atom), present)
    binds = [lowering.when_all([guard, atom]) for atom in chosen]
    for part, parts in ((start, starts), (duration, durations)):
        own, options = lowering.term(part), [lowering.term(each) for each in parts]
        for option, is_bound in zip(options, binds, strict=True):
            # As two bounds, since an equation would list the values of a short horizon.
            linear.at_most_zero(lowering, own - option, is_bound)
            linear.at_most_zero(lowering, option - own, is_bound)
        for sign in (1, -1):
            signed = [option * sign for option in options]
            _keep_within_hull(lowering, own * sign, signed, chosen, [guard, present])


def _keep_within_hull(
    lowering: Lowering, own: Sum, options: list[Sum], chosen: list[Atom], conditions: list[Atom]
) -> None:
    """The task's part is at most the greatest that an option which is still possible allows."""
    highs = [option.bounds()[1] for option in options]
    for limit in sorted(set(highs)):
        beyond = [atom for atom, high in zip(chosen, highs, strict=True) if high > limit]
        is_within = linear.atom_at_most_zero(lowering, own - limit)
        lowering.clause([*map(negation, conditions), is_within, *beyond])


def _spelled_out(
    start: Expr, duration: Expr, starts: Sequence[Expr], durations: Sequence[Expr]
) -> Expr:
    options = [(_is_present(*each), *each) for each in zip(starts, durations, strict=True)]
    is_one = total([is_chosen for is_chosen, _, _ in options]) == _is_present(start, duration)
    coincide = [implies(is_chosen, (s == start) & (d == duration)) for is_chosen, s, d in options]
    return all_of([is_one, *coincide])


def _is_present(*parts: Expr) -> Expr:
    return all_of([x.active for x in parts if isinstance(x, Variable)])

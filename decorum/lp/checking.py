"""The checking mode's part here: each row must hold wherever its support does."""

from itertools import product
from math import prod

from decorum.kernel.checking import MOST_ASSIGNMENTS, CheckFailed
from decorum.kernel.clause import Clause
from decorum.kernel.kernel import Kernel
from decorum.kernel.rule import Rule
from decorum.kernel.variable import Var
from decorum.lp.row import Row


def check_sum(total: Row, parts: list[tuple[Row, int]]) -> None:
    """Cell by cell, the total is the sum of the rows, and it has all their grounds."""
    used = [(row, times) for row, times in parts if times]
    cells = {cell for row, _ in used for cell in row.terms} | total.terms.keys()
    is_sound = (
        all(times > 0 for _, times in used)
        and total.limit >= sum(times * row.limit for row, times in used)
        and all(
            total.terms.get(cell, 0) == sum(times * row.terms.get(cell, 0) for row, times in used)
            for cell in cells
        )
        and all(set(row.conditions) <= set(total.conditions) for row, _ in used)
        and all(set(row.support) <= set(total.support) for row, _ in used)
    )
    if not is_sound:
        raise CheckFailed(f"{total.terms} <= {total.limit} is not the sum of its rows")


def check_row(kernel: Kernel, row: Row) -> None:
    """By trying every assignment to the variables of its support, if they are few enough."""
    store = kernel.store
    if not all(constraint.is_live for constraint in row.support):
        raise CheckFailed("a row rests on a constraint that has gone")
    rules = [rule for constraint in row.support for rule in constraint.rules]
    views = [*(2 * cell for cell in row.terms), *(view for view, _ in row.conditions)]
    views += [view for rule in rules for view in _views_of(rule)]
    scope: list[Var] = list(dict.fromkeys(store.owner[view >> 1] for view in views))
    if any(x.is_real for x in scope) or prod(x.declared_size() for x in scope) > MOST_ASSIGNMENTS:
        return
    guesses = [x.guess for x in scope]
    try:
        for values in product(*(map(x.value_at, range(x.declared_size())) for x in scope)):
            for x, value in zip(scope, values, strict=True):
                x.guess = value
            total = sum(weight * store.guess_of(2 * cell) for cell, weight in row.terms.items())
            binds = all(store.guess_of(view) >= value for view, value in row.conditions)
            if binds and total > row.limit and all(_allows(kernel, rule) for rule in rules):
                raise CheckFailed(f"{row.terms} <= {row.limit} cuts off {values}")
    finally:
        for x, guess in zip(scope, guesses, strict=True):
            x.guess = guess


def _views_of(rule: Rule) -> list[int]:
    atoms = list(rule.atoms)[::2] if isinstance(rule, Clause) else []
    return [rule.guard_view, *atoms, *(x.view for x in rule.scope)]


def _allows(kernel: Kernel, rule: Rule) -> bool:
    store = kernel.store
    return store.guess_of(rule.guard_view) < rule.guard_value or rule.holds(store)

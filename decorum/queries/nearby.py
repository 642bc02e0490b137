"""The constraints near a claim, among which a shorter reason than the recorded one may lie.

The record has each fact's first cause. A later change often gives it a more direct one.
"""

from __future__ import annotations

from collections.abc import Iterable

from decorum.expressions import Variable
from decorum.kernel.clause import Clause
from decorum.kernel.rule import Rule
from decorum.kernel.store import Store
from decorum.kernel.variable import Var
from decorum.problem.constraint import Constraint
from decorum.problem.problem import Problem

_MOST_LOOKS = 400  # at rules
_MOST_MENTIONS = 80  # of variables, by all the constraints that are taken


def nearby(problem: Problem, seeds: Iterable[Variable]) -> list[Constraint]:
    """Those that may have narrowed the seeds, and so on: the nearest first, then the newest."""
    store, rules = problem.kernel.store, problem.kernel.book.rules
    found: dict[Constraint, None] = {}
    ring = first = list(seeds)
    seen = set(ring)
    looks, mentions = _MOST_LOOKS, _MOST_MENTIONS
    while ring and looks > 0:
        reached: set[Constraint] = set()
        for x in ring:
            cell = problem.cells[x.slot]
            degree = cell.degree()
            for number in range(degree - 1, max(degree - 1 - max(looks, 0), -1), -1):
                rule = rules[cell.rule_at(number)]
                label = rule.constraint.label
                is_new = isinstance(label, Constraint) and label not in found
                if is_new and _may_narrow(store, rule, cell):
                    reached.add(label)  # type: ignore[arg-type]
            looks -= degree
        ring = []
        for constraint in sorted(reached, key=_precedence):
            if constraint._because is None and len(constraint._variables) <= mentions:
                mentions -= len(constraint._variables)
                found[constraint] = None
                fresh = [x for x in constraint._variables if x not in seen]
                ring += [x for x in fresh if _is_narrowed(store, problem.cells[x.slot])]
                seen.update(fresh)
    return _without_dead_ends(problem, list(found), first)


def _without_dead_ends(
    problem: Problem, constraints: list[Constraint], seeds: list[Variable]
) -> list[Constraint]:
    """A clause with a variable that nothing else mentions can always be met, so it is no reason."""
    users: dict[Variable, set[Constraint]] = {}
    for constraint in constraints:
        for x in constraint._variables:
            users.setdefault(x, set()).add(constraint)
    for x in seeds:
        users.pop(x, None)
    kept, waiting = dict.fromkeys(constraints), list(constraints)
    while waiting:
        constraint = waiting.pop()
        shared = [x for x in constraint._variables if x in users]
        own = [problem.cells[x.slot] for x in shared if len(users[x]) == 1]
        if own and constraint in kept and _is_met_by(problem.kernel.store, constraint, own):
            del kept[constraint]
            for x in shared:
                users[x].remove(constraint)
                waiting += users[x] if len(users[x]) == 1 else ()
    return list(kept)


def _is_met_by(store: Store, constraint: Constraint, cells: list[Var]) -> bool:
    return all(
        isinstance(rule, Clause)
        and any(store.owner[v >> 1] in cells for v in list(rule.atoms)[::2])
        for rule in constraint._lowered.rules
    )


def _precedence(constraint: Constraint) -> tuple[bool, int]:
    return len(constraint._variables) > 1, -hash(constraint)


def _is_narrowed(store: Store, cell: Var) -> bool:
    is_whole = store.low(cell) == cell.declared_low and store.high(cell) == cell.declared_high
    return not is_whole or cell.size < cell.count


def _may_narrow(store: Store, rule: Rule, cell: Var) -> bool:
    if not isinstance(rule, Clause):
        scope = rule.constraint.scope
        return len(scope) == 1 or any(x is not cell and _is_narrowed(store, x) for x in scope)
    atoms = rule.atoms
    return all(
        store.owner[atoms[n] >> 1] is cell or store.is_false(atoms[n], atoms[n + 1])
        for n in range(0, len(atoms), 2)
    )

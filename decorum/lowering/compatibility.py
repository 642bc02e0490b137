"""Lowers a whole constraint, so that it binds only where its variables are active.

One on one or two small variables, optional or composite, is put on their states. Any other is
guarded by the activity of its variables.
"""

from __future__ import annotations

from collections.abc import Collection
from typing import cast

from decorum.ace.binary_table import BinaryTable, Relation
from decorum.expressions import Expr, Variable
from decorum.kernel.atoms import negation
from decorum.lowering.activity import activity_of
from decorum.lowering.lowering import Lowering
from decorum.lowering.preferences import rate_states
from decorum.lowering.state_tables import StateTable, split_states
from decorum.lowering.states import States

# Between wider variables that are not composite, arithmetic's own propagators are faster.
_MOST_VALUES_IN_ARITHMETIC = 32


def require_where_active(lowering: Lowering, states: States, expr: Expr) -> None:
    if not _ON_STATES.get(expr.op, _relate)(lowering, states, expr):
        join = lowering.conjunction if expr.op == "prefer" else lowering.when_all
        lowering.require(expr, join(activity_of(lowering, expr)))


def _is_conditional(variables: Collection[Variable]) -> bool:
    return any(x.members or not x.starts_active for x in variables)


def _rate(lowering: Lowering, states: States, expr: Expr) -> bool:
    rated = cast("list[Variable]", list(dict.fromkeys(expr.args[1:])))
    if len(rated) > 2 or not _is_conditional(rated) or not all(map(states.size_of, rated)):
        return False
    return rate_states(lowering, expr, list(map(states.of, rated)))


def _activate(lowering: Lowering, states: States, expr: Expr) -> bool:
    condition, target = expr.args
    split = split_states(states, condition)
    if split is None:
        return False
    holding, others = split
    is_active = lowering.is_active(target)
    for atom in holding:
        lowering.imply(atom, is_active)
    if len(holding) > 1:  # it may be known to hold before the state is
        lowering.clause([is_active, *others])
    return True


def _relate(lowering: Lowering, states: States, expr: Expr) -> bool:
    table = StateTable(states, expr)
    if not _is_conditional(table.subjects) or not _pays(expr, table.subjects):
        return False
    found = table.truths(if_inactive=True)
    if found is None:
        return False
    related, allowed = found
    if len(related) == 1:
        for index, is_allowed in enumerate(allowed):
            if not is_allowed:
                lowering.clause([negation(related[0].is_at(index))])
    else:
        x, y = (state.cell for state in related)
        lowering.post(BinaryTable(x, y, Relation(x.count, y.count, allowed)))
    return True


def _pays(expr: Expr, subjects: Collection[Variable]) -> bool:
    if len(subjects) == 1 or expr.op in ("table", "predicate") or any(x.members for x in subjects):
        return True
    return all(x.declared.size <= _MOST_VALUES_IN_ARITHMETIC for x in subjects)


_ON_STATES = {"prefer": _rate, "activates": _activate}

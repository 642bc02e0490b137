"""Joins `no_overlap` with `alternative`, to rule out a machine before it is tried.

An option's start means nothing until the option is present, but it would be its task's start.
"""

from __future__ import annotations

from typing import cast

from decorum.bce.exclusion import Exclusion
from decorum.bce.tasks import Shifted, Tasks
from decorum.expressions import Expr, Variable
from decorum.expressions.operations import arguments
from decorum.kernel.rule import Constraint
from decorum.lowering.lowering import Context

JOINED = frozenset({"no_overlap", "no_overlap_setup", "alternative"})
_LONGEST_PAUSE = 1 << 60  # counting a longer one as this only weakens the rule

Parent = tuple[Expr, Constraint]  # the start that an option would have, and who says so


class Machines:
    """Each rule is derived from the constraints that it joins, so it goes with any of them."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._resources: dict[Constraint, Expr] = {}
        self._alternatives: dict[Constraint, Expr] = {}
        self._derived: dict[Constraint, Constraint] = {}  # by resource
        self._is_outdated = False

    def add(self, lowered: Constraint, expr: Expr) -> None:
        (self._alternatives if expr.op == "alternative" else self._resources)[lowered] = expr
        self._is_outdated = True

    def remove(self, lowered: Constraint) -> None:
        for kept in (self._resources, self._alternatives, self._derived):
            kept.pop(lowered, None)
        self._is_outdated = True

    def refresh(self) -> None:
        """Post the rules that changes have outdated."""
        if not self._is_outdated:
            return
        parents: dict[Expr, Parent] = {}
        for lowered, expr in self._alternatives.items():
            start, _, starts, durations = arguments(expr)
            for option, duration in zip(starts, durations, strict=True):
                if _is_plain(duration):
                    parents.setdefault(option, (start, lowered))
        for resource, expr in self._resources.items() if parents else ():
            self._derive(resource, expr, parents)
        self._is_outdated = False

    def _derive(self, resource: Constraint, expr: Expr, parents: dict[Expr, Parent]) -> None:
        kernel = self._context.kernel
        starts, durations, *_ = arguments(expr)
        places = [
            place
            for place, (start, duration) in enumerate(zip(starts, durations, strict=True))
            if not start.args and _is_plain(duration) and _may_last(duration)
        ]
        joined = [parents[starts[n]][1] for n in places if _is_option(starts[n], parents)]
        basis = [resource, *dict.fromkeys(joined)]
        old = self._derived.get(resource)
        if old is not None and old.is_live:
            if old.basis == basis:
                return
            kernel.withdraw([old])
        if not joined:
            return
        times = [parents[x][0] if _is_option(x, parents) else x for x in starts]
        tasks = Tasks(
            kernel.store,
            [self._amount(times[n]) for n in places],
            [self._amount(durations[n]) for n in places],
            [self._presence(starts[n]) for n in places],
            (kernel.store.constant, 1),
        )
        setup = expr.data
        pauses = [min(setup[i][j], _LONGEST_PAUSE) for i in places for j in places] if setup else []
        derived = self._derived[resource] = Constraint()
        derived.rules.append(Exclusion(tasks, pauses))
        derived.scope = list(tasks.scope)
        kernel.post(derived, basis)

    def _amount(self, leaf: Expr) -> Shifted:
        if isinstance(leaf, Variable):
            return self._context.cells[leaf.slot], 0
        return self._context.kernel.store.constant, int(leaf.data)

    def _presence(self, start: Expr) -> Shifted:
        if _is_plain(start):
            return self._context.kernel.store.constant, 1
        return self._context.activity[cast(Variable, start).slot], 0


def _is_plain(expr: Expr) -> bool:
    """A constant, or a variable that is always active."""
    return expr.starts_active if isinstance(expr, Variable) else expr.op == "const"


def _may_last(duration: Expr) -> bool:
    longest: int = duration.declared.max if isinstance(duration, Variable) else duration.data
    return longest > 0


def _is_option(start: Expr, parents: dict[Expr, Parent]) -> bool:
    return isinstance(start, Variable) and start in parents

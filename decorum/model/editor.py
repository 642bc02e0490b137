"""Makes a user's change whole or not at all, and tells the watchers and `auto_relax` of it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import product
from typing import TYPE_CHECKING, Any

import decorum.model.arguments as arguments
from decorum.errors import ModelError
from decorum.expressions import (
    Domain,
    Expr,
    Interval,
    Variable,
    quoted,
    variables_of,
)
from decorum.kernel.agenda import Creep
from decorum.kernel.recovery import is_harmless
from decorum.model.watching import Watchers
from decorum.problem.constraint import Constraint
from decorum.problem.costs import COSTS
from decorum.problem.problem import Objective, Problem

if TYPE_CHECKING:
    from decorum.queries.auto_relax import Relaxer


class Editor:
    def __init__(self, problem: Problem, watchers: Watchers, auto_relax: bool) -> None:
        self._problem = problem
        self._watchers = watchers
        self.auto_relax = auto_relax

    # Variables

    def create(
        self,
        owner: Any,
        name: str | None,
        sort: str,
        declared: Domain | Interval,
        active: bool,
        members: tuple[Variable, ...] = (),
    ) -> Variable:
        self._problem.check_owned(members)
        active = arguments.starts_active(active)
        name = self._unused_stem([""]) if name is None else name
        name = arguments.checked_name(name, self._problem.variables, "variable")
        variable = self._enter(Variable(owner, name, sort, declared, active, members))
        if members:
            self._renew(True)
        return variable

    def create_array(
        self, owner: Any, shape: Any, stem: str | None, sort: str, declared: Domain, active: bool
    ) -> list[Any]:
        lengths, active = arguments.shape_of(shape), arguments.starts_active(active)
        indices = ([f"[{index}]" for index in range(length)] for length in lengths)
        suffixes = list(map("".join, product(*indices)))
        stem = self._unused_stem(suffixes) if stem is None else stem
        arguments.checked_name(stem, {}, "variable")
        taken = self._problem.variables
        names = [arguments.checked_name(stem + end, taken, "variable") for end in suffixes]
        created = (self._enter(Variable(owner, name, sort, declared, active)) for name in names)

        def nested(depth: int) -> list[Any]:
            is_last = depth + 1 == len(lengths)
            return [next(created) if is_last else nested(depth + 1) for _ in range(lengths[depth])]

        return nested(0)

    def _enter(self, variable: Variable) -> Variable:
        self._problem.add_variable(variable)
        if self._watchers.callbacks:
            self._watchers.note([self._problem.cells[variable.slot]])
        return variable

    def _unused_stem(self, suffixes: list[str]) -> str:
        taken = self._problem.variables
        free = self._problem.variables_named + 1
        while not taken.keys().isdisjoint([f"x{free}{end}" for end in suffixes]):
            free += 1
        self._problem.variables_named = free
        return f"x{free}"

    def require_unused(self, x: Variable, apart_from: Sequence[Constraint] = ()) -> None:
        problem = self._problem
        if problem.mentions[x.slot] > sum(x in set(c._variables) for c in apart_from):
            users = [
                f"the constraint {c.name!r}"
                for c in problem.constraints.values()
                if x in set(c._variables) and c not in apart_from
            ]
            users += [
                f"the composite {y.name!r}"
                for y in problem.variables.values()
                if x in set(y.members)
            ]
            user = users[0] if users else "the objective"
            raise ModelError(f"{quoted(x)} cannot be removed while {user} mentions it")

    def remove_var(self, x: Variable) -> None:
        self.require_unused(x)
        self._problem.remove_variable(x)
        if x.members:
            self._renew(True)

    # Constraints

    def add(
        self,
        expr: Expr,
        name: str | None = None,
        priority: float | None = None,
        because: Iterable[Constraint | str] | None = None,
        group: str | None = None,
        propagates: bool = True,
    ) -> Constraint:
        problem = self._problem
        variables = problem.variables_in(expr)
        grounds = (
            None if because is None else tuple(dict.fromkeys(map(problem.constraint, because)))
        )
        if priority is not None or grounds:
            check_costs(expr, priority, grounds)
        serial = problem.constraints_added + 1
        if name is None:
            while (label := f"c{serial}") in problem.constraints:
                serial += 1
        else:
            label = arguments.checked_name(name, problem.constraints, "constraint")
        constraint = Constraint(label, name is not None, expr, variables, priority, grounds, serial)
        if group is not None:
            constraint._group = arguments.checked_name(group, {}, "group")
        self.install(constraint, propagates)
        problem.constraints_added = serial
        return constraint

    def install(self, constraint: Constraint, propagates: bool = True) -> None:
        """Put a handle in the model and propagate; if that raises, leave the model as it was."""
        problem = self._problem
        try:
            problem.add_constraint(constraint, propagates)  # a read renews activation's grounds
            if self._watchers.callbacks:
                self._watchers.note(constraint._lowered.scope)
            if self.auto_relax:
                self._relaxer.renew(constraint._relaxed or constraint._expr.op == "activates")
        except BaseException as error:
            if constraint._name in problem.constraints:
                if is_harmless(problem.kernel, error):
                    problem.kernel.backtrack(0)
                    problem.kernel.clock.reset()
                    with suppress(Creep):
                        problem.remove_constraints([constraint])
                else:
                    del problem.constraints[constraint._name]  # the kernel will be rebuilt
            raise

    def remove(self, constraints: list[Constraint]) -> None:
        if self._watchers.callbacks:
            self._watchers.note_constraints(constraints)
        try:
            self._problem.remove_constraints(constraints)
        except Creep:
            return  # work that a contradiction had held up; reading the model reports it
        self._renew(True)

    def replace(self, constraint: Constraint, expr: Expr) -> None:
        problem = self._problem
        check_costs(expr, constraint._priority, constraint._because)
        swap = problem.lower_replacement(constraint, expr)
        before = constraint._expr, constraint._variables
        constraints = dict(problem.constraints) if constraint._derived else None
        try:
            self._watchers.note_constraints([constraint])
            swap()
            if constraint._relaxed:
                self._relaxer.note_replaced(constraint)
            self._watchers.note_constraints([constraint])
            self._renew(True)
        except BaseException:  # creep, or an interruption: rare enough to pay for a new kernel
            constraint._expr, constraint._variables = before
            if constraints is not None:
                problem.constraints.clear()
                problem.constraints.update(constraints)
            problem.rebuild()
            self._watchers.track()
            raise

    def set_objective(self, expr: Expr | None, maximizes: bool) -> None:
        if expr is None:
            self._problem.set_objective(None)
            return
        variables = variables_of(expr)
        self._problem.check_owned(variables)
        self._problem.set_objective(Objective(expr, maximizes, variables))

    # Relaxation

    @cached_property
    def _relaxer(self) -> Relaxer:
        from decorum.queries.auto_relax import Relaxer

        return Relaxer(self._problem, self._watchers.note_constraints)

    def relax(self, among: list[Constraint] | None, optimal: bool) -> set[Constraint]:
        return self._relaxer.relax(among, optimal)

    def _renew(self, may_free: bool) -> None:
        if self.auto_relax:
            self._relaxer.renew(may_free)


def check_costs(expr: Expr, priority: float | None, grounds: tuple[Constraint, ...] | None) -> None:
    if priority is not None and expr.op in COSTS:
        raise ModelError(
            f"{expr.op} forbids nothing, so it cannot be relaxed and takes no priority; "
            "rank costs with level="
        )
    if grounds and expr.op not in COSTS:
        for ground in grounds:
            if ground._expr.op in COSTS:
                raise ModelError(
                    f"{quoted(ground.name)} is a cost and forbids nothing, so no constraint "
                    "follows from it; leave it out of because="
                )

"""Constraints that a search can turn on and off by assumption."""

from __future__ import annotations

from collections.abc import Iterable

from decorum.expressions import BOOL, Term
from decorum.kernel import rule
from decorum.kernel.atoms import Atom
from decorum.lowering import Lowering
from decorum.lowering.activity import activity_of
from decorum.lowering.atoms import as_expression
from decorum.problem.constraint import Constraint
from decorum.problem.problem import Problem

_WORK_TO_LOWER = 100  # one constraint, as the clock counts


class Selectors:
    """A constraint binds where its selector is on, and those of all that it was derived from."""

    def __init__(self, problem: Problem, switched: Iterable[Constraint]) -> None:
        self.problem = problem
        board = Lowering(problem)
        self.of = {constraint: board.new_atom() for constraint in switched}
        self.posted: list[rule.Constraint] = []
        self._needs: dict[Constraint, list[Atom]] = {}
        self._triggers: list[Constraint] = []
        self.post(board.constraint)

    def new_lowering(self) -> Lowering:
        self.problem.kernel.backtrack(0)
        return Lowering(self.problem)

    def post(self, lowered: rule.Constraint) -> None:
        """Add something that goes with the selectors."""
        self.problem.kernel.backtrack(0)
        self.problem.kernel.post(lowered)
        self.posted.append(lowered)

    def install(self, constraint: Constraint, with_trigger: bool = False) -> None:
        """Grounds come first. With its trigger, an `activates` that is off activates nothing."""
        self.problem.kernel.clock.spend(_WORK_TO_LOWER)
        needs = [
            atom for ground in constraint._because or () for atom in self._needs.get(ground, ())
        ]
        needs += [self.of[constraint]] if constraint in self.of else []
        self._needs[constraint] = needs = list(dict.fromkeys(needs))
        expr = constraint._expr
        if expr.op not in ("prefer", "cost", "soft"):
            self.post(self._lower(constraint, needs))
        if with_trigger and expr.op == "activates":
            parts = (*map(as_expression, needs), expr.args[0])
            self._triggers.append(constraint)
            self.problem.activations.add_trigger(
                constraint, Term("and", parts, None, BOOL), expr.args[1]
            )

    def _lower(self, constraint: Constraint, needs: list[Atom]) -> rule.Constraint:
        problem, expr = self.problem, constraint._expr
        if not needs:
            return problem.lower(expr, constraint._variables, constraint)
        lowering = Lowering(problem, constraint)
        lowering.require(expr, lowering.when_all([*needs, *activity_of(lowering, expr)]))
        lowering.finish()
        lowering.constraint.scope = problem.scope_of(constraint._variables)
        return lowering.constraint

    def withdraw(self) -> None:
        for constraint in self._triggers:
            self.problem.activations.remove_trigger(constraint, constraint._expr.args[1])
        self.problem.kernel.withdraw(self.posted)

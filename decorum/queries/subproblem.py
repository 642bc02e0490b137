"""A few constraints of a model, on a small kernel of their own."""

from __future__ import annotations

from collections.abc import Mapping
from copy import copy
from typing import Any

from decorum.explain.derivation import Derivation
from decorum.explain.lines import Line
from decorum.explain.links import Link
from decorum.explain.proof import proof_of
from decorum.explain.steps import Proof
from decorum.explain.subjects import Activity, Real, State, Subject
from decorum.explain.summary import summary_of
from decorum.expressions import REAL, Expr, Variable, required_variables, variables_of
from decorum.kernel import rule
from decorum.kernel.agenda import Creep
from decorum.kernel.variable import Var
from decorum.problem.activations import Grounds
from decorum.problem.constraint import Constraint
from decorum.problem.problem import Problem
from decorum.queries.presolve import presolved


def denial_of(problem: Problem, claim: Expr | None, label: object = None) -> list[rule.Constraint]:
    """Constraints, not yet posted, which say that the claim binds and is false."""
    return [problem.lower(expr, variables_of(expr), label) for expr in denying(claim)]


def denying(claim: Expr | None) -> list[Expr]:
    if claim is None:
        return []
    return [~claim, *(x.active for x in required_variables(claim) if not x.starts_active)]


def restated(constraint: Constraint, expr: Expr) -> Constraint:
    """A stand-in for the handle, with another expression."""
    stand_in = copy(constraint)
    stand_in._expr, stand_in._variables = expr, variables_of(expr)
    return stand_in


class Subproblem:
    """Work on it costs what its constraints cost, whatever the size of the model.

    It keeps every way in which its variables can become active, and outlives changes to the model.
    """

    def __init__(self, problem: Problem, constraints: list[Constraint], claim: Expr | None) -> None:
        self.constraints = constraints
        self.claim = claim
        self._as_stated = {each: each._expr for each in constraints}  # `replace` changes a handle
        self._truth_tables = problem.truth_tables
        self._features = problem.features
        self._triggers: list[tuple[Constraint, Expr, Variable]] = []
        found = [x for constraint in constraints for x in constraint._variables]
        found += [] if claim is None else variables_of(claim)
        variables: set[Variable] = set()
        while found:
            x = found.pop()
            if x not in variables:
                variables.add(x)
                found += x.members
                for owner, condition in problem.activations.triggers_of(x).items():
                    found += variables_of(condition)
                    if isinstance(owner, Constraint):
                        self._triggers.append((owner, condition, x))
        self._variables = sorted(variables, key=hash)  # so a composite comes after its members

    def open(self) -> Problem:
        """A kernel with the variables, and no constraint yet."""
        scratch = Problem()
        scratch.truth_tables = self._truth_tables
        scratch.borrow(self._variables)
        for trigger in self._triggers:
            scratch.activations.add_trigger(*trigger)
        return scratch

    def prove(self, whole_groups: Mapping[Constraint, Expr] | None = None) -> Proof:
        """The steps that show the claim, or else that the constraints clash, and their summary.

        Where groups are blamed, `whole_groups` has all their members, as they were stated.
        """
        denial = Line(is_supposed=True)
        try:
            lines = self._derive(denial)
        except Creep:
            lines = None
        if lines is None:
            lines = [
                Line(
                    searched=self._variables, premises={} if self.claim is None else {denial: None}
                )
            ]
            for constraint in self.constraints:
                _cite(lines[0], constraint)
        stated = {**self._as_stated, **(whole_groups or {})}
        former = {c: restated(c, expr) for c, expr in stated.items() if c._expr is not expr}

        def summarise(links: list[Link]) -> str:
            for link in links:
                link.causes = [former.get(each, each) for each in link.causes]
            members = None if whole_groups is None else [former.get(c, c) for c in whole_groups]
            return summary_of(links, members, self._parent_of)

        return proof_of(lines, self.claim, denial, summarise, lambda c: str(former.get(c, c)))

    def _parent_of(self, x: Variable) -> Variable | None:
        parent = self._features[x].parent if x in self._features else None
        return None if parent is None else parent.variable

    def _derive(self, denial: Line) -> list[Line] | None:
        scratch = self.open()
        binding = ((c, expr) for c, expr in self._as_stated.items() if expr.op != "prefer")
        stated = [scratch.lower(presolved(expr), variables_of(expr), c) for c, expr in binding]
        denied = denial_of(scratch, self.claim, denial)
        scratch.activations.refresh()
        derivation = Derivation(scratch.kernel, self._subjects(scratch), scratch.activity, _cite)
        # Choices first, so that the steps run from what the user stated to the clash.
        choices = [each for each in stated if len({cell.slot for cell in each.scope}) == 1]
        rules = [each for each in stated if len({cell.slot for cell in each.scope}) != 1]
        for group in (choices, rules, denied):
            for constraint in group:
                scratch.kernel.post(constraint)
            is_consistent = scratch.propagate()
            if scratch.kernel.store.has_crept_since(0):
                return None
            if not is_consistent:
                derivation.contradiction()
                return derivation.lines
            if group is choices:
                derivation.read_choices()
        cells = scratch.scope_of(self._variables)
        # Activation and the pruning of reals have rules that belong to none of the constraints.
        is_plain = not scratch.activity and scratch.reals is None
        searched = derivation.by_search([*stated, *denied], cells) if is_plain else None
        return derivation.lines if derivation.by_cases(cells) else searched

    def _subjects(self, scratch: Problem) -> dict[Var, Subject]:
        subjects = []
        for x in self._variables:
            subjects.append((Real if x.sort is REAL else Subject)(x, scratch.cells[x.slot]))
            if not x.starts_active:
                subjects.append(Activity(x, scratch.activity[x.slot]))
            if (state := scratch.states.made_for(x)) is not None:
                subjects.append(State(x, state.cell, state))
        return {subject.cell: subject for subject in subjects}


def _cite(line: Line, label: Any) -> None:
    """A derived constraint gives way to its grounds."""
    if isinstance(label, Grounds):
        line.grounds |= dict.fromkeys(label.variables)
    waiting = [label] if isinstance(label, Constraint) else []
    seen = set(waiting)
    while waiting:
        constraint = waiting.pop()
        if constraint._because is None:
            line.causes[constraint] = None
        else:
            waiting += [ground for ground in constraint._because if ground not in seen]
            seen.update(constraint._because)

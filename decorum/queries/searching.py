"""The searches that questions make. None of them becomes the previous solution."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TypeVar

from librt.vecs import vec
from mypy_extensions import i64

from decorum.kernel import rule
from decorum.kernel.atoms import Atom
from decorum.kernel.clause import Clause
from decorum.kernel.recovery import then_tidy
from decorum.problem.activations import Grounds
from decorum.problem.constraint import Constraint
from decorum.problem.problem import Problem, with_derived
from decorum.search.learning.learner import DEFAULT_PLAN, EXPLAINING, UNLIMITED
from decorum.solve.calls import new_solve

R = TypeVar("R")

_PRECISION = 1e-8


def has_solution(problem: Problem, atoms: list[Atom] | None = None, explains: bool = True) -> bool:
    """Whether a solution makes these atoms true. After False, `Learner.core` may be asked.

    Decisions may be left made. Unless it `explains`, its nogoods may blame every constraint.
    """
    return bool(search_briefly(problem, atoms or [], UNLIMITED, explains))


def search_briefly(
    problem: Problem, atoms: list[Atom], conflicts: int, explains: bool = True
) -> bool | None:
    """The same, or None after so many conflicts. A search on reals always goes to the end."""
    problem.kernel.clock.spend(1)
    if problem.kernel.store.level == 0:
        problem.propagate()
    splitter = None if problem.reals is None else new_solve(problem, None, 0, _PRECISION).searcher
    problem.learner.begin(0)
    if splitter is not None:
        return splitter.find(atoms)
    return problem.learner.search(EXPLAINING if explains else DEFAULT_PLAN, atoms, conflicts)


def recorded_reason(problem: Problem) -> list[Constraint]:
    """The user's constraints behind a contradiction, oldest first, derived ones included."""
    contradiction = problem.kernel.contradiction()
    reached: dict[rule.Constraint, None] = {}
    waiting = problem.kernel.blame.grounds(contradiction.rules, contradiction.premises)
    while waiting:
        lowered = waiting.pop()
        if lowered not in reached:
            reached[lowered] = None
            waiting += lowered.basis or ()
    return sorted({each.label for each in reached if isinstance(each.label, Constraint)}, key=hash)


def binds(constraint: Constraint) -> bool:
    return constraint._lowered.is_live


def with_changes(problem: Problem, work: Callable[[], R], undo: Callable[[], object]) -> R:
    """Do work that takes constraints out for a while. A known contradiction stays known.

    The nogoods that showed it go with those constraints, so one nogood takes their place.
    """
    kernel = problem.kernel
    if not (kernel.is_contradictory and kernel.nogoods.clauses):
        return then_tidy(problem.kernel, work, undo)
    reason = recorded_reason(problem)

    def undo_and_recall() -> None:
        undo()
        problem.activations.refresh()
        if not kernel.is_contradictory and all(map(binds, reason)):
            support = [each._lowered for each in reason]
            support += [c for c in kernel.constraints if isinstance(c.label, Grounds)]
            nogood = Clause(vec[i64]())
            nogood.rest_on(support)
            kernel.add_nogood(nogood)

    return then_tidy(problem.kernel, work, undo_and_recall)


class Leaving:
    """Leaves constraints out of the kernel for a while.

    What an `activates` can make active stays possible, so that leaving it out loses no solution.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.out: dict[Constraint, None] = {}
        self._triggers: list[Constraint] = []

    def leave_out(self, constraints: Iterable[Constraint]) -> None:
        """These, and no others. Those derived from them go too."""
        problem = self.problem
        wanted = dict.fromkeys(with_derived(constraints))
        problem.kernel.backtrack(0)
        while self._triggers:
            trigger = self._triggers.pop()
            problem.activations.remove_trigger(trigger, trigger._expr.args[1])
        returning = [each for each in self.out if each not in wanted]
        self.out = {each: None for each in wanted if each in self.out or binds(each)}
        problem.unbind(filter(binds, self.out))
        for constraint in returning:
            problem.bind(constraint)
        for constraint in self.out:
            if constraint._expr.op == "activates":
                self._triggers.append(constraint)
                problem.activations.add_trigger(constraint, *constraint._expr.args)

    def during(self, work: Callable[[], R]) -> R:
        """Do the work, then put everything back."""
        return with_changes(self.problem, work, lambda: self.leave_out([]))

"""The searches that questions make. None of them becomes the previous solution."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from librt.vecs import vec
from mypy_extensions import i64

from decorum.kernel import rule
from decorum.kernel.atoms import Atom
from decorum.kernel.clause import Clause
from decorum.kernel.kernel import Kernel
from decorum.kernel.nogoods import LARGEST_SUPPORT
from decorum.kernel.recovery import then_tidy
from decorum.problem.activations import Grounds
from decorum.problem.constraint import Constraint
from decorum.problem.problem import Problem, with_derived
from decorum.search.learning.learner import DEFAULT_PLAN, EXPLAINING, UNLIMITED
from decorum.solve.calls import new_solve

R = TypeVar("R")

_PRECISION = 1e-8
_MOST_REPLAYED = 20_000  # conflicts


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


def has_vague_grounds(problem: Problem, reason: list[Constraint]) -> bool:
    """Whether the reason may name constraints only because some nogood does not know its own."""
    return len(reason) > LARGEST_SUPPORT and any(map(_is_vague, problem.kernel.nogoods.clauses))


def _is_vague(nogood: Clause) -> bool:
    return nogood.is_pooled or len(nogood.support) > LARGEST_SUPPORT


def regrounded(problem: Problem, reason: list[Constraint]) -> list[Constraint]:
    """The real grounds of a contradiction whose record is vague, by replaying the refutation.

    The weights and the exact nogoods lead straight back to it. If they do not do so soon, the
    recorded reason stands. Either way the kernel stays contradictory.
    """
    kernel = problem.kernel
    contradiction = kernel.contradiction()
    grounds = kernel.blame.behind(contradiction.rules, contradiction.premises)
    found = reason

    def replay() -> None:
        nonlocal found
        kernel.drop_nogoods([each for each in kernel.nogoods.clauses if _is_vague(each)])
        kernel.nogoods.empty_pool()
        if search_briefly(problem, [], _MOST_REPLAYED) is False:
            found = min(recorded_reason(problem), reason, key=len)

    with until_time_is_up(problem):
        then_tidy(kernel, replay, lambda: _recall(kernel, grounds))
    return found


@contextmanager
def until_time_is_up(problem: Problem) -> Iterator[None]:
    """For work that only improves an answer. A callback's own TimeoutError is still raised."""
    try:
        yield
    except TimeoutError as error:
        if error is not problem.kernel.clock.stopped_by:
            raise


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
        if all(map(binds, reason)):
            support = [each._lowered for each in reason]
            support += [c for c in kernel.constraints if isinstance(c.label, Grounds)]
            _recall(kernel, support)

    return then_tidy(problem.kernel, work, undo_and_recall)


def _recall(kernel: Kernel, support: list[rule.Constraint]) -> None:
    """Record that these constraints clash, unless a contradiction is known."""
    if not kernel.is_contradictory:
        nogood = Clause(vec[i64]())
        nogood.rest_on(support)
        kernel.add_nogood(nogood)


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

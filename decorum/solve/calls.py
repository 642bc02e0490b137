"""Begins a solve, an enumeration or a probe, of the kind that the problem needs."""

from time import monotonic

from decorum.expressions import REAL, Variable
from decorum.problem.problem import Problem
from decorum.search import Learning, Strategy
from decorum.search.strategy import Context
from decorum.solve.result import Stats
from decorum.solve.solutions import Enumerate, Enumerator
from decorum.solve.solve import Solve

_DEFAULT = Learning()


def new_solve(problem: Problem, strategy: Strategy | None, seed: int, precision: float) -> Solve:
    if _needs_splitting(problem):
        from decorum.solve.reals import RealSide

        return Solve(problem, Learning(), seed, RealSide(problem, strategy, precision))
    return Solve(problem, strategy or _DEFAULT, seed)


def _needs_splitting(problem: Problem) -> bool:
    if problem.costs.levels and problem.costs.need_reals():
        return True
    return problem.reals is not None and problem.reals.need_splitting()


def new_enumeration(
    problem: Problem,
    strategy: Strategy | None,
    precision: float,
    listed: list[Variable] | None = None,
) -> Enumerator:
    if not _needs_splitting(problem):
        return Enumerate(problem, strategy or Learning(), listed)
    from decorum.solve.boxes import EnumerateBoxes
    from decorum.solve.reals import RealSide

    if listed is None or any(x.sort is REAL for x in listed):
        return EnumerateBoxes(problem, strategy, precision, listed)
    return Enumerate(problem, Learning(), listed, RealSide(problem, strategy, precision))


def probe(problem: Problem, restarts: int, cutoff: int, seed: int) -> Stats:
    """Random probing: short random searches that leave only weights behind."""
    from decorum.search import Backtracking
    from decorum.search.classical.probe import Probe

    learner = problem.learner
    began = monotonic()
    learner.begin(seed)
    try:
        at_random = Backtracking("mac", "random", "random")._settings(Context(learner, problem))
        search = Probe(learner, at_random, min(cutoff, 1 << 60))
        for _ in range(restarts):
            if not problem.propagate() or not search.find([]):
                break
    except TimeoutError as error:
        if error is not problem.kernel.clock.stopped_by:
            raise
    return Stats(learner.nodes, learner.conflicts, learner.checks, monotonic() - began)

"""One solve, shared among the calling process and its workers."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import closing
from typing import TYPE_CHECKING

from decorum.expressions import postorder
from decorum.parallel import processes
from decorum.parallel.board import Board
from decorum.parallel.shared_solve import Member, Request
from decorum.problem.problem import Problem
from decorum.solve.result import Result

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from decorum.parallel.executors import Turns

_SEED_STEP = 7919


def solve_together(
    problem: Problem,
    request: Request,
    seed: int,
    on_progress: Callable[[Result], object] | None,
    workers: int | None,
    executor: Executor | None,
) -> Result:
    """`workers` counts the caller too, unless it counts those of an executor."""
    peers: processes.Processes | Turns
    if executor is None:
        peers, helpers = processes.Processes(), (workers or 1) - 1
        request = request._replace(seats=helpers + 1)
    else:
        from decorum.parallel import executors

        peers, helpers = executors.Turns(executor), workers or executors.size_of(executor)
    if executor is not None or not processes.can_fork():
        request = request._replace(may_differ=_has_predicates(problem))
    with closing(peers):
        peers.start(problem, request, [seed + _SEED_STEP * (n + 1) for n in range(helpers)])
        return Member(problem, request, Board(), peers).run(seed, on_progress)


def _has_predicates(problem: Problem) -> bool:
    """A function may be sent by its name alone, and find other data in its module there."""
    exprs = [each._expr for each in problem.constraints.values()]
    exprs += [] if problem.objective is None else [problem.objective.expr]
    return any(node.op == "predicate" for expr in exprs for node in postorder(expr))

"""One solve, shared among the calling process and its workers."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import closing
from typing import TYPE_CHECKING

from decorum.parallel.board import Board
from decorum.parallel.processes import Processes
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
    peers: Processes | Turns
    if executor is None:
        peers, helpers = Processes(), (workers or 1) - 1
        request = request._replace(seats=helpers + 1)
    else:
        from decorum.parallel import executors

        peers, helpers = executors.Turns(executor), workers or executors.size_of(executor)
    with closing(peers):
        peers.start(problem, request, [seed + _SEED_STEP * (n + 1) for n in range(helpers)])
        return Member(problem, request, Board(), peers).run(seed, on_progress)

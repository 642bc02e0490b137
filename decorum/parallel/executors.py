"""The workers of an executor. They can be told nothing while they run, so they search in turns."""

from __future__ import annotations

import os
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future
from itertools import count
from time import monotonic
from typing import Any

from decorum.parallel.board import Board
from decorum.parallel.shared_solve import Request, log
from decorum.parallel.worker import pack_job, search_for_a_while
from decorum.problem.problem import Problem

# A turn is a share of the time so far, within limits: it may outlast the solve by that much.
_SHARE, _SHORTEST_TURN, _LONGEST_TURN = 0.3, 0.3, 5.0
_SECONDS_TO_RETURN = 0.1  # before the deadline
_MOST_LOSSES = 3  # for each worker, before its turns are no longer sent again


def size_of(executor: Any) -> int:
    """An executor does not publish its size, but those of the standard library and Dask know."""
    if hasattr(client := getattr(executor, "_client", None), "nthreads"):
        return max(sum(client.nthreads().values()), 1)  # type: ignore[union-attr]
    return getattr(executor, "_max_workers", None) or os.cpu_count() or 1


class Turns:
    """`Peers` of the calling process."""

    def __init__(self, executor: Executor) -> None:
        self._executor = executor
        self._running: list[Future[Board]] = []
        self._began = monotonic()

    def start(self, problem: Problem, request: Request, seeds: list[int]) -> None:
        self._parcel = pack_job(problem, request)
        self._deadline = problem.kernel.clock.deadline
        self._seeds: Iterator[int] = count(seeds[0])
        self._losses_left = _MOST_LOSSES * len(seeds)
        for _ in seeds:
            self._submit(Board(), BrokenExecutor)  # any other error says that it is of no use

    def exchange(self, board: Board) -> None:
        done = [future for future in self._running if future.done()]
        for future in done:
            self._running.remove(future)
            try:
                board.merge(future.result())
            except (Exception, CancelledError) as error:
                self._lose(error)
        for _ in done if self._losses_left > 0 and not board.is_finished else ():
            self._submit(board.news_for(Board()), Exception)

    def _submit(self, board: Board, survivable: type[Exception]) -> None:
        now = monotonic()
        turn = min(max(_SHARE * (now - self._began), _SHORTEST_TURN), _LONGEST_TURN)
        seconds = min(turn, self._deadline - now - _SECONDS_TO_RETURN)
        if seconds > 0:
            arguments = self._parcel, board, next(self._seeds), seconds
            try:
                self._running.append(self._executor.submit(search_for_a_while, *arguments))
            except survivable as error:
                self._lose(error)

    def _lose(self, error: BaseException) -> None:
        self._losses_left -= 1
        log.warning("a worker's turn was lost: %s: %s", type(error).__name__, error)

    def close(self) -> None:
        for future in self._running:
            future.cancel()

"""What runs in a worker: a process of our own, or a task of an executor."""

from __future__ import annotations

import os
from collections.abc import Callable
from math import inf
from time import monotonic, sleep
from typing import NoReturn

from decorum.parallel.board import Board
from decorum.parallel.link import Link
from decorum.parallel.parcels import discard_warm, kept_warm, pack, unpack
from decorum.parallel.shared_solve import Member, Request, log
from decorum.problem.description import Description
from decorum.problem.problem import Problem

_SECONDS_ASLEEP = 0.002

Job = tuple[Problem, Request]


def pack_job(problem: Problem, request: Request) -> bytes:
    return pack((Description.of(problem, False), request))


def _build(content: tuple[Description, Request]) -> Job:
    description, request = content
    problem = Problem()
    description.fill(problem, None)
    problem.rebuild()
    return problem, request


def search_for_a_while(parcel: bytes, board: Board, seed: int, seconds: float) -> Board:
    """An executor's task. The next finds the kernel warm, with what this one learned."""
    deadline = monotonic() + seconds
    problem, request = kept_warm(parcel, _build)
    own = Board()
    own.merge(board)
    member = Member(problem, request, own, None, 1)
    problem.kernel.clock.deadline = deadline
    try:
        member.run(seed)
        member.rewind()
    except BaseException:
        discard_warm()
        raise
    return own.news_for(board)


class _Caller:
    """The `Peers` of a process of our own, which ends as soon as the caller is gone."""

    def __init__(self, link: Link) -> None:
        self.link = link

    def exchange(self, board: Board) -> None:
        self.link.exchange(board)
        if not self.link.is_open:
            os._exit(0)


def serve(link: Link, number: int, seed: int, job: Callable[[], Job]) -> NoReturn:
    """Search until the caller ends this process."""
    try:
        caller, board = _Caller(link), Board()
        problem, request = job()
        problem.kernel.clock.deadline = inf
        caller.exchange(board)
        Member(problem, request, board, caller, number).run(seed)
        while True:
            caller.exchange(board)
            sleep(_SECONDS_ASLEEP)
    except Exception as error:
        log.warning("a worker gave up: %s: %s", type(error).__name__, error)
    finally:
        os._exit(1)


def serve_standard_streams(number: int, seed: int) -> NoReturn:
    """In a fresh interpreter, whose first message is the job."""
    link = Link(os.dup(0), os.dup(1))
    os.dup2(2, 1)  # a predicate may print

    def job() -> Job:
        while (parcel := link.receive()) is None:
            if not link.is_open:
                os._exit(0)
            sleep(_SECONDS_ASLEEP)
        return _build(unpack(parcel))

    serve(link, number, seed, job)

"""Worker processes that last for one solve."""

from __future__ import annotations

import gc
import os
import signal
import sys
import threading
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from decorum.parallel.board import Board
from decorum.parallel.link import Link
from decorum.parallel.shared_solve import Request, log
from decorum.parallel.worker import pack_job, serve, serve_standard_streams
from decorum.problem.problem import Problem

# Unlike multiprocessing, this does not import the user's script again.
_START = (
    "import sys; sys.path[:] = sys.argv[3:]; "
    f"from {serve_standard_streams.__module__} import serve_standard_streams as serve; "
    "serve(*map(int, sys.argv[1:3]))"
)


def can_fork() -> bool:
    """A fork shares the built kernel at no cost, but would copy the locks of other threads."""
    return sys.platform == "linux" and threading.active_count() == 1


class Processes:
    """`Peers` of the calling process, which passes the news of each on to the others."""

    def __init__(self) -> None:
        self._links: list[Link] = []
        self._endings = ExitStack()

    def start(self, problem: Problem, request: Request, seeds: list[int]) -> None:
        forks = can_fork()
        try:
            for seed in seeds:
                with _interrupts_held():
                    self._links.append(
                        self._fork(problem, request, seed) if forks else self._spawn(seed)
                    )
        except OSError as error:
            log.warning("only %d of %d workers started: %s", len(self._links), len(seeds), error)
        if not forks:
            parcel = pack_job(problem, request)
            for link in self._links:
                link.send(parcel)

    def _pipes(self, theirs: ExitStack) -> tuple[Link, int, int]:
        """Our end, and the worker's two descriptors, which `theirs` closes in this process."""
        incoming, their_output = os.pipe()
        their_input, outgoing = os.pipe()
        theirs.callback(os.close, their_output)
        theirs.callback(os.close, their_input)
        link = Link(incoming, outgoing)
        self._endings.callback(link.close)
        return link, their_input, their_output

    def _fork(self, problem: Problem, request: Request, seed: int) -> Link:
        with ExitStack() as theirs, warnings.catch_warnings():
            link, incoming, outgoing = self._pipes(theirs)
            warnings.simplefilter("ignore", DeprecationWarning)  # for NumPy's idle threads
            if (pid := os.fork()) == 0:
                try:
                    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the caller deals with Ctrl-C
                    signal.signal(signal.SIGTERM, signal.SIG_DFL)
                    gc.freeze()  # a collection would copy every page
                    for each in (*self._links, link):
                        each.close()
                    serve(
                        Link(incoming, outgoing),
                        len(self._links) + 1,
                        seed,
                        lambda: (problem, request),
                    )
                finally:
                    os._exit(1)
            self._endings.callback(_end, pid)
        return link

    def _spawn(self, seed: int) -> Link:
        import subprocess

        with ExitStack() as theirs:
            link, incoming, outgoing = self._pipes(theirs)
            command = [
                sys.executable,
                "-P",
                "-c",
                _START,
                str(len(self._links) + 1),
                str(seed),
                *map(str, sys.path),
            ]
            process = subprocess.Popen(
                command, stdin=incoming, stdout=outgoing, start_new_session=True
            )
            self._endings.callback(process.wait)
            self._endings.callback(process.kill)
        return link

    def exchange(self, board: Board) -> None:
        for link in self._links:
            link.exchange(board)
        self._links = [link for link in self._links if link.is_open]

    def close(self) -> None:
        with _interrupts_held():
            self._endings.close()


def _end(pid: int) -> None:
    with suppress(ProcessLookupError, ChildProcessError):
        os.kill(pid, signal.SIGKILL)
        os.waitpid(pid, 0)


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """Put off Ctrl-C, so that no process is started and not noted, or noted and not ended."""
    handler = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or not callable(handler):
        yield
        return
    caught: list[int] = []
    signal.signal(signal.SIGINT, lambda number, _: caught.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
        if caught:
            handler(signal.SIGINT, None)

"""Runs a command, and turns the way that it ends into an exit status."""

from __future__ import annotations

import atexit
import gc
import io
import os
import signal
import sys
from argparse import Namespace
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import NoReturn

from decorum.cli.arguments import parse_arguments
from decorum.cli.job import BAD_INPUT, BROKEN_PIPE, FAILED, INTERRUPTED, TERMINATED, Job
from decorum.errors import DecorumError, Unsupported
from decorum.expressions import printable

# The module of each command, which is a function there. A run imports only its own.
_COMMANDS = {
    "solve": "solve",
    "explain": "queries",
    "values": "queries",
    "count": "queries",
    "analyse": "analyse",
}


class _Terminated(KeyboardInterrupt):
    """SIGTERM, which ends a command as Ctrl-C does."""


def run() -> NoReturn:
    """Be the process. It ends without freeing each object, which is a tenth of a short run."""
    status = FAILED

    @atexit.register  # before any other handler of this run, so it comes after them
    def leave() -> None:
        for stream in sys.stdout, sys.stderr:
            with suppress(AttributeError, OSError, ValueError):  # it is missing, broken or closed
                stream.flush()
        os._exit(status)

    status = main()
    sys.exit(status)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line, by default that of the process, and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        status = _run(argv)
        sys.stdout.flush()
    except OSError as error:
        # Python flushes the stream again on exit, which must not fail a second time.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            return BROKEN_PIPE
        return _fail(f"cannot write the answer: {error.strerror}", FAILED)
    return status


def _run(argv: Sequence[str] | None) -> int:
    try:
        # In a process of its own, the model lives to the end, so the collector need never see it.
        if argv is None:
            gc.disable()
        options = parse_arguments(argv)
        if options.command == "minizinc-config":
            from decorum.cli.minizinc_config import register

            return register(options.directory)
        module = import_module(f"decorum.cli.{_COMMANDS[options.command]}")
        command: Callable[[Job], int] = getattr(module, options.command)
        with _stopping_on_sigterm():
            job = _read(options)
            if argv is None:
                gc.freeze()
                gc.enable()
            return command(job)
    except SystemExit as stop:
        return int(stop.code or 0)
    except DecorumError as error:
        return _fail(str(error), BAD_INPUT)
    except MemoryError:
        return _fail("out of memory", FAILED)
    except _Terminated:
        return _fail("terminated", TERMINATED)
    except KeyboardInterrupt:
        return _fail("interrupted", INTERRUPTED)


def _read(options: Namespace) -> Job:
    """A competition's runner wants a verdict even where the search never begins."""
    try:
        return Job(options)
    except (Unsupported, KeyboardInterrupt) as error:
        if options.format == "xcsp3":
            print("s UNSUPPORTED" if isinstance(error, Unsupported) else "s UNKNOWN")
        raise


@contextmanager
def _stopping_on_sigterm() -> Iterator[None]:
    def stop(*details: object) -> NoReturn:
        signal.signal(signal.SIGTERM, signal.SIG_IGN)  # a second one must not cut the answer short
        raise _Terminated

    try:
        before = signal.signal(signal.SIGTERM, stop)
    except ValueError:  # only the main thread gets signals
        before = None
    try:
        yield
    finally:
        if before is not None:
            signal.signal(signal.SIGTERM, before)


def _fail(message: str, status: int) -> int:
    print(f"decorum: {printable(message)}", file=sys.stderr)
    return status

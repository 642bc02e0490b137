"""`fzn-decorum`: the options and the output that the FlatZinc specification asks of solvers."""

from __future__ import annotations

import argparse
import gc
import os
import signal
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NoReturn

from decorum import Result, Status
from decorum.cli.job import ANSWERED, BAD_INPUT, BROKEN_PIPE, FAILED
from decorum.errors import DecorumError, FormatError
from decorum.expressions import INT, REAL, Variable, printable
from decorum.formats.flatzinc.annotations import strategy_of, warm_start
from decorum.formats.flatzinc.build import FlatModel, default_width
from decorum.formats.flatzinc.items import unknowns_in
from decorum.formats.flatzinc.output import solution_text
from decorum.formats.flatzinc.syntax import Parser
from decorum.formats.flatzinc.unbounded import caveat, is_wide_enough
from decorum.formats.source import Source, read_source

_NARROWEST = 2**8
_LONGEST_START = 5.0  # seconds; any older, and the process was something else before
_GRACE = 0.05  # seconds past the time limit, for the search to stop by itself


def _at_least(least: int) -> Callable[[str], int]:
    def whole_number(text: str) -> int:
        if int(text) < least:
            raise argparse.ArgumentTypeError(f"expected {least} or more, not {text}")
        return int(text)

    return whole_number


def _parse(argv: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="fzn-decorum", description="Solve a FlatZinc model.")
    add = parser.add_argument
    add("file", metavar="FILE", help="the model, in FlatZinc")
    add(
        "-a", "--all-solutions", action="store_true", help="print all solutions, or all better ones"
    )
    add(
        "-n", "--num-solutions", type=_at_least(0), metavar="N", help="stop after so many; 0 is all"
    )
    add("-i", "--intermediate", action="store_true", help="print each better solution")
    add("-f", "--free-search", action="store_true", help="put our own search before the model's")
    add("-p", "--parallel", type=_at_least(0), default=1, metavar="N", help="processes to use")
    add("-r", "--random-seed", type=int, default=0, metavar="N", help="for the search's choices")
    add("-s", "--statistics", action="store_true", help="print statistics at the end")
    add("-t", "--time-limit", type=_at_least(0), metavar="MS", help="in milliseconds; 0 is none")
    return parser.parse_args(argv)


def _built(source: Source) -> FlatModel:
    """Integers without bounds get narrower ones, until the arithmetic on them fits."""
    widest = 0
    while True:
        items = Parser(source).parse()
        widest = widest or default_width(items)
        try:
            return FlatModel(source, items, widest=widest)
        except FormatError as error:
            has_unbounded = any(x.sort == INT and x.domain is None for x in items.unknowns)
            if not has_unbounded or widest < _NARROWEST or "64-bit range" not in str(error):
                raise
            widest >>= 4


class _Run:
    """A signal stops the run by `KeyboardInterrupt`, but never in the middle of a solution."""

    def __init__(self, options: argparse.Namespace, age: float) -> None:
        self.options = options
        self.began = self.read_at = time.monotonic() - age
        self.flat: FlatModel | None = None
        self.latest: Result | None = None  # has the statistics
        self.best: Result | None = None
        self.is_best_printed = False
        self.solutions = 0
        self.is_exact = True  # no box of reals has been taken for a solution without proof
        self.may_stop = False
        self.must_stop = False

    def on_signal(self, *details: object) -> None:
        self.must_stop = True
        if self.may_stop:
            self.may_stop = False
            self._print_best()  # at once: MiniZinc soon follows its signal with SIGKILL
            raise KeyboardInterrupt

    def time_left(self) -> float | None:
        limit = self.options.time_limit
        return max(limit / 1000 - (time.monotonic() - self.began), 0.0) if limit else None

    def run(self) -> None:
        try:
            self._allow_stopping()
            flat = self.flat = self._read()
            is_complete = self._optimise(flat) if flat.items.solve.args else self._satisfy(flat)
            self.may_stop = False
        except (KeyboardInterrupt, TimeoutError, ImportError) as stop:
            if isinstance(stop, ImportError) and not self.must_stop:  # else it was cut short
                raise
            self.may_stop = is_complete = False
        self._print_best()
        if is_complete and self.is_exact and self._has_room():
            print("==========" if self.solutions else "=====UNSATISFIABLE=====")
        elif not self.solutions:
            print("=====UNKNOWN=====")
        if self.options.statistics:
            self._print_statistics()

    def _read(self) -> FlatModel:
        gc.disable()
        try:
            return _built(read_source(self.options.file))
        finally:
            gc.freeze()  # the model lives to the end, so the collector need never see it
            gc.enable()
            self.read_at = time.monotonic()

    def _solve(self, flat: FlatModel) -> Result:
        options = self.options
        result = flat.model.solve(
            strategy_of(flat.items, options.free_search),
            time_limit=self.time_left(),
            seed=options.random_seed,
            hint=warm_start(flat.items),
            workers=max(options.parallel, 1),
            on_progress=self._note,
        )
        self._note(result)
        return result

    def _optimise(self, flat: FlatModel) -> bool:
        return self._solve(flat).status in (Status.OPTIMAL, Status.UNSAT)

    def _satisfy(self, flat: FlatModel) -> bool:
        options = self.options
        most = (
            int(not options.all_solutions)
            if options.num_solutions is None
            else options.num_solutions
        )
        if most == 1:
            return self._solve(flat).status is Status.UNSAT
        shown = unknowns_in([output.values for output in flat.items.outputs])
        for result in flat.model.solutions(
            strategy_of(flat.items, options.free_search),
            time_limit=self.time_left(),
            variables=[x.expr for x in shown if isinstance(x.expr, Variable)],
        ):
            self.latest = result
            self._take(result, True)
            if self.solutions == most:
                return False
        # A box of reals may hold more solutions than the one that is printed.
        return not self.solutions or all(unknown.sort != REAL for unknown in shown)

    def _note(self, result: Result) -> None:
        self.latest = result
        if result and (self.best is None or _differs(result.objective, self.best.objective)):
            self._take(result, self.options.all_solutions or self.options.intermediate)

    def _take(self, result: Result, prints: bool) -> None:
        self.may_stop = False
        self.best, self.is_best_printed = result, False
        self.solutions += 1
        if prints:
            self._print_best()
        self._allow_stopping()

    def _allow_stopping(self) -> None:
        self.may_stop = True
        if self.must_stop:
            self.on_signal()

    def _print_best(self) -> None:
        if self.flat is not None and self.best is not None and not self.is_best_printed:
            if self.best.status is Status.APPROXIMATE:
                self.is_exact = False
                print("% approximate: within the precision, but not proven to be a solution")
            print(solution_text(self.flat, self.best) + "----------", flush=True)
            self.is_best_printed = True

    def _has_room(self) -> bool:
        """False if the verdict may rest on the bounds given to an integer that had none."""
        flat = self.flat
        if flat is None or not flat.unbounded:
            return True
        objective = self.best.objective if self.best else None
        best = int(objective) if isinstance(objective, int) else None
        if is_wide_enough(flat, best) and (
            objective is not None or 2 * self.solutions < flat.widest
        ):
            return True
        print(f"fzn-decorum: warning: {caveat(flat)}", file=sys.stderr)
        return False

    def _print_statistics(self) -> None:
        figures: dict[str, object] = {
            "initTime": f"{self.read_at - self.began:.3f}",
            "solveTime": f"{time.monotonic() - self.read_at:.3f}",
            "nSolutions": self.solutions,
        }
        if self.flat is not None:
            figures["variables"] = len(self.flat.model.variables)
        if (latest := self.latest) is not None:
            figures |= {"nodes": latest.stats.nodes, "failures": latest.stats.conflicts}
            for name, value in (("objective", latest.objective), ("objectiveBound", latest.bound)):
                if value is not None:
                    figures[name] = getattr(value, "mid", value)
        for name, value in figures.items():
            print(f"%%%mzn-stat: {name}={value}")
        print("%%%mzn-stat-end")


def _differs(new: object, old: object) -> bool:
    return bool(getattr(new, "mid", new) != getattr(old, "mid", old))


@contextmanager
def _signalling(solver: _Run) -> Iterator[None]:
    """The time limit is a signal too, for the steps that do not look at the clock."""
    seconds = solver.time_left() if hasattr(signal, "setitimer") else None
    numbers = [signal.SIGINT, signal.SIGTERM, *([] if seconds is None else [signal.SIGALRM])]
    before = {number: signal.signal(number, solver.on_signal) for number in numbers}
    try:
        if seconds is not None:
            signal.setitimer(signal.ITIMER_REAL, min(seconds + _GRACE, 1e8))
        yield
    finally:
        if seconds is not None:
            signal.setitimer(signal.ITIMER_REAL, 0)
        for number, handler in before.items():
            signal.signal(number, handler)


def run(argv: Sequence[str] | None = None, age: float = 0.0) -> int:
    """Solve, print, and return the exit status. Requires the main thread.

    `age` is the seconds of the time limit that are spent already.
    """
    solver = _Run(_parse(argv), age)
    try:
        with _signalling(solver):
            solver.run()
            sys.stdout.flush()
    except BrokenPipeError:
        return BROKEN_PIPE
    except (DecorumError, MemoryError, OSError) as error:
        print(f"fzn-decorum: {printable(str(error) or 'out of memory')}", file=sys.stderr)
        return BAD_INPUT if isinstance(error, DecorumError) else FAILED
    return ANSWERED


def _age_of_process() -> float:
    """In seconds. Where the system does not tell, the processor's time is a lower bound."""
    try:
        ticks = int(Path("/proc/self/stat").read_bytes().rpartition(b")")[2].split()[19])
        age = time.clock_gettime(time.CLOCK_BOOTTIME) - ticks / os.sysconf("SC_CLK_TCK")
    except (OSError, AttributeError):
        age = -1.0
    return age if 0 <= age < _LONGEST_START else time.process_time()


def main() -> NoReturn:
    """Ends the process without freeing the model, which can take longer than MiniZinc waits."""
    os._exit(run(age=_age_of_process()))


if __name__ == "__main__":
    main()

"""The commands and their options."""

from __future__ import annotations

import argparse
import math
import re
import sys
from collections.abc import Sequence
from functools import partial
from typing import Any, NoReturn

import decorum
from decorum import search
from decorum.expressions import did_you_mean, printable
from decorum.model.arguments import MOST_WORKERS

_STATUSES = (
    'Exit status: 0 for an answer, "no solution" included; 2 for bad input; '
    "3 for out of time with no answer; 130 for Ctrl-C; 143 for SIGTERM."
)


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # Asking for the terminal's width imports shutil, on every run and not only for help.
        super().__init__(formatter_class=partial(argparse.HelpFormatter, width=80), **options)

    def error(self, message: str) -> NoReturn:
        super().error(printable(message))


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *ignored: Any, **options: Any) -> NoReturn:
        from importlib import metadata

        try:
            version = metadata.version("decorum-csp")
        except metadata.PackageNotFoundError:
            version = "from source"
        print(f"decorum {version} ({'compiled' if decorum.COMPILED else 'interpreted'})")
        sys.exit(0)


def _strategies() -> dict[str, str]:
    """The class name of each strategy, by its name on the command line."""
    names = [name for name in search.__all__ if name[0].isupper() and name != "Strategy"]
    return {re.sub(r"(?<=.)(?=[A-Z])", "-", name).lower(): name for name in names}


def _strategy(name: str) -> object:
    known = _strategies()
    chosen = name if name in known.values() else known.get(name.lower().replace("_", "-"))
    if chosen is None:
        hint = did_you_mean(name, known) or f"; the strategies are {', '.join(known)}"
        raise argparse.ArgumentTypeError(f"unknown strategy {name!r}{hint}")
    return getattr(search, chosen)()


def _seconds(text: str) -> float:
    try:
        if 0 <= float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"expected a number of seconds, 0 or more, not {text!r}")


def _workers(text: str) -> int:
    if not text.isdecimal() or len(text) > 9 or not 1 <= int(text) <= MOST_WORKERS:
        raise argparse.ArgumentTypeError(
            f"expected a number from 1 to {MOST_WORKERS}, not {text!r}"
        )
    return int(text)


def _add_shared(command: argparse.ArgumentParser, *formats: str) -> None:
    command.add_argument("file", metavar="FILE", help="the model, which may be compressed")
    command.add_argument("data", nargs="*", metavar="DATA", help="a MiniZinc model's data files")
    command.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="require a value; can be repeated",
    )
    command.add_argument(
        "--time-limit", type=_seconds, metavar="SECONDS", help="give up after this long"
    )
    command.add_argument(
        "--format", choices=["text", "json", *formats], default="text", help="of the output"
    )


def parse_arguments(argv: Sequence[str] | None) -> argparse.Namespace:
    """The options of a command line. Raises `SystemExit` after help or a usage error."""
    parser = _Parser(
        prog="decorum",
        description="Solve and question a model in XCSP3, UVL, FeatureIDE XML, SXFM, DIMACS (CNF, "
        "WCNF, GCNF), MiniZinc, FlatZinc, Minibex or JSON.",
        epilog=_STATUSES,
    )
    parser.add_argument(
        "--version", action=_Version, nargs=0, help="show the version, and whether it is compiled"
    )
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def add_command(name: str, summary: str, *formats: str) -> argparse.ArgumentParser:
        command = commands.add_parser(name, help=summary, description=summary, epilog=_STATUSES)
        _add_shared(command, *formats)
        return command

    solve = add_command("solve", "find a solution, or the best one", "xcsp3")
    solve.add_argument("--all", action="store_true", help="list every solution")
    solve.add_argument("--strategy", type=_strategy, metavar="NAME", help=", ".join(_strategies()))
    solve.add_argument("--seed", type=int, default=0, metavar="N", help="for the search's choices")
    solve.add_argument(
        "--workers", type=_workers, metavar="N", help="processes that share the search"
    )
    goal = solve.add_mutually_exclusive_group()
    for option, end in ("--minimize", "least"), ("--maximize", "greatest"):
        goal.add_argument(
            option, metavar="NAME", help=f"the {end} value of a variable, or total of an attribute"
        )
    explain = add_command("explain", "say why there is no solution, or why a claim holds")
    explain.add_argument("--why", metavar="CLAIM", help="such as 'seats != 2' or 'not GPS'")
    explain.add_argument("--steps", action="store_true", help="show the proof after the summary")
    explain.add_argument("--grouped", action="store_true", help="blame whole groups of constraints")
    add_command("values", "list the values that occur in a solution")
    add_command("count", "count the solutions")
    add_command(
        "analyse", "list the core, dead and false-optional features and the redundant rules"
    )
    summary = "register Decorum as a solver for MiniZinc"
    register = commands.add_parser("minizinc-config", help=summary, description=summary)
    register.add_argument(
        "directory", nargs="?", metavar="DIRECTORY", help="by default, where MiniZinc looks"
    )
    return parser.parse_args(argv)

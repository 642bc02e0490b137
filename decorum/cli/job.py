"""What every command starts from: the options, the model with its settings, and the clock."""

from __future__ import annotations

import argparse
import sys
import time
from typing import TYPE_CHECKING

from decorum.cli.claims import equality_hint, parse_claim
from decorum.errors import DecorumError
from decorum.expressions import printable
from decorum.formats.load import load
from decorum.problem.constraint import Constraint

if TYPE_CHECKING:
    from decorum.formats.minizinc.traced import TracedModel

ANSWERED = 0
FAILED = 1
BAD_INPUT = 2
OUT_OF_TIME = 3
INTERRUPTED = 130
BROKEN_PIPE = 141
TERMINATED = 143


def _traced(file: str, data: list[str]) -> TracedModel | None:
    """A MiniZinc model with its data; None for any other file."""
    if file.lower().endswith((".mzn", ".dzn")):
        from decorum.formats.minizinc.traced import TracedModel

        traced = TracedModel(sorted([file, *data], key=lambda path: path[-4:].lower() != ".mzn"))
        if traced.warning:
            print(f"decorum: warning: {traced.warning}", file=sys.stderr)
        return traced
    if data:
        raise DecorumError(f"{data[0]}: only a MiniZinc model (.mzn) takes further files")
    return None


class Job:
    """A loaded model, with a constraint for each `--set`."""

    def __init__(self, options: argparse.Namespace) -> None:
        self.options = options
        self._started = time.monotonic()
        self.traced = _traced(options.file, options.data)
        self.model = load(options.file) if self.traced is None else self.traced.model
        self.settings: list[Constraint] = []
        for setting in options.set:
            rule = parse_claim(setting, self.model, "--set")
            name = f"--set {setting}"
            while name in self.model.constraints:
                name += "'"
            self.settings.append(self.model.add(rule, name=name))
            if hint := equality_hint(rule, self.model):
                print(f"decorum: --set {printable(setting)}: {printable(hint)}", file=sys.stderr)

    @property
    def seconds(self) -> float:
        """The time since the command started."""
        return time.monotonic() - self._started

    @property
    def time_left(self) -> float | None:
        """What reading the file has left of the time limit."""
        limit: float | None = self.options.time_limit
        return None if limit is None else max(limit - self.seconds, 0.0)

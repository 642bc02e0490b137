"""The `decorum` command."""

from decorum.cli.program import main, run

__all__ = ["main", "run"]

"""The `decorum` command."""

from decorum.cli.program import main

__all__ = ["main"]

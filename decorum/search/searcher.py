"""The interface of a search.

Not compiled.
"""

from typing import Protocol

from decorum.kernel.atoms import Atom


class Searcher(Protocol):
    """A strategy at work on one model, for the length of one call."""

    def find(self, assumptions: list[Atom], most_conflicts: int = ..., /) -> bool | None:
        """Whether some solution makes these atoms true. If so, the variables' guesses hold it.

        None if the conflicts ran out. A search that cannot be resumed goes to the end instead.
        """

    def core(self, assumptions: list[Atom], /) -> list[int]:
        """The places of assumptions that cannot hold together, just after `find` gave False."""

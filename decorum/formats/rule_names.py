"""Names for the constraints of a file, as its author would say them.

Compiled.
"""

import re
from collections.abc import Sequence
from typing import Final

from decorum.expressions import Expr
from decorum.model import Model

MOST_LISTED = 6
_LONGEST_TEXT = 120
_PLACE: Final = r"(?:[^(),]{1,200}\.uvl, )?lines? [0-9]+(?:(?:, | and |, number )[0-9]+)*"
# A summary may put a rule's text in the brackets of its place, or say "the rule at" a place.
_PLACES: Final = re.compile(
    rf" \({_PLACE}\)|, {_PLACE}(?=[);])|(?:(?<=rule)|(?<=rules)) at {_PLACE}"
)


def listing(names: Sequence[str], conjunction: str) -> str:
    """`A, B or C`, cut short where there are many."""
    if len(names) == 1:
        return names[0]
    if len(names) > MOST_LISTED:
        names = [*names[: MOST_LISTED - 2], f"{len(names) - MOST_LISTED + 2} others"]
    return f"{', '.join(names[:-1])} {conjunction} {names[-1]}"


def clause_name(premises: Sequence[str], options: Sequence[str]) -> str:
    """The wording of: where all the premises are selected, so is one of the options."""
    if not premises:
        return f"{listing(options, 'or')} is required" if options else "an empty clause"
    if options:
        return relation_name(premises, "require", listing(options, "or"))
    if len(premises) == 1:
        return f"{premises[0]} is excluded"
    return relation_name(premises[:-1], "exclude", premises[-1])


def relation_name(subjects: Sequence[str], verb: str, rest: str) -> str:
    """`A requires C`, or `A and B require C`."""
    if len(subjects) == 1:
        return f"{subjects[0]} {verb}s {rest}"
    return f"{listing(subjects, 'and')} {verb} {rest}"


def excerpt(text: str) -> str:
    """A constraint's own text, cut short where it is long."""
    return text if len(text) <= _LONGEST_TEXT else text[: _LONGEST_TEXT - 3].rstrip() + "..."


def without_places(text: str) -> str:
    """For a reader who has never seen the file."""
    return _PLACES.sub("", text)


class Rules:
    """Adds a file's constraints to a model, each under a name of its own."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._uses: dict[str, int] = {}

    def add_worded(
        self, expr: Expr, wording: str, line: int, file: str = "", group: str | None = None
    ) -> None:
        """Add a rule under its wording alone, unless that is taken."""
        if wording in self._uses:
            self.add_placed(expr, wording, line, file, group)
        else:
            self._add(expr, wording, group)

    def add_placed(
        self, expr: Expr, text: str, line: int, file: str = "", group: str | None = None
    ) -> None:
        """Add a rule under its text and its place."""
        place = f"{file}, line {line}" if file else f"line {line}"
        name = first = f"{text} ({place})"
        while name in self._uses:
            self._uses[first] += 1
            name = f"{text} ({place}, number {self._uses[first]})"
        self._add(expr, name, group)

    def _add(self, expr: Expr, name: str, group: str | None) -> None:
        self._uses[name] = 1
        self._model._post(expr, name, group)

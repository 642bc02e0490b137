"""A step on Booleans, said as the part of its rule that it used: "A and B require C or D"."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from decorum.explain.links import Link
from decorum.explain.naming import names_of
from decorum.explain.phrases import say
from decorum.expressions import Variable


class Relation(NamedTuple):
    """Where all the subjects are true, so is one of the options."""

    subjects: list[Variable]
    options: list[Variable]

    @staticmethod
    def between(premises: Sequence[Link], link: Link) -> Relation:
        signed = [(each.x, each.truth) for each in premises]
        signed += [] if link.truth is None else [(link.x, not link.truth)]
        sides = (
            [x for x, truth in signed if x is not None and truth is side] for side in (True, False)
        )
        subjects, options = (list(dict.fromkeys(side)) for side in sides)
        return Relation(subjects, sorted(options, key=hash))

    def is_trivial(self) -> bool:
        return not (self.subjects or self.options) or not set(self.subjects).isdisjoint(
            self.options
        )

    def is_same(self, other: Relation) -> bool:
        return all(set(ours) == set(theirs) for ours, theirs in zip(self, other, strict=True))

    def words(self, most: int, parent: str | None = None) -> str:
        """`parent` is the feature that all the options belong to."""
        subjects, verb, rest = self._parts(most, parent)
        if not subjects:
            return say("is_required" if verb == "require" else "is_excluded", y=rest)
        return say(verb + "s" * (len(subjects) == 1), x=names_of(subjects, most), y=rest)

    def words_after(
        self, x: Variable | None, most: int, pronoun: str, parent: str | None = None
    ) -> str | None:
        """With "it" or "which" in the place of `x`, where that can be said."""
        subjects, verb, rest = self._parts(most, parent)
        if len(subjects) == 1 and subjects[0] is x:
            return say(f"{pronoun}_{verb}s", y=rest)
        if pronoun == "which" and len(subjects) == 1 == len(self.options) and self.options[0] is x:
            return say("which_is_required", x=subjects[0].label)
        return None

    def _parts(self, most: int, parent: str | None) -> tuple[list[Variable], str, str]:
        if (count := len(self.options)) > max(most, 2):
            key = "one_of_options" if parent is None else "one_of_children"
            return self.subjects, "require", say(key, count=count, x=parent)
        if self.options:
            return self.subjects, "require", names_of(self.options, count, "or")
        return self.subjects[:-1], "exclude", self.subjects[-1].label

    def ends_with(self) -> Variable | None:
        """The variable that its words end with, if that is all of their object."""
        if self.options:
            return self.options[0] if len(self.options) == 1 and self.subjects else None
        return self.subjects[-1] if len(self.subjects) > 1 else None

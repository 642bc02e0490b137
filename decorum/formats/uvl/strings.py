"""UVL's strings. Constraints can only compare and measure them, so a finite model is exact.

The value of a String feature is one of the texts that it is compared with, or a token for any
other text. Two other texts are equal where they have the same token and the same length.
"""

from dataclasses import dataclass, field
from itertools import count, islice
from typing import NamedTuple

from decorum.expressions import Expr, Variable, all_of, any_of, as_expr, implies


@dataclass(eq=False)
class Pool:
    """What is known of the String features that constraints compare with each other."""

    texts: dict[str, None] = field(default_factory=dict)
    others: int = 0  # how many other texts may have to differ; 0 if nothing is compared
    is_measured: bool = False

    def values(self) -> list[str]:
        """The texts, then the tokens. Only one text is empty, so no token can stand for it."""
        texts = self.texts | {"": None} if self.is_measured else self.texts
        tokens = ("<other>" if number == 1 else f"<other {number}>" for number in count(1))
        return [*texts, *islice((token for token in tokens if token not in texts), self.others)]

    def lengths(self, value: Variable, length: Variable) -> Expr:
        """The rule that ties a value to its length."""
        rules = [implies(value == text, length == len(text)) for text in self.texts if text]
        return all_of([*rules, (value == "") == (length == 0)])


class Unknown(NamedTuple):
    """The value of a String feature, with those of its variables that some constraint needs."""

    value: Variable | None
    length: Variable | None


class Known(NamedTuple):
    """A text where the condition holds, and elsewhere the empty one."""

    text: str
    condition: Expr | None = None

    @property
    def length(self) -> Expr | int:
        """The number of characters."""
        return len(self.text) if self.condition is None else len(self.text) * self.condition


def equal(left: Known | Unknown, right: Known | Unknown) -> Expr:
    """The Boolean that two strings are the same."""
    if isinstance(right, Unknown):
        if isinstance(left, Known):
            return equal(right, left)
        pairs = zip(left, right, strict=True)
        return all_of([mine == theirs for mine, theirs in pairs if mine is not None])
    if right.condition is not None:
        present, absent = equal(left, Known(right.text)), equal(left, Known(""))
        return any_of([right.condition & present, ~right.condition & absent])
    if isinstance(left, Unknown):
        return as_expr(left.value == right.text)
    return as_expr(left.text == right.text) if left.condition is None else equal(right, left)

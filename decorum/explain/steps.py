"""The steps of a proof, as the user gets them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from decorum.expressions import BOOL, Expr, printable


class Fact(Expr):
    """A Boolean expression whose `str` is plain words."""

    __slots__ = ("_words",)

    def __init__(self, expr: Expr, words: str) -> None:
        Expr.__init__(self, "and", (expr,), None, BOOL)
        self._words = words

    def __str__(self) -> str:
        return self._words

    def __repr__(self) -> str:
        return printable(f"<Fact: {self._words}>")

    def __reduce__(self) -> tuple[Any, ...]:
        return Fact, (self.args[0], self._words)


@dataclass(frozen=True, eq=False, repr=False)
class Step:
    """One line of an explanation: the constraints and the premises' facts give the fact."""

    fact: Fact
    """An expression that prints as words. Under a supposition, it says "if ..., then ..."."""
    constraints: tuple[Any, ...]
    premises: tuple[Step, ...]
    """Earlier steps."""
    text: str
    """The fact as the explanation shows it, with the suppositions left unsaid."""
    note: str = ""
    """What the step rests on besides, such as a search."""
    is_searched: bool = False
    names: tuple[str, ...] = ()
    """The constraints as they printed when the question was asked; `replace` may follow."""

    def __repr__(self) -> str:
        return printable(f"<Step: {self.fact}>")


@dataclass(frozen=True)
class Proof:
    headline: str
    steps: tuple[Step, ...]
    summary: str

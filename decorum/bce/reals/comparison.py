"""A formula compared with zero: the one kind of constraint on reals."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import Final, final

from mypy_extensions import i64

from decorum.bce.reals.exact import UNDEFINED, exact_value
from decorum.bce.reals.formula import Formula
from decorum.bce.reals.interval import Span
from decorum.bce.reals.nodes import EVERYWHERE, NOWHERE
from decorum.bce.reals.rounding import INF
from decorum.bce.reals.tape import Tape

EQUAL: Final = 0
AT_MOST: Final = 1
BELOW: Final = 2
DIFFERENT: Final = 3

FAILS: Final = 0  # at every point of the box
OPEN: Final = 1
HOLDS: Final = 2  # at every point of the box


@final
class Comparison:
    """`formula <relation> 0`. Where the formula is undefined it is false, or true if `lenient`."""

    def __init__(self, formula: Formula, relation: i64, lenient: bool) -> None:
        self.formula = formula
        self.relation = relation
        self.lenient = lenient
        self.tape = Tape(formula)
        self.allowed: Span = (
            0.0 if relation == EQUAL else -INF,
            INF if relation == DIFFERENT else 0.0,
        )
        self.total = False  # whether the formula was defined all over the last box

    def check(self) -> i64:
        """Evaluate on the box in the tape's leaves, and return FAILS, OPEN or HOLDS."""
        defined = self.tape.evaluate()
        self.total = defined == EVERYWHERE
        if defined == NOWHERE:
            return HOLDS if self.lenient else FAILS
        verdict = _compare(self.tape.root.value, self.relation)
        return verdict if self.total or (verdict == HOLDS) == self.lenient else OPEN

    def revise(self) -> i64:
        """As `check`, and narrow the leaves if the verdict is open."""
        verdict = self.check()
        if verdict == OPEN and self.binds() and not self.tape.narrow(self.allowed):
            return FAILS
        return verdict

    def binds(self) -> bool:
        """Whether the root must lie in `allowed` at every solution in the last box."""
        return self.total or not self.lenient

    def check_exactly(self, point: Mapping[int, Fraction]) -> i64:
        """The verdict at a rational point; open only if something is irrational."""
        value = exact_value(self.formula, point)
        if isinstance(value, str):
            return OPEN if value != UNDEFINED else HOLDS if self.lenient else FAILS
        sign = 1.0 if value > 0 else -1.0 if value < 0 else 0.0
        return _compare((sign, sign), self.relation)


def _compare(value: Span, relation: i64) -> i64:
    lo, hi = value
    if relation == AT_MOST:
        return HOLDS if hi <= 0.0 else FAILS if lo > 0.0 else OPEN
    if relation == BELOW:
        return HOLDS if hi < 0.0 else FAILS if lo >= 0.0 else OPEN
    equal: i64 = FAILS if lo > 0.0 or hi < 0.0 else HOLDS if lo == hi else OPEN
    return equal if relation == EQUAL else HOLDS - equal

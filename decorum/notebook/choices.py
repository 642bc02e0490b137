"""What a user can ask of one variable: a value, or a range of numbers."""

from __future__ import annotations

import math
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, cast

from decorum.errors import ModelError
from decorum.explain.wording import spelled
from decorum.expressions import (
    BOOL,
    REAL,
    Domain,
    Expr,
    Interval,
    Variable,
    all_of,
    any_of,
    count,
    did_you_mean,
    plain,
    quoted,
)

_DIGITS_SHOWN = 4
_MOST_RANGES = 3  # more, as a total has, are shown as one
_ROUNDING_NOISE = Decimal("1e-6")  # of the last digit shown


@dataclass(frozen=True, eq=False)
class Choice:
    """`variable` lies in `low..high`; for a Boolean, enum or composite, those are positions."""

    variable: Variable
    low: Any
    high: Any

    @property
    def value(self) -> Any:
        """The first value chosen."""
        symbols = symbols_of(self.variable)
        return self.low if symbols is None else symbols[self.low]

    @property
    def token(self) -> str:
        """The text from which `parse` makes this choice again."""
        ends = dict.fromkeys([self.low, self.high])
        return "..".join(repr(end).removesuffix(".0") for end in ends)

    @property
    def label(self) -> str:
        """The value or the range, as it is shown."""
        x = self.variable
        is_worded = symbols_of(x) or (self.low == self.high and self.low in x.value_labels)
        return spelled(self.value, x) if is_worded else self.token

    @property
    def caption(self) -> str:
        """The whole choice, as it is shown."""
        return f"{self.variable.label} {self._relation} {self.label}"

    @property
    def _relation(self) -> str:
        return "=" if self.low == self.high else "in"

    def __str__(self) -> str:
        """By names alone, so that it is the same whatever the labels and the language."""
        x, value = self.variable, self.value
        if x.members or isinstance(value, bool):
            return f"{x.name} = {value.name if x.members else str(value).lower()}"
        return f"{x.name} {self._relation} {value if symbols_of(x) else self.token}"

    def wish(self) -> Expr:
        """True where the variable is active and as chosen. Being inactive does not satisfy it."""
        x = self.variable
        if x.starts_active:
            return self._met_by(x)
        if x.members:
            return count([self._met_by(x)], True) == 1  # an inactive item is not counted
        default = Interval(self.low, self.high).mid if x.sort is REAL else self.value
        return x.active & self._met_by(x.value_or(default))

    def absence(self) -> Expr:
        """The claim that the variable, where it is active, is not as chosen."""
        x = self.variable
        if x.members:
            return ~x.chosen(self.value)
        if x.sort is BOOL:
            return ~x if self.value else x
        if self.low == self.high:
            return cast(Expr, x != self.value)
        return any_of(self._bounds(x < self.low, x > self.high))

    def _met_by(self, term: Expr) -> Expr:
        x = self.variable
        if x.members:
            return x.chosen(self.value)
        if x.sort is BOOL:
            return term if self.value else ~term
        if self.low == self.high:
            return cast(Expr, term == self.value)
        return all_of(self._bounds(term >= self.low, term <= self.high))

    def _bounds(self, on_low: Expr, on_high: Expr) -> list[Expr]:
        declared = self.variable.declared
        ends = [on_low] * (self.low > declared.min) + [on_high] * (self.high < declared.max)
        return ends or [on_low]


def symbols_of(x: Variable) -> tuple[Any, ...] | None:
    """The values of a Boolean, enum or composite; None for numbers."""
    return None if x.sort is REAL else x.declared.symbols


def choice_of(x: Variable, value: Any) -> Choice:
    """The choice of a value; for a number, also of a `(low, high)` pair."""
    if symbols_of(x) is None:
        is_pair = isinstance(value, tuple) and len(value) == 2
        return _between(x, *map(plain, value if is_pair else (value, value)))
    if value not in x.declared:
        hint = did_you_mean(value, x.declared)
        raise ModelError(f"{quoted(value)} is not a value of {quoted(x)}{hint}")
    return Choice(x, x.declared.positions[value], x.declared.positions[value])


def parse(x: Variable, text: str) -> Choice:
    """The choice written as "5", "5..9", "5.." or "..9"; for symbols, as a position."""
    symbols = symbols_of(x)
    if symbols is not None:
        return choice_of(x, symbols[int(text)])
    number = float if x.sort is REAL else int
    first, dots, last = (part.strip() for part in text.partition(".."))
    try:
        low = number(first) if first or not dots else x.declared.min
        high = number(last) if last else x.declared.max if dots else low
    except ValueError:
        noun = "a number" if x.sort is REAL else "a whole number"
        raise ModelError(
            f"{quoted(x)} takes {noun}, or a range such as 2..5, not {quoted(text)}"
        ) from None
    return _between(x, low, high)


def _between(x: Variable, low: Any, high: Any) -> Choice:
    declared = x.declared
    for end in (low, high):
        if not isinstance(end, int | float if x.sort is REAL else int) or end != end:
            raise ModelError(f"{quoted(end)} is not a value of {quoted(x)}")
    if low > high:
        raise ModelError(f"a range runs upward, but {low} is above {high}")
    low, high = max(low, declared.min), min(high, declared.max)
    is_empty = low > high or low == math.inf or high == -math.inf
    if is_empty or (x.sort is not REAL and not declared.intersection(Domain(((low, high),)))):
        raise ModelError(f"{quoted(x)} only has the values {declared!r}")
    return Choice(x, low, high)


def stretches(x: Variable, left: Domain | Interval) -> list[tuple[Choice, bool]]:
    """The declared numbers cut into ranges, in order, each with whether it is among those left."""
    declared = x.declared
    if not left:
        return [(Choice(x, declared.min, declared.max), False)]
    if isinstance(left, Interval):
        below, low, high, above = _rounded(left)
        ranges = [(declared.min, below, False)] if declared.min <= below > -math.inf else []
        ranges.append((max(low, declared.min), min(high, declared.max), True))
        ranges += [(above, declared.max, False)] if declared.max >= above < math.inf else []
    else:
        if len(left.ranges) > _MOST_RANGES:
            left = Domain(((left.min, left.max),))
        gone = declared.intersection(left.complement(declared.min, declared.max))
        parts = ((left, True), (gone, False))
        ranges = sorted((lo, hi, is_left) for part, is_left in parts for lo, hi in part.ranges)
    return [(Choice(x, low, high), is_left) for low, high, is_left in ranges]


def _rounded(interval: Interval) -> tuple[float, float, float, float]:
    """The bounds rounded outward to a few digits, between the next such numbers beyond them."""
    size = max((abs(end) for end in (interval.min, interval.max) if math.isfinite(end)), default=0)
    scale = max(interval.width, size / 1000) if math.isfinite(interval.width) else size
    step = Decimal(1).scaleb(Decimal(scale or 1).adjusted() + 1 - _DIGITS_SHOWN)
    low = (Decimal(interval.min) / step + _ROUNDING_NOISE).to_integral_value("ROUND_FLOOR")
    high = (Decimal(interval.max) / step - _ROUNDING_NOISE).to_integral_value("ROUND_CEILING")
    below, first, last, above = (float(end * step) + 0.0 for end in (low - 1, low, high, high + 1))
    return below, first, last, above

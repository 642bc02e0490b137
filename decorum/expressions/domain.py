"""Immutable sets of values: `Domain` for finite variables and `Interval` for reals."""

from __future__ import annotations

import math
import operator
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Set
from itertools import chain, islice
from typing import TYPE_CHECKING, Any, Final

from decorum.errors import ModelError

if TYPE_CHECKING:
    from fractions import Fraction

_MOST_IN_STEPS = 1_000_000
_MOST_SHOWN = 50
_MOST_HASHED = 1024
_MOST_PARTS = 64  # that one domain remembers
_low_end = operator.itemgetter(0)


class Domain:
    """An immutable, ordered set of values, held as ranges.

    `ranges` are sorted, inclusive, and neither overlap nor touch. For enums and Booleans they
    index into `symbols`. The constructor trusts its input; `Domain.of` takes any integers.
    """

    __slots__ = ("_parts", "_positions", "ranges", "symbols")

    def __init__(
        self, ranges: tuple[tuple[int, int], ...], symbols: tuple[Any, ...] | None = None
    ) -> None:
        self.ranges: Final = ranges
        self.symbols: Final = symbols
        self._positions: dict[Any, int] | None = None
        self._parts: dict[tuple[Any, ...], Domain] | None = None

    @staticmethod
    def of(ints: Iterable[int]) -> Domain:
        """The domain of these integers, in any order and with repeats."""
        if isinstance(ints, Domain) and ints.symbols is None:
            return ints
        if isinstance(ints, range) and abs(ints.step) == 1:
            ascending = ints[:: ints.step]
            return Domain(((ascending[0], ascending[-1]),) if ascending else ())
        if isinstance(ints, range) and ints[_MOST_IN_STEPS:]:
            raise ModelError(
                f"a range with a step is listed, so it is limited to {_MOST_IN_STEPS:,} values; "
                "multiply a variable by the step, or constrain its remainder"
            )
        ranges: list[tuple[int, int]] = []
        for value in sorted(set(map(operator.index, ints))):
            start = ranges.pop()[0] if ranges and ranges[-1][1] == value - 1 else value
            ranges.append((start, value))
        return Domain(tuple(ranges))

    @property
    def size(self) -> int:
        """The number of values, also where it is too large for `len`."""
        return sum(hi - lo + 1 for lo, hi in self.ranges)

    @property
    def min(self) -> Any:
        """The least value; for an enum, the first in declared order."""
        return self._end(0)

    @property
    def max(self) -> Any:
        """The greatest value; for an enum, the last in declared order."""
        return self._end(-1)

    def _end(self, side: int) -> Any:
        if not self.ranges:
            raise ValueError("an empty domain has no least or greatest value")
        end = self.ranges[side][side]
        return end if self.symbols is None else self.symbols[end]

    @property
    def positions(self) -> dict[Any, int]:
        """The index of each of `symbols`. Unlike a tuple's search, it never compares variables."""
        if self._positions is None:
            self._positions = {symbol: index for index, symbol in enumerate(self.symbols or ())}
        return self._positions

    def _part(self, symbols: tuple[Any, ...]) -> Domain:
        """The domain of these symbols; KeyError for a stranger. Many constraints share a few."""
        parts = self._parts
        if parts is None or len(parts) > _MOST_PARTS:
            parts = self._parts = {}
        part = parts.get(symbols)
        if part is None:
            indices = Domain.of(map(self.positions.__getitem__, symbols))
            part = parts[symbols] = Domain(indices.ranges, self.symbols)
        return part

    def intersection(self, other: Domain) -> Domain:
        """The values that are in both domains."""
        if self.symbols is not other.symbols:
            if self.symbols is None:
                return Domain.of(int(value) for value in other if value in self)
            shared = (self.positions[value] for value in self if value in other)
            return Domain(Domain.of(shared).ranges, self.symbols)
        ranges = []
        mine = theirs = 0
        while mine < len(self.ranges) and theirs < len(other.ranges):
            (lo, hi), (other_lo, other_hi) = self.ranges[mine], other.ranges[theirs]
            if lo <= other_hi and other_lo <= hi:
                ranges.append((max(lo, other_lo), min(hi, other_hi)))
            if hi < other_hi:
                mine += 1
            else:
                theirs += 1
        return Domain(tuple(ranges), self.symbols)

    def complement(self, lo: int, hi: int) -> Domain:
        """The integers (or the symbols at the indices) in `lo..hi` that this domain lacks."""
        gaps = []
        for start, end in self.ranges:
            if start > hi:
                break
            if start > lo:
                gaps.append((lo, start - 1))
            lo = max(lo, end + 1)
        if lo <= hi:
            gaps.append((lo, hi))
        return Domain(tuple(gaps), self.symbols)

    def __contains__(self, value: Any) -> bool:
        try:
            index = int(value) if self.symbols is None else self.positions[value]
        except (TypeError, ValueError, OverflowError, KeyError):
            return False
        if self.symbols is None and index != value:
            return False
        after = bisect_right(self.ranges, index, key=_low_end)
        return after > 0 and index <= self.ranges[after - 1][1]

    def __iter__(self) -> Iterator[Any]:
        indices = chain.from_iterable(range(lo, hi + 1) for lo, hi in self.ranges)
        return indices if self.symbols is None else map(self.symbols.__getitem__, indices)

    def __len__(self) -> int:
        return self.size

    def __bool__(self) -> bool:
        return bool(self.ranges)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, range) and abs(other.step) == 1:
            other = Domain.of(other)
        if isinstance(other, Domain):
            if self.symbols is other.symbols:
                return self.ranges == other.ranges
            return self.size == other.size and all(value in self for value in other)
        if isinstance(other, Set | range):
            return self.size == len(other) and all(value in self for value in other)
        return NotImplemented

    def __hash__(self) -> int:
        size = self.size
        return hash(frozenset(self)) if size <= _MOST_HASHED else size

    def __repr__(self) -> str:
        if self.symbols is None:
            parts = (str(lo) if lo == hi else f"{lo}..{hi}" for lo, hi in self.ranges)
            if len(self.ranges) == 1 and self.size > 1:
                return next(parts)
        else:
            parts = (repr(symbol) for symbol in self)
        shown = list(islice(parts, _MOST_SHOWN + 1))
        if len(shown) > _MOST_SHOWN:
            shown[-1] = f"... ({self.size} values)"
        return "{" + ", ".join(shown) + "}"

    def __reduce__(self) -> tuple[Any, ...]:
        return Domain, (self.ranges, self.symbols)


class Interval:
    """An immutable closed interval of real numbers. Its bounds may be infinite.

    One that was computed from integers and floats alone knows its exact value, and acts as the
    nearest float in `float`, `round`, `format`, `hash` and comparisons.
    """

    __slots__ = ("_exact", "_max", "_min")

    def __init__(self, min: float, max: float) -> None:
        self._min = float(min)
        self._max = float(max)
        self._exact: Fraction | None = None

    @staticmethod
    def _around(value: Fraction) -> Interval:
        """The narrowest interval that holds this exact value."""
        nearest = nearest_float(value)
        lo = nearest if nearest <= value else math.nextafter(nearest, -math.inf)
        hi = nearest if nearest >= value else math.nextafter(nearest, math.inf)
        interval = Interval(lo, hi)
        interval._exact = value
        return interval

    @property
    def min(self) -> float:
        """The lower bound."""
        return self._min

    @property
    def max(self) -> float:
        """The upper bound."""
        return self._max

    @property
    def mid(self) -> float:
        """The midpoint; for an unbounded interval, its point nearest to zero."""
        lo, hi = self._min, self._max
        middle = 0.0 if math.isinf(lo) or math.isinf(hi) else lo / 2 + hi / 2
        return min(max(middle, lo), hi)

    @property
    def width(self) -> float:
        """The distance between the bounds."""
        return self._max - self._min

    def __contains__(self, value: Any) -> bool:
        if isinstance(value, Interval):
            return self._min <= value._min and value._max <= self._max
        return bool(self._min <= value <= self._max)

    def __float__(self) -> float:
        return self.mid if self._exact is None else nearest_float(self._exact)

    def __round__(self, digits: int | None = None) -> Any:
        if self._exact is None:
            raise TypeError(f"the interval {self!r} has no one value to round; take its .mid")
        return round(float(self), digits)

    def __format__(self, spec: str) -> str:
        if self._exact is None and spec:
            raise TypeError(f"the interval {self!r} has no one value to format; take its .mid")
        return repr(self) if self._exact is None else format(float(self), spec)

    def __str__(self) -> str:
        return format(self)

    def _compared(self, compare: Callable[[Any, Any], Any], other: Any) -> Any:
        return NotImplemented if self._exact is None else compare(float(self), other)

    def __lt__(self, other: Any) -> Any:
        return self._compared(operator.lt, other)

    def __le__(self, other: Any) -> Any:
        return self._compared(operator.le, other)

    def __gt__(self, other: Any) -> Any:
        return self._compared(operator.gt, other)

    def __ge__(self, other: Any) -> Any:
        return self._compared(operator.ge, other)

    def __eq__(self, other: object) -> Any:
        if isinstance(other, Interval) and (self._exact is None or other._exact is None):
            return self._min == other._min and self._max == other._max
        return self._compared(operator.eq, other)

    def __ne__(self, other: object) -> Any:
        return (
            not self == other if isinstance(other, Interval) else self._compared(operator.ne, other)
        )

    def __hash__(self) -> int:
        is_one_number = self._exact is not None or self._min == self._max
        return hash(float(self) if is_one_number else (self._min, self._max))

    def __repr__(self) -> str:
        lo, hi = (repr(bound + 0.0).removesuffix(".0") for bound in (self._min, self._max))
        return f"[{lo}, {hi}]"

    def __reduce__(self) -> tuple[Any, ...]:
        if self._exact is not None:
            return Interval._around, (self._exact,)
        return Interval, (self._min, self._max)


def nearest_float(value: Fraction) -> float:
    try:
        return float(value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf

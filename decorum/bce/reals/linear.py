"""Comparisons as linear constraints, decided in rational arithmetic.

Intervals cannot refute `x < y, y < x`, nor prove a point of `x + y <= 1, x + y >= 1`. This is the
simplex method of Dutertre and de Moura, "A Fast Linear-Arithmetic Solver for DPLL(T)". A term that
is not linear counts as a variable of its own, so a clash is a proof but a point is only a guess.

Not compiled.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

from decorum.bce.reals import formula as steps
from decorum.bce.reals.comparison import BELOW, DIFFERENT, EQUAL, Comparison
from decorum.bce.reals.formula import is_partial

Range = tuple[Fraction | None, Fraction | None]
Number = tuple[Fraction, Fraction]  # the second part counts a positive infinitesimal
Row = dict[int, Fraction]
Form = tuple[Fraction, Row]  # a constant, and a weight for each term

_ZERO: Number = (Fraction(0), Fraction(0))
_SYMMETRIC = (steps.PRODUCT, steps.MAXIMUM)
_INFINITESIMALS = [Fraction(1, 10**digits) for digits in (0, 3, 6, 9, 12, 20)]


class LinearSystem:
    """Terms are numbered from 0, and the comparison at position i is the variable `~i`.

    A `!=` is left out, unless `signs` gives for its position the sign that its formula must have.
    """

    def __init__(
        self,
        comparisons: Sequence[Comparison],
        ranges: Mapping[int, Range],
        signs: Mapping[int, int],
    ) -> None:
        self.clash = 0  # the comparisons, as a bit mask, that `solve` found to have no solution
        self._numbers: dict[object, int] = {}
        self._rows: dict[int, Row] = {}  # each basic variable in terms of the others
        self._lows: dict[int, Number] = {}
        self._highs: dict[int, Number] = {}
        self._keys = {key: self._number((steps.VARIABLE, (), key)) for key in ranges}
        self._variables: dict[int, Form] = {}
        for key, ends in ranges.items():
            self._variables[key] = (Fraction(0), {self._keys[key]: Fraction(1)})
            if ends[0] is not None and ends[0] == ends[1]:
                self._variables[key] = (ends[0], {})
            for bounds, end in zip((self._lows, self._highs), ends, strict=True):
                if end is not None:
                    bounds[self._keys[key]] = (end, Fraction(0))
        for position, comparison in enumerate(comparisons):
            if comparison.relation != DIFFERENT or position in signs:
                self._add_row(~position, comparison, -signs.get(position, -1))
        # A row with an unbounded term of its own can always be met.
        uses = Counter(term for row in self._rows.values() for term in row)
        free = {term for term, count in uses.items() if count == 1} - {*self._keys.values()}
        self._rows = {basic: row for basic, row in self._rows.items() if free.isdisjoint(row)}
        self._values: dict[int, Number] = {}
        for term in self._numbers.values():
            start = min(_ZERO, self._highs.get(term, _ZERO))
            self._values[term] = max(start, self._lows.get(term, start))
        for basic, row in self._rows.items():
            value = sum(weight * self._values[term][0] for term, weight in row.items())
            self._values[basic] = (Fraction(value), Fraction(0))

    def _number(self, term: object) -> int:
        return self._numbers.setdefault(term, len(self._numbers))

    def _add_row(self, basic: int, comparison: Comparison, factor: int) -> None:
        forms: list[Form] = []
        for step in comparison.formula:
            kind, operands, data = step
            parts = [forms[operand] for operand in operands]
            form = (
                self._variables[data] if kind == steps.VARIABLE else linear_form(kind, parts, data)
            )
            if form is None:
                if comparison.lenient and is_partial(step):
                    return  # it may hold by being undefined
                keys = [(constant, *sorted(row.items())) for constant, row in parts]
                term = (kind, data, *(sorted(keys) if kind in _SYMMETRIC else keys))
                form = (Fraction(0), {self._number(term): Fraction(1)})
            forms.append(form)
        constant, row = combined(0, [(Fraction(factor), forms[-1])])
        self._rows[basic] = row
        self._highs[basic] = (-constant, -Fraction(comparison.relation in (BELOW, DIFFERENT)))
        if comparison.relation == EQUAL:
            self._lows[basic] = self._highs[basic]

    def solve(self, effort: int, spend: Callable[[int], None]) -> bool:
        """Go on for about so many operations; true once there is a `clash` or there are `points`.

        Taking the least variable each time (Bland's rule) rules out cycles.
        """
        while effort > 0 and not self.clash:
            basic = min(filter(self._excess, self._rows), default=None)
            if basic is None:
                return True
            row, is_high = self._rows[basic], self._excess(basic) > 0
            movable = (term for term in row if self._can_move(term, (row[term] > 0) != is_high))
            entering = min(movable, default=None)
            if entering is None:
                self.clash = sum(1 << ~term for term in (basic, *row) if term < 0)
            else:
                work = self._pivot(basic, entering, (self._highs if is_high else self._lows)[basic])
                effort -= work
                spend(20 * work)
        return bool(self.clash)

    def points(self) -> Iterator[dict[int, Fraction]]:
        """Values by key, with ever smaller numbers in the place of the infinitesimal."""
        values = {key: self._values[term] for key, term in self._keys.items()}
        for small in _INFINITESIMALS if any(value[1] for value in values.values()) else [0]:
            yield {key: value + count * small for key, (value, count) in values.items()}

    def _excess(self, term: int) -> int:
        value = self._values[term]
        return (value > self._highs.get(term, value)) - (value < self._lows.get(term, value))

    def _can_move(self, term: int, upward: bool) -> bool:
        return self._values[term] != (self._highs if upward else self._lows).get(term)

    def _pivot(self, leaving: int, entering: int, target: Number) -> int:
        """Bring `leaving` to its target by moving `entering`, and return the work done."""
        row, values = self._rows.pop(leaving), self._values
        rate = row.pop(entering)
        move = ((target[0] - values[leaving][0]) / rate, (target[1] - values[leaving][1]) / rate)
        values[leaving], values[entering] = target, _moved(values[entering], move, Fraction(1))
        solved = {term: -weight / rate for term, weight in row.items()} | {leaving: 1 / rate}
        size = 1 + (rate.numerator.bit_length() + rate.denominator.bit_length()) // 256
        work = len(self._rows) + len(solved)
        for basic, other in self._rows.items():
            if factor := other.pop(entering, None):
                values[basic] = _moved(values[basic], move, factor)
                work += size * len(solved)
                for term, weight in solved.items():
                    if total := other.pop(term, 0) + factor * weight:
                        other[term] = total
        self._rows[entering] = solved
        return work


def _moved(value: Number, move: Number, factor: Fraction) -> Number:
    return value[0] + factor * move[0], value[1] + factor * move[1]


def linear_form(kind: str, parts: list[Form], data: Any) -> Form | None:
    """A step as a linear form, given those of its operands; None if it is not linear."""
    if kind == steps.SUM:
        return combined(data[0], zip(data[1:], parts, strict=True))
    if kind == steps.PRODUCT:
        for (factor, row), other in (parts, parts[::-1]):
            if not row:
                return combined(0, [(factor, other)])
    if kind == steps.QUOTIENT and parts[1][0] and not parts[1][1]:
        return combined(0, [(1 / parts[1][0], parts[0])])
    if kind == steps.CHOICE and not parts[0][1] and 0 <= parts[0][0] < len(parts) - 1:
        return parts[1 + int(parts[0][0])]
    return None


def combined(constant: Fraction | int, terms: Iterable[tuple[Fraction, Form]]) -> Form:
    total: Row = {}
    for factor, (offset, row) in terms:
        constant += factor * offset
        for term, weight in row.items():
            total[term] = total.get(term, 0) + factor * weight
    return Fraction(constant), {term: weight for term, weight in total.items() if weight}

"""Linear inequalities over the kernel's cells, and their exact sums."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from math import gcd, lcm

from decorum.kernel.atoms import INTEGER_LIMIT, Atom
from decorum.kernel.rule import Constraint
from decorum.kernel.store import Store

Key = tuple[tuple[int, int], ...]  # cells in order, with weights; the first is positive

_SMOOTH = 720_720  # a multiple of 1 to 16, so that it clears the commonest denominators
_FINEST = 1024  # times that
_LARGEST_DENOMINATOR = 10**6
_LARGEST_BIG_M = 1 << 20  # times the row's heaviest weight


class Row:
    """Where the conditions are true, the weighted cells add up to at most the limit.

    It follows from its support and the declared domains, whatever the current ones are.
    """

    __slots__ = ("_reach", "conditions", "limit", "support", "terms")

    def __init__(
        self,
        terms: dict[int, int],
        limit: int,
        conditions: tuple[Atom, ...] = (),
        support: tuple[Constraint, ...] = (),
    ) -> None:
        self.terms = terms  # no weight is zero
        self.limit = limit
        self.conditions = conditions
        self.support = support
        self._reach = -1

    def binds(self, store: Store) -> bool:
        return all(store.is_true(view, value) for view, value in self.conditions)

    def key(self) -> tuple[Key, bool]:
        """What it shares with its opposites, and whether it limits that sum from above."""
        terms = sorted(self.terms.items())
        is_upper = terms[0][1] > 0
        return tuple(terms if is_upper else [(cell, -w) for cell, w in terms]), is_upper

    def views(self) -> list[tuple[int, int]]:
        """The terms as views with positive weights."""
        return [(2 * cell, w) if w > 0 else (2 * cell + 1, -w) for cell, w in self.terms.items()]

    def slack(self, store: Store) -> int:
        """How far the least that the sum can now be is below the limit."""
        bound = store.bound
        return self.limit - sum([weight * int(bound[view]) for view, weight in self.views()])

    def reach(self, store: Store) -> int:
        """More than the magnitude of any part of the sum, less the limit or not."""
        if self._reach < 0:
            self._reach = abs(self.limit) + 1
            for cell, weight in self.terms.items():
                low, high = declared_range(store, cell)
                self._reach += abs(weight) * max(-low, high, 1)
        return self._reach

    def reduced(self) -> Row:
        """Over the divisor of its weights, with the limit rounded down."""
        divisor = gcd(*self.terms.values())
        if divisor <= 1:
            return self
        terms = {cell: weight // divisor for cell, weight in self.terms.items()}
        return Row(terms, self.limit // divisor, self.conditions, self.support)


def declared_range(store: Store, cell: int) -> tuple[int, int]:
    variable = store.owner[cell]
    return (variable.declared_low, variable.declared_high) if variable.cell == cell else (0, 1)


def declared_floor(store: Store, view: int) -> int:
    low, high = declared_range(store, view >> 1)
    return -high if view & 1 else low


def is_two_valued(store: Store, atom: Atom) -> bool:
    """Whether the atom picks the higher of its view's two values, and so is a 0/1 term."""
    view, value = atom
    low, high = declared_range(store, view >> 1)
    is_pair = high == low + 1 and value == (-low if view & 1 else high)
    return is_pair and not store.owner[view >> 1].is_real


def strengthened(store: Store, row: Row) -> Row | None:
    """With two-valued conditions made terms (big M), and no 0/1 weight more than it need be.

    None if the declared domains imply the row.
    """
    excess = -row.limit
    pairs: list[int] = []
    for cell, weight in row.terms.items():
        low, high = declared_range(store, cell)
        excess += weight * (high if weight > 0 else low)
        if high == low + 1:
            pairs.append(cell)
    if excess <= 0:
        return None
    heavy = [cell for cell in pairs if abs(row.terms[cell]) > excess]
    if not heavy and not row.conditions:
        return row
    terms, limit = row.terms.copy(), row.limit
    for cell in heavy:
        weight = excess if terms[cell] > 0 else -excess
        limit -= (terms[cell] - weight) * declared_range(store, cell)[1 if weight > 0 else 0]
        terms[cell] = weight
    conditions: list[Atom] = []
    excess -= _unreachable(store, terms) if row.conditions else 0
    if excess <= 0:
        return None
    is_modest = excess <= _LARGEST_BIG_M * max(map(abs, terms.values()), default=excess)
    for view, value in row.conditions:
        if is_modest and is_two_valued(store, (view, value)):
            terms[view >> 1] = terms.get(view >> 1, 0) + (-excess if view & 1 else excess)
            limit += excess * value
        else:
            conditions.append((view, value))
    return Row(without_zeros(terms), limit, tuple(conditions), row.support).reduced()


def _unreachable(store: Store, terms: dict[int, int]) -> int:
    """What the sum cannot gain, since only one flag of a variable is true."""
    weights: dict[int, list[int]] = {}
    for cell, weight in terms.items():
        if weight > 0 and store.owner[cell].cell != cell:
            weights.setdefault(store.owner[cell].cell, []).append(weight)
    return sum([sum(own) - max(own) for own in weights.values()])


def without_zeros(terms: dict[int, int]) -> dict[int, int]:
    return {cell: weight for cell, weight in terms.items() if weight}


def add_up(parts: Iterable[tuple[Row, int]]) -> Row:
    """The sum of rows, each times a number. It follows from them if no number is negative."""
    terms: dict[int, int] = {}
    limit = 0
    conditions: dict[Atom, None] = {}
    support: dict[Constraint, None] = {}
    for row, times in parts:
        if times:
            limit += times * row.limit
            for cell, weight in row.terms.items():
                terms[cell] = terms.get(cell, 0) + times * weight
            for atom in row.conditions:
                conditions[atom] = None
            for constraint in row.support:
                support[constraint] = None
    return Row(without_zeros(terms), limit, tuple(conditions), tuple(support))


def roundings(store: Store, rows: Sequence[Row], factors: Sequence[float]) -> Iterator[list[int]]:
    """Whole numbers in about the ratios of some positive floats; the cheapest guess first.

    The first keeps the sum of the rows within 64 bits, if that leaves it any precision.
    """
    size = sum([factor * rows[place].reach(store) for place, factor in enumerate(factors)])
    unit = min(factors)
    scale = _SMOOTH * _FINEST / unit
    while scale * size > INTEGER_LIMIT >> 2:
        scale /= 2
    if scale * max(factors) > _SMOOTH:
        yield [round(factor * scale) for factor in factors]
    yield simplest_ratios(factors)
    yield [round(factor / max(factors) * 2.0**60) for factor in factors]


def simplest_ratios(factors: Sequence[float], largest: int = _LARGEST_DENOMINATOR) -> list[int]:
    """The least whole numbers in the ratios of the simplest fractions near some floats."""
    unit = max(map(abs, factors))
    ratios = [Fraction(factor / unit).limit_denominator(largest) for factor in factors]
    common = lcm(*[ratio.denominator for ratio in ratios])
    return [int(ratio * common) for ratio in ratios]

"""Whether a search within made-up bounds proves anything about integers that have none.

It does if the constraints imply bounds as tight, or if the integers that they leave free are only
compared, with each other and with small numbers: the gaps in any solution can then be closed up.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from math import inf
from typing import Any

from decorum.expressions import BOOL, INT, Domain, printable
from decorum.formats.flatzinc.build import FlatModel
from decorum.formats.flatzinc.items import Unknown, unknowns_in
from decorum.formats.flatzinc.statements import Statement

Span = tuple[Any, Any]  # two integers, or infinities
Terms = list[tuple[int, Any]]  # weights and their items

_MOST_CHANGES = 16  # of one integer's bounds, which could creep for ever
_HUGE = 2**64
_COMPARISONS = ("int_eq", "int_ne", "int_le", "int_lt")
_SUMS = ("int_lin_eq", "int_lin_ne", "int_lin_le")
_MAXIMA = ("int_max", "array_int_maximum")
_MINIMA = ("int_min", "array_int_minimum")
_ELEMENTS = ("array_int_element", "array_var_int_element")
# The arguments whose values are only compared: with each other, or with a duration between them.
_COMPARED = {
    **dict.fromkeys((*_MAXIMA, *_MINIMA, *_ELEMENTS), (0, 1, 2)),
    **dict.fromkeys(("set_in", "fzn_all_different_int", "fzn_table_int"), (0,)),
    **dict.fromkeys(("fzn_disjunctive", "fzn_cumulative"), (0,)),
    **dict.fromkeys(("fzn_lex_less_int", "fzn_lex_lesseq_int"), (0, 1)),
    "fzn_count_eq": (0, 1),
}


def is_wide_enough(flat: FlatModel, best: int | None = None) -> bool:
    """Whether a solution within the bounds is sure to exist if any does; one better than `best`.

    If they lose some solution of a listing, at least half their width in solutions is left.
    """
    bounds = _Bounds(flat)
    solve = flat.items.solve
    if best is not None:
        better = (-inf, best - 1) if solve.name == "minimize" else (best + 1, inf)
        bounds.narrow(solve.args[0], better)
    if not bounds.propagate():
        return True
    free = {x for x in flat.unbounded if _size(bounds.of(x)) > flat.widest}
    gap = abs(best or 0) if free.intersection(unknowns_in(solve.args)) else 0
    for statement in dict.fromkeys(each for x in free for each in bounds.statements[x]):
        gap = max(gap, _telling_gap(statement, free, bounds))
    return 2 * len(free) * (gap + 2) <= flat.widest


def caveat(flat: FlatModel) -> str:
    """What to tell the user where the bounds are not known to be wide enough."""
    return (
        f"integers without bounds, such as {printable(flat.unbounded[0].name)}, are searched only "
        f"within {-flat.widest}..{flat.widest}; declare bounds to get a proof"
    )


def _size(span: Span) -> Any:
    return max(-span[0], span[1])


def _as_sum(statement: Statement) -> tuple[Terms, int] | None:
    """The sum, and the constant that it is compared with."""
    stem, args = statement.stem, statement.args
    if stem in _COMPARISONS or stem == "bool2int":
        return [(1, args[0]), (-1, args[1])], -(stem == "int_lt")
    if stem == "int_plus":
        return [(1, args[0]), (1, args[1]), (-1, args[2])], 0
    if stem in (*_SUMS, "bool_lin_eq", "bool_lin_le"):
        terms = [pair for pair in zip(args[0], args[1], strict=True) if pair[0]]
        return [*terms, (-1, args[2])], 0
    return None


def _telling_gap(statement: Statement, free: set[Unknown], bounds: _Bounds) -> Any:
    """Wider gaps between the free integers, and from them to 0, are all alike to the constraint."""

    def is_free(value: Any) -> bool:
        return isinstance(value, Unknown) and value in free

    if (found := _as_sum(statement)) is not None:
        weights = [weight for weight, item in found[0] if is_free(item)]
        if len(weights) > 2 or (len(weights) == 2 and weights[0] != -weights[1]):
            return inf
        return 1 + sum(abs(w) * _size(bounds.of(x)) for w, x in found[0] if not is_free(x))
    if statement.stem not in _COMPARED:
        return inf
    gap = 0
    for place, arg in enumerate(statement.args):
        values = arg if isinstance(arg, list) else [arg]
        if place not in _COMPARED[statement.stem] and any(map(is_free, values)):
            return inf
        gap += max((_size(bounds.of(x)) for x in values if not is_free(x)), default=0) + len(values)
    return gap


class _Bounds:
    """What the constraints that must hold say of the integers without bounds."""

    def __init__(self, flat: FlatModel) -> None:
        self.statements: dict[Unknown, list[Statement]] = {x: [] for x in flat.unbounded}
        self._spans: dict[Unknown, Span] = {}
        self._changes: Counter[Unknown] = Counter()
        self._waiting: dict[Statement, None] = {}
        self._is_empty = False
        for statement in flat.statements:
            for x in self.statements.keys() & unknowns_in(statement.args):
                self.statements[x].append(statement)
                self._waiting[statement] = None

    def of(self, value: Any) -> Span:
        if isinstance(value, Unknown):
            if value in self._spans:
                return self._spans[value]
            if value.sort == BOOL or value.twin is not None:
                return 0, 1
            value = value.domain if value.sort == INT else None
        if isinstance(value, Domain):
            return (value.min, value.max) if value else (0, 0)
        return (int(value), int(value)) if isinstance(value, int) else (-inf, inf)

    def narrow(self, value: Any, span: Span) -> None:
        old = self.of(value)
        new = max(old[0], span[0]), min(old[1], span[1])
        if new[0] > new[1]:
            self._is_empty = True
        elif new != old and isinstance(value, Unknown) and self._changes[value] < _MOST_CHANGES:
            self._spans[value] = (
                min(new[0], _HUGE) if new[0] > -_HUGE else -inf,
                max(new[1], -_HUGE) if new[1] < _HUGE else inf,
            )
            self._changes[value] += 1
            self._waiting.update(dict.fromkeys(self.statements.get(value, ())))

    def propagate(self) -> bool:
        """False if there is no solution, however wide the bounds."""
        while self._waiting and not self._is_empty:
            turn, self._waiting = self._waiting, {}
            for statement in turn:
                for value, span in self._implied(statement) if statement.control is True else ():
                    self.narrow(value, span)
        return not self._is_empty

    def _implied(self, statement: Statement) -> Iterator[tuple[Any, Span]]:
        stem, args = statement.stem, statement.args
        if (found := _as_sum(statement)) is not None:
            terms, limit = found
            if not stem.endswith("_ne"):
                yield from self._at_most(terms, limit)
            if not stem.endswith(("_ne", "_le", "_lt")):
                yield from self._at_most([(-weight, item) for weight, item in terms], -limit)
        elif stem == "set_in":
            yield args[0], self.of(args[1])
        elif stem in _MAXIMA or stem in _MINIMA:
            result, items = (args[2], args[:2]) if len(args) == 3 else args
            lows, highs = zip(*map(self.of, items), strict=True)
            extreme = max if stem in _MAXIMA else min
            yield result, (extreme(lows), extreme(highs))
            low, high = self.of(result)
            yield from ((x, (-inf, high) if stem in _MAXIMA else (low, inf)) for x in items)
        elif stem in _ELEMENTS:
            spans = [self.of(item) for item in args[1]] or [(0, 0)]
            yield args[0], (1, len(args[1]))
            yield args[2], (min(low for low, _ in spans), max(high for _, high in spans))
        elif stem == "int_times":
            yield from self._product(*args)
        elif stem == "int_abs":
            yield args[1], (0, _size(self.of(args[0])))
            yield args[0], self._no_larger_than(args[1])
        elif stem in ("int_div", "int_mod"):
            yield args[2], self._no_larger_than(args[stem == "int_mod"])
        elif stem in ("int_pow", "int_pow_fixed"):
            size, most = _size(self.of(args[0])), self.of(args[1])[1]
            if most <= 64 and size < inf:
                yield args[2], self._no_larger_than(max(size, 1) ** max(most, 0))

    def _no_larger_than(self, value: Any) -> Span:
        size = _size(self.of(value))
        return -size, size

    def _at_most(self, terms: Terms, limit: int) -> Iterator[tuple[Any, Span]]:
        leasts = [weight * self.of(item)[weight < 0] for weight, item in terms]
        endless = leasts.count(-inf)
        slack = limit - sum(least for least in leasts if least > -inf)
        for (weight, item), least in zip(terms, leasts, strict=True):
            if endless == (least == -inf):
                most = (slack if endless else slack + least) // abs(weight)
                yield item, (-inf, most) if weight > 0 else (-most, inf)

    def _product(self, a: Any, b: Any, product: Any) -> Iterator[tuple[Any, Span]]:
        corners = [x * y if x and y else 0 for x in self.of(a) for y in self.of(b)]
        yield product, (0 if a is b else min(corners), max(corners))
        for factor, other in ((a, b), (b, a)):
            if a is b or any(low > 0 or high < 0 for low, high in map(self.of, (other, product))):
                yield factor, self._no_larger_than(product)

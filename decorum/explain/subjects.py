"""What a fact can be about, and how it is then said: as an expression, and in words."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import reduce
from typing import Any, Protocol

from decorum.explain import wording
from decorum.explain.phrases import say
from decorum.expressions import BOOL, Domain, Expr, Interval, Variable, all_of, any_of, count
from decorum.kernel.variable import Var

Statement = tuple[Expr, str]


class Subject:
    """A kernel variable that means something to the user. This one is a finite variable's value.

    A statement has a value even where the variable is inactive, so that it can be nested.
    """

    def __init__(self, x: Variable, cell: Var) -> None:
        self.x = x
        self.cell = cell

    def values_of(self, view: int, bound: int) -> Any:
        """The values that an atom on the cell leaves."""
        cell = self.cell
        low, high = cell.declared_low, cell.declared_high
        if view >> 1 == cell.cell:
            low, high = (low, min(high, -bound)) if view & 1 else (max(low, bound), high)
            return self._declared(Domain(((low, high),) if low <= high else ()))
        flagged = cell.value_at((view >> 1) - cell.first_flag)
        values = Domain(((flagged, flagged),))
        return self._declared(values.complement(low, high) if view & 1 else values)

    def _declared(self, codes: Domain) -> Domain:
        declared: Domain = self.x.declared
        return declared.intersection(Domain(codes.ranges, declared.symbols))

    def say(self, values: Any) -> Statement:
        return self._if_active(_has(self.x, values)), wording.values_words(self.x, values)

    def _if_active(self, expr: Expr) -> Expr:
        return expr if self.x.starts_active else ~self.x.active | expr


def _has(x: Variable, values: Domain) -> Expr:
    if x.members:
        return any_of(_chooses(x, member) for member in values)
    term = x if x.starts_active else x.value_or(values.min)
    if x.sort is BOOL and values.size == 1:
        return term if values.min else ~term
    return term.isin(values)


def _chooses(x: Variable, member: Variable) -> Expr:
    """Unlike `x.chosen(member)`, it is false where `x` is inactive, and so binds there too."""
    return x.chosen(member) if x.starts_active else count([x.chosen(member)], True) == 1


class Activity(Subject):
    def _declared(self, codes: Domain) -> Domain:
        return codes

    def say(self, values: Any) -> Statement:
        x = self.x
        return x.active if values.min else ~x.active, wording.activity_words(x, values.min)


class Real(Subject):
    def values_of(self, view: int, bound: int) -> Any:
        from decorum.bce.reals.ordinals import to_float

        end = to_float(self.cell, bound)
        return Interval(-math.inf, -end) if view & 1 else Interval(end, math.inf)

    def say(self, values: Any) -> Statement:
        term = self.x if self.x.starts_active else self.x.value_or(0.0)
        bounds = [term >= values.min] if math.isfinite(values.min) else []
        bounds += [term <= values.max] if math.isfinite(values.max) else []
        return self._if_active(all_of(bounds)), wording.interval_words(self.x, values)


class States(Protocol):
    @property
    def values(self) -> Sequence[Any]: ...
    @property
    def members(self) -> Sequence[States]: ...


class State(Subject):
    """All that an optional or composite variable can be: its values in order, then inactive."""

    def __init__(self, x: Variable, cell: Var, states: States) -> None:
        super().__init__(x, cell)
        self.states = states

    def _declared(self, codes: Domain) -> Domain:
        return codes

    def say(self, values: Any) -> Statement:
        x, inactive = self.x, len(self.states.values)
        indices = [index for index in values if index < inactive]
        if not indices:
            return ~x.active, wording.activity_words(x, False)
        if len(indices) == inactive:
            return x.active, wording.activity_words(x, True)
        expr, words = _in_states(x, self.states, indices)
        if inactive in values:
            return ~x.active | expr, say("if_needed", fact=words)
        return all_of([x.active, expr]), words


def _in_states(x: Variable, states: States, indices: list[int]) -> Statement:
    if not x.members:
        codes = [code for low, high in x.declared.ranges for code in range(low, high + 1)]
        values = Domain(Domain.of(codes[index] for index in indices).ranges, x.declared.symbols)
        return _has(x, values), wording.values_words(x, values)
    options, chosen, provisos = [], [], []
    first = 0
    for place, (member, inner) in enumerate(zip(x.members, states.members, strict=True)):
        own = [index - first for index in indices if 0 <= index - first < len(inner.values)]
        first += len(inner.values)
        if own:
            chosen.append(place)
            options.append(_chooses(x, member))
        if 0 < len(own) < len(inner.values):
            expr, words = _in_states(member, inner, own)
            options[-1] &= expr
            provisos.append((member, words))
    members = Domain(Domain.of(chosen).ranges, x.declared.symbols)
    parts = [wording.values_words(x, members)] if len(chosen) < len(x.members) else []
    for member, words in provisos:
        proviso = say("if_member", fact=words, x=x.label, member=member.label)
        parts.append(words if len(chosen) == 1 else proviso)
    return any_of(options), reduce(
        lambda a, b: say("both", first=a, second=b), parts[1:], "".join(parts[:1])
    )

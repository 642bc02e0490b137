"""`before + gap <= after`: the linear constraint that schedules are made of."""

from typing import final

from mypy_extensions import i64

from decorum.kernel.linearisation import Rows
from decorum.kernel.rule import Rule
from decorum.kernel.store import Store
from decorum.kernel.variable import ON_HIGH, ON_LOW, Var


@final
class Difference(Rule):
    def __init__(self, scope: list[Var], before: i64, after: i64, gap: i64) -> None:
        """`before` and `after` are views of the two variables of the scope, in that order."""
        super().__init__(scope)
        self.before = before
        self.after = after
        self.gap = gap
        self.is_cheap = True

    def events(self, place: i64) -> i64:
        watched = self.after ^ 1 if place else self.before
        return ON_HIGH if watched & 1 else ON_LOW

    def propagate(self, store: Store) -> bool:
        earliest = store.bound[self.before] + self.gap
        latest = -store.bound[self.after ^ 1]
        if earliest > latest:
            return store.fail(0)
        if not store.on_trial:
            store.narrow(self.after, earliest, 0)
            store.narrow(self.before ^ 1, self.gap - latest, 0)
        return True

    def explain(self, store: Store, view: i64, value: i64, hint: i64, time: i64) -> None:
        if view == self.after:
            store.cite(self.before, value - self.gap)
        elif view != 0:
            store.cite(self.after ^ 1, value - self.gap)
        else:
            earliest = store.bound_at(self.before, time) + self.gap
            latest = -store.bound_at(self.after ^ 1, time)
            border = latest + ((earliest - latest - 1) >> 1)  # each side gets half of the excess
            store.cite(self.before, border + 1 - self.gap)
            store.cite(self.after ^ 1, -border)

    def linearise(self, rows: Rows) -> None:
        rows.at_most([(self.before, 1), (self.after, -1)], -self.gap)

    def holds(self, store: Store) -> bool:
        return store.guess_of(self.before) + self.gap <= store.guess_of(self.after)

    def output_value(self, store: Store, output: Var) -> i64:
        excess = max(store.guess_of(self.before) + self.gap - store.guess_of(self.after), 0)
        falling = self.before if self.before >> 1 == output.cell else self.after ^ 1
        if falling >> 1 != output.cell:
            return output.guess
        if falling & 1:
            return output.guess + min(excess, output.declared_high - output.guess)
        return output.guess - min(excess, output.guess - output.declared_low)

    def translates(self, view: i64, source: i64, hint: i64) -> bool:
        return True

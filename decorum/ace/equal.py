"""`x == y + offset`."""

from typing import Final, final

from mypy_extensions import i64

from decorum.kernel.linearisation import Rows
from decorum.kernel.rule import Rule
from decorum.kernel.store import Store
from decorum.kernel.variable import ON_BOUNDS, ON_CHANGE, Var

# A hint is the place of the reduced variable, plus this if it takes the other's one value.
_COPIED: Final = 2


@final
class Equal(Rule):
    """With `by_value`, both are listed and share their holes; else they share their bounds."""

    def __init__(self, x: Var, y: Var, offset: i64, by_value: bool) -> None:
        super().__init__([x, y])
        self.x = x
        self.y = y
        self.offset = offset
        self.by_value = by_value
        self.is_cheap = not by_value

    def events(self, place: i64) -> i64:
        return ON_CHANGE if self.by_value else ON_BOUNDS

    def propagate(self, store: Store) -> bool:
        if store.on_trial and self.by_value:
            return self._overlap(store) or store.fail(0)
        return self._follow(store, self.x, self.y, self.offset, 0) and self._follow(
            store, self.y, self.x, -self.offset, 1
        )

    def _overlap(self, store: Store) -> bool:
        index = self.x.next_index(0)
        while index >= 0:
            if store.contains(self.y, self.x.value_at(index) - self.offset):
                return True
            index = self.x.next_index(index + 1)
        return False

    def _follow(self, store: Store, target: Var, source: Var, offset: i64, hint: i64) -> bool:
        if not self.by_value:
            return store.at_least(target, store.low(source) + offset, hint) and store.at_most(
                target, store.high(source) + offset, hint
            )
        if store.is_fixed(source):
            index = target.index_of(store.low(source) + offset)
            if index >= 0:
                return store.narrow(target.flag_view(index), 1, hint + _COPIED)
        index = target.next_index(0)
        while index >= 0:
            gone = not store.contains(source, target.value_at(index) - offset)
            if gone and not store.exclude_index(target, index, hint):
                return False
            index = target.next_index(index + 1)
        return True

    def explain(self, store: Store, view: i64, value: i64, hint: i64, time: i64) -> None:
        target = self.y if hint & 1 else self.x
        source = self.x if hint & 1 else self.y
        offset = -self.offset if hint & 1 else self.offset
        if view == 0:
            self._explain_disjoint(store, time)
        elif hint >= _COPIED:
            store.cite_fixed(source, time)
        elif self.by_value:
            lost = target.value_at((view >> 1) - target.first_flag)
            store.cite_without(source, lost - offset, time)
        elif view & 1:
            store.cite_at_most(source, -value - offset)
        else:
            store.cite_at_least(source, value - offset)

    def _explain_disjoint(self, store: Store, time: i64) -> None:
        x = self.x
        y = self.y
        if store.low_at(x, time) == store.high_at(x, time):
            store.cite_fixed(x, time)
            store.cite_without(y, store.low_at(x, time) - self.offset, time)
        elif store.low_at(y, time) == store.high_at(y, time):
            store.cite_fixed(y, time)
            store.cite_without(x, store.low_at(y, time) + self.offset, time)
        else:
            for index in range(x.count):
                if y.index_of(x.value_at(index) - self.offset) < 0:
                    continue
                if store.lacked_at(x, index, time):
                    store.cite_lacking(x, index)
                else:
                    store.cite_without(y, x.value_at(index) - self.offset, time)

    def linearise(self, rows: Rows) -> None:
        x, y = self.x, self.y
        rows.equal([(x.view, 1), (y.view, -1)], self.offset)
        if self.by_value and self.guard_view == 0:
            for index in range(x.count):
                other = y.index_of(x.value_at(index) - self.offset)
                if other >= 0:
                    rows.equal([(x.flag_view(index), 1), (y.flag_view(other), -1)], 0)

    def holds(self, store: Store) -> bool:
        return self.x.guess == self.y.guess + self.offset

    def output_value(self, store: Store, output: Var) -> i64:
        if output is self.x:
            return self.y.guess + self.offset
        return self.x.guess - self.offset if output is self.y else output.guess

    def translates(self, view: i64, source: i64, hint: i64) -> bool:
        return not self.by_value

    def twin(self, variable: Var) -> tuple[Var, int] | None:
        if self.by_value:
            return None
        if variable is self.x:
            return (self.y, int(self.offset))
        return (self.x, -int(self.offset)) if variable is self.y else None

"""`y == x ** exponent`, where that rises with `x`: the exponent is odd or `x` is not negative."""

from typing import final

from mypy_extensions import i64

from decorum.bce.envelopes import enclose_power
from decorum.kernel.linearisation import Rows
from decorum.kernel.rule import Rule
from decorum.kernel.store import Store
from decorum.kernel.unbounded import times
from decorum.kernel.variable import ON_BOUNDS, Var


@final
class Power(Rule):
    """The hint is the place of the reduced variable."""

    def __init__(self, x: Var, y: Var, exponent: int) -> None:
        super().__init__([x, y])
        self.x = x
        self.y = y
        self.exponent = exponent

    def events(self, place: i64) -> i64:
        return ON_BOUNDS

    def _raised(self, base: i64) -> int:
        power = 1
        for _ in range(self.exponent):
            power = times(power, base)
        return power

    def _least_base(self, power: i64) -> i64:
        """The least declared `x` whose power is at least `power`; one past them all if none."""
        low = self.x.declared_low
        high = self.x.declared_high + 1
        while low < high:
            middle = (low + high) >> 1
            if self._raised(middle) < int(power):
                low = middle + 1
            else:
                high = middle
        return low

    def propagate(self, store: Store) -> bool:
        x = self.x
        y = self.y
        return (
            store.at_least(x, self._least_base(store.low(y)), 0)
            and store.at_most(x, self._least_base(store.high(y) + 1) - 1, 0)
            and store.at_least(y, self._raised(store.low(x)), 1)
            and store.at_most(y, self._raised(store.high(x)), 1)
        )

    def explain(self, store: Store, view: i64, value: i64, hint: i64, time: i64) -> None:
        source = self.scope[1 - hint].view + (view & 1)
        store.cite(source, store.bound_at(source, time))

    def linearise(self, rows: Rows) -> None:
        enclose_power(rows, self.x, self.y, self.exponent)

    def holds(self, store: Store) -> bool:
        return self._raised(self.x.guess) == int(self.y.guess)

    def output_value(self, store: Store, output: Var) -> i64:
        return self._raised(self.x.guess) if output is self.y else output.guess

"""`z == x * y`. With a linear sum it also makes division and remainder: `x == q * y + r`."""

from typing import final

from mypy_extensions import i64

from decorum.bce.envelopes import enclose_product
from decorum.kernel.atoms import INTEGER_LIMIT
from decorum.kernel.linearisation import Rows
from decorum.kernel.rule import Rule
from decorum.kernel.store import Store
from decorum.kernel.unbounded import times
from decorum.kernel.variable import ON_BOUNDS, Var


@final
class Product(Rule):
    """The three variables are distinct. The hint is the place of the reduced one.

    Products are taken in unbounded integers, since a corner may lie far outside `z`.
    """

    def __init__(self, x: Var, y: Var, z: Var) -> None:
        super().__init__([x, y, z])
        self.x = x
        self.y = y
        self.z = z

    def events(self, place: i64) -> i64:
        return ON_BOUNDS

    def propagate(self, store: Store) -> bool:
        x_low = int(store.low(self.x))
        x_high = int(store.high(self.x))
        y_low = int(store.low(self.y))
        y_high = int(store.high(self.y))
        corners = (
            times(x_low, y_low),
            times(x_low, y_high),
            times(x_high, y_low),
            times(x_high, y_high),
        )
        low = min(min(corners[0], corners[1]), min(corners[2], corners[3]))
        high = max(max(corners[0], corners[1]), max(corners[2], corners[3]))
        return (
            _confine(store, self.z, low, high, 2)
            and self._divide(store, self.x, self.y, 0)
            and self._divide(store, self.y, self.x, 1)
        )

    def _divide(self, store: Store, factor: Var, divisor: Var, hint: i64) -> bool:
        z_low = int(store.low(self.z))
        z_high = int(store.high(self.z))
        low = int(store.low(divisor))
        high = int(store.high(divisor))
        may_be_zero = z_low <= 0 <= z_high
        if may_be_zero and low <= 0 <= high:
            return True
        least = INTEGER_LIMIT
        most = -INTEGER_LIMIT
        if high > 0:
            least, most = _quotients(z_low, z_high, max(low, 1), high)
        if low < 0:
            below, above = _quotients(-z_high, -z_low, max(-high, 1), -low)
            least = min(least, below)
            most = max(most, above)
        return _confine(store, factor, least, most, hint)

    def explain(self, store: Store, view: i64, value: i64, hint: i64, time: i64) -> None:
        x = self.x
        y = self.y
        if x.declared_low >= 0 and y.declared_low >= 0 and self.z.declared_low >= 0 and hint == 2:
            store.cite(x.view + (view & 1), store.bound_at(x.view + (view & 1), time))
            store.cite(y.view + (view & 1), store.bound_at(y.view + (view & 1), time))
            return
        for place in range(3):
            if place != hint:
                store.cite_bounds(self.scope[place], time)

    def linearise(self, rows: Rows) -> None:
        enclose_product(rows, self.x, self.y, self.z)

    def holds(self, store: Store) -> bool:
        return times(self.x.guess, self.y.guess) == int(self.z.guess)

    def output_value(self, store: Store, output: Var) -> i64:
        if output is not self.z:
            return output.guess
        product = times(self.x.guess, self.y.guess)
        return min(max(product, int(output.declared_low)), int(output.declared_high))


def _quotients(low: int, high: int, least: int, most: int) -> tuple[int, int]:
    """The integer hull of `low..high` divided by the positive `least..most`."""
    return min(-(-low // least), -(-low // most)), max(high // least, high // most)


def _confine(store: Store, variable: Var, low: int, high: int, hint: i64) -> bool:
    low = max(-INTEGER_LIMIT, min(low, INTEGER_LIMIT))
    high = max(-INTEGER_LIMIT, min(high, INTEGER_LIMIT))
    return store.at_least(variable, low, hint) and store.at_most(variable, high, hint)

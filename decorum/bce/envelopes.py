"""Linear envelopes of products, powers and maxima, over the declared domains.

Not compiled.
"""

from math import floor

from decorum.kernel.linearisation import Point, Rows
from decorum.kernel.variable import Var


def enclose_product(rows: Rows, x: Var, y: Var, z: Var) -> None:
    """McCormick's four planes: `(x - a) * (y - b)` has one sign for each corner `(a, b)`."""
    for a, x_side in (x.declared_low, 1), (x.declared_high, -1):
        for b, y_side in (y.declared_low, 1), (y.declared_high, -1):
            sign = x_side * y_side
            rows.at_most([(z.view, -sign), (x.view, sign * b), (y.view, sign * a)], sign * a * b)


def enclose_power(rows: Rows, x: Var, y: Var, exponent: int) -> None:
    """Where it is convex or concave: the chord on one side, and lines through neighbours."""
    low, high = x.declared_low, x.declared_high
    if low < 0 < high or low == high:
        return
    convexity = 1 if low >= 0 else -1

    def stay_above(rows: Rows, left: int, right: int, sign: int) -> None:
        run, rise = sign * (right - left), sign * (right**exponent - left**exponent)
        rows.at_most([(y.view, -run), (x.view, rise)], rise * left - run * left**exponent)

    def separate(rows: Rows, point: Point) -> None:
        left = min(max(floor(point(x.view)), low), high - 1)
        stay_above(rows, left, left + 1, convexity)

    stay_above(rows, low, high, -convexity)
    rows.on_demand(separate)


def enclose_maximum(rows: Rows, result: int, items: list[int]) -> None:
    """All are views."""
    for item in items:
        rows.at_most([(item, 1), (result, -1)], 0)
    if len(items) == 2 and items[0] == items[1] ^ 1:  # the chord of `abs`
        low, high = rows.declared(items[0]), -rows.declared(items[1])
        rise = abs(high) - abs(low)
        rows.at_most(
            [(result, high - low), (items[0], -rise)], (high - low) * abs(low) - rise * low
        )
    else:
        lows = [rows.declared(item) for item in items]
        rows.at_most([(result, 1), *((item, -1) for item in items)], max(lows) - sum(lows))

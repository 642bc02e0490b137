"""Real expressions in normal form, with exact constants.

A `Formula` is a tuple of steps, each of which names its operands by their positions; the last
step is the result. Equal subexpressions are one step and like terms are collected, which takes
away some of the overestimation that comes from a variable occurring twice.

Not compiled.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from heapq import heappop, heappush
from typing import Any, Final, final

from decorum.bce.reals import functions

VARIABLE: Final = "variable"  # data: a key of the caller's choosing
PI: Final = "pi"
SUM: Final = "sum"  # data: the constant, then a weight for each operand
PRODUCT: Final = "product"
QUOTIENT: Final = "quotient"
CALL: Final = "call"  # data: the code of the function, and the exponent
RAISE: Final = "raise"
MAXIMUM: Final = "maximum"
CHOICE: Final = "choice"

Step = tuple[str, tuple[int, ...], Any]
Formula = tuple[Step, ...]

_ZERO: Final = Fraction(0)
_ONE: Final = Fraction(1)
_MOST_BITS: Final = 1 << 14  # of a power that is worked out exactly


def exact_power(base: Fraction, exponent: Fraction) -> Fraction | None:
    """`base ** exponent` where that is defined, plainly rational and of a reasonable size."""
    size = base.numerator.bit_length() + base.denominator.bit_length()
    if exponent.denominator != 1 or size * abs(exponent) > _MOST_BITS:
        return None
    return None if base == 0 and exponent < 0 else base**exponent.numerator


def is_partial(step: Step) -> bool:
    """Whether the step can be undefined although its operands are not."""
    kind, _, data = step
    if kind == CALL:
        return bool(data[0] >= functions.SQRT or data[1] < 0)
    return kind in (QUOTIENT, RAISE, CHOICE)


def is_piecewise(step: Step) -> bool:
    """Whether the step is `abs` or a maximum, which are linear piece by piece."""
    return step[0] == MAXIMUM or (step[0] == CALL and step[2][0] == functions.ABS)


@final
class FormulaBuilder:
    """Builds the steps of formulas. Each method takes and returns positions of steps."""

    def __init__(self) -> None:
        self._steps: list[Step] = []
        self._positions: dict[Step, int] = {}
        self._partial: list[bool] = []  # whether the step can be undefined

    def variable(self, key: int) -> int:
        """The variable known to the caller as `key`."""
        return self._step(VARIABLE, (), key)

    def constant(self, value: Fraction) -> int:
        """A rational number."""
        return self._step(SUM, (), (value,))

    def pi(self) -> int:
        """The number pi."""
        return self._step(PI, (), None)

    def sum(self, operands: Sequence[int], weights: Iterable[Fraction | int]) -> int:
        """A weighted sum. Sums of sums are flattened once, when something else uses them."""
        return self._step(SUM, tuple(operands), (0, *weights))

    def product(self, left: int, right: int) -> int:
        """`left * right`."""
        for factor, other in ((left, right), (right, left)):
            kind, operands, data = self._steps[factor]
            if kind == SUM and not operands:
                return self.sum([other], data)
        left_weight, left = self._factor(left)
        right_weight, right = self._factor(right)
        left_base, left_degree = self._as_power(left)
        right_base, right_degree = self._as_power(right)
        if left < 0 or right < 0:
            result = max(left, right) if max(left, right) >= 0 else self.constant(_ONE)
        elif left_base == right_base:
            result = self._step(CALL, (left_base,), (functions.POWER, left_degree + right_degree))
        else:
            result = self._step(PRODUCT, (min(left, right), max(left, right)), None)
        return self.sum([result], [left_weight * right_weight])

    def quotient(self, left: int, right: int) -> int:
        """`left / right`."""
        divisor = self._value(right)
        if divisor:
            return self.sum([left], [1 / divisor])
        weight, left = self._factor(left)
        if left < 0:
            return self.sum([self.power(right, self.constant(-_ONE))], [weight])
        return self.sum([self._step(QUOTIENT, (left, self._flat(right)), None)], [weight])

    def power(self, base: int, exponent: int) -> int:
        """`base ** exponent`."""
        degree, value = self._value(exponent), self._value(base)
        if degree is None or abs(degree) > 10**9:
            return self._step(RAISE, (self._flat(base), self._flat(exponent)), None)
        if degree == 1:
            return base
        value = None if value is None else exact_power(value, degree)
        if value is not None:
            return self.constant(value)
        if 2 * degree == 1:
            return self.call(functions.SQRT, base)
        code = functions.POWER if degree.denominator == 1 else functions.REAL_POWER
        return self._step(CALL, (self._flat(base),), (code, degree))

    def call(self, code: int, argument: int) -> int:
        """One of `functions`, other than a power."""
        return self._step(CALL, (self._flat(argument),), (code, _ZERO))

    def maximum(self, items: Sequence[int]) -> int:
        """The largest item."""
        return self._step(MAXIMUM, tuple(dict.fromkeys(map(self._flat, items))), None)

    def choice(self, index: int, items: Sequence[int]) -> int:
        """`items[index]`."""
        return self._step(CHOICE, (self._flat(index), *map(self._flat, items)), None)

    def insert(self, formula: Formula) -> list[int]:
        """Each step of a finished formula."""
        positions: list[int] = []
        for kind, operands, data in formula:
            positions.append(self._step(kind, tuple([positions[at] for at in operands]), data))
        return positions

    def unscaled(self, position: int) -> int:
        """A positive multiple of the step; a sum of one term gets the weight 1 or -1."""
        kind, operands, data = self._steps[self._flat(position)]
        if kind != SUM or len(operands) != 1 or not data[1]:
            return position
        return self.sum([position], [_ONE / abs(data[1])])

    def formula(self, result: int) -> Formula:
        """The steps that `result` needs, and itself."""
        result = self._flat(result)
        needed = {result}
        pending = [result]
        while pending:
            fresh = set(self._steps[pending.pop()][1]) - needed
            needed |= fresh
            pending.extend(fresh)
        places = {position: place for place, position in enumerate(sorted(needed))}
        steps = [self._steps[position] for position in places]
        return tuple([(kind, tuple([places[at] for at in ats]), data) for kind, ats, data in steps])

    def _step(self, kind: str, operands: tuple[int, ...], data: Any) -> int:
        step = (kind, operands, data)
        position = self._positions.setdefault(step, len(self._steps))
        if position == len(self._steps):
            self._steps.append(step)
            self._partial.append(is_partial(step) or any(self._partial[at] for at in operands))
        return position

    def _flat(self, position: int) -> int:
        """The step in normal form: if it is a sum, one of distinct terms that are not sums."""
        if self._steps[position][0] != SUM or not self._steps[position][1]:
            return position
        constant = _ZERO
        weights: dict[int, Any] = {position: 1}
        # Latest first, so that a shared sum has all of its weight before it is opened.
        pending = [-position]
        while pending:
            at = -heappop(pending)
            weight = weights.pop(at)
            _, operands, data = self._steps[at]
            if data[0]:
                constant += weight * data[0]
            for operand, own in zip(operands, data[1:], strict=True):
                if operand not in weights and self._steps[operand][0] == SUM:
                    heappush(pending, -operand)
                weights[operand] = weights.get(operand, 0) + weight * own
        # A term that cancels stays, with no weight, if it can make the sum undefined.
        terms = tuple(sorted([at for at, weight in weights.items() if weight or self._partial[at]]))
        if len(terms) == 1 and not constant and weights[terms[0]] == 1:
            return terms[0]
        return self._step(SUM, terms, (constant, *[weights[at] for at in terms]))

    def _value(self, position: int) -> Fraction | None:
        kind, operands, data = self._steps[self._flat(position)]
        return Fraction(data[0]) if kind == SUM and not operands else None

    def _factor(self, position: int) -> tuple[Any, int]:
        """A constant and a step whose product is this step; -1 is for the step 1."""
        position = self._flat(position)
        kind, operands, data = self._steps[position]
        if kind == SUM and not operands:
            return data[0], -1
        if kind == SUM and len(operands) == 1 and not data[0]:
            return data[1], operands[0]
        return 1, position

    def _as_power(self, position: int) -> tuple[int, Fraction]:
        kind, operands, data = self._steps[position]
        if kind == CALL and data[0] == functions.POWER and 0 < data[1] < 10**6:
            return operands[0], data[1]
        return position, _ONE

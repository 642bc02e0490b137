"""The partial derivatives of a formula as formulas, which can be solved for zero like any other.

Not compiled.
"""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from decorum.bce.reals import formula as steps
from decorum.bce.reals import functions
from decorum.bce.reals.formula import Formula, FormulaBuilder


def gradient(formula: Formula) -> dict[int, Formula]:
    """By key; empty if the formula takes a maximum. At a kink, a derivative is undefined."""
    if any(kind == steps.MAXIMUM for kind, _, _ in formula):
        return {}
    builder = FormulaBuilder()
    positions = builder.insert(formula)
    shares: list[list[int]] = [[] for _ in formula]  # of each step's adjoint
    shares[-1].append(builder.constant(Fraction(1)))
    derivatives = {}
    for place in reversed(range(len(formula))):
        kind, operands, data = formula[place]
        adjoint = builder.sum(shares[place], [1] * len(shares[place]))
        if kind == steps.VARIABLE:
            derivatives[data] = builder.formula(adjoint)
        elif operands:
            given = [positions[operand] for operand in operands]
            slopes = _slopes(builder, kind, given, data, positions[place])
            for operand, slope in zip(operands, slopes, strict=True):
                shares[operand].append(builder.product(adjoint, slope))
    return derivatives


def _slopes(
    builder: FormulaBuilder, kind: str, operands: list[int], data: Any, value: int
) -> list[int]:
    """The derivative of a step by each of its operands."""
    zero, one = builder.constant(Fraction(0)), builder.constant(Fraction(1))
    match kind:
        case steps.SUM:
            return [builder.constant(Fraction(weight)) for weight in data[1:]]
        case steps.PRODUCT:
            return operands[::-1]
        case steps.QUOTIENT:
            by_divisor = builder.sum([builder.quotient(value, operands[1])], [-1])
            return [builder.quotient(one, operands[1]), by_divisor]
        case steps.RAISE:
            base, exponent = operands
            factors = (builder.quotient(exponent, base), builder.call(functions.LOG, base))
            return [builder.product(value, factor) for factor in factors]
        case steps.CHOICE:
            index, items = operands[0], range(len(operands) - 1)
            picks = ([one if other == item else zero for other in items] for item in items)
            return [zero, *(builder.choice(index, pick) for pick in picks)]
    return [_slope_of_call(builder, data[0], data[1], operands[0], value)]


def _slope_of_call(
    builder: FormulaBuilder, code: int, exponent: Fraction, x: int, value: int
) -> int:
    def raised(base: int, degree: Fraction | int) -> int:
        return builder.power(base, builder.constant(Fraction(degree)))

    def one_and_square(base: int, sign: int) -> int:
        return builder.sum([builder.constant(Fraction(1)), raised(base, 2)], [1, sign])

    match code:
        case functions.POWER | functions.REAL_POWER:
            return builder.sum([raised(x, exponent - 1)], [exponent])
        case functions.SQRT:
            return builder.sum([raised(value, -1)], [Fraction(1, 2)])
        case functions.EXP:
            return value
        case functions.LOG:
            return raised(x, -1)
        case functions.ABS:
            return builder.quotient(x, value)
        case functions.SIN:
            return builder.call(functions.COS, x)
        case functions.COS:
            return builder.sum([builder.call(functions.SIN, x)], [-1])
        case functions.SINH | functions.COSH:
            return builder.call(functions.SINH + functions.COSH - code, x)
        case functions.TAN | functions.TANH:
            return one_and_square(value, 1 if code == functions.TAN else -1)
        case functions.ATAN:
            return raised(one_and_square(x, 1), -1)
    cosine = builder.call(functions.SQRT, one_and_square(x, -1))
    return builder.sum([raised(cosine, -1)], [1 if code == functions.ASIN else -1])

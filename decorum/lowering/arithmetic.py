"""Lowers the integer operations that are not linear."""

from decorum.bce.maximum import Maximum
from decorum.bce.power import Power
from decorum.bce.product import Product
from decorum.expressions import Expr, flatten
from decorum.kernel.atoms import FALSE, TRUE, Atom, negation
from decorum.kernel.variable import Var
from decorum.lowering import linear
from decorum.lowering.lowering import Lowering, function
from decorum.lowering.selection import select
from decorum.lowering.sums import Sum, check_range

_LARGEST_EXPONENT = 62  # of a base other than -1, 0 and 1


def _defined(*terms: Sum) -> tuple[Atom, ...]:
    return tuple(dict.fromkeys(atom for term in terms for atom in term.defined))


@function("mul")
def _product(lowering: Lowering, expr: Expr, target: Var | None) -> Sum:
    return multiply(lowering, *map(lowering.term, expr.args))


def multiply(lowering: Lowering, left: Sum, right: Sum) -> Sum:
    defined = _defined(left, right)
    if not left.weights or not right.weights:
        scaled = right * left.constant if not left.weights else left * right.constant
        check_range(abs(scaled.constant))  # else repeated squaring would never end
        return scaled.where(*defined)
    if left.weights == right.weights and left.constant == right.constant:
        return _raised(lowering, left, 2).where(*defined)
    corners = [a * b for a in left.bounds() for b in right.bounds()]
    product = lowering.new_var(min(corners), max(corners))
    x, y = linear.variable_for(lowering, left), linear.variable_for(lowering, right)
    mark = lowering.mark()
    lowering.post(Product(x, y, product))
    lowering.define(product, mark)
    return Sum.of(product, defined)


@function("floordiv", "mod")
def _division(lowering: Lowering, expr: Expr, target: Var | None) -> Sum:
    quotient, remainder = divide(lowering, *map(lowering.term, expr.args))
    return quotient if expr.op == "floordiv" else remainder


def divide(lowering: Lowering, dividend: Sum, divisor: Sum) -> tuple[Sum, Sum]:
    """`dividend == quotient * divisor + remainder`, with the remainder on the divisor's side."""
    low, high = divisor.bounds()
    if low == high == 0:
        return Sum({}, 0, (FALSE,)), Sum({}, 0, (FALSE,))
    nonzero = negation(linear.atom_is_zero(lowering, divisor))
    defined = tuple(atom for atom in (*_defined(dividend, divisor), nonzero) if atom != TRUE)
    ends = [end for end in (low, -1, 1, high) if end and low <= end <= high]
    quotients = [value // end for value in dividend.bounds() for end in ends]
    quotient = lowering.new_var(min(quotients), max(quotients))
    remainder = Sum.of(lowering.new_var(min(0, low + 1), max(0, high - 1)), defined)
    if low == high:
        multiple = Sum({quotient: low})
    else:
        y = linear.variable_for(lowering, divisor)
        least, most = (dividend - remainder).bounds()
        multiple = Sum.of(lowering.new_var(min(least, 0), max(most, 0)))
        lowering.post(Product(quotient, y, *multiple.weights))
        linear.at_most_zero(lowering, -remainder, y.at_least(1))
        linear.at_most_zero(lowering, remainder - Sum.of(y) + 1, y.at_least(1))
        linear.at_most_zero(lowering, remainder, y.at_most(-1))
        linear.at_most_zero(lowering, Sum.of(y) - remainder + 1, y.at_most(-1))
    linear.is_zero(lowering, multiple + remainder - dividend, nonzero)
    return Sum.of(quotient, defined), remainder


@function("pow")
def _power(lowering: Lowering, expr: Expr, target: Var | None) -> Sum:
    base, exponent = map(lowering.term, expr.args)
    defined = _defined(base, exponent)
    least, most = exponent.bounds()
    if most < 0:
        return Sum({}, 0, (FALSE,))
    if least == most:
        return _raised(lowering, base, most).where(*defined)
    if base.weights:
        base = Sum.of(linear.variable_for(lowering, base))
    if most > _LARGEST_EXPONENT:
        _raised(lowering, base, most)  # refuses any base but -1, 0 and 1, whose powers alternate
        _, parity = divide(lowering, exponent, Sum({}, 2))
        is_positive = lowering.count_of(linear.atom_at_most_zero(lowering, -exponent + 1))
        defined += (linear.atom_at_most_zero(lowering, -exponent),)
        exponent, most = multiply(lowering, is_positive, -parity + 2), 2
    powers = [_raised(lowering, base, power) for power in range(most + 1)]
    return select(lowering, powers, exponent).where(*defined)


def _raised(lowering: Lowering, base: Sum, exponent: int) -> Sum:
    low, high = base.bounds()
    if exponent > _LARGEST_EXPONENT:
        check_range(max(-low, high) ** (_LARGEST_EXPONENT + 1))
        exponent = 2 - exponent % 2
    if exponent == 1:
        return base
    if exponent == 0 or low == high:
        check_range(abs(low**exponent))
        return Sum({}, low**exponent)
    if exponent % 2 == 0 and low < 0:
        base = _absolute(lowering, base)
        low, high = base.bounds()
    power = lowering.new_var(low**exponent, high**exponent)
    lowering.post(Power(linear.variable_for(lowering, base), power, exponent))
    return Sum.of(power)


@function("abs")
def _abs(lowering: Lowering, expr: Expr, target: Var | None) -> Sum:
    return _absolute(lowering, lowering.term(expr.args[0]))


def _absolute(lowering: Lowering, term: Sum) -> Sum:
    low, high = term.bounds()
    if low >= 0 or high <= 0:
        return term if low >= 0 else -term
    x = linear.variable_for(lowering, term)
    result = lowering.new_var(0, max(-low, high))
    lowering.post(Maximum([result, x], result.view, [x.view, x.view ^ 1]))
    return Sum.of(result, term.defined)


@function("min", "max")
def _extreme(lowering: Lowering, expr: Expr, target: Var | None) -> Sum:
    terms = [lowering.term(item) for item in flatten(expr)]
    items = list(dict.fromkeys(linear.variable_for(lowering, term) for term in terms))
    pick, side = (max, 0) if expr.op == "max" else (min, 1)
    result = target
    if result is None or result in items:
        lows, highs = [x.declared_low for x in items], [x.declared_high for x in items]
        result = lowering.new_var(pick(lows), pick(highs))
    lowering.post(Maximum([result, *items], result.view + side, [x.view + side for x in items]))
    return Sum.of(result, _defined(*terms))

"""UVL's comparisons of numbers, as expressions."""

import operator
from collections.abc import Callable
from fractions import Fraction

from decorum.expressions import Expr, all_of, as_expr
from decorum.formats.infix import Node, Walk, run, separated
from decorum.formats.tokens import shown
from decorum.formats.uvl.lexer import name_parts
from decorum.formats.uvl.ratio import Ratio
from decorum.formats.uvl.symbols import Symbols

_OPERATORS: dict[str, Callable[[Ratio, Ratio], Ratio]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
}


def comparison(node: Node, symbols: Symbols) -> Expr:
    """The Boolean of a comparison, which is false where one of its divisors is zero."""
    numbers = _Numbers(symbols)
    left, right = (run(numbers.value(side)) for side in node.operands)
    holds = left.compare(node.op, right)
    return all_of([*numbers.defined, holds]) if numbers.defined else holds


class _Numbers:
    def __init__(self, symbols: Symbols) -> None:
        self.symbols = symbols
        self.defined: list[Expr] = []

    def value(self, node: Node) -> Walk[Ratio]:
        op, token = node.op, node.token
        if op == "number":
            return Ratio(*self.symbols.scope.document.tokens.number(token).as_integer_ratio())
        if op == "string" or (op == "()" and node.operands[0].token.text == "len"):
            raise self.symbols.error("constraints on strings are not supported", token)
        if op == "name":
            return self.symbols.number(token)
        if op == "()":
            return (yield from self.call(*node.operands))
        if op not in ("(", "/", *_OPERATORS):
            raise self.symbols.error(f"{shown(token)} gives no number, but one is needed", token)
        left: Ratio = yield self.value(node.operands[0])
        if len(node.operands) == 1:
            return left if op == "(" else -left
        right: Ratio = yield self.value(node.operands[1])
        return self.divide(left, right) if op == "/" else _OPERATORS[op](left, right)

    def divide(self, dividend: Ratio, divisor: Ratio) -> Ratio:
        if not isinstance(divisor.top, int) or divisor.top == 0:
            self.defined.append(as_expr(divisor.top != 0))
        return dividend / divisor

    def call(self, function: Node, inside: Node) -> Walk[Ratio]:
        name = function.token.text
        if name in ("sum", "avg"):
            return self.aggregate(function, separated(inside, ","))
        if name not in ("floor", "ceil"):
            raise self.symbols.error(
                f"{shown(function.token)} is not a function; use sum, avg, floor or ceil",
                function.token,
            )
        argument: Ratio = yield self.value(inside)
        return argument.floor() if name == "floor" else -(-argument).floor()

    def aggregate(self, function: Node, arguments: list[Node]) -> Ratio:
        """The sum or mean of an attribute over the selected features that have it."""
        symbols, token = self.symbols, function.token
        if len(arguments) > 2 or any(argument.op != "name" for argument in arguments):
            raise symbols.error(
                f"{token.text} takes an attribute, or a feature and an attribute", token
            )
        *root, attribute = (argument.token for argument in arguments)
        top = symbols.feature(root[0] if root else symbols.scope.document.root.token)
        weights = symbols.weights(top.descendants(), name_parts(attribute), attribute)
        if token.text == "sum":
            return Ratio.weighted(weights)
        count = Ratio.weighted([(Fraction(1), selected) for _, selected in weights])
        return self.divide(Ratio.weighted(weights), count)

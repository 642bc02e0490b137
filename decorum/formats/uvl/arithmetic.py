"""UVL's comparisons of numbers and of strings, as expressions."""

import operator
from collections.abc import Callable
from fractions import Fraction

from decorum.expressions import REAL, Expr, all_of, any_of, as_expr, if_then_else, table
from decorum.formats.infix import Node, Walk, run, unwrapped
from decorum.formats.tokens import Token, shown
from decorum.formats.uvl.attributes import as_number
from decorum.formats.uvl.instances import Binding, suffixes
from decorum.formats.uvl.products import Products
from decorum.formats.uvl.ratio import Ratio
from decorum.formats.uvl.strings import Known, Unknown, equal
from decorum.formats.uvl.symbols import AGGREGATES, Reference, Symbols
from decorum.formats.uvl.tree import Branch
from decorum.formats.uvl.values import Values

_OPERATORS: dict[str, Callable[[Ratio, Ratio], Ratio]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
}


class Comparison:
    """Reads one comparison, within the instances of a binding."""

    def __init__(self, symbols: Symbols, values: Values, binding: Binding) -> None:
        self.symbols = symbols
        self.values = values
        self.binding = binding
        self.defined: list[Expr] = []
        self.size = 0
        """How many copies of features it has gone through."""

    def read(self, node: Node, products: Products) -> Expr:
        """The Boolean of the comparison, which is false where one of its divisors is zero."""
        if node.op in ("==", "!="):
            first, second = (self._string(unwrapped(side)) for side in node.operands)
            if first is not None and second is not None:
                return equal(first, second) if node.op == "==" else ~equal(first, second)
        if listed := products.rows(node):
            owners, rows = listed
            return table([self._is_selected(owner) for owner in owners], rows)
        left, right = (run(self._value(side)) for side in node.operands)
        holds = left.compare(node.op, right)
        return all_of([*self.defined, holds]) if self.defined else holds

    def _suffixes(self, branch: Branch, binding: Binding) -> list[str]:
        found = list(suffixes(branch.within, binding))
        self.size += len(found)
        return found

    def _is_selected(self, branch: Branch) -> Expr:
        """Whether a copy of the feature is selected, of those that the binding allows."""
        names = [branch.name + suffix for suffix in self._suffixes(branch, self.binding)]
        copies = [self.values.selected[name] for name in names]
        return copies[0] if len(copies) == 1 else any_of(copies)

    def _string(self, node: Node) -> Known | Unknown | None:
        if node.op == "string":
            return Known(node.token.text[1:-1])
        if node.op != "name":
            return None
        owner, keys = reference = self.symbols.reference(node.token)
        if isinstance(reference.attribute, str):
            return Known(reference.attribute, self._is_selected(owner))
        if keys or owner.type != "String":
            return None
        return self.values.string(owner, self._suffixes(owner, self.binding)[0])

    def _value(self, node: Node) -> Walk[Ratio]:
        op, token = node.op, node.token
        if op == "number":
            return Ratio(*self.symbols.scope.document.tokens.number(token).as_integer_ratio())
        if op == "name":
            return self._named(token)
        if op == "()":
            return (yield from self._call(node))
        if op not in ("(", "/", *_OPERATORS):
            raise self.symbols.error(f"{shown(token)} gives no number, but one is needed", token)
        left: Ratio = yield self._value(node.operands[0])
        if len(node.operands) == 1:
            return left if op == "(" else -left
        right: Ratio = yield self._value(node.operands[1])
        return self._divide(left, right) if op == "/" else _OPERATORS[op](left, right)

    def _named(self, token: Token) -> Ratio:
        """The value of a feature, or an attribute: 0 unless its feature is selected."""
        owner, keys = reference = self.symbols.reference(token)
        if reference in self.values.survey.open:
            return Ratio(self._open(reference, self._suffixes(owner, self.binding)[0]))
        if keys:
            weight = self._weight(reference, token)
            if weight is None:
                raise self.symbols.lacking([owner], keys, token)
            return Ratio.weighted([(weight, self._is_selected(owner))])
        if owner.type not in ("Integer", "Real"):
            cause = f"{owner.name!r} is a {owner.type} feature, so it has no number"
            raise self.symbols.error(cause, token)
        name = owner.name + self._suffixes(owner, self.binding)[0]
        return Ratio(self.values.number(f"{name}.value", is_real=owner.type == "Real"))

    def _weight(self, reference: Reference, token: Token) -> Fraction | None:
        number = as_number(reference.attribute)
        if number is None and reference.attribute is not None:
            path, owner = ".".join(reference.keys), reference.owner.name
            raise self.symbols.error(f"the attribute {path!r} of {owner!r} is not a number", token)
        return number

    def _open(self, reference: Reference, suffix: str) -> Expr:
        name = reference.owner.name + suffix
        amount = self.values.number(".".join([name, *reference.keys]), is_real=True)
        return if_then_else(self.values.selected[name], amount, 0)

    def _divide(self, dividend: Ratio, divisor: Ratio) -> Ratio:
        if not isinstance(divisor.top, int) or divisor.top == 0:
            self.defined.append(as_expr(divisor.top != 0))
        return dividend / divisor

    def _call(self, call: Node) -> Walk[Ratio]:
        token, inside = call.operands[0].token, call.operands[1]
        if token.text in AGGREGATES:
            return self._aggregate(self.symbols.aggregated(call), token)
        if token.text == "len":
            string = self._string(unwrapped(inside))
            if string is None or string.length is None:
                raise self.symbols.error("len takes a string", token)
            return Ratio(string.length)
        if token.text not in ("floor", "ceil"):
            raise self.symbols.error(
                f"{shown(token)} is not a function; use sum, avg, len, floor or ceil", token
            )
        argument: Ratio = yield self._value(inside)
        if token.text == "floor":
            return self._floor(argument, token)
        return -self._floor(-argument, token)

    def _floor(self, ratio: Ratio, token: Token) -> Ratio:
        if any(isinstance(part, Expr) and part.sort is REAL for part in (ratio.top, ratio.bottom)):
            return Ratio(self.values.floor(ratio, self.symbols.scope.document.tokens.line(token)))
        return ratio.floor()

    def _aggregate(self, summed: Reference, token: Token) -> Ratio:
        """The sum or mean of an attribute over the selected features that have it."""
        top, keys = summed
        binding = {repeat: self.binding[repeat] for repeat in top.outer}
        amounts, counts = [], []
        for branch in top.descendants():
            reference = Reference(branch, keys)
            weight = self._weight(reference, token)
            if weight is None and reference not in self.values.survey.open:
                continue
            for suffix in self._suffixes(branch, binding):
                selected = self.values.selected[branch.name + suffix]
                counts.append((Fraction(1), selected))
                if weight is None:
                    amounts.append((Fraction(1), self._open(reference, suffix)))
                else:
                    amounts.append((weight, selected))
        if not amounts:
            raise self.symbols.lacking(top.descendants(), keys, token)
        if token.text == "sum":
            return Ratio.weighted(amounts)
        return self._divide(Ratio.weighted(amounts), Ratio.weighted(counts))

"""The values of Minibex's expressions."""

import math
from collections.abc import Mapping
from fractions import Fraction

from decorum.errors import ModelError
from decorum.expressions import did_you_mean, pi
from decorum.formats.infix import Node, Walk, separated
from decorum.formats.minibex import matrices, scalars
from decorum.formats.minibex.matrices import Matrix
from decorum.formats.minibex.syntax import Declaration, Function
from decorum.formats.source import MAX_VARIABLES
from decorum.formats.tokens import Token, Tokens, shown

MAX_STEPS = 2_000_000
"""The operations that loops, functions and matrices may add to those written in a file."""

_UNSUPPORTED = ("atan2", "ceil", "chi", "diff", "floor", "inf", "mid", "sign", "sup")

Names = dict[str, Matrix]


class Evaluator:
    """Evaluates one file's expressions, which see its constants and the names passed in."""

    def __init__(self, tokens: Tokens) -> None:
        self.tokens = tokens
        self.constants: Names = {"pi": Matrix([pi]), "oo": Matrix([math.inf])}
        self.functions: dict[str, Function] = {}
        self._calling: set[str] = set()
        self._steps_left = MAX_STEPS + 2 * len(tokens.source.text)

    def spend(self, steps: int, token: Token) -> None:
        """Count work before it is done, and refuse it past the limit."""
        self._steps_left -= steps
        if self._steps_left < 0:
            raise self.tokens.error(f"expands past the limit of {MAX_STEPS:,} operations", token)

    def value(self, node: Node, names: Names) -> Walk[Matrix]:
        """The value of an expression."""
        try:
            result = yield from self._value(node, names)
        except ModelError as refusal:
            raise self.tokens.error(str(refusal), node.token) from None
        self.spend(1 if node.op == "name" else len(result.cells), node.token)
        return result

    def whole(self, node: Node, names: Names) -> Walk[int]:
        """The value of an expression that must be a whole number."""
        value: Matrix = yield self.value(node, names)
        with self.tokens.blaming(node.token):
            return value.whole()

    def shaped(self, declaration: Declaration, value: Matrix) -> Walk[Matrix]:
        """A value in the shape that a declaration gives it, if it gives one."""
        if not declaration.sizes:
            return value
        shape = [1, 1]
        for axis, size in enumerate(declaration.sizes):
            shape[axis] = yield self.whole(size, {})
        if min(shape) < 1 or math.prod(shape) > MAX_VARIABLES:
            raise self.tokens.error(f"an array has 1 to {MAX_VARIABLES:,} cells", declaration.name)
        self.spend(math.prod(shape), declaration.name)
        with self.tokens.blaming(declaration.name):
            return value.spread(*shape)

    def assigned(self, declaration: Declaration, names: Names) -> Walk[Matrix]:
        """The value that a declaration must give to its name."""
        if declaration.value is None:
            raise self.tokens.error(f"{shown(declaration.name)} has no value", declaration.name)
        value: Matrix = yield self.value(declaration.value, names)
        return (yield from self.shaped(declaration, value))

    def counted(self, head: Node, names: Names) -> Walk[tuple[str, range]]:
        """The counter of `i = first:last`, which must be a new name, and its values."""
        if head.op != "=" or head.operands[0].op != "name" or head.operands[1].op != ":":
            raise self.tokens.error("expected a counter and its range, as in i = 1:n", head.token)
        counter, span = head.operands[0].token, head.operands[1]
        self.check_new(counter, names)
        first = yield self.whole(span.operands[0], names)
        last = yield self.whole(span.operands[1], names)
        self.spend(max(0, last - first + 1), counter)
        return counter.text, range(first, last + 1)

    def check_new(self, name: Token, names: Mapping[str, object]) -> None:
        """Refuse a name that already has a meaning. A file may give `pi` its own, once."""
        builtin = name.text == "pi" and self.constants["pi"].cells[0] is pi
        if name.text in names or (name.text in self.constants and not builtin):
            raise self.tokens.error(f"{shown(name)} is already defined", name)

    def _value(self, node: Node, names: Names) -> Walk[Matrix]:
        op, token = node.op, node.token
        if op == "number" and token.text.startswith("#"):
            return Matrix([scalars.from_bits(token.text[1:])])
        if op == "number":
            return Matrix([self.tokens.number(token)])
        if op == "name":
            return self._named(token.text, names)
        if op == "(":
            return (yield from self._matrix(node.operands[0], names))
        if op == "[":
            return (yield from self._interval(node.operands[0], names))
        if op == "<" and len(node.operands) == 1:
            return (yield from self._ball(node.operands[0], names))
        if op in ("()", "[]"):
            return (yield from self._applied(node, names))
        if op not in ("+", "-", "*", "/", "^", "'"):
            raise ModelError(f"{shown(token)} cannot stand inside an expression")
        left: Matrix = yield self.value(node.operands[0], names)
        if op == "'":
            return left.transposed()
        if len(node.operands) == 1:
            return left if op == "+" else left.map(scalars.negative)
        right: Matrix = yield self.value(node.operands[1], names)
        if op == "^":
            return Matrix([scalars.power(left.scalar(), right.scalar())])
        self.spend(matrices.products(op, left, right) - 1, token)
        return matrices.arithmetic(op, left, right)

    def _named(self, name: str, names: Names) -> Matrix:
        value = names.get(name) or self.constants.get(name)
        if value is None:
            hint = did_you_mean(name, [*names, *self.constants])
            known = "defined" if names else "a constant"
            raise ModelError(f"{name!r} is not {known}{hint}")
        return value

    def _values(self, inside: Node, names: Names) -> Walk[list[Matrix]]:
        values = []
        for item in separated(inside, ","):
            values.append((yield self.value(item, names)))
        return values

    def _matrix(self, inside: Node, names: Names) -> Walk[Matrix]:
        rows = []
        for row in separated(inside, ";"):
            parts = yield from self._values(row, names)
            rows.append(matrices.stacked([part.transposed() for part in parts]).transposed())
        return matrices.stacked(rows)

    def _interval(self, inside: Node, names: Names) -> Walk[Matrix]:
        ends = [end.scalar() for end in (yield from self._values(inside, names))]
        if len(ends) != 2 or any(isinstance(end, scalars.Span) for end in ends):
            raise ModelError("an interval has two bounds, as in [0, 1]")
        low, high = ends
        if isinstance(low, Fraction) and isinstance(high, Fraction):
            if low > high:
                raise ModelError("the bounds of this interval are reversed")
            if low == high:
                return Matrix([low])
        return Matrix([scalars.Span(low, high)])

    def _ball(self, inside: Node, names: Names) -> Walk[Matrix]:
        parts = yield from self._values(inside, names)
        if len(parts) != 2:
            raise ModelError("a ball has a centre and a radius, as in <1, 0.1>")
        return parts[0].map(lambda centre: scalars.ball(centre, parts[1].scalar()))

    def _applied(self, node: Node, names: Names) -> Walk[Matrix]:
        subject, inside = node.operands
        name = subject.token.text
        if node.op == "[]" or subject.op != "name" or name in names or name in self.constants:
            array: Matrix = yield self.value(subject, names)
            return (yield from self._indexed(array, inside, int(node.op == "()"), names))
        if name in self.functions:
            arguments = yield from self._values(inside, names)
            return (yield from self._call(self.functions[name], arguments))
        if name == "sum":
            return (yield from self._sum(separated(inside, ","), names))
        if name in ("min", "max"):
            arguments = yield from self._values(inside, names)
            return Matrix([scalars.extreme(name, [value.scalar() for value in arguments])])
        if name == "pow":
            arguments = yield from self._values(inside, names)
            if len(arguments) != 2:
                raise ModelError("pow takes a base and an exponent")
            return Matrix([scalars.power(arguments[0].scalar(), arguments[1].scalar())])
        if name == "integer":
            raise ModelError("integer(...) is a constraint, and cannot stand inside an expression")
        if name in _UNSUPPORTED:
            raise ModelError(f"the function {name} is not supported")
        if name not in scalars.FUNCTIONS:
            hint = did_you_mean(name, [*scalars.FUNCTIONS, *self.functions, *names])
            raise ModelError(f"unknown function {name!r}{hint}")
        argument, *others = yield from self._values(inside, names)
        if others:
            raise ModelError(f"{name} takes one argument")
        return Matrix([scalars.FUNCTIONS[name](scalars.expression(argument.scalar()))])

    def _indexed(self, array: Matrix, inside: Node, first: int, names: Names) -> Walk[Matrix]:
        """`x(i)` and `x(i, j)` count from 1, `x[i]` from 0. An index may be `a:b` or `:`."""
        indices = separated(inside, ",")
        if len(indices) > 2:
            raise ModelError("an array has at most two indices")
        axes = [range(array.height), range(array.width)]
        in_row = len(indices) == 1 and array.height == 1
        for axis, index in enumerate(indices, int(in_row)):
            if index.op == "symbol":
                continue
            low = yield self.whole(index.operands[0] if index.op == ":" else index, names)
            high = (yield self.whole(index.operands[1], names)) if index.op == ":" else low
            last = len(axes[axis]) + first - 1
            if not first <= low <= high <= last:
                wanted = low if low == high else f"{low}:{high}"
                raise ModelError(f"the index {wanted} is outside {first}..{last}")
            axes[axis] = range(low - first, high - first + 1)
        return array.select(*axes)

    def _sum(self, arguments: list[Node], names: Names) -> Walk[Matrix]:
        if len(arguments) != 2:
            raise ModelError("sum takes a range and a term, as in sum(i = 1:n, x(i))")
        counter, values = yield from self.counted(arguments[0], names)
        result = None
        for value in values:
            names[counter] = Matrix([Fraction(value)])
            term: Matrix = yield self.value(arguments[1], names)
            result = term if result is None else matrices.arithmetic("+", result, term)
        names.pop(counter, None)
        return result or Matrix([Fraction(0)])

    def _call(self, function: Function, arguments: list[Matrix]) -> Walk[Matrix]:
        name, parameters = function.name.text, function.parameters
        if name in self._calling:
            raise ModelError(f"the function {name} calls itself")
        if len(arguments) != len(parameters):
            raise ModelError(f"{name} takes {len(parameters)} arguments, not {len(arguments)}")
        self._calling.add(name)
        names: Names = {}
        for parameter, argument in zip(parameters, arguments, strict=True):
            names[parameter.name.text] = yield self.shaped(parameter, argument)
        for local in function.locals:
            names[local.name.text] = yield self.assigned(local, names)
        result: Matrix = yield self.value(function.result, names)
        self._calling.remove(name)
        return result

"""The nodes of a real expression, and its arithmetic operators. Each knows four rules.

- `forward` computes its value from its operands.
- `backward` narrows its operands to what can give its value, and says whether anything is left.
- `differentiate` passes its adjoint on, through its partial derivatives over the operands' values.
- `relax` passes its adjoint on through the slopes of a linear form that is close to it, and
  returns an enclosure of itself minus that form.
"""

from __future__ import annotations

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from decorum.bce.reals.interval import (
    Span,
    add,
    div,
    meet,
    middle,
    mul,
    mul_reverse,
    neg,
    power,
    scale,
    sub,
)
from decorum.bce.reals.rounding import INF

EVERYWHERE: Final = 0
SOMEWHERE: Final = 1
NOWHERE: Final = 2


class Node:
    """A value in an expression. By itself, a constant or a variable."""

    def __init__(self, operands: list[Node]) -> None:
        self.operands = vec[Node](operands)
        self.value: Span = (-INF, INF)
        self.adjoint: Span = (0.0, 0.0)
        self.narrowed = False  # since `forward`, so that `backward` has work to do
        self.defined: i64 = EVERYWHERE  # where, on the values of the operands
        self.counts: i64 = EVERYWHERE  # where its value is used, if it is in a branch

    def forward(self) -> None:
        """Compute the value."""

    def backward(self) -> bool:
        """Narrow the operands."""
        return True

    def differentiate(self) -> None:
        """Apply the chain rule."""

    def relax(self) -> Span:
        """Linearise. Without a rule of its own, a node is just its range."""
        return self.value


def narrow(node: Node, allowed: Span) -> bool:
    """Intersect the node's value with `allowed`; false if nothing is left."""
    if allowed[0] > node.value[0] or allowed[1] < node.value[1]:
        node.value = meet(node.value, allowed)
        node.narrowed = True
        return node.value[0] <= node.value[1]
    return True


def pass_on(node: Node, operand: Node, partial: Span) -> None:
    """Add the node's adjoint, times its partial derivative, to the operand's."""
    operand.adjoint = add(operand.adjoint, mul(node.adjoint, partial))


def settle(node: Node, value: Span, total: bool) -> None:
    """Store the value of an operator that may be undefined."""
    if value[0] > value[1]:
        node.value = (-INF, INF)
        node.defined = NOWHERE
    else:
        node.value = value
        node.defined = EVERYWHERE if total else SOMEWHERE


@final
class Addend:
    """A term of a sum: a node times a constant weight."""

    def __init__(self, node: Node, weight: Span) -> None:
        self.node = node
        self.weight = weight
        self.unit = weight[0] if weight[0] == weight[1] and abs(weight[0]) == 1.0 else 0.0
        self.value: Span = (0.0, 0.0)
        self.before: Span = (0.0, 0.0)  # the sum of the terms to its left
        self.base = node  # the node is `base ** degree`
        self.degree: i64 = 1

    def weigh(self, a: Span) -> Span:
        """`weight * a`."""
        if self.unit == 0.0:
            return mul(self.weight, a)
        return a if self.unit > 0.0 else neg(a)

    def unweigh(self, a: Span) -> Span:
        """The values of the node that put the term in `a`."""
        return self.weigh(a) if self.unit else mul_reverse(a, self.weight, self.node.value)


@final
class Sum(Node):
    """A constant plus weighted terms."""

    def __init__(self, constant: Span, addends: list[Addend]) -> None:
        super().__init__([addend.node for addend in addends])
        self.constant = constant
        self.addends = vec[Addend](addends)

    def forward(self) -> None:
        total = self.constant
        for addend in self.addends:
            addend.before = total
            addend.value = addend.weigh(addend.node.value)
            total = add(total, addend.value)
        is_lost = total[0] == -INF and total[1] == INF and len(self.addends) > 1
        self.value = self._far_out() if is_lost else total

    def _far_out(self) -> Span:
        """Factor out the highest power, which settles the sign of a polynomial near infinity."""
        top = self.addends[0]
        for addend in self.addends:
            if addend.degree > top.degree:
                top = addend
        x = top.base.value
        if x[0] <= 0.0 <= x[1]:
            return -INF, INF
        factor, rest = (0.0, 0.0), self.constant
        for addend in self.addends:
            if addend.base is top.base:
                factor = add(factor, addend.weigh(power(x, addend.degree - top.degree)))
            else:
                rest = add(rest, addend.value)
        return add(rest, mul(top.node.value, factor))

    def backward(self) -> bool:
        rest = self.value  # what the terms up to this one must add up to
        for index in range(len(self.addends) - 1, -1, -1):
            addend = self.addends[index]
            allowed = sub(rest, addend.before)
            cuts = allowed[0] > addend.value[0] or allowed[1] < addend.value[1]
            if cuts and not narrow(addend.node, addend.unweigh(allowed)):
                return False
            rest = sub(rest, addend.value)
        return True

    def differentiate(self) -> None:
        for addend in self.addends:
            addend.node.adjoint = add(addend.node.adjoint, addend.weigh(self.adjoint))

    def relax(self) -> Span:
        self.differentiate()
        return self.constant


@final
class Product(Node):
    """`left * right`."""

    def __init__(self, left: Node, right: Node) -> None:
        super().__init__([left, right])
        self.left = left
        self.right = right

    def forward(self) -> None:
        self.value = mul(self.left.value, self.right.value)

    def backward(self) -> bool:
        left, right = self.left, self.right
        return narrow(left, mul_reverse(self.value, right.value, left.value)) and narrow(
            right, mul_reverse(self.value, left.value, right.value)
        )

    def differentiate(self) -> None:
        pass_on(self, self.left, self.right.value)
        pass_on(self, self.right, self.left.value)

    def relax(self) -> Span:
        a, b = middle(self.left.value), middle(self.right.value)
        pass_on(self, self.left, (b, b))
        pass_on(self, self.right, (a, a))
        return _product_remainder(self.left.value, a, self.right.value, b)


def _product_remainder(x: Span, a: float, y: Span, b: float) -> Span:
    """`x * y - b * x - a * y`, which is `(x - a) * (y - b) - a * b`."""
    return sub(mul(sub(x, (a, a)), sub(y, (b, b))), scale(a, (b, b)))


@final
class Quotient(Node):
    """`left / right`."""

    def __init__(self, left: Node, right: Node) -> None:
        super().__init__([left, right])
        self.left = left
        self.right = right

    def forward(self) -> None:
        divisor = self.right.value
        settle(self, div(self.left.value, divisor), divisor[0] > 0.0 or divisor[1] < 0.0)

    def backward(self) -> bool:
        left, right = self.left, self.right
        return narrow(left, mul(self.value, right.value)) and narrow(
            right, mul_reverse(left.value, self.value, right.value)
        )

    def differentiate(self) -> None:
        pass_on(self, self.left, div((1.0, 1.0), self.right.value))
        pass_on(self, self.right, neg(div(self.value, self.right.value)))

    def relax(self) -> Span:
        # Linearise `left = self * right`, and solve that for `self`.
        q, b = middle(self.value), middle(self.right.value)
        if self.defined != EVERYWHERE or b == 0.0:
            return self.value
        pass_on(self, self.left, div((1.0, 1.0), (b, b)))
        pass_on(self, self.right, div((-q, -q), (b, b)))
        return div(_product_remainder(self.value, q, self.right.value, b), (-b, -b))

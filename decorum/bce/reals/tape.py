"""A formula as a flat list of nodes, which is run forwards and backwards over intervals."""

from __future__ import annotations

from fractions import Fraction
from typing import Any, final

from librt.vecs import vec
from mypy_extensions import i64

from decorum.bce.reals import formula as steps
from decorum.bce.reals.calls import Call, Raise
from decorum.bce.reals.circular import PI_ABOVE, PI_BELOW
from decorum.bce.reals.formula import Formula
from decorum.bce.reals.interval import Span, absolute, add, mul
from decorum.bce.reals.nodes import (
    EVERYWHERE,
    NOWHERE,
    SOMEWHERE,
    Addend,
    Node,
    Product,
    Quotient,
    Sum,
    narrow,
)
from decorum.bce.reals.rounding import INF, LARGEST, enclose
from decorum.bce.reals.selections import Choice, Maximum


@final
class Tape:
    """Set the value of each of `leaves`, the variables named by `keys`; then `evaluate`."""

    def __init__(self, formula: Formula) -> None:
        keys: list[int] = []
        leaves: list[Node] = []
        nodes: list[Node] = []
        program: list[Node] = []
        for kind, operands, data in formula:
            node = _fold(_node(kind, [nodes[operand] for operand in operands], data))
            nodes.append(node)
            if kind == steps.VARIABLE:
                keys.append(data)
                leaves.append(node)
            else:
                program.append(node)
        self.keys = keys
        self.leaves = vec[Node](leaves)
        self.root = nodes[-1]
        self.program = vec[Node](_needed(program, nodes[-1]))
        self.size: i64 = sum([len(step[1]) for step in formula]) + 1
        self.branches = any(isinstance(node, Choice) for node in program)

    def evaluate(self) -> i64:
        """Compute `root.value`, and return where on the box it is defined."""
        defined: i64 = EVERYWHERE
        for node in self.program:
            node.narrowed = False
            node.forward()
            if node.defined > defined:
                defined = node.defined
        return self._defined_in_branches() if self.branches and defined else defined

    def narrow(self, allowed: Span) -> bool:
        """After `evaluate`, narrow the leaves to where the root is defined and allowed (HC4)."""
        if not narrow(self.root, allowed):
            return False
        for index in range(len(self.program) - 1, -1, -1):
            node = self.program[index]
            must_be_defined = node.defined != EVERYWHERE and node.counts == EVERYWHERE
            if (node.narrowed or must_be_defined) and not node.backward():
                return False
        return True

    def differentiate(self) -> None:
        """After `evaluate`, set each leaf's adjoint to its partial derivative over the box."""
        self._clear_adjoints()
        for index in range(len(self.program) - 1, -1, -1):
            node = self.program[index]
            if node.adjoint[0] or node.adjoint[1]:
                node.differentiate()

    def relax(self) -> Span:
        """After `evaluate` or `narrow`, enclose the root between two parallel planes.

        The root is the returned interval plus the sum of each leaf times its adjoint.
        """
        self._clear_adjoints()
        offset = (0.0, 0.0)
        for index in range(len(self.program) - 1, -1, -1):
            node = self.program[index]
            if node.adjoint[0] or node.adjoint[1]:
                offset = add(offset, mul(node.adjoint, node.relax()))
        return offset

    def has_overflowed(self) -> bool:
        """After `evaluate`, whether some node lies beyond the floats, and the root is unknown."""
        if self.root.value[0] == -INF and self.root.value[1] == INF:
            for node in self.program:
                if absolute(node.value)[0] > 0.5 * LARGEST:
                    return True
        return False

    def _clear_adjoints(self) -> None:
        for node in self.leaves:
            node.adjoint = (0.0, 0.0)
        for node in self.program:
            node.adjoint = (0.0, 0.0)
        self.root.adjoint = (1.0, 1.0)

    def _defined_in_branches(self) -> i64:
        """As `evaluate` returns, where an undefined node matters only if its branch is taken."""
        for node in self.program:
            node.counts = NOWHERE
        self.root.counts = EVERYWHERE
        defined: i64 = EVERYWHERE
        for index in range(len(self.program) - 1, -1, -1):
            node = self.program[index]
            if node.counts == NOWHERE:
                continue
            if node.defined == NOWHERE and node.counts == EVERYWHERE:
                return NOWHERE
            if node.defined != EVERYWHERE:
                defined = SOMEWHERE
            for position in range(len(node.operands)):
                counts = node.counts
                if position and isinstance(node, Choice):
                    if not node.first <= position <= node.last:
                        continue
                    if node.first < node.last:
                        counts = SOMEWHERE
                operand = node.operands[position]
                operand.counts = min(operand.counts, counts)
        return defined


def _span(value: Fraction | int) -> Span:
    if isinstance(value, int) and abs(value) < 1 << 53:
        return float(value), float(value)
    return enclose(Fraction(value))


def _is_constant(node: Node) -> bool:
    return isinstance(node, Sum) and len(node.operands) == 0


def _node(kind: str, operands: list[Node], data: Any) -> Node:
    if kind == steps.SUM:
        return _sum(operands, data)
    if kind == steps.PRODUCT:
        return Product(operands[0], operands[1])
    if kind == steps.CALL:
        return Call(data[0], _span(data[1]), operands[0])
    if kind == steps.QUOTIENT:
        return Quotient(operands[0], operands[1])
    if kind == steps.RAISE:
        return Raise(operands[0], operands[1])
    if kind == steps.MAXIMUM:
        return Maximum(operands)
    if kind == steps.CHOICE:
        return Choice(operands)
    return Sum((PI_BELOW, PI_ABOVE), []) if kind == steps.PI else Node([])


def _sum(operands: list[Node], data: Any) -> Node:
    """A sum, in which irrational constants have moved into the weights and the constant."""
    constant = _span(data[0])
    addends = []
    for node, exact in zip(operands, data[1:], strict=True):
        weight = _span(exact)
        if isinstance(node, Product):
            for factor, other in ((node.left, node.right), (node.right, node.left)):
                if _is_constant(factor):
                    weight, node = mul(weight, factor.value), other
        if _is_constant(node):
            constant = add(constant, mul(weight, node.value))
        else:
            addends.append(Addend(node, weight))
            if isinstance(node, Call) and node.whole > 0:
                addends[-1].base, addends[-1].degree = node.argument, node.whole
    return Sum(constant, addends)


def _fold(node: Node) -> Node:
    """The node, or a constant in its place if it is one."""
    if type(node) is Node or not all(_is_constant(operand) for operand in node.operands):
        return node
    node.forward()
    if node.defined != EVERYWHERE:
        return node
    constant = Sum(node.value, [])
    constant.forward()
    return constant


def _needed(program: list[Node], root: Node) -> list[Node]:
    needed = {root}
    for node in reversed(program):
        if node in needed:
            for operand in node.operands:
                needed.add(operand)
    return [node for node in program if node in needed]

"""The Boolean constraints of feature models, from syntax trees to expressions."""

from collections.abc import Callable

from decorum.expressions import Expr, all_of, any_of, total
from decorum.formats.infix import Node, Walk

JUNCTIONS = ("&", "|", "=>")
COUNTS = ("atmost1", "choose1")


def signed_parts(node: Node, positive: bool, conjunction: bool) -> list[tuple[Node, bool]]:
    """The signed operands of `node` read as one conjunction or disjunction, negations pushed in."""
    parts, stack = [], [(node, positive)]
    while stack:
        node, positive = stack.pop()
        if node.op in ("(", "!"):
            stack.append((node.operands[0], positive == (node.op == "(")))
        elif node.op in JUNCTIONS and ((node.op == "&") == positive) == conjunction:
            left, right = node.operands
            stack += [(right, positive), (left, positive != (node.op == "=>"))]
        else:
            parts.append((node, positive))
    return parts


def condition(node: Node, atom: Callable[[Node], Expr], positive: bool = True) -> Walk[Expr]:
    """The Boolean that a constraint states, or its negation. Clauses come out flat."""
    while node.op in ("(", "!"):
        node, positive = node.operands[0], positive == (node.op == "(")
    if node.op in JUNCTIONS:
        conjunction = (node.op == "&") == positive
        items = []
        for part, sign in signed_parts(node, positive, conjunction):
            items.append((yield condition(part, atom, sign)))
        return all_of(items) if conjunction else any_of(items)
    if node.op == "<=>":
        left: Expr = yield condition(node.operands[0], atom)
        right: Expr = yield condition(node.operands[1], atom, positive)
        return left == right
    if node.op in COUNTS:
        items = []
        for operand in node.operands:
            items.append((yield condition(operand, atom)))
        holds = total(items) <= 1 if node.op == "atmost1" else total(items) == 1
    else:
        holds = atom(node)
    return holds if positive else ~holds

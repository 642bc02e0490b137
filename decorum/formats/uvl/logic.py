"""UVL's Boolean constraints, as expressions."""

from decorum.expressions import Expr, all_of, any_of, as_expr
from decorum.formats.infix import Node, Walk
from decorum.formats.tokens import shown
from decorum.formats.uvl.arithmetic import comparison
from decorum.formats.uvl.lexer import COMPARISONS
from decorum.formats.uvl.symbols import Symbols

JUNCTIONS = ("&", "|", "=>")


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


def condition(node: Node, symbols: Symbols, positive: bool = True) -> Walk[Expr]:
    """The Boolean that a constraint states, or its negation. Clauses come out flat."""
    while node.op in ("(", "!"):
        node, positive = node.operands[0], positive == (node.op == "(")
    if node.op in JUNCTIONS:
        conjunction = (node.op == "&") == positive
        items = []
        for part, sign in signed_parts(node, positive, conjunction):
            items.append((yield condition(part, symbols, sign)))
        return all_of(items) if conjunction else any_of(items)
    if node.op == "<=>":
        left: Expr = yield condition(node.operands[0], symbols)
        right: Expr = yield condition(node.operands[1], symbols, positive)
        return left == right
    atom = _atom(node, symbols)
    return atom if positive else ~atom


def _atom(node: Node, symbols: Symbols) -> Expr:
    token = node.token
    if node.op in COMPARISONS:
        return comparison(node, symbols)
    if node.op != "name":
        raise symbols.error(f"expected a feature or a comparison at {shown(token)}", token)
    if token.text in ("true", "false") and not symbols.find(token.text):
        return as_expr(token.text == "true")
    return symbols.selected[symbols.feature(token).name]

"""From a tree of features and its constraints to a model."""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import partial

from decorum.expressions import Expr, as_expr
from decorum.formats.features.logic import condition
from decorum.formats.features.tree import SIZES, FeatureNode, Group, plant
from decorum.formats.features.wording import paraphrase, wording
from decorum.formats.infix import Node, run
from decorum.formats.rule_names import Rules, excerpt
from decorum.formats.source import Source
from decorum.formats.tokens import shown
from decorum.formats.uvl.arithmetic import comparison
from decorum.formats.uvl.attributes import as_number
from decorum.formats.uvl.document import Document
from decorum.formats.uvl.lexer import COMPARISONS
from decorum.formats.uvl.symbols import Symbols
from decorum.formats.uvl.tree import Branch, FeatureTree
from decorum.model import Model

_LEAST_RANGE = 10**9


def read(source: Source) -> Model:
    """The model of a UVL file: a Boolean for each feature and a constraint for each rule."""
    tree = FeatureTree(source)
    model, rules = plant(_nodes(tree))
    selected = dict(model.variables)
    values: dict[str, Expr] = {}
    largest = _integer_range(tree)
    for scope in tree.scopes:
        _add_constraints(Symbols(tree, scope, model, selected, values, largest), rules)
    return model


def _nodes(tree: FeatureTree) -> FeatureNode:
    def node(branch: Branch, group: Group) -> FeatureNode:
        attributes = dict(branch.attributes)
        return FeatureNode(branch.name, group, attributes.pop("abstract", 0) is True, attributes)

    root = node(tree.root, Group.of("mandatory", 1))
    pending = [(tree.root, root)]
    for branch, parent in pending:
        for scope, written, children in branch.groups:
            kind = written.token.text if written.token.text in SIZES else None
            line = scope.document.tokens.line(written.token)
            group = Group(kind, written.least, written.most, line, scope.file)
            for child in children:
                parent.children.append(node(child, group))
                pending.append((child, parent.children[-1]))
    return root


def _atom(symbols: Symbols, node: Node) -> Expr:
    token = node.token
    if node.op in COMPARISONS:
        return comparison(node, symbols)
    if node.op != "name":
        raise symbols.error(f"expected a feature or a comparison at {shown(token)}", token)
    if token.text in ("true", "false") and not symbols.find(token.text):
        return as_expr(token.text == "true")
    return symbols.selected[symbols.feature(token).name]


def _add_constraints(symbols: Symbols, rules: Rules) -> None:
    document, file = symbols.scope.document, symbols.scope.file
    for tree, start, text in document.constraints:
        line = document.tokens.line(start)
        with document.tokens.blaming(start):
            expr = run(condition(tree, partial(_atom, symbols)))
            if words := wording(tree, symbols.name):
                rules.add_worded(expr, words, line, file)
            else:
                rules.add_placed(expr, paraphrase(tree, symbols.name) or excerpt(text), line, file)


def _integer_range(tree: FeatureTree) -> int:
    """UVL's integers have no bounds, so take some well beyond the numbers that the files hold."""
    if all(branch.type != "Integer" for branch in tree.branches.values()):
        return _LEAST_RANGE
    numbers = [number for scope in tree.scopes for number in _literals(scope.document)]
    for branch in tree.branches.values():
        numbers += [abs(as_number(value) or Fraction()) for value in branch.attributes.values()]
    return max(_LEAST_RANGE, math.ceil(10 * max(numbers, default=0)))


def _literals(document: Document) -> Iterator[Fraction]:
    nodes = [formula.tree for formula in document.constraints]
    while nodes:
        node = nodes.pop()
        nodes += node.operands
        if node.op == "number":
            yield document.tokens.number(node.token)

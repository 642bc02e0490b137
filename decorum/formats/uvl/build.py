"""From a tree of features and its constraints to a model."""

import math
from collections.abc import Iterator, Mapping
from fractions import Fraction

from decorum.expressions import Expr, any_of, total
from decorum.formats.infix import run
from decorum.formats.rule_names import MOST_LISTED, Rules, excerpt, listing
from decorum.formats.source import Source
from decorum.formats.uvl.document import Document, Group
from decorum.formats.uvl.logic import condition
from decorum.formats.uvl.symbols import Symbols
from decorum.formats.uvl.tree import FeatureTree
from decorum.formats.uvl.wording import paraphrase, wording
from decorum.model import Model

_LEAST_RANGE = 10**9


def read(source: Source) -> Model:
    """The model of a UVL file: a Boolean for each feature and a constraint for each rule."""
    tree = FeatureTree(source)
    model = Model()
    selected = {name: model.bool_var(name=name) for name in tree.branches}
    rules = Rules(model)
    _add_tree(tree, selected, rules)
    values: dict[str, Expr] = {}
    largest = _integer_range(tree)
    for scope in tree.scopes:
        _add_constraints(Symbols(tree, scope, model, selected, values, largest), rules)
    return model


def _add_tree(tree: FeatureTree, selected: Mapping[str, Expr], rules: Rules) -> None:
    root = tree.root
    line = root.scope.document.tokens.line(root.token)
    rules.add_worded(selected[root.name], f"{root.name} is the root", line)
    for parent in tree.branches.values():
        for scope, group, children in parent.groups:
            line = scope.document.tokens.line(group.token)
            names = [child.name for child in children]
            for expr, words in _group_rules(parent.name, group, names, selected):
                rules.add_worded(expr, words, line, scope.file)


def _group_rules(
    parent: str, group: Group, names: list[str], selected: Mapping[str, Expr]
) -> Iterator[tuple[Expr, str]]:
    owner, members = selected[parent], [selected[name] for name in names]
    for name, member in zip(names, members, strict=True):
        yield any_of([~member, owner]), f"{name} is part of {parent}"
        if group.token.text == "mandatory":
            yield any_of([~owner, member]), f"{name} is mandatory in {parent}"
    # A list that was cut short would seem to leave out the very member that a step is about.
    is_long = len(names) > MOST_LISTED
    whole = f"its {len(names)} options" if is_long else listing(names, "and")
    if group.least == 1:
        some = f"one of {whole}" if is_long else listing(names, "or")
        yield any_of([~owner, *members]), f"{parent} needs {some}"
    elif group.least > 1:
        least = min(group.least, len(names) + 1)
        yield total(members) >= least * owner, f"{parent} needs at least {group.least} of {whole}"
    if group.most is not None and group.most < len(names):
        most = {0: "none", 1: "only one"}.get(group.most, f"at most {group.most}")
        yield total(members) <= group.most, f"{parent} allows {most} of {whole}"


def _add_constraints(symbols: Symbols, rules: Rules) -> None:
    document, file = symbols.scope.document, symbols.scope.file
    for tree, start, text in document.constraints:
        line = document.tokens.line(start)
        with document.tokens.blaming(start):
            expr = run(condition(tree, symbols))
            if words := wording(tree, symbols):
                rules.add_worded(expr, words, line, file)
            else:
                rules.add_placed(expr, paraphrase(tree, symbols) or excerpt(text), line, file)


def _integer_range(tree: FeatureTree) -> int:
    """UVL's integers have no bounds, so take some well beyond the numbers that the files hold."""
    if all(branch.type != "Integer" for branch in tree.branches.values()):
        return _LEAST_RANGE
    numbers = [number for scope in tree.scopes for number in _literals(scope.document)]
    for branch in tree.branches.values():
        numbers += [abs(v) for v in branch.attributes.values() if isinstance(v, Fraction)]
    return max(_LEAST_RANGE, math.ceil(10 * max(numbers, default=0)))


def _literals(document: Document) -> Iterator[Fraction]:
    nodes = [formula.tree for formula in document.constraints]
    while nodes:
        node = nodes.pop()
        nodes += node.operands
        if node.op == "number":
            yield document.tokens.number(node.token)

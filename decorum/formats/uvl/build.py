"""From a tree of features and its constraints to a model."""

from decorum.formats.features.tree import plant
from decorum.formats.features.wording import paraphrase, wording
from decorum.formats.rule_names import Rules, excerpt
from decorum.formats.source import Source
from decorum.formats.uvl.constraints import Constraints
from decorum.formats.uvl.instances import unfolded
from decorum.formats.uvl.symbols import Symbols
from decorum.formats.uvl.tree import FeatureTree
from decorum.formats.uvl.values import Values
from decorum.model import Model


def read(source: Source) -> Model:
    """The model of a UVL file: a Boolean for each feature and a constraint for each rule."""
    tree = FeatureTree(source)
    model, rules = plant(unfolded(tree))
    values = Values(tree, model, rules)
    for scope in tree.scopes:
        _add_constraints(Symbols(tree, scope), values, rules)
    return model


def _add_constraints(symbols: Symbols, values: Values, rules: Rules) -> None:
    document, file = symbols.scope.document, symbols.scope.file
    constraints = Constraints(symbols, values)
    for tree, start, text in document.constraints:
        line = document.tokens.line(start)
        with document.tokens.blaming(start):
            expr = constraints.expression(tree)
            if words := wording(tree, symbols.name):
                rules.add_worded(expr, words, line, file)
            else:
                rules.add_placed(expr, paraphrase(tree, symbols.name) or excerpt(text), line, file)

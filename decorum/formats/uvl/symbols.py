"""What the names in a file's constraints stand for."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from decorum.errors import FormatError
from decorum.expressions import Expr, did_you_mean
from decorum.formats.infix import Node
from decorum.formats.tokens import Token, shown
from decorum.formats.uvl.attributes import Value, as_number
from decorum.formats.uvl.lexer import name_of, name_parts
from decorum.formats.uvl.ratio import Ratio
from decorum.formats.uvl.tree import Branch, FeatureTree, Scope
from decorum.model import Model


@dataclass(frozen=True)
class Symbols:
    """The features, attributes and values that one file can name."""

    tree: FeatureTree
    scope: Scope
    model: Model
    selected: Mapping[str, Expr]
    values: dict[str, Expr]
    largest: int
    """The value of an integer feature lies between this number and its negative."""

    def error(self, cause: str, token: Token) -> FormatError:
        """The error to raise for a fault in this file."""
        return self.scope.document.tokens.error(cause, token)

    def find(self, name: str) -> Branch | None:
        """The feature of this name, which may start with the file's own namespace."""
        prefix, branches = self.scope.prefix, self.tree.branches
        bare = name.removeprefix(self.scope.document.namespace + ".")
        return branches.get(prefix + name) or branches.get(prefix + bare)

    def name(self, node: Node) -> str | None:
        """The full name of the feature that a node is, if it is one."""
        branch = self.find(name_of(node.token)) if node.op == "name" else None
        return None if branch is None else branch.name

    def feature(self, token: Token) -> Branch:
        """The feature that a token must name."""
        branch = self.find(name_of(token))
        if branch is None:
            hint = did_you_mean(self.scope.prefix + name_of(token), self.tree.branches)
            raise self.error(f"{shown(token)} is not a feature{hint}", token)
        return branch

    def number(self, token: Token) -> Ratio:
        """The value of an integer feature, or an attribute: 0 unless its feature is selected."""
        parts = name_parts(token)
        if not self.find(name_of(token)):
            for size in range(len(parts) - 1, 0, -1):
                if owner := self.find(".".join(parts[:size])):
                    return Ratio.weighted(self.weights([owner], parts[size:], token))
        return Ratio(self._value(self.feature(token), token))

    def weights(
        self, branches: list[Branch], keys: list[str], token: Token
    ) -> list[tuple[Fraction, Expr]]:
        """An attribute's number and its feature's Boolean, for each of these that has it."""
        weights = []
        for branch in branches:
            value: Value = branch.attributes
            for key in keys:
                if not isinstance(value, dict) or key not in value:
                    break
                value = value[key]
            else:
                if (number := as_number(value)) is None:
                    raise self.error(
                        f"the attribute {'.'.join(keys)!r} of {branch.name!r} is not a number, "
                        "and constraints on strings and other attributes are not supported",
                        token,
                    )
                weights.append((number, self.selected[branch.name]))
        if not weights:
            owner = f"{branches[0].name!r} has no" if len(branches) == 1 else "no feature has the"
            hint = did_you_mean(keys[0], (key for b in branches for key in b.attributes))
            raise self.error(f"{owner} attribute {'.'.join(keys)!r}{hint}", token)
        return weights

    def _value(self, branch: Branch, token: Token) -> Expr:
        if branch.type == "Boolean":
            raise self.error(f"{branch.name!r} is a Boolean feature, so it has no number", token)
        if branch.type != "Integer":
            raise self.error(
                f"constraints on the value of a {branch.type} feature, such as {branch.name!r}, "
                "are not supported",
                token,
            )
        if branch.name not in self.values:
            name = f"{branch.name}.value"
            self.values[branch.name] = self.model.int_var(-self.largest, self.largest, name=name)
        return self.values[branch.name]

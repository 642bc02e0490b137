"""What the names in a file's constraints stand for."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from decorum.errors import FormatError
from decorum.expressions import did_you_mean
from decorum.formats.infix import Node, separated
from decorum.formats.tokens import Token, shown
from decorum.formats.uvl.attributes import Value
from decorum.formats.uvl.lexer import name_of, name_parts
from decorum.formats.uvl.tree import Branch, FeatureTree, Scope

AGGREGATES = ("sum", "avg")


class Reference(NamedTuple):
    """A feature, and the path to one of its attributes; with no path, the feature's own value."""

    owner: Branch
    keys: tuple[str, ...]

    @property
    def attribute(self) -> Value:
        """The attribute's value, or None."""
        value: Value = self.owner.attributes if self.keys else None
        for key in self.keys:
            value = value.get(key) if isinstance(value, dict) else None
        return value


@dataclass(frozen=True)
class Symbols:
    """The features and attributes that one file can name."""

    tree: FeatureTree
    scope: Scope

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

    def reference(self, token: Token) -> Reference:
        """What a name stands for in a comparison."""
        parts = name_parts(token)
        for size in range(len(parts), 0, -1):
            if owner := self.find(".".join(parts[:size])):
                return Reference(owner, tuple(parts[size:]))
        return Reference(self.feature(token), ())

    def aggregated(self, call: Node) -> Reference:
        """The top feature and the attribute of `sum` or `avg`, which take them in either order."""
        function, arguments = call.operands[0].token, separated(call.operands[1], ",")
        if len(arguments) > 2 or any(argument.op != "name" for argument in arguments):
            raise self.error(
                f"{function.text} takes an attribute, or an attribute and a feature", function
            )
        first, last = arguments[0].token, arguments[-1].token
        if len(arguments) == 1:
            top, attribute = self.scope.document.root.token, first
        elif self.find(name_of(last)) and not self._has_below(first, last):
            top, attribute = last, first
        else:
            top, attribute = first, last
        return Reference(self.feature(top), tuple(name_parts(attribute)))

    def _has_below(self, feature: Token, attribute: Token) -> bool:
        top, key = self.find(name_of(feature)), name_parts(attribute)[0]
        return top is not None and any(key in branch.attributes for branch in top.descendants())

    def lacking(self, branches: Sequence[Branch], keys: Sequence[str], token: Token) -> FormatError:
        """The error to raise where none of these features has an attribute."""
        owner = f"{branches[0].name!r} has no" if len(branches) == 1 else "no feature has the"
        hint = did_you_mean(keys[0], (key for b in branches for key in b.attributes))
        return self.error(f"{owner} attribute {'.'.join(keys)!r}{hint}", token)

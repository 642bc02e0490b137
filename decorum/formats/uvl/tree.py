"""The one tree of features that a file and its imports make together."""

import math
import os
from dataclasses import dataclass, field
from typing import NamedTuple

from decorum.formats.source import COMPRESSED_SUFFIXES, MAX_VARIABLES, Source, read_source
from decorum.formats.tokens import Token, shown
from decorum.formats.uvl.attributes import Value
from decorum.formats.uvl.document import Document, Feature, Group
from decorum.formats.uvl.lexer import name_of, name_parts

MAX_IMPORTS = 1_000
"""The uses of imported files in one model. Files that import each other twice multiply them."""

UNBOUNDED_INSTANCES = 10
"""What `*` stands for in a feature's cardinality, or twice the least if that is more."""


class Scope(NamedTuple):
    """One use of a file. `prefix` leads from the main file to its names."""

    document: Document
    prefix: str
    chain: tuple[str, ...]
    """The real paths of the files that lead here, this one included."""

    @property
    def file(self) -> str:
        """The file, as the names of its rules show it; nothing for the main one."""
        return os.path.basename(self.document.tokens.source.path) if self.prefix else ""


@dataclass(eq=False)
class Branch:
    """A feature in its place, under its full name."""

    name: str
    token: Token
    scope: Scope
    type: str
    attributes: dict[str, Value]
    groups: list[tuple[Scope, Group, list["Branch"]]] = field(default_factory=list)
    least: int = 1  # instances, where it is selected
    most: int = 1
    outer: tuple["Branch", ...] = ()  # the repeated features above it, from the root down

    @property
    def instances(self) -> int:
        """How many instances are written out; 0 for a feature that is not repeated."""
        return 0 if self.most == 1 else max(self.most, 1)

    @property
    def within(self) -> tuple["Branch", ...]:
        """The repeated features whose instances tell apart this one's value and attributes."""
        return (*self.outer, self) if self.instances else self.outer

    @property
    def copies(self) -> int:
        """How many there are of its value and its attributes."""
        return math.prod(repeat.instances for repeat in self.within)

    def descendants(self) -> list["Branch"]:
        """This feature and all below it."""
        found = [self]
        for branch in found:
            found += [child for _, _, children in branch.groups for child in children]
        return found


class FeatureTree:
    """The features by full name, in the order of the text, and the files that they come from."""

    def __init__(self, source: Source) -> None:
        main = Scope(Document(source), "", (os.path.realpath(source.path),))
        self.scopes = [main]
        self.branches: dict[str, Branch] = {}
        self._documents: dict[str, Document] = {}
        roots: list[Branch] = []
        self._size = 0
        stack = [(main, main.document.root, roots, tuple[Branch, ...]())]
        while stack:
            scope, feature, siblings, outer = stack.pop()
            branch = self._place(scope, feature)
            branch.outer = outer
            self._count(branch)
            siblings.append(branch)
            for owner, group, children in reversed(branch.groups):
                stack += [(owner, child, children, branch.within) for child in group.features[::-1]]
        self.root = roots[0]
        self.has_repeats = any(branch.instances for branch in self.branches.values())

    def _count(self, branch: Branch) -> None:
        self._size += branch.copies + (branch.instances and branch.copies // branch.instances)
        if self._size > MAX_VARIABLES:
            cause = f"more than the limit of {MAX_VARIABLES:,} features, with their instances"
            raise branch.scope.document.tokens.error(cause, branch.token)

    def _place(self, scope: Scope, feature: Feature) -> Branch:
        tokens = scope.document.tokens
        name = scope.prefix + name_of(feature.token)
        if name in self.branches:
            first = self.branches[name]
            line = first.scope.document.tokens.line(first.token)
            raise tokens.error(f"{name!r} is already a feature, on line {line}", feature.token)
        branch = self.branches[name] = Branch(name, feature.token, scope, feature.type, {})
        mention: tuple[Scope, Feature] | None = (scope, feature)
        while mention:
            scope, feature = mention
            branch.attributes = feature.attributes | branch.attributes
            branch.groups[:0] = [(scope, group, []) for group in feature.groups]
            if feature.type != "Boolean":
                branch.type = feature.type
            if feature.cardinality and (branch.least, branch.most) == (1, 1):
                least, most = feature.cardinality
                branch.least = least
                branch.most = max(UNBOUNDED_INSTANCES, 2 * least) if most is None else most
            mention = self._imported(scope, feature.token)
        return branch

    def _imported(self, scope: Scope, token: Token) -> tuple[Scope, Feature] | None:
        """The root of the model that a dotted name in the tree brings in, if it is one."""
        parts = name_parts(token)
        if len(parts) == 1:
            return None
        tokens, imports = scope.document.tokens, scope.document.imports
        aliases = (".".join(parts[:size]) for size in range(len(parts) - 1, 0, -1))
        alias = next((alias for alias in aliases if alias in imports), None)
        if alias is None:
            raise tokens.error(
                f"{shown(token)} names no import; a name with a dot needs quotation marks", token
            )
        if len(self.scopes) > MAX_IMPORTS:
            raise tokens.error(f"more than the limit of {MAX_IMPORTS:,} imports", token)
        inner = self._open(scope, alias)
        root = f"{alias}.{name_of(inner.document.root.token)}"
        if name_of(token) != root:
            raise tokens.error(f"only the root of an import can join the tree: {root!r}", token)
        self.scopes.append(inner)
        return inner, inner.document.root

    def _open(self, scope: Scope, alias: str) -> Scope:
        tokens, token = scope.document.tokens, scope.document.imports[alias]
        if not tokens.source.is_file:
            raise tokens.error("an import is found beside a file, so use load and not loads", token)
        parts = name_parts(token)
        if any(not part.strip(".") or set(part) & set("/\\:") for part in parts):
            raise tokens.error("an import names a file in this file's folder, or below it", token)
        plain = os.path.join(os.path.dirname(tokens.source.path), *parts) + ".uvl"
        paths = (plain + suffix for suffix in ("", *COMPRESSED_SUFFIXES))
        path = next(filter(os.path.isfile, paths), None)
        if path is None:
            raise tokens.error(f"cannot import {shown(token)}: there is no file {plain!r}", token)
        real = os.path.realpath(path)
        if real in scope.chain:
            raise tokens.error(f"the imports go round in a circle, back to {shown(token)}", token)
        if real not in self._documents:
            self._documents[real] = Document(read_source(path))
        return Scope(self._documents[real], f"{scope.prefix}{alias}.", (*scope.chain, real))

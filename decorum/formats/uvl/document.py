"""One UVL file as plain data: its imports, its tree of features and its constraints."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

from decorum.formats.infix import Formula, parse
from decorum.formats.source import MAX_NESTING, Source
from decorum.formats.tokens import Token, Tokens, shown
from decorum.formats.uvl.attributes import AttributeReader, Value
from decorum.formats.uvl.lexer import GRAMMAR, name_of, tokenize

_TYPES = ("Boolean", "Integer", "Real", "String")
_LEVELS = ("Boolean", "Arithmetic", "Type")
_GROUPS = {"mandatory": (0, None), "optional": (0, None), "or": (1, None), "alternative": (1, 1)}

# Reads one line, and returns what reads the lines indented under it, if any may be.
_LineReader = Callable[[], "_LineReader | None"]


@dataclass
class Group:
    """Features under a parent, of which `least` to `most` are selected with it."""

    token: Token
    least: int
    most: int | None
    features: list["Feature"] = field(default_factory=list)


@dataclass
class Feature:
    """A line of the feature tree."""

    token: Token
    type: str
    cardinality: tuple[int, int | None] | None
    attributes: dict[str, Value]
    groups: list[Group] = field(default_factory=list)


class Document:
    """A parsed file. `imports` maps each alias to the dotted name of its file."""

    def __init__(self, source: Source) -> None:
        self.tokens = Tokens(source, tokenize(source))
        self.namespace = ""
        self.imports: dict[str, Token] = {}
        self.constraints: list[Formula] = []
        self._roots: list[Feature] = []
        self._groups: list[Group] = []
        self._attributes = AttributeReader(self.tokens, self.constraints)
        self._read_lines()
        if not self._roots:
            raise self.tokens.unexpected("a 'features' section with a root feature")
        self.root = self._roots[0]
        for group in self._groups:
            if not group.features:
                raise self.tokens.error("this group has no feature indented under it", group.token)

    def _read_lines(self) -> None:
        tokens = self.tokens
        levels: list[tuple[int, _LineReader]] = []
        inner: _LineReader | None = self._section
        while tokens.next.kind != "end":
            if tokens.next.kind != "newline":
                raise tokens.unexpected("the end of the line")
            indent = len(tokens.take().text.expandtabs())
            if not levels or indent > levels[-1][0]:
                if inner is None:
                    raise tokens.error(
                        "this line is indented under one that holds none", tokens.next
                    )
                if len(levels) > MAX_NESTING:
                    raise tokens.error(f"indented past the limit of {MAX_NESTING:,}", tokens.next)
                levels.append((indent, inner))
            while len(levels) > 1 and indent < levels[-1][0]:
                levels.pop()
            if indent != levels[-1][0]:
                raise tokens.error(
                    "this line's indentation matches no line above it (a tab counts as 8 spaces)",
                    tokens.next,
                )
            inner = levels[-1][1]()

    def _name(self, wanted: str) -> Token:
        if self.tokens.next.kind != "name" or not name_of(self.tokens.next):
            raise self.tokens.unexpected(wanted)
        return self.tokens.take()

    def _section(self) -> _LineReader | None:
        if self.tokens.accept("namespace"):
            self.namespace = name_of(self._name("the name of the namespace"))
            return None
        readers: dict[str, _LineReader] = {
            "include": self._language_level,
            "imports": self._import,
            "features": self._root,
            "constraints": self._constraint,
        }
        if self.tokens.next.text not in readers:
            raise self.tokens.unexpected("namespace, include, imports, features or constraints")
        return readers[self.tokens.take().text]

    def _language_level(self) -> None:
        """Declaring a level changes nothing: every level is read."""
        if self.tokens.next.text.partition(".")[0] not in _LEVELS:
            raise self.tokens.unexpected("Boolean, Arithmetic or Type")
        while self.tokens.next.kind not in ("newline", "end"):
            self.tokens.take()

    def _import(self) -> None:
        file = self._name("the name of a model to import")
        alias = self._name("an alias") if self.tokens.accept("as") else file
        if name_of(alias) in self.imports:
            raise self.tokens.error(f"{shown(alias)} already names an import", alias)
        self.imports[name_of(alias)] = file

    def _constraint(self) -> None:
        self.constraints.append(parse(self.tokens, GRAMMAR))

    def _root(self) -> _LineReader:
        if self._roots:
            raise self.tokens.error("a second root feature; a model has one", self.tokens.next)
        return self._feature(self._roots)

    def _feature(self, siblings: list[Feature]) -> _LineReader:
        tokens = self.tokens
        name, kind = self._name("the name of a feature"), "Boolean"
        if name.text in _TYPES and tokens.next.kind == "name" and tokens.next.text != "cardinality":
            name, kind = self._name("the name of a feature"), name.text
        cardinality = None
        if tokens.accept("cardinality"):
            tokens.expect("[")
            cardinality = self._cardinality(name)
        siblings.append(Feature(name, kind, cardinality, self._attributes.read()))
        return partial(self._group, siblings[-1])

    def _group(self, parent: Feature) -> _LineReader:
        token = self.tokens.next
        if token.text in _GROUPS:
            group = Group(token, *_GROUPS[self.tokens.take().text])
        elif self.tokens.accept("["):
            group = Group(token, *self._cardinality(token))
        else:
            raise self.tokens.unexpected("mandatory, optional, or, alternative or [LEAST..MOST]")
        parent.groups.append(group)
        self._groups.append(group)
        return partial(self._feature, group.features)

    def _cardinality(self, opener: Token) -> tuple[int, int | None]:
        least = self._count()
        most: int | None = least
        if self.tokens.accept(".."):
            most = None if self.tokens.accept("*") else self._count()
        self.tokens.expect("]")
        if most is not None and most < least:
            raise self.tokens.error(f"the cardinality [{least}..{most}] is reversed", opener)
        return least, most

    def _count(self) -> int:
        if not self.tokens.next.text.isdecimal():
            raise self.tokens.unexpected("a whole number")
        return int(self.tokens.number(self.tokens.take()))

"""The reader of SXFM, the Simple XML Feature Model format of SPLOT."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from decorum.expressions import any_of, did_you_mean
from decorum.formats.features.tree import SIZES, FeatureNode, Group, plant
from decorum.formats.rule_names import clause_name
from decorum.formats.source import MAX_NESTING, MAX_VARIABLES, Source
from decorum.formats.xml_tree import Element, Malformed, parse, quote
from decorum.model import Model

_LINE = re.compile(r"(\s*+):(?:([rmog])(?![^\s(\[]))?+(.*)")
_SIZES = re.compile(r"(?:\([^()]*+\))?\s*+\[\s*+([0-9]{1,9})\s*+,\s*+([0-9]{1,9}|\*)\s*+\]")
_IDENTIFIER = re.compile(r"\(([^()]*+)\)\Z")
_OR = re.compile(r"(?i)(?<=\s)or(?=\s)")
_KINDS = {"r": "mandatory", "m": "mandatory", "o": "optional"}


def read(source: Source) -> Model:
    """The model of an SXFM file: a Boolean for each feature and a constraint for each rule."""
    try:
        tree_part, constraints = _sections(parse(source))
    except Malformed as fault:
        raise fault.located(source) from None
    tree = _Tree(source, tree_part)
    clauses = [(n, tree.clause(text, n)) for part in constraints for n, text in _lines(part)]
    model, rules = plant(tree.root)
    selected = model.variables
    for line, clause in clauses:
        expr = any_of([selected[name] if sign else ~selected[name] for name, sign in clause])
        premises, options = ([n for n, sign in clause if sign == side] for side in (False, True))
        rules.add_worded(expr, clause_name(premises, options), line)
    return model


def _sections(document: Element) -> tuple[Element, list[Element]]:
    if document.tag != "feature_model":
        raise Malformed("the root of an SXFM file is <feature_model>", document)
    tree, constraints = document.require("feature_tree"), document.find_all("constraints")
    document.find_all("meta")
    for part in (document, tree, *constraints):
        part.attributes.clear()
        if part is not document:
            part.content()
        part.refuse_unread(deep=False)
    return tree, constraints


def _lines(part: Element) -> Iterator[tuple[int, str]]:
    numbered = enumerate(part.text.split("\n"), part.text_line)
    return ((number, text.rstrip()) for number, text in numbered if text.strip())


class _Level(NamedTuple):
    """A line that others may be indented under: a feature, or a group of its."""

    indent: int
    feature: FeatureNode
    group: Group | None
    solitary: dict[str, Group]  # the groups of the feature's mandatory and optional children


class _Tree:
    def __init__(self, source: Source, part: Element) -> None:
        self._source = source
        self._names: set[str] = set()
        self._by_identifier: dict[str, str] = {}
        self._by_label: dict[str, list[str]] = {}
        self._levels: list[_Level] = []
        self._empty: dict[Group, None] = {}
        for line, text in _lines(part):
            self._read(text, line)
        if not self._levels:
            raise source.error("the tree needs a root, as in ':r Phone (phone)'", part.line)
        for group in self._empty:
            raise source.error("this group has no feature indented under it", group.line)
        self.root = self._levels[0].feature

    def _read(self, text: str, line: int) -> None:
        levels, error = self._levels, self._source.error
        match = _LINE.fullmatch(text)
        if match is None:
            raise error(f"expected :r, :m, :o, :g or : at the start of {quote(text)}", line)
        indent, mark, rest = len(match[1].expandtabs()), match[2] or "", match[3].strip()
        if (mark == "r") != (not levels):
            raise error("the first line of the tree, and no other, is the root, ':r'", line)
        if levels and indent <= levels[0].indent:
            raise error("this line must be indented under the root", line)
        while len(levels) > 1 and indent <= levels[-1].indent:
            levels.pop()
        if len(levels) > MAX_NESTING:
            raise error(f"indented past the limit of {MAX_NESTING:,}", line)
        if not levels:
            root = self._feature(rest, Group.of("mandatory", line), line)
            levels.append(_Level(indent, root, None, {}))
            return
        _, parent, group, solitary = levels[-1]
        if (group is None) != bool(mark):
            raise error("the members of a group, and no other lines, start with ':' alone", line)
        if mark == "g":
            group = self._group(rest, line)
            self._empty[group] = None
            levels.append(_Level(indent, parent, group, {}))
            return
        group = group or solitary.setdefault(mark, Group.of(_KINDS[mark], line))
        self._empty.pop(group, None)
        parent.children.append(self._feature(rest, group, line))
        levels.append(_Level(indent, parent.children[-1], None, {}))

    def _group(self, text: str, line: int) -> Group:
        match = _SIZES.fullmatch(text)
        if match is None:
            raise self._source.error(f"expected sizes such as [1,*], found {quote(text)}", line)
        least, most = int(match[1]), None if match[2] == "*" else int(match[2])
        if most is not None and most < least:
            raise self._source.error(f"the sizes [{least},{most}] are reversed", line)
        kind = next((kind for kind in ("or", "alternative") if SIZES[kind] == (least, most)), None)
        return Group(kind, least, most, line)

    def _feature(self, text: str, group: Group, line: int) -> FeatureNode:
        """Labels may repeat. A later one gets its identifier added, or else its line."""
        match = _IDENTIFIER.search(text)
        identifier = match[1].strip() if match else ""
        name = label = (text[: match.start()].rstrip() if match else text) or identifier
        if not label:
            raise self._source.error("a feature needs a name", line)
        if identifier in self._by_identifier:
            raise self._source.error(f"the identifier {quote(identifier)} is used twice", line)
        if len(self._names) == MAX_VARIABLES:
            raise self._source.error(f"more than the limit of {MAX_VARIABLES:,} features", line)
        while name in self._names:
            name += f" ({identifier or f'line {line}'})"
        self._names.add(name)
        self._by_label.setdefault(label, []).append(name)
        if identifier:
            self._by_identifier[identifier] = name
        return FeatureNode(name, group)

    def clause(self, text: str, line: int) -> list[tuple[str, bool]]:
        """The signed features of `label: ~a or b`."""
        _, colon, body = text.partition(":")
        if not colon:
            raise self._source.error(f"expected 'label: ~a or b', found {quote(text)}", line)
        literals = [literal.strip() for literal in _OR.split(body)]
        return [
            (self._named(literal.removeprefix("~").lstrip(), line), not literal.startswith("~"))
            for literal in literals
        ]

    def _named(self, word: str, line: int) -> str:
        if word in self._by_identifier:
            return self._by_identifier[word]
        names = self._by_label.get(word, [])
        if len(names) > 1:
            raise self._source.error(f"{quote(word)} names {len(names)} features", line)
        if not names:
            hint = did_you_mean(word, [*self._by_identifier, *self._by_label])
            raise self._source.error(f"{quote(word)} is not a feature{hint}", line)
        return names[0]

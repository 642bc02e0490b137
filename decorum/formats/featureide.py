"""The reader of FeatureIDE's XML for feature models, with or without attributes."""

import re
from collections.abc import Sequence
from decimal import Decimal
from functools import reduce
from typing import Any

from decorum.expressions import Expr, did_you_mean
from decorum.formats.features.logic import COUNTS, condition
from decorum.formats.features.tree import FeatureNode, Group, plant
from decorum.formats.features.wording import paraphrase, wording
from decorum.formats.infix import Node, Walk, run
from decorum.formats.rule_names import excerpt
from decorum.formats.source import MAX_VARIABLES, Source
from decorum.formats.tokens import MAX_DIGITS, Token
from decorum.formats.xml_tree import Element, Malformed, parse, quote
from decorum.model import Model

_ROOTS = ("featureModel", "extendedFeatureModel")
_FEATURES = ("and", "or", "alt", "feature")
_REMARKS = ("description", "graphics", "property", "properties", "calculations", "tags")
_SECTIONS = ("struct", "constraints", "comments", "featureOrder", *_REMARKS)
_CONNECTIVES = {"not": "!", "conj": "&", "disj": "|", "imp": "=>", "eq": "<=>"}
_ARITIES = {"not": 1, "imp": 2, "eq": 2}
_NUMBERS = {"long": r"[-+]?[0-9]+", "double": r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?"}
_LONGEST = 200  # characters of a rule's text that are worth putting together


def read(source: Source) -> Model:
    """The model of a FeatureIDE file: a Boolean for each feature and a constraint for each rule."""
    try:
        return _model(parse(source))
    except Malformed as fault:
        raise fault.located(source) from None


def _model(document: Element) -> Model:
    if document.tag not in _ROOTS:
        raise Malformed("the root of a FeatureIDE file is <featureModel>", document)
    _parts(document, _SECTIONS)
    document.require("struct")
    roots = [root for part in document.find_all("struct") for root in _parts(part, _FEATURES)]
    if len(roots) != 1:
        raise Malformed(f"needs one root feature, not {len(roots)}", document.require("struct"))
    lines: dict[str, int] = {}
    tree = _tree(roots[0], lines)
    written = [rule for part in document.find_all("constraints") for rule in _parts(part, ["rule"])]
    formulas = [run(_formula(rule, lines)) for rule in written]
    model, rules = plant(tree)
    selected = model.variables

    def atom(node: Node) -> Expr:
        return selected[node.token.text]

    for rule, (formula, text) in zip(written, formulas, strict=True):
        expr = run(condition(formula, atom))
        if words := wording(formula, _name):
            rules.add_worded(expr, words, rule.line)
        else:
            rules.add_placed(expr, paraphrase(formula, _name) or excerpt(text), rule.line)
    return model


def _parts(element: Element, tags: Sequence[str]) -> list[Element]:
    """The children that have a meaning. An unknown one might have, so it is refused."""
    if element.text:
        raise Malformed(f"unexpected text {quote(element.text)}", element)
    for child in element.children:
        if child.tag not in tags and child.tag not in _REMARKS:
            hint = did_you_mean(child.tag, tags)
            raise Malformed(f"unexpected or unsupported inside <{element.tag}>{hint}", child)
    return [child for child in element.children if child.tag not in _REMARKS]


def _tree(root: Element, lines: dict[str, int]) -> FeatureNode:
    """The tree under an element. `lines` gets the line of each name."""
    found: list[FeatureNode] = []
    stack = [(root, Group.of("mandatory", root.line), found)]
    while stack:
        element, group, siblings = stack.pop()
        name = element.attribute("name")
        if not name:
            raise Malformed("a feature needs a name", element)
        if name in lines:
            raise Malformed(f"{quote(name)} is already a feature, on line {lines[name]}", element)
        if len(lines) == MAX_VARIABLES:
            raise Malformed(f"more than the limit of {MAX_VARIABLES:,} features", element)
        lines[name] = element.line
        parts = _parts(element, (*_FEATURES, "attribute"))
        node = FeatureNode(name, group, element.flag("abstract"), _attributes(element))
        siblings.append(node)
        groups: dict[str, Group] = {}
        for child in reversed([part for part in parts if part.tag != "attribute"]):
            # Within <or> and <alt>, FeatureIDE writes `mandatory` too, and means nothing by it.
            alone = "mandatory" if child.flag("mandatory") else "optional"
            kind = {"or": "or", "alt": "alternative"}.get(element.tag, alone)
            group = groups.setdefault(kind, Group.of(kind, element.line))
            stack.append((child, group, node.children))
    return found[0]


def _attributes(feature: Element) -> dict[str, Any]:
    attributes = {}
    for element in feature.find_all("attribute"):
        name, text = element.attribute("name"), element.attribute("value")
        if not name or name in attributes:
            raise Malformed("an attribute needs a name of its own", element)
        kind = element.attribute("type", "string").lower()
        if kind not in ("string", "boolean", *_NUMBERS):
            raise Malformed(
                f"a type is string, boolean, long or double, not {quote(kind)}", element
            )
        if text:
            attributes[name] = _value(kind, text, element)
    return attributes


def _value(kind: str, text: str, element: Element) -> Any:
    if kind == "string":
        return text
    if kind == "boolean" and text.lower() in ("true", "false"):
        return text.lower() == "true"
    if kind == "boolean" or not re.fullmatch(_NUMBERS[kind], text):
        raise Malformed(f"{quote(text)} is not a {kind}", element)
    if len(text) > MAX_DIGITS or abs(int(text.lower().partition("e")[2] or 0)) > MAX_DIGITS:
        raise Malformed(f"{quote(text)} is past the limit of {MAX_DIGITS} digits", element)
    return int(text) if kind == "long" else Decimal(text)


def _formula(element: Element, names: dict[str, int]) -> Walk[tuple[Node, str]]:
    """A rule as a syntax tree, and the start of its text in the notation of UVL."""
    tag = element.tag
    if tag == "var":
        name = element.text
        if name not in names or element.children:
            raise Malformed(f"{quote(name)} is not a feature{did_you_mean(name, names)}", element)
        return Node("name", (), Token("name", name, 0)), name
    parts = _parts(element, ("var", *_CONNECTIVES, *COUNTS))
    arity = 1 if tag == "rule" else _ARITIES.get(tag)
    if not parts or (arity and len(parts) != arity):
        raise Malformed(f"has {len(parts)} operands, but needs {arity or 'at least 1'}", element)
    nodes, texts = [], []
    for part in parts:
        node, text = yield _formula(part, names)
        is_bare = tag in ("rule", *COUNTS) or part.tag in ("var", "not", *COUNTS)
        nodes.append(node)
        texts.append(text if is_bare or part.tag == tag not in _ARITIES else f"({text})")
    if tag == "rule":
        return nodes[0], texts[0]
    op = _CONNECTIVES.get(tag, tag)
    token = Token("symbol", op, 0)
    if tag in COUNTS:
        return Node(op, tuple(nodes), token), f"{tag}({', '.join(texts)})"[:_LONGEST]
    if tag == "not":
        return Node(op, (nodes[0],), token), f"!{texts[0]}"[:_LONGEST]
    return reduce(lambda *pair: Node(op, pair, token), nodes), f" {op} ".join(texts)[:_LONGEST]


def _name(node: Node) -> str | None:
    return node.token.text if node.op == "name" else None

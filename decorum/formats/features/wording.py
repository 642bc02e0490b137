"""The Boolean constraints of feature models, in words."""

import re
from collections.abc import Callable

from decorum.formats.features.logic import JUNCTIONS, signed_parts
from decorum.formats.infix import Node, unwrapped
from decorum.formats.rule_names import clause_name, listing, relation_name

Namer = Callable[[Node], str | None]
"""The full name of the feature that a node is, if it is one."""

Signed = tuple[Node, bool]

_MOST_NODES = 150  # which also bounds the depth of the recursion
_LONGEST = 200  # characters
_NESTED = re.compile(r"\([^)]*\(")  # brackets in brackets read better among namer than words


def wording(node: Node, namer: Namer) -> str | None:
    """A constraint in plain words, where its shape is simple enough to have any."""
    clause = _features(node, namer, conjunction=False)
    if clause:
        return clause_name(clause[0], clause[1])
    node = unwrapped(node)
    if node.op not in ("=>", "<=>"):
        return None
    left, right = (_features(side, namer, conjunction=True) for side in node.operands)
    if not left or not right or left[0]:
        return None
    subjects, (excluded, required) = left[1], right
    if node.op == "<=>":
        single = len(subjects) == len(required) == 1 and not excluded
        return f"{subjects[0]} and {required[0]} require each other" if single else None
    if excluded and required:
        return None
    verb = "exclude" if excluded else "require"
    return relation_name(subjects, verb, listing(excluded or required, "and"))


def _features(node: Node, namer: Namer, conjunction: bool) -> tuple[list[str], list[str]] | None:
    """The negated and the plain features of a junction that holds nothing else."""
    names: tuple[list[str], list[str]] = ([], [])
    for part, positive in signed_parts(node, True, conjunction):
        name = namer(part)
        if name is None:
            return None
        names[positive].append(name)
    return names


def paraphrase(node: Node, namer: Namer) -> str | None:
    """Any other constraint on features alone, as what requires what, if that comes out short."""
    nodes = [node]
    for each in nodes:
        nodes += each.operands
        if len(nodes) > _MOST_NODES or not (namer(each) or each.op in (*JUNCTIONS, "(", "!")):
            return None
    words = "; ".join(_rule(part, namer) for part in signed_parts(node, True, conjunction=True))
    return None if len(words) > _LONGEST or _NESTED.search(words) else words


def _rule(rule: Signed, namer: Namer) -> str:
    node, positive = rule
    if words := positive and wording(node, namer):
        return words
    if node.op == "=>" and positive:
        subjects = signed_parts(node.operands[0], True, conjunction=True)
        options = signed_parts(node.operands[1], True, conjunction=False)
    else:
        parts = signed_parts(node, positive, conjunction=False)
        subjects = [(part, True) for part, sign in parts if part.op == "name" and not sign]
        options = [(part, sign) for part, sign in parts if part.op != "name" or sign]
    if subjects and options:
        return relation_name(
            _phrases(subjects, namer), "require", listing(_phrases(options, namer), "or")
        )
    return clause_name(_phrases(subjects, namer), _phrases(options, namer))


def _phrases(parts: list[Signed], namer: Namer) -> list[str]:
    phrases = []
    for node, positive in parts:
        if name := namer(node):
            phrases.append("not " * (not positive) + name)
        else:
            conjunction = (node.op == "&") == positive
            inner = _phrases(signed_parts(node, positive, conjunction), namer)
            words = listing(inner, "and" if conjunction else "or")
            phrases.append(f"({words})" if len(parts) > 1 else words)
    return phrases

"""From a tree of features, in any format, to a model with its variables and the tree's rules."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from decorum.expressions import Expr, any_of, total
from decorum.formats.rule_names import MOST_LISTED, Rules, listing
from decorum.model import Model
from decorum.problem.features import Entry

TREE = "tree"
"""The group of constraints that holds the tree's rules."""

SIZES = {"mandatory": (0, None), "optional": (0, None), "or": (1, None), "alternative": (1, 1)}


@dataclass(eq=False)
class Group:
    """Siblings of which `least` to `most` are selected with their parent."""

    kind: str | None  # a key of SIZES, or None for a range
    least: int
    most: int | None
    line: int
    file: str = ""  # if not the main one
    is_ordered: bool = False  # the members are alike, so the first ones are those selected

    @staticmethod
    def of(kind: str, line: int) -> "Group":
        """A group of one of the kinds that have a name."""
        return Group(kind, *SIZES[kind], line)


@dataclass(eq=False)
class FeatureNode:
    """A feature under a name that no other has. The root's group is a mandatory one."""

    name: str
    group: Group
    abstract: bool = False
    attributes: dict[str, Any] = field(default_factory=dict)
    children: list["FeatureNode"] = field(default_factory=list)


def plant(root: FeatureNode) -> tuple[Model, Rules]:
    """A model with a Boolean for each feature, in the order of the text, and its rules so far."""
    model = Model()
    placed: list[tuple[FeatureNode, dict[Group, list[str]]]] = []
    entries = []
    stack = [(root, Entry(root.name, None, "mandatory", 0, root.abstract, root.attributes))]
    while stack:
        node, entry = stack.pop()
        groups: dict[Group, list[str]] = {}
        for child in node.children:
            groups.setdefault(child.group, []).append(child.name)
        placed.append((node, groups))
        entries.append(entry)
        numbers = {group: number for number, group in enumerate(groups)}
        for child in reversed(node.children):
            kind, number = _kind(child.group, len(groups[child.group])), numbers[child.group]
            entry = Entry(child.name, node.name, kind, number, child.abstract, child.attributes)
            stack.append((child, entry))
    selected = {entry.name: model.bool_var(name=entry.name) for entry in entries}
    model.features._fill(entries, selected)
    rules = Rules(model)
    rules.add_worded(selected[root.name], f"{root.name} is the root", root.group.line, "", TREE)
    for node, groups in placed:
        for group, names in groups.items():
            for expr, words in _group_rules(node.name, group, names, selected):
                rules.add_worded(expr, words, group.line, group.file, TREE)
    return model, rules


def _kind(group: Group, size: int) -> str | range:
    return group.kind or range(group.least, (size if group.most is None else group.most) + 1)


def _group_rules(
    parent: str, group: Group, names: list[str], selected: Mapping[str, Expr]
) -> Iterator[tuple[Expr, str]]:
    owner, members = selected[parent], [selected[name] for name in names]
    for place, (name, member) in enumerate(zip(names, members, strict=True)):
        yield any_of([~member, owner]), f"{name} is part of {parent}"
        if group.kind == "mandatory":
            yield any_of([~owner, member]), f"{name} is mandatory in {parent}"
        if group.is_ordered and place:
            yield any_of([~member, members[place - 1]]), f"{name} requires {names[place - 1]}"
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

"""Feature cardinalities: a repeated feature has instances, each with a copy of all below it.

`A cardinality [1..2]` over `B` gives `A` (there is an instance), `A[1]`, `B[1]`, `A[2]` and `B[2]`.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product

from decorum.formats.features.tree import SIZES, FeatureNode, Group
from decorum.formats.uvl.tree import Branch, FeatureTree

Binding = Mapping[Branch, int]
"""The instance that is meant, of some repeated features."""


def suffixes(repeats: Sequence[Branch], binding: Binding) -> Iterator[str]:
    """What follows a name in each copy within these repeated features that the binding allows."""
    choices = [[binding[r]] if r in binding else range(1, r.instances + 1) for r in repeats]
    return ("".join(f"[{index}]" for index in indices) for indices in product(*choices))


def unfolded(tree: FeatureTree) -> FeatureNode:
    """The tree with every instance written out."""
    roots: list[FeatureNode] = []
    taken: set[str] = set()
    pending = [(tree.root, "", Group.of("mandatory", _line(tree.root)), roots)]
    for branch, suffix, group, siblings in pending:
        attributes = dict(branch.attributes)
        abstract = attributes.pop("abstract", False) is True
        node = _node(taken, branch, suffix, group, abstract)
        siblings.append(node)
        copies = [(node, suffix)]
        if branch.instances:
            least, most = max(branch.least, 1), branch.most
            alike = Group(None, least, most, _line(branch), branch.scope.file, is_ordered=True)
            marks = [f"{suffix}[{index}]" for index in range(1, branch.instances + 1)]
            node.children = [_node(taken, branch, mark, alike, abstract) for mark in marks]
            copies = list(zip(node.children, marks, strict=True))
        for copy, mark in copies:
            copy.attributes = attributes
            pending += [(child, mark, group, copy.children) for child, group in _members(branch)]
    return roots[0]


def _line(branch: Branch) -> int:
    return branch.scope.document.tokens.line(branch.token)


def _node(
    taken: set[str], branch: Branch, suffix: str, group: Group, abstract: bool
) -> FeatureNode:
    name = branch.name + suffix
    if name in taken:
        cause = f"{name!r} names both a feature and an instance of another"
        raise branch.scope.document.tokens.error(cause, branch.token)
    taken.add(name)
    return FeatureNode(name, group, abstract)


def _members(branch: Branch) -> Iterator[tuple[Branch, Group]]:
    for scope, written, children in branch.groups:
        kind = written.token.text if written.token.text in SIZES else None
        line = scope.document.tokens.line(written.token)
        group = Group(kind, written.least, written.most, line, scope.file)
        for child in children:
            may_lack = kind == "mandatory" and child.least == 0
            yield child, Group("optional", 0, None, line, scope.file) if may_lack else group

"""What must be known of all the constraints before the first value gets its variable."""

import math
from collections.abc import Iterator
from fractions import Fraction

from decorum.formats.infix import Node, unwrapped
from decorum.formats.uvl.attributes import as_number
from decorum.formats.uvl.strings import Pool
from decorum.formats.uvl.symbols import Reference, Symbols
from decorum.formats.uvl.tree import Branch, FeatureTree

_LEAST_RANGE = 10**9


class Survey:
    """The range of numbers, the texts that each string meets, and the attributes left open."""

    def __init__(self, tree: FeatureTree) -> None:
        self.pools: dict[Branch, Pool] = {}
        self.open: set[Reference] = set()
        """Attributes that other features have, and that constraints set, as in `A.Price == 1`."""
        self._tree = tree
        self._pairs: list[tuple[Branch, Branch]] = []
        numbers = [
            as_number(value) or Fraction()
            for branch in tree.branches.values()
            for value in branch.attributes.values()
        ]
        for scope in tree.scopes:
            symbols = Symbols(tree, scope)
            for node in _nodes([formula.tree for formula in scope.document.constraints]):
                if node.op == "number":
                    numbers.append(scope.document.tokens.number(node.token))
                elif node.op in ("==", "!="):
                    left, right = map(unwrapped, node.operands)
                    self._note(left, right, node.op, symbols)
                    self._note(right, left, node.op, symbols)
                elif branch := _measured(node, symbols):
                    self.pools.setdefault(branch, Pool()).is_measured = True
        self._join_pools()
        # UVL's numbers have no bounds, so take some well beyond those that the files hold.
        self.largest = max(_LEAST_RANGE, math.ceil(10 * max(map(abs, numbers), default=0)))

    def _note(self, side: Node, other: Node, op: str, symbols: Symbols) -> None:
        if branch := _string_feature(side, symbols):
            pool = self.pools.setdefault(branch, Pool())
            pool.others = 1
            if partner := _string_feature(other, symbols):
                self._pairs.append((branch, partner))
            elif other.op == "string":
                pool.texts[other.token.text[1:-1]] = None
            elif other.op == "name":
                text = symbols.reference(other.token).attribute
                pool.texts |= {text: None, "": None} if isinstance(text, str) else {}
        elif op == "==" and side.op == "name" and other.op == "number":
            reference = symbols.reference(side.token)
            if reference.keys and reference.attribute is None and reference not in self.open:
                alike = (Reference(b, reference.keys) for b in self._tree.branches.values())
                if any(as_number(each.attribute) is not None for each in alike):
                    self.open.add(reference)

    def _join_pools(self) -> None:
        partners: dict[Branch, list[Branch]] = {}
        for branch, partner in self._pairs:
            partners.setdefault(branch, []).append(partner)
        while partners:
            joint, members = Pool(), [next(iter(partners))]
            for member in members:
                pool = self.pools[member]
                if pool is not joint:
                    members += partners.pop(member)
                    joint.texts |= pool.texts
                    joint.others += member.copies
                    joint.is_measured |= pool.is_measured
                    self.pools[member] = joint


def _nodes(roots: list[Node]) -> Iterator[Node]:
    stack = roots[::-1]
    while stack:
        yield (node := stack.pop())
        stack += reversed(node.operands)


def _measured(node: Node, symbols: Symbols) -> Branch | None:
    is_len = node.op == "()" and node.operands[0].token.text == "len"
    return _string_feature(unwrapped(node.operands[1]), symbols) if is_len else None


def _string_feature(node: Node, symbols: Symbols) -> Branch | None:
    branch = symbols.tree.branches.get(symbols.name(node) or "")
    return branch if branch is not None and branch.type == "String" else None

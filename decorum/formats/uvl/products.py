"""Long products and quotients of attributes, as tables: over one denominator they pass 64 bits."""

import operator
from fractions import Fraction
from typing import Any

from decorum.formats.infix import Node, Walk, run
from decorum.formats.uvl.attributes import as_number
from decorum.formats.uvl.ratio import COMPARE
from decorum.formats.uvl.symbols import Symbols
from decorum.formats.uvl.tree import Branch

_LEAST_FACTORS = 3
_MOST_FEATURES = 16
_MOST_NODES = 100
_OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}

Rows = tuple[list[Branch], list[tuple[bool, ...]]]
"""Some features, and the selections of them under which a comparison holds."""

_Cases = tuple[int, dict[int, Any]]
"""The bits of the features in a term, and its value for each selection where it has one."""


class Products:
    """Works out each such comparison of one file, once."""

    def __init__(self, symbols: Symbols) -> None:
        self._symbols = symbols
        self._known: dict[int, Rows | None] = {}

    def rows(self, comparison: Node) -> Rows | None:
        """None unless the comparison is of this kind."""
        if id(comparison) not in self._known:
            self._known[id(comparison)] = self._tabulate(comparison)
        return self._known[id(comparison)]

    def _tabulate(self, comparison: Node) -> Rows | None:
        nodes, bits = list(comparison.operands), dict[Branch, int]()
        for node in nodes:
            nodes += node.operands
            if len(nodes) > _MOST_NODES or node.op not in ("name", "number", "(", *_OPERATORS):
                return None
            if node.op == "name":
                reference = self._symbols.reference(node.token)
                if as_number(reference.attribute) is None:
                    return None
                bits.setdefault(reference.owner, 1 << len(bits))
        factors = sum(node.op in "*/" for node in nodes)
        if factors < _LEAST_FACTORS or not 0 < len(bits) <= _MOST_FEATURES:
            return None
        _, cases = run(self._cases(comparison, bits))
        true = [selection for selection, holds in cases.items() if holds]
        return list(bits), [tuple(bool(row & bit) for bit in bits.values()) for row in true]

    def _cases(self, node: Node, bits: dict[Branch, int]) -> Walk[_Cases]:
        if node.op == "number":
            return 0, {0: self._symbols.scope.document.tokens.number(node.token)}
        if node.op == "name":
            reference = self._symbols.reference(node.token)
            bit = bits[reference.owner]
            return bit, {0: Fraction(), bit: as_number(reference.attribute)}
        mine, left = yield self._cases(node.operands[0], bits)
        if len(node.operands) == 1:
            return mine, left if node.op == "(" else {row: -value for row, value in left.items()}
        theirs, right = yield self._cases(node.operands[1], bits)
        apply, shared = (_OPERATORS | COMPARE)[node.op], mine & theirs
        partners: dict[int, list[int]] = {}
        for row, value in right.items():
            if value or node.op != "/":
                partners.setdefault(row & shared, []).append(row)
        pairs = ((row, other) for row in left for other in partners.get(row & shared, ()))
        return mine | theirs, {row | other: apply(left[row], right[other]) for row, other in pairs}

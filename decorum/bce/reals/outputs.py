"""Equations that only compute a variable, such as a total or a slack, from the others.

While the variable has room for every value, its equation says nothing of the others. A deduction
that went through it all the same would blame all of them, and dynamic splitting would thrash.
"""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64

from decorum.bce.reals.box import Box, BoxRule, Unknown
from decorum.bce.reals.comparison import EQUAL
from decorum.bce.reals.interval import least, neg
from decorum.bce.reals.nodes import EVERYWHERE, Addend, Node, Sum

_ROUNDING: Final = 1e-12


@final
class Output:
    """A real that occurs in an equation once, as a term of its sum."""

    def __init__(self, rule: BoxRule, unknown: Unknown, addend: Addend) -> None:
        self.rule = rule
        self.unknown = unknown
        self._addend = addend

    def has_room(self) -> bool:
        """Whether it can make up the sum all over the box. A mistake here only costs time."""
        tape = self.rule.tape
        self.rule.load()
        self._addend.node.value = (0.0, 0.0)
        if tape.evaluate() != EVERYWHERE:
            return False
        needed = neg(tape.root.value)
        lo, hi = self._addend.weigh(self.unknown.span)
        return lo <= needed[0] + _slack(needed[0]) and needed[1] - _slack(needed[1]) <= hi


def _slack(end: float) -> float:
    return _ROUNDING * (1.0 + least(abs(end), 1e300))


@final
class Outputs:
    """Sets such equations aside while the rest of a box is narrowed."""

    def __init__(self, box: Box) -> None:
        self._box = box
        self._candidates = [output for rule in box.rules for output in _outputs_of(rule)][::-1]
        self._aside: list[BoxRule] = []

    def set_aside(self, wanted: i64) -> None:
        """All but the one that computes the unknown with this index."""
        self._aside.clear()
        for output in self._candidates:
            output.unknown.is_output = False
        count: i64 = -1
        while count < len(self._aside):  # one that is set aside may free the next
            count = len(self._aside)
            for output in self._candidates:
                unknown = output.unknown
                if output.rule.holds or unknown.index == wanted:
                    continue
                if self._box.open_rules(unknown) == 1 and output.has_room():
                    output.rule.holds = unknown.is_output = True
                    self._aside.append(output.rule)

    def bring_back(self) -> bool:
        """Wake the equations that were set aside, and return whether there were any."""
        for rule in reversed(self._aside):
            rule.holds = False
            self._box.wake(rule)
        return len(self._aside) > 0


def _outputs_of(rule: BoxRule) -> list[Output]:
    root = rule.tape.root
    if rule.comparison.relation != EQUAL or not isinstance(root, Sum):
        return []
    inner = {operand for node in rule.tape.program if node is not root for operand in node.operands}
    unknown_of: dict[Node, Unknown] = {}
    for place in range(len(rule.unknowns)):
        if not rule.unknowns[place].whole and rule.tape.leaves[place] not in inner:
            unknown_of[rule.tape.leaves[place]] = rule.unknowns[place]
    return [
        Output(rule, unknown_of[addend.node], addend)
        for addend in root.addends
        if addend.node in unknown_of
    ]

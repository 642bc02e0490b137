"""Where no constraint holds a variable back, the goal can only be least at a zero derivative.

Bounds alone leave a cluster of boxes round a minimum, which grows exponentially with the number of
variables. Newton on the derivatives goes straight to the point. Like `Part.downhill_faces`, this
loses solutions but not the least goal.

Not compiled.
"""

from __future__ import annotations

from decorum.bce.reals.box import Box, BoxRule, Unknown, gain
from decorum.bce.reals.comparison import EQUAL, HOLDS, Comparison
from decorum.bce.reals.contractor import Contractor, Pace
from decorum.bce.reals.gradient import gradient
from decorum.bce.reals.interval import Span, magnitude
from decorum.bce.reals.lemmas import Lemma
from decorum.bce.reals.nodes import EVERYWHERE
from decorum.bce.reals.ordinals import to_bound
from decorum.bce.reals.rounding import INF, down, up
from decorum.kernel.atoms import FALSE
from decorum.kernel.variable import Var
from decorum.search.splitting.part import Part

_LARGEST_GRADIENT = 100_000  # variables times the size of the objective
_MOST_SYSTEMS = 256
_WORTHWHILE_GAIN = 0.2


class Stationary:
    """For the part that holds the goal, and the equation that defines it."""

    def __init__(self, part: Part, goal: Var, declared: dict[int, Span]) -> None:
        self._part = part
        self._declared = declared
        rules = part.unknown(goal).rules
        self._rule = rule = part.box.rules[rules[0]]
        self._operands = [unknown for unknown in rule.unknowns if unknown.key != goal.cell]
        is_usable = len(rules) == 1 and len(rule.unknowns) * rule.tape.size <= _LARGEST_GRADIENT
        formulas = gradient(rule.comparison.formula) if is_usable else {}
        self._slopes = {
            unknown: Comparison(formulas[unknown.key], EQUAL, False)
            for unknown in self._operands
            if unknown.key in formulas and not unknown.whole
        }
        self._systems: dict[tuple[Unknown, ...], Contractor] = {}
        self._pace = Pace(8)

    def lemmas(self, precision: float) -> list[Lemma]:
        """What can be cut from the kernel's box."""
        free = self._free_unknowns()
        if not free or not self._pace.is_due():
            return []
        contractor = self._system(free)
        pairs = [(self._part.box.by_key[own.key], own) for own in contractor.box.unknowns]
        for original, own in pairs:
            own.span = original.span
        lemma = Lemma([])
        if not contractor.contract(precision, True):
            self._pace.record(True)
            lemma.conclusions.append(FALSE)
            return [lemma]
        self._pace.record(any(gain(old.span, own.span) > _WORTHWHILE_GAIN for old, own in pairs))
        for original, own in pairs:
            variable = self._part.variables[original.index]
            lemma.conclusions.append((variable.view, to_bound(variable, own.span[0])))
            lemma.conclusions.append((variable.view ^ 1, to_bound(variable, -own.span[1])))
        return [lemma]

    def _free_unknowns(self) -> tuple[Unknown, ...]:
        """Those that can move either way from any point of the box, with the goal smooth in them.

        In an unbounded box the least goal need not be reached at any point, so there are none.
        """
        if not self._slopes:
            return ()
        self._part.load()
        if any(magnitude(_around(unknown)) == INF for unknown in self._operands):
            return ()
        if not self._is_defined(self._rule.comparison):
            return ()
        settled: dict[BoxRule, bool] = {self._rule: True}
        return tuple(unknown for unknown in self._slopes if self._is_free(unknown, settled))

    def _is_free(self, unknown: Unknown, settled: dict[BoxRule, bool]) -> bool:
        (lo, hi), (lowest, highest) = _around(unknown), self._declared[unknown.key]
        if lo <= lowest or highest <= hi:
            return False
        for index in unknown.rules:
            rule = self._part.box.rules[index]
            if rule not in settled:
                self._load(rule.comparison)
                settled[rule] = rule.comparison.check() == HOLDS
            if not settled[rule]:
                return False
        return self._is_defined(self._slopes[unknown])

    def _is_defined(self, comparison: Comparison) -> bool:
        self._load(comparison)
        return comparison.tape.evaluate() == EVERYWHERE

    def _load(self, comparison: Comparison) -> None:
        for leaf, key in zip(comparison.tape.leaves, comparison.tape.keys, strict=True):
            leaf.value = _around(self._part.box.by_key[key])

    def _system(self, free: tuple[Unknown, ...]) -> Contractor:
        if free not in self._systems:
            if len(self._systems) >= _MOST_SYSTEMS:
                self._systems.clear()
            keys = [unknown.key for unknown in self._operands]
            box = Box([self._slopes[unknown] for unknown in free], keys, self._part.box.clock)
            self._systems[free] = Contractor(box, {unknown.key for unknown in free})
        return self._systems[free]


def _around(unknown: Unknown) -> Span:
    """A real's interval with a margin, so that a point on its edge is inside."""
    lo, hi = unknown.span
    return (lo, hi) if unknown.whole else (down(lo, 2.0), up(hi, 2.0))

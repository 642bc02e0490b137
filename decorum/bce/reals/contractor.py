"""Runs Newton, the relaxation and shaving on a connected system, each as often as it pays."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from decorum.bce.reals.box import Box, BoxRule, Unknown, width
from decorum.bce.reals.comparison import EQUAL, HOLDS
from decorum.bce.reals.interval import absolute, least, magnitude, most
from decorum.bce.reals.newton import LARGEST_SYSTEM, Newton
from decorum.bce.reals.outputs import Outputs
from decorum.bce.reals.relaxation import LARGEST_TABLEAU, Relaxation
from decorum.bce.reals.rounding import INF
from decorum.bce.reals.shaving import Shaver
from decorum.bce.reals.structure import blocks, matching

# Gains are shares of an interval's width. Those of shaving are summed over the unknowns.
_SLIGHT_GAIN: Final = 0.1
_LINEAR_GAIN: Final = 0.2  # for which Newton and the relaxation run again
_SHAVING_GAIN: Final = 0.5  # for which they run again after shaving
_GREAT_SHAVING_GAIN: Final = 2.0  # for which shaving does too
_SHAVING_PATIENCE: Final = 5  # unknowns in a row that gain little
_REMOTE: Final = 1e15  # floats this large have no decimals


@final
class Pace:
    """Rests a method for longer and longer while it gains nothing."""

    def __init__(self, longest_rest: i64) -> None:
        self._longest_rest = longest_rest
        self._misses: i64 = 0
        self._rest: i64 = 0

    def is_due(self) -> bool:
        """Whether to run the method this time."""
        self._rest -= 1
        return self._rest < 0

    def record(self, paid: bool) -> None:
        """Note whether the run was worth it."""
        self._misses = 0 if paid else self._misses + 1
        self._rest = min(self._misses >> 1, self._longest_rest)


def square_blocks(box: Box, equations: list[BoxRule], unknowns: set[int]) -> list[Newton]:
    """Solvers for as many of the unknowns as the equations allow, each after those it needs."""
    equation_of = matching(
        [[key for key in rule.tape.keys if key in unknowns] for rule in equations]
    )
    solvers = []
    for keys in blocks([rule.tape.keys for rule in equations], equation_of):
        if len(keys) <= LARGEST_SYSTEM:
            rules = [equations[equation_of[key]] for key in keys]
            solvers.append(Newton(box, rules, [box.by_key[key] for key in keys]))
    return solvers


@final
class Contractor:
    """Narrows a box as far as it pays."""

    def __init__(self, box: Box, free: set[int]) -> None:
        """`free` holds the keys of the unknowns that equations may be solved for."""
        rules, unknowns = list(box.rules), list(box.unknowns)
        equations = [rule for rule in rules if rule.comparison.relation == EQUAL]
        self.box = box
        self.blocks = square_blocks(box, equations, free)
        self.relaxation: Relaxation | None = None
        if len(rules) * len(unknowns) <= LARGEST_TABLEAU:
            self.relaxation = Relaxation(box, rules, unknowns)
        self._shaver = Shaver(box)
        self._outputs = Outputs(box)
        self._newton_paces = [Pace(16) for _ in self.blocks]
        self._relaxation_pace = Pace(4)
        self._shaving_pace = Pace(8)

    def begin(self) -> None:
        """Forget which methods paid."""
        for pace in [*self._newton_paces, self._relaxation_pace, self._shaving_pace]:
            pace.record(True)
        if self.relaxation is not None:
            self.relaxation.goal = -1

    def contract(self, precision: float, thorough: bool) -> bool:
        """Narrow the loaded box and measure the impacts; false on a contradiction.

        Unless `thorough`, by propagation alone.
        """
        box = self.box
        box.resolution = 0.01 * precision
        for rule in box.rules:
            rule.holds = False
            box.wake(rule)
        if not box.propagate():
            return False
        self._outputs.set_aside(-1 if self.relaxation is None else self.relaxation.goal)
        if thorough and not self._narrow_thoroughly(precision):
            return False
        if self._outputs.bring_back() or not thorough:
            if not box.propagate():
                return False
            self._measure_impacts()
        return True

    def _narrow_thoroughly(self, precision: float) -> bool:
        box = self.box
        gained = _GREAT_SHAVING_GAIN
        while gained > _SHAVING_GAIN:
            if not self._linear_methods(precision):
                return False
            self._measure_impacts()
            if gained < _GREAT_SHAVING_GAIN or _widest(box.unknowns) <= precision:
                break
            if not self._shaving_pace.is_due():
                break
            gained = self._shave(precision)
            self._shaving_pace.record(gained < 0.0 or gained > _SHAVING_GAIN)
        return gained >= 0.0

    def _measure_impacts(self) -> None:
        """Set each unknown's smear: its share of the variation of each rule, summed."""
        for unknown in self.box.unknowns:
            unknown.impact = 0.0
        for rule in self.box.rules:
            if rule.holds or rule.is_limit:
                continue
            rule.load()
            if rule.comparison.check() == HOLDS:
                rule.holds = True
                continue
            if rule.tape.has_overflowed() and _is_remote(rule):
                # No split would ever settle this rule, and a line there has 1e15 boxes a decade.
                for unknown in self.box.unknowns:
                    unknown.impact = 0.0
                return
            rule.tape.differentiate()
            self.box.spend(2 * rule.tape.size)
            total = 0.0
            for position in range(len(rule.unknowns)):
                total += _smear(rule, position)
            for position in range(len(rule.unknowns)):
                share = _smear(rule, position) / most(total, 1e-300)
                unknown, slope = rule.unknowns[position], rule.tape.leaves[position].adjoint
                # One that is only linear in one rule follows from the others: split those.
                is_linear = width(slope) <= 1e-12 * magnitude(slope) < INF
                if (
                    is_linear
                    and rule.comparison.relation == EQUAL
                    and self.box.open_rules(unknown) == 1
                ):
                    share *= 1e-3
                if magnitude(slope) or not rule.comparison.total:
                    unknown.impact += most(share, 1e-30)

    def _linear_methods(self, precision: float) -> bool:
        """Newton and the relaxation, for as long as they gain much."""
        box, relaxation = self.box, self.relaxation
        while True:
            gained = 0.0
            for index, block in enumerate(self.blocks):
                pace = self._newton_paces[index]
                if _widest(block.unknowns) > box.resolution and pace.is_due():
                    consistent = block.contract() and box.propagate()
                    pace.record(not consistent or block.gained > _SLIGHT_GAIN)
                    if not consistent:
                        return False
                    gained = most(gained, block.gained)
            if _widest(box.unknowns) <= precision:
                return True
            if gained < 0.9 and relaxation is not None and self._relaxation_pace.is_due():
                consistent = relaxation.contract() and box.propagate()
                self._relaxation_pace.record(not consistent or relaxation.gained > _SLIGHT_GAIN)
                if not consistent:
                    return False
                gained = most(gained, relaxation.gained)
            if gained < _LINEAR_GAIN:
                return True

    def _shave(self, precision: float) -> float:
        """Shave in order of impact until that stops paying; return the gain, or -1 on failure."""
        total = 0.0
        misses: i64 = 0
        for unknown in sorted(self.box.unknowns, key=_less_impact):
            if width(unknown.span) > precision and unknown.impact:
                if not self._shaver.shave(unknown):
                    return -1.0
                total += self._shaver.gained
                misses = 0 if self._shaver.gained > _SLIGHT_GAIN else misses + 1
                if misses >= _SHAVING_PATIENCE:
                    break
        return total


def _is_remote(rule: BoxRule) -> bool:
    return any(absolute(unknown.span)[0] > _REMOTE for unknown in rule.unknowns)


def _less_impact(unknown: Unknown) -> float:
    return -unknown.impact


def _widest(unknowns: vec[Unknown]) -> float:
    widest = 0.0
    for unknown in unknowns:
        widest = most(widest, width(unknown.span))
    return widest


def _smear(rule: BoxRule, position: i64) -> float:
    slope = least(magnitude(rule.tape.leaves[position].adjoint), 1e150)
    return slope * least(width(rule.unknowns[position].span), 1e150)

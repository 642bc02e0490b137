"""Proofs that a solution exists: by interval Newton, and else in rational arithmetic.

Not compiled.
"""

from __future__ import annotations

from collections.abc import Iterable
from enum import Enum
from fractions import Fraction

from decorum.bce.reals.box import Box, BoxRule, Unknown, width
from decorum.bce.reals.comparison import EQUAL, FAILS, HOLDS, OPEN
from decorum.bce.reals.contractor import square_blocks
from decorum.bce.reals.interval import Span, add, hull, magnitude, meet, middle
from decorum.bce.reals.limits import Limits
from decorum.bce.reals.newton import Newton, choose_unknowns
from decorum.bce.reals.projection import Projection
from decorum.bce.reals.rounding import INF, enclose

_CLOSE = 1e-12  # relative; a point this near to a simple number may be meant for it


class Verdict(Enum):
    """What is known of a box."""

    EMPTY = "it holds no solution"
    UNPROVEN = "nothing"
    INHABITED = "it holds a solution"
    ROOT = "the equations have exactly one root in it, which is a solution"
    INNER = "every point of it is a solution"


class Prover:
    """Reads the box in the spans of the unknowns, and leaves its result there."""

    def __init__(self, box: Box, blocks: list[Newton], limits: dict[int, Limits]) -> None:
        self._box = box
        self._rules = [rule for rule in box.rules if not rule.is_limit]
        self._equations = [rule for rule in self._rules if rule.comparison.relation == EQUAL]
        self._limits = limits
        self._reals = [box.by_key[key] for key in limits]
        self._inside = [limit.floats(as_written=False) for limit in limits.values()]
        self._shown = [limit.floats(as_written=True) for limit in limits.values()]
        self._projection = Projection(box)
        self.solved = {unknown.key for block in blocks for unknown in block.unknowns}
        self._fixed = {key for key, limit in limits.items() if limit.is_point()}
        mentioned = {key for rule in self._equations for key in rule.tape.keys if key in limits}
        # Where the equations determine all of their reals, these blocks solve them.
        self._blocks = blocks if self.solved == mentioned - self._fixed else None
        self._bases: dict[tuple[tuple[int, int], ...], list[Newton]] = {}

    def judge(self, precision: float, covers: bool) -> Verdict:
        """Judge a box that needs no more splitting. Its finite variables must be fixed.

        Unless the result `covers` the box, a solution near the box may take its place.
        """
        leaf = self._spans()
        if self._blocks is not None and all(block.certify() for block in self._blocks):
            verdict = self._judge_root(leaf, self._blocks)
            if verdict is not Verdict.UNPROVEN:
                return verdict
        self._restore(leaf)
        # Newton may have been resting while this box was narrowed.
        if not all(block.contract() for block in self._blocks or ()):
            return Verdict.EMPTY
        self._restore(leaf)
        return self._judge_slice(leaf, precision, covers)

    def try_points(self, points: Iterable[dict[int, Fraction]]) -> Verdict:
        """Take the first of some rational points that is a solution, if any is."""
        for point in points:
            if all(rule.comparison.check_exactly(point) == HOLDS for rule in self._box.rules) and (
                all(point[key] in limits for key, limits in self._limits.items())
                and all(point[u.key] == u.exact for u in self._box.unknowns if u.whole)
            ):
                self._restore([enclose(point[key]) for key in self._limits])
                return Verdict.INHABITED
        return Verdict.UNPROVEN

    def find_point(self) -> bool:
        """From the guesses, look for a solution near the box, and enclose it tightly."""
        for unknown, inside in zip(self._reals, self._inside, strict=True):
            lo, hi = meet(unknown.span, inside)
            if lo <= hi:
                unknown.span = (lo, hi)
        if not self._projection.run(self._rules):
            return False
        guesses = [(unknown.guess, unknown.guess) for unknown in self._reals]
        self._restore(guesses)
        if self._prove(self._rules, {}):
            return True
        self._restore([_around(guess) for guess in guesses])
        return self._prove_exactly()

    def _judge_root(self, leaf: list[Span], blocks: list[Newton]) -> Verdict:
        """The blocks have one root in the spans, and the leaf holds no other."""
        roots = self.solved
        within = True
        for unknown, old, inside in zip(self._reals, leaf, self._inside, strict=True):
            if _is_empty(meet(unknown.span, old)):
                return Verdict.EMPTY
            if unknown.key in roots:
                within = within and meet(unknown.span, inside) == unknown.span
            elif _is_empty(meet(old, inside)) and not self._limits[unknown.key].meets(old):
                return Verdict.EMPTY
        solved = {rule for block in blocks for rule in block.rules}
        others = [rule for rule in self._rules if rule not in solved]
        verdicts = [_check(rule) for rule in others]
        if FAILS in verdicts:
            return Verdict.EMPTY
        doubts = [rule for rule, verdict in zip(others, verdicts, strict=True) if verdict != HOLDS]
        if not doubts and within:
            self._make_round(blocks, self._snap([self._box.by_key[key] for key in self._fixed]))
        else:
            point = self._snap([self._box.by_key[key] for key in roots | self._fixed])
            if not roots or any(rule.comparison.check_exactly(point) != HOLDS for rule in solved):
                return Verdict.UNPROVEN
            verdicts = [
                rule.comparison.check_exactly(point) if point.keys() >= {*rule.tape.keys} else OPEN
                for rule in doubts
            ]
            if FAILS in verdicts or any(point[key] not in self._limits[key] for key in roots):
                return Verdict.EMPTY
            if any(verdict != HOLDS for verdict in verdicts):
                return Verdict.UNPROVEN
            for key in roots:
                self._box.by_key[key].span = enclose(point[key])
        for unknown, shown in zip(self._reals, self._shown, strict=True):
            if unknown.key not in roots:
                unknown.span = meet(unknown.span, shown)
                if _is_empty(unknown.span):
                    return Verdict.UNPROVEN
        return Verdict.ROOT if roots else Verdict.INNER

    def _judge_slice(self, leaf: list[Span], precision: float, covers: bool) -> Verdict:
        """Look for one solution in a piece of a curve, or in a box around a singular root."""
        is_point = all(width(span) <= _CLOSE * magnitude(span) < INF for span in leaf)
        if self._equations or is_point:
            for unknown in self._reals:
                unknown.guess = middle(unknown.span)
            found = self._blocks is None and self.find_point()
            if not found:
                self._restore(leaf)
                found = self._prove_exactly()
            if found and not covers:
                return Verdict.INHABITED
            both = [hull(new, old) for new, old in zip(self._spans(), leaf, strict=True)]
            if found and all(
                width(new) <= max(width(old), precision)
                for new, old in zip(both, leaf, strict=True)
            ):
                self._restore(both)
                return Verdict.INHABITED
        self._restore(leaf)
        return Verdict.UNPROVEN

    def _prove_exactly(self) -> bool:
        """Pin to simple numbers the variables of the rules that hold there, and prove the rest."""
        point = self._snap(self._reals)
        pinned = {
            unknown.key: point[unknown.key]
            for unknown, inside in zip(self._reals, self._inside, strict=True)
            if _is_empty(inside)
        }
        for unknown in self._reals:
            unknown.span = enclose(point[unknown.key])
        rest = []
        for rule in self._rules:
            is_tight = rule.comparison.relation == EQUAL or _check(rule) != HOLDS
            is_tight = is_tight or rule.tape.root.value[1] == 0.0
            if is_tight and rule.comparison.check_exactly(point) == HOLDS:
                pinned.update({key: point[key] for key in rule.tape.keys if key in self._limits})
            else:
                rest.append(rule)
        if any(value not in self._limits[key] for key, value in pinned.items()):
            return False
        for unknown, inside in zip(self._reals, self._inside, strict=True):
            if unknown.key not in pinned:
                nearest = min(max(unknown.span[0], inside[0]), inside[1])
                unknown.span = (nearest, nearest)
        return self._prove(rest, pinned)

    def _prove(self, rules: list[BoxRule], pinned: dict[int, Fraction]) -> bool:
        """Solve the equations for some of the unknowns, which are points, and check the rest."""
        equations = [rule for rule in rules if rule.comparison.relation == EQUAL]
        blocks = self._blocks
        if blocks is None or pinned or _size(blocks) != len(equations):
            blocks = self._solvers(equations, pinned)
        is_proven = (
            _size(blocks) == len(equations)
            and all(block.certify() for block in blocks)
            and all(_check(rule) == HOLDS for rule in rules if rule.comparison.relation != EQUAL)
            and all(
                unknown.key in pinned or meet(unknown.span, inside) == unknown.span
                for unknown, inside in zip(self._reals, self._inside, strict=True)
            )
        )
        if is_proven:
            self._make_round(blocks, pinned)
        return is_proven

    def _solvers(self, equations: list[BoxRule], pinned: dict[int, Fraction]) -> list[Newton]:
        # An unknown at one of its limits has no room for an enclosure, so it is the last choice.
        preferences = {
            unknown.key: 1.0
            if meet(_around(unknown.span), inside) == _around(unknown.span)
            else 1e-9
            for unknown, inside in zip(self._reals, self._inside, strict=True)
            if unknown.key not in pinned and unknown.key not in self._fixed
        }
        keys = choose_unknowns(equations, preferences)
        if len(keys) < len(equations):
            return []
        basis = tuple((rule.index, key) for rule, key in zip(equations, keys, strict=True))
        if basis not in self._bases:
            if len(self._bases) > 100:
                self._bases.clear()
            self._bases[basis] = square_blocks(self._box, equations, set(keys))
        return self._bases[basis]

    def _make_round(self, blocks: list[Newton], pinned: dict[int, Fraction]) -> None:
        """Where a block's proven enclosure holds round numbers that solve it, take those."""
        point = dict(pinned)
        for block in blocks:
            unknowns = list(block.unknowns)
            if not all(_holds_round_number(each.span) for each in unknowns):
                continue
            mentioned = {each for rule in block.rules for each in rule.unknowns}
            for each in mentioned.difference(unknowns):
                if each.key not in point and (each.whole or not width(each.span)):
                    point[each.key] = Fraction(each.exact if each.whole else each.span[0])
            root = {each.key: self._limits[each.key].snap(each.span) for each in unknowns}
            known = {each.key: point[each.key] for each in mentioned if each.key in point} | root
            if len(known) == len(mentioned) and all(
                rule.comparison.check_exactly(known) == HOLDS for rule in block.rules
            ):
                point.update(root)
                for each in unknowns:
                    each.span = enclose(root[each.key])

    def _snap(self, unknowns: list[Unknown]) -> dict[int, Fraction]:
        """A simple point for these unknowns, with the values of the finite ones."""
        point = {u.key: Fraction(u.exact) for u in self._box.unknowns if u.whole}
        for unknown in unknowns:
            span = unknown.span if width(unknown.span) < INF else (middle(unknown.span),) * 2
            point[unknown.key] = self._limits[unknown.key].snap(span)
        return point

    def _spans(self) -> list[Span]:
        return [unknown.span for unknown in self._reals]

    def _restore(self, spans: list[Span]) -> None:
        for unknown, span in zip(self._reals, spans, strict=True):
            unknown.span = span


def _check(rule: BoxRule) -> int:
    rule.load()
    return rule.comparison.check()


def _size(blocks: list[Newton]) -> int:
    return sum(len(block.rules) for block in blocks)


def _holds_round_number(span: Span) -> bool:
    return span[0] <= round(middle(span), 8) <= span[1]


def _is_empty(span: Span) -> bool:
    return span[0] > span[1]


def _around(span: Span) -> Span:
    reach = _CLOSE * (magnitude(span) + 1e-3)
    return add(span, (-reach, reach))

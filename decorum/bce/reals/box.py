"""A scratch box, on which shaving, Newton and the relaxation work before their results are posted.

Each interval carries the set of rules that it rests on, as a bit mask. It follows from those rules
and from the bounds that their variables had when the box was loaded.
"""

from __future__ import annotations

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

from decorum.bce.reals.comparison import FAILS, HOLDS, Comparison
from decorum.bce.reals.interval import Span, least, meet
from decorum.bce.reals.rounding import INF
from decorum.kernel.clock import Clock

WAKING_GAIN: Final = 0.1  # a smaller share of an interval's width is not worth propagating


@final
class Unknown:
    """A variable of the box."""

    def __init__(self, key: int, index: i64) -> None:
        self.key = key
        self.index = index
        self.span: Span = (-INF, INF)
        self.used = 0
        self.rules = vec[i64]()
        self.whole = False  # whether it stands for an integer
        self.exact = 0  # that integer, once it is fixed
        self.is_output = False  # it follows from the others, so it is the last to be split
        self.impact = 0.0  # its share of the smear
        self.guess = 0.0  # where a solution might be
        self.in_trial = False
        self.saved_span: Span = (-INF, INF)
        self.saved_used = 0


@final
class BoxRule:
    """A comparison, with the unknown of each of its tape's leaves."""

    def __init__(self, comparison: Comparison, index: i64, unknowns: list[Unknown]) -> None:
        self.comparison = comparison
        self.tape = comparison.tape
        self.index = index
        self.bit = 1 << int(index)
        self.unknowns = vec[Unknown](unknowns)
        self.is_limit = False  # it only bounds one unknown, so splitting need not settle it
        self.queued = False
        self.holds = False  # all over the box, so that it has nothing to say

    def load(self) -> None:
        """Copy the box to the tape."""
        for position in range(len(self.unknowns)):
            self.tape.leaves[position].value = self.unknowns[position].span

    def used(self) -> int:
        """What a conclusion from this rule rests on."""
        used = self.bit
        for unknown in self.unknowns:
            used |= unknown.used
        return used


def width(span: Span) -> float:
    """The distance between the bounds."""
    return span[1] - span[0]


def gain(old: Span, new: Span) -> float:
    """The share of `old` that `new` leaves out; of an unbounded one, by how far a bound moved."""
    size = width(old)
    if size < INF:
        return 1.0 - width(new) / size if size > 0.0 else 0.0
    moved = 0.0
    for before, after in ((old[0], new[0]), (old[1], new[1])):
        if before != after:
            moved += 1.0 if abs(before) == INF else abs(after - before) / (abs(after) + abs(before))
    return least(moved, 1.0)


@final
class Box:
    """Unknowns and rules, with HC4 propagation and one level of trial and undo."""

    def __init__(self, comparisons: list[Comparison], keys: list[int], clock: Clock) -> None:
        self.clock = clock
        self.by_key = {key: Unknown(key, index) for index, key in enumerate(keys)}
        self.unknowns = vec[Unknown](self.by_key.values())
        rules = []
        for index, comparison in enumerate(comparisons):
            unknowns = [self.by_key[key] for key in comparison.tape.keys]
            rules.append(BoxRule(comparison, index, unknowns))
            for unknown in unknowns:
                unknown.rules = append(unknown.rules, index)
        self.rules = vec[BoxRule](rules)
        self.failure = 0  # what the last contradiction rests on
        self.resolution = 0.0  # an interval this narrow wakes no rule
        self.checks: i64 = 0
        self.changed = vec[i64]([0] * len(keys))  # in the current trial
        self.changed_count: i64 = 0
        self._trying = False
        self._queue = vec[i64]([0] * (len(rules) + 1))
        self._head: i64 = 0
        self._tail: i64 = 0

    def spend(self, nodes: i64) -> None:
        """Count work worth so many nodes of a tape. It may raise, so not within a trial."""
        self.clock.spend(nodes >> 2)

    def narrow(self, unknown: Unknown, allowed: Span, used: int) -> bool:
        """Intersect an unknown with `allowed`, which rests on `used`; false if that empties it."""
        old = unknown.span
        if not (allowed[0] > old[0] or allowed[1] < old[1]):
            return True
        new = meet(allowed, old)
        if new[0] > new[1]:
            return self.fail(used | unknown.used)
        if self._trying and not unknown.in_trial:
            unknown.in_trial = True
            unknown.saved_span, unknown.saved_used = old, unknown.used
            self.changed[self.changed_count] = unknown.index
            self.changed_count += 1
        unknown.span = new
        unknown.used |= used
        if width(old) > self.resolution and gain(old, new) >= WAKING_GAIN:
            for index in unknown.rules:
                self.wake(self.rules[index])
        return True

    def fail(self, used: int) -> bool:
        """Record a contradiction, and return false."""
        self.failure = used
        while self._head != self._tail:
            self._next().queued = False
        return False

    def wake(self, rule: BoxRule) -> None:
        """Have `propagate` revise the rule."""
        if not rule.queued and not rule.holds:
            rule.queued = True
            self._queue[self._tail] = rule.index
            self._tail = self._tail + 1 if self._tail < len(self.rules) else i64(0)

    def propagate(self) -> bool:
        """Revise the woken rules until none gains much; false on a contradiction."""
        while self._head != self._tail:
            rule = self._next()
            consistent = self._revise(rule)
            rule.queued = False
            if not consistent:
                return False
        return True

    def open_rules(self, unknown: Unknown) -> i64:
        """How many rules on the unknown splitting has yet to settle."""
        count: i64 = 0
        for index in unknown.rules:
            count += not (self.rules[index].holds or self.rules[index].is_limit)
        return count

    def begin_trial(self) -> None:
        """From here, `end_trial` takes back every change."""
        self._trying = True

    def end_trial(self) -> None:
        """Restore the box of `begin_trial`."""
        for position in range(self.changed_count):
            unknown = self.unknowns[self.changed[position]]
            unknown.span, unknown.used = unknown.saved_span, unknown.saved_used
            unknown.in_trial = False
        self.changed_count = 0
        self._trying = False

    def _next(self) -> BoxRule:
        rule = self.rules[self._queue[self._head]]
        self._head = self._head + 1 if self._head < len(self.rules) else i64(0)
        return rule

    def _revise(self, rule: BoxRule) -> bool:
        self.clock.work += 1 + (rule.tape.size >> 2)
        self.checks += 1
        rule.load()
        verdict = rule.comparison.revise()
        if verdict == FAILS:
            return self.fail(rule.used())
        if verdict == HOLDS:
            rule.holds = not self._trying
            return True
        used = 0
        for position in range(len(rule.unknowns)):
            unknown = rule.unknowns[position]
            value = rule.tape.leaves[position].value
            if value[0] > unknown.span[0] or value[1] < unknown.span[1]:
                used = used or rule.used()
                self.narrow(unknown, value, used)
        return True

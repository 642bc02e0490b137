"""A weighted sum that is kept by differences, at the bounds and at the guesses."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from decorum.kernel.bits import bit, lowest, words_for
from decorum.kernel.stack import filled

# The sets of places that a running sum keeps.
OPEN: Final = 0  # the term has more than one value left
RAISED: Final = 1  # its lower bound is above its floor
LOWERED: Final = 2  # its upper bound is below its ceiling
MAY_FALL: Final = 3  # its guess is above its floor
MAY_RISE: Final = 4  # its guess is below its ceiling
_SETS: Final = 5

NO_TERM: Final = -1


@final
class RunningSum:
    """A term is its weight, which is positive, times how far its view lies above its floor.

    A view counts only up to its ceiling, so an atom is a term whose ceiling is one above its floor.
    While the sum is attached, the store tells it of every change of a bound or a guess, whether by
    propagation, backtracking or removal. So a rule that reads it has no state of its own.
    """

    def __init__(
        self, views: vec[i64], weights: vec[i64], floors: vec[i64], ceilings: vec[i64]
    ) -> None:
        self.views = views
        self.weights = weights
        self.floors = floors
        self.ceilings = ceilings
        self.least: i64 = 0  # at the lower bounds
        self.most: i64 = 0  # at the upper bounds
        self.guessed: i64 = 0
        self.words = filled(_SETS * words_for(len(views)), 0)  # of the sets, interleaved
        self.id: i64 = -1  # in the store
        self.next_terms = filled(len(views), NO_TERM)  # on the same cell; see `Store.first_term`
        self.cursor: i64 = 0  # where `next_movable` goes on

    def height(self, place: i64, value: i64) -> i64:
        """How far above the term's floor a value of its view counts."""
        floor = self.floors[place]
        return min(max(value, floor), self.ceilings[place]) - floor

    def span(self, place: i64) -> i64:
        """The most that the term can be."""
        return self.weights[place] * (self.ceilings[place] - self.floors[place])

    def enter(self, place: i64, bound: vec[i64], guess: i64) -> None:
        """Count a term that was not counted."""
        view = self.views[place]
        weight = self.weights[place]
        self.least += weight * self.height(place, bound[view])
        self.most += weight * self.height(place, -bound[view ^ 1])
        self._sort(place, bound)
        self.move_guess(place, self.floors[place], guess)

    def move_bound(self, place: i64, bound: vec[i64], view: i64, old: i64) -> None:
        """`bound[view]`, which is on the term's cell, has changed from `old`."""
        weight = self.weights[place]
        if view == self.views[place]:
            self.least += weight * (self.height(place, bound[view]) - self.height(place, old))
        else:
            self.most += weight * (self.height(place, -bound[view]) - self.height(place, -old))
        self._sort(place, bound)

    def move_guess(self, place: i64, old: i64, new: i64) -> None:
        self.guessed += self.weights[place] * (self.height(place, new) - self.height(place, old))
        self._put(MAY_FALL, place, new > self.floors[place])
        self._put(MAY_RISE, place, new < self.ceilings[place])

    def _sort(self, place: i64, bound: vec[i64]) -> None:
        low = max(bound[self.views[place]], self.floors[place])
        high = min(-bound[self.views[place] ^ 1], self.ceilings[place])
        self._put(OPEN, place, low < high)
        self._put(RAISED, place, low > self.floors[place])
        self._put(LOWERED, place, high < self.ceilings[place])

    def _put(self, kind: i64, place: i64, is_member: bool) -> None:
        at = _SETS * (place >> 6) + kind
        if is_member:
            self.words[at] |= bit(place)
        else:
            self.words[at] &= ~bit(place)

    def next_in(self, kind: i64, place: i64) -> i64:
        """The first place of a set from `place` on, else -1."""
        return self._next_in_both(kind, kind, place)

    def next_movable(self, kind: i64) -> i64:
        """The open places of a set in turn, round and round; -1 if there is none."""
        place = self._next_in_both(kind, OPEN, self.cursor)
        if place < 0:
            place = self._next_in_both(kind, OPEN, 0)
        self.cursor = place + 1
        return place

    def _next_in_both(self, kind: i64, other: i64, place: i64) -> i64:
        if place >= len(self.views):
            return -1
        words = self.words
        first = place & ~63
        at = _SETS * (place >> 6)
        word = words[at + kind] & words[at + other] & (-1 << (place & 63))
        while word == 0:
            at += _SETS
            first += 64
            if at == len(words):
                return -1
            word = words[at + kind] & words[at + other]
        return first + lowest(word)

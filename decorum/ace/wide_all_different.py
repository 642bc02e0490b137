"""`AllDifferent` on many items, which keeps track of who shares a value at the guesses."""

from typing import Final, final

from mypy_extensions import i64

from decorum.ace.all_different import AllDifferent
from decorum.kernel.stack import Marks, Stack, filled
from decorum.kernel.store import Store
from decorum.kernel.variable import Var

_NONE: Final = -1
_LOOKS: Final = 16  # for a free value, among those vacated and then in order


@final
class WideAllDifferent(AllDifferent):
    """No variable is an item twice."""

    def __init__(self, scope: list[Var], offsets: list[int], is_guarded: bool) -> None:
        super().__init__(scope, offsets, is_guarded)
        self.is_wide = True
        self.places = {x: place for place, x in enumerate(scope)}
        # The places that have one value form a doubly linked list.
        self.first: dict[i64, i64] = {}
        self.after = filled(len(scope), _NONE)
        self.before = filled(len(scope), _NONE)
        self.sharing = Marks(len(scope))
        self.vacated = Stack()  # values that were left; some may be taken again
        self.turn: i64 = 0
        self.next_value: i64 = 0

    def read_guesses(self, store: Store) -> None:
        self.first = {}
        self.sharing = Marks(len(self.items))
        for place in range(len(self.items)):
            self._take(place, self.items[place].guess + self.offsets[place])

    def note_guess(self, variable: Var, old: i64) -> None:
        place: i64 = self.places[variable]
        value = variable.guess + self.offsets[place]
        vacated = self.vacated
        if vacated.size and vacated.items[vacated.size - 1] == value:
            vacated.size -= 1
        self._leave(place, old + self.offsets[place])
        self._take(place, value)

    def _take(self, place: i64, value: i64) -> None:
        other = self.first.get(value, _NONE)
        self.first[value] = place
        self.after[place] = other
        self.before[place] = _NONE
        if other != _NONE:
            self.before[other] = place
            self.sharing.add(other)
            self.sharing.add(place)

    def _leave(self, place: i64, value: i64) -> None:
        before = self.before[place]
        after = self.after[place]
        self.sharing.discard(place)
        if after != _NONE:
            self.before[after] = before
        if before != _NONE:
            self.after[before] = after
        elif after != _NONE:
            self.first[value] = after
        else:
            del self.first[value]
            if self.vacated.size > 2 * len(self.items):
                self.vacated.size = 0
            self.vacated.push(value)
            return
        first = self.first[value]
        if self.after[first] == _NONE:
            self.sharing.discard(first)

    def violation(self, store: Store) -> float:
        return float(len(self.items) - len(self.first))

    def propose(self, store: Store, moves: Stack) -> None:
        members = self.sharing.members
        if members.size:
            self.turn += 1
            place = members.items[self.turn % members.size]
            moves.push_pair(self.items[place].view, self._free_value(store, place))

    def _free_value(self, store: Store, place: i64) -> i64:
        """For the item's variable; its guess if none is found soon."""
        x = self.items[place]
        offset = self.offsets[place]
        vacated = self.vacated
        while vacated.size and vacated.items[vacated.size - 1] in self.first:
            vacated.size -= 1
        for number in range(vacated.size - 1, max(vacated.size - _LOOKS, 0) - 1, -1):
            value = vacated.items[number]
            if value not in self.first and store.contains(x, value - offset):
                return value - offset
        for _ in range(_LOOKS):
            self.next_value += 1
            if not store.low(x) + offset <= self.next_value <= store.high(x) + offset:
                self.next_value = store.low(x) + offset
            if self.next_value not in self.first and store.contains(x, self.next_value - offset):
                return self.next_value - offset
        return x.guess

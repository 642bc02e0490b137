"""Arc consistency for `all_different` by bipartite matching (Régin), on listed variables.

The method is that of Régin, "A Filtering Algorithm for Constraints of Difference in CSPs".
"""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from decorum.ace.all_different import are_distinct
from decorum.kernel.redundant import Redundant
from decorum.kernel.stack import Stack, filled
from decorum.kernel.store import Store
from decorum.kernel.variable import Var

_NONE: Final = -1
# What the depth-first search knows of an item. A positive mark is the order of its discovery.
_UNSEEN: Final = 0
_LOOSE: Final = -1  # it can make way, by moves that end at a free value
_TIGHT: Final = -2  # it is in a Hall set


@final
class Matching(Redundant):
    """A *Hall set* is some items that have only as many values: no other item may take those.

    `AllDifferent` sees to the fixed items. The matching is kept as a head start, and never trusted.
    """

    def __init__(self, scope: list[Var], offsets: list[int]) -> None:
        super().__init__(scope)
        self.items = vec[Var](scope)
        self.offsets = vec[i64](offsets)
        numbers: dict[int, int] = {}
        self.numbers = vec[vec[i64]](  # of the values, by item and index
            [_numbered(x, offsets[place], numbers) for place, x in enumerate(scope)]
        )
        self.values = vec[i64](list(numbers))
        self.matched = filled(len(scope), _NONE)  # by item, an index
        self.holder = filled(len(numbers), _NONE)  # by number, an item
        # Scratch.
        self.value_stamps = filled(len(numbers), 0)
        self.stamp: i64 = 0
        self.sizes = filled(len(scope) + 1, 0)
        self.mark = filled(len(scope), _UNSEEN)
        self.reach = filled(len(scope), 0)
        self.cursor = filled(len(scope), 0)
        self.path = Stack()
        self.members = Stack()

    def filter(self, store: Store) -> bool:
        largest = self._largest_hall_size()
        if largest == 0:
            return True
        items = self.items
        for place in range(len(items)):
            index = self.matched[place]
            takes_part = 1 < items[place].size <= largest
            self.mark[place] = _UNSEEN if takes_part else _LOOSE
            if index != _NONE and not (takes_part and items[place].has_index(index)):
                self.holder[self.numbers[place][index]] = self.matched[place] = _NONE
        for place in range(len(items)):
            if self.mark[place] == _UNSEEN:
                store.effort += 8 * items[place].size
                if self.matched[place] == _NONE and not self._augment(place):
                    self._cite_members(store, 0)
                    return store.fail(store.because())
        self.members.size = 0
        for place in range(len(items)):
            if self.mark[place] == _UNSEEN and not self._explore(store, place):
                return False
        return True

    def _largest_hall_size(self) -> i64:
        """The largest `k`, short of all open items, such that `k` have at most `k` values; or 0."""
        sizes = self.sizes
        for size in range(len(sizes)):
            sizes[size] = 0
        opened: i64 = 0
        for x in self.items:
            if x.size > 1:
                opened += 1
                sizes[min(x.size, len(sizes) - 1)] += 1
        largest: i64 = 0
        smaller: i64 = 0
        for size in range(2, opened):
            smaller += sizes[size]
            if smaller >= size:
                largest = size
        return largest

    def _augment(self, first: i64) -> bool:
        """Match one more item. Else `members` has items with too few values, which are stamped."""
        self.stamp += 1
        members = self.members
        members.size = 0
        members.push(first)
        done: i64 = 0
        while done < members.size:
            place = members.items[done]
            done += 1
            x = self.items[place]
            index = x.next_index(0)
            while index >= 0:
                number = self.numbers[place][index]
                if self.value_stamps[number] != self.stamp:
                    self.value_stamps[number] = self.stamp
                    rival = self.holder[number]
                    if rival == _NONE:
                        self._shift(place, index, first)
                        return True
                    self.reach[rival] = place  # which wants its value
                    self.cursor[rival] = index
                    members.push(rival)
                index = x.next_index(index + 1)
        return False

    def _shift(self, place: i64, index: i64, first: i64) -> None:
        while True:
            self.matched[place] = index
            self.holder[self.numbers[place][index]] = place
            if place == first:
                return
            place, index = self.reach[place], self.cursor[place]

    def _explore(self, store: Store, root: i64) -> bool:
        """Tarjan's search, from each item to the holders of its values. A component that is closed
        before a free value is met is a Hall set."""
        path = self.path
        path.size = 0
        self._enter(root)
        while path.size:
            place = path.items[path.size - 1]
            index = self.items[place].next_index(self.cursor[place])
            if index < 0:
                path.size -= 1
                if self.reach[place] < self.mark[place]:
                    parent = path.items[path.size - 1]
                    self.reach[parent] = min(self.reach[parent], self.reach[place])
                elif not self._close(store, self.mark[place] - 1):
                    return False
                continue
            self.cursor[place] = index + 1
            rival = self.holder[self.numbers[place][index]]
            if rival == _NONE or self.mark[rival] == _LOOSE:
                while self.members.size:
                    self.mark[self.members.pop()] = _LOOSE
                return True
            if self.mark[rival] == _UNSEEN:
                self._enter(rival)
            elif self.mark[rival] != _TIGHT:
                self.reach[place] = min(self.reach[place], self.mark[rival])
        return True

    def _enter(self, place: i64) -> None:
        self.path.push(place)
        self.members.push(place)
        self.mark[place] = self.reach[place] = self.members.size
        self.cursor[place] = 0

    def _close(self, store: Store, first: i64) -> bool:
        """Keep the values of the members from `first` on for them."""
        members = self.members
        self.stamp += 1
        for rank in range(first, members.size):
            member = members.items[rank]
            self.mark[member] = _TIGHT
            self.value_stamps[self.numbers[member][self.matched[member]]] = self.stamp
        hint: i64 = 0
        for place in range(len(self.items)):
            x = self.items[place]
            if self.mark[place] == _TIGHT or x.size == 1:
                continue
            for rank in range(first, members.size):
                member = members.items[rank]
                value = self.values[self.numbers[member][self.matched[member]]]
                index = x.index_of(value - self.offsets[place])
                if index >= 0 and x.has_index(index):
                    if hint == 0:
                        self._cite_members(store, first)
                        hint = store.because()
                    if not store.exclude_index(x, index, hint):
                        return False
        store.effort += (members.size - first) * len(self.items)
        members.size = first
        return True

    def _cite_members(self, store: Store, first: i64) -> None:
        """That the members from `first` on have only stamped values."""
        for rank in range(first, self.members.size):
            place = self.members.items[rank]
            x = self.items[place]
            numbers = self.numbers[place]
            low = x.index_of(store.low(x))
            high = x.index_of(store.high(x))
            while low > 0 and self.value_stamps[numbers[low - 1]] == self.stamp:
                low -= 1
            while high + 1 < x.count and self.value_stamps[numbers[high + 1]] == self.stamp:
                high += 1
            store.cite_at_least(x, x.value_at(low))
            store.cite_at_most(x, x.value_at(high))
            for index in range(low, high + 1):
                if self.value_stamps[numbers[index]] != self.stamp:
                    store.cite_lacking(x, index)

    def holds(self, store: Store) -> bool:
        return are_distinct(self.items, self.offsets)


def _numbered(x: Var, offset: i64, numbers: dict[int, int]) -> vec[i64]:
    own = filled(x.count, 0)
    for index in range(x.count):
        own[index] = numbers.setdefault(x.value_at(index) + offset, len(numbers))
    return own

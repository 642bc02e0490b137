"""The moves, and the steps that mend what they break."""

from typing import Final, final

from librt.random import Random
from librt.vecs import vec
from mypy_extensions import i64

from decorum.search.optimise.local_search.backtrace import Backtrace
from decorum.search.optimise.local_search.layout import Layout, are_alike
from decorum.search.optimise.local_search.nodes import NONE, Node, Spread
from decorum.search.optimise.local_search.state import State

# Each kind of move begins at one variable, and some at a value for it.
CHANGE: Final = 0
RELOCATE: Final = 1  # its partners change too
FILL: Final = 2  # a block of a line takes the value
SWAP: Final = 3  # with another variable of a line
SWAP_WITHIN: Final = 4  # two blocks of one line
ROTATE: Final = 5  # a block, by a place or two
SWAP_ACROSS: Final = 6  # the same block of two lines that one line crosses
RESTORE: Final = 7  # a block goes back to its homes
KINDS: Final = 8

_MOST_SORTING_STEPS: Final = 64


@final
class Moves:
    """Each opens a move in the state, or takes it further. A value that is barred stays out."""

    def __init__(self, state: State, layout: Layout, random: Random) -> None:
        self.state = state
        self.layout = layout
        self.random = random
        self.backtrace = Backtrace(state, random)
        self.line: i64 = NONE  # the one last drawn, and the variable's position in it
        self.position: i64 = 0
        self.twin_line: i64 = NONE  # after a swap across: the other line

    def make(self, kind: i64, variable: Node, value: i64) -> None:
        self.twin_line = NONE
        if kind == RESTORE and len(self.layout.partners[variable.id]):
            for id in self.layout.partners[variable.id]:
                self.send_home(self.state.nodes[id])
            return
        if kind <= RELOCATE or not self._draw_line(variable):
            self.state.assign(variable, value)
            if kind == RELOCATE:
                self._scatter_partners(variable)
            return
        line = self.layout.lines[self.line]
        if kind == FILL:
            self._fill(line, value)
        elif kind == RESTORE:
            self._restore(line)
        elif kind == SWAP:
            self._swap(variable, self._other_in(line, variable, value))
        elif kind == SWAP_WITHIN:
            self._swap_within(line)
        elif kind == ROTATE:
            self._rotate(line)
        else:
            self._swap_across(variable, self._other_in(line, variable, value))

    def mend(self, row: Node) -> bool:
        """One link of an ejection chain; False if none was found."""
        spread = row.spread
        if spread is not None and self._displace(row, spread):
            return True
        backtrace = self.backtrace
        if not backtrace.mend(row):
            return False
        if self.twin_line == NONE or not self._swap_with_twin(backtrace.node):
            self.state.assign(backtrace.node, backtrace.wanted)
        return True

    def sort(self) -> None:
        """Mend the rows of order by swapping their variables, with their partners."""
        state = self.state
        for _ in range(_MOST_SORTING_STEPS):
            if state.disordered.size == 0:
                break
            row = state.nodes[state.disordered.pop()]
            if row.value > 0:
                self._swap_with_partners(state.nodes[row.terms[0]], state.nodes[row.terms[3]])
        state.settle_rows()

    def send_home(self, variable: Node) -> None:
        self._set(variable, variable.home)

    def _draw_line(self, variable: Node) -> bool:
        places = self.layout.places[variable.id]
        if len(places) == 0:
            return False
        place = 2 * self.random.randrange(len(places) >> 1)
        self.line = places[place]
        self.position = places[place + 1]
        return True

    def _other_in(self, line: vec[i64], variable: Node, value: i64) -> Node:
        """One that has the value, if a few draws find it; else one that differs."""
        other = variable
        for _ in range(4):
            self.state.work += 1
            drawn = self.state.nodes[line[self.random.randrange(len(line))]]
            if drawn.value == value:
                return drawn
            if drawn.value != variable.value:
                other = drawn
        return other

    def _draw_length(self, least: i64, most: i64) -> i64:
        """Mostly short."""
        random = self.random
        if random.randrange(16) == 0:
            return random.randint(min(least, most), most)
        length = least
        while length < most and random.randrange(3):
            length += 1
        return min(length, most)

    def _block_start(self, position: i64, length: i64, size: i64) -> i64:
        """Of a block that holds the position, in a line of this size."""
        return min(max(position - self.random.randrange(length), 0), size - length)

    def _set(self, variable: Node, value: i64) -> None:
        if value != variable.value and variable.values.has(value):
            self.state.assign(variable, value)

    def _swap(self, one: Node, other: Node) -> None:
        mine, theirs = one.value, other.value
        self.state.work += 1
        if mine != theirs and one.values.has(theirs) and other.values.has(mine):
            self.state.assign(one, theirs)
            self.state.assign(other, mine)

    def _swap_with_partners(self, one: Node, other: Node) -> None:
        mine, theirs = self.layout.partners[one.id], self.layout.partners[other.id]
        if len(mine) == 0 or len(mine) != len(theirs):
            self._swap(one, other)
            return
        for place in range(len(mine)):
            self._swap(self.state.nodes[mine[place]], self.state.nodes[theirs[place]])

    def _scatter_partners(self, variable: Node) -> None:
        for id in self.layout.partners[variable.id]:
            if id != variable.id:
                partner = self.state.nodes[id]
                self.state.assign(partner, partner.values.draw(self.random))

    def _fill(self, line: vec[i64], value: i64) -> None:
        length = self._draw_length(2, len(line))
        start = self._block_start(self.position, length, len(line))
        for place in range(start, start + length):
            self._set(self.state.nodes[line[place]], value)

    def _restore(self, line: vec[i64]) -> None:
        length = self._draw_length(1, len(line))
        start = self._block_start(self.position, length, len(line))
        for place in range(start, start + length):
            self.send_home(self.state.nodes[line[place]])

    def _swap_within(self, line: vec[i64]) -> None:
        nodes = self.state.nodes
        length = self._draw_length(2, len(line) >> 1)
        start = self._block_start(self.position, length, len(line))
        other = self.random.randint(0, len(line) - length)
        for offset in range(min(length, max(start - other, other - start))):
            self._swap(nodes[line[start + offset]], nodes[line[other + offset]])

    def _rotate(self, line: vec[i64]) -> None:
        nodes = self.state.nodes
        length = self._draw_length(3, len(line))
        start = self._block_start(self.position, length, len(line))
        step = 1 + (self.random.randrange(4) >> 1) * self.random.randrange(2)
        if self.random.randrange(2):
            step = length - step
        self.state.work += length
        for offset in range(length):
            source = nodes[line[start + (offset + step) % length]]
            self._set(nodes[line[start + offset]], source.saved_value)

    def _swap_across(self, one: Node, other: Node) -> None:
        if not self._find_twin_lines(one, other):
            self._swap_with_partners(one, other)
            return
        nodes = self.state.nodes
        mine, theirs = self.layout.lines[self.line], self.layout.lines[self.twin_line]
        length = self._draw_length(1, len(mine))
        start = self._block_start(self.position, length, len(mine))
        for place in range(start, start + length):
            self._swap(nodes[mine[place]], nodes[theirs[place]])

    def _find_twin_lines(self, one: Node, other: Node) -> bool:
        """Two lines of one length, in which the two variables have one position."""
        lines = self.layout.lines
        mine, theirs = self.layout.places[one.id], self.layout.places[other.id]
        place = 2 * self.random.randrange(len(mine) >> 1)
        if mine[place] == self.line:
            place = (place + 2) % len(mine)
        line, position = mine[place], mine[place + 1]
        self.state.work += len(theirs) >> 1
        for at in range(0, len(theirs), 2):
            twin = theirs[at]
            if theirs[at + 1] == position and twin != line and len(lines[twin]) == len(lines[line]):
                self.line, self.twin_line, self.position = line, twin, position
                return True
        return False

    def _swap_with_twin(self, variable: Node) -> bool:
        """Mend by a second swap between the same lines, which keeps the counts across them."""
        places = self.layout.places[variable.id]
        for at in range(0, len(places), 2):
            if places[at] == self.line or places[at] == self.twin_line:
                line = self.layout.lines[self.line + self.twin_line - places[at]]
                before = variable.value
                self._swap(variable, self.state.nodes[line[places[at + 1]]])
                return variable.value != before
        return False

    def _displace(self, bucket: Node, spread: Spread) -> bool:
        """The item that was in the bucket goes where the newcomer was: a link of a Kempe chain."""
        nodes = self.state.nodes
        if bucket.newest == NONE or not self._find_holder(bucket, spread):
            return False
        scopes = self.layout.scopes
        mine, theirs = scopes[bucket.holder].ids, scopes[bucket.newest].ids
        if len(mine) != len(theirs):
            return False
        has_moved = False
        for place in range(len(mine)):
            variable, newcomer = nodes[mine[place]], nodes[theirs[place]]
            if newcomer.value != newcomer.saved_value and are_alike(variable, newcomer):
                self._set(variable, newcomer.saved_value)
                has_moved = has_moved or variable.value != variable.saved_value
        return has_moved

    def _find_holder(self, bucket: Node, spread: Spread) -> bool:
        nodes = self.state.nodes
        if bucket.holder != NONE and _stays_at(nodes[bucket.holder], bucket.counted):
            return True
        for item in spread.items:
            self.state.work += 1
            if _stays_at(nodes[item], bucket.counted):
                bucket.holder = item
                return True
        return False


def _stays_at(item: Node, value: i64) -> bool:
    return item.value == value and item.saved_value == value

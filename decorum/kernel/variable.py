"""The kernel's variable."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from decorum.kernel.atoms import FALSE, TRUE, Atom
from decorum.kernel.bits import bit, highest, lowest

# What a propagator can wait for.
ON_LOW: Final = 1
ON_HIGH: Final = 2
ON_BOUNDS: Final = 3
ON_CHANGE: Final = 4  # a bound or a hole
ON_FIXED: Final = 8  # and any bound of an unlisted variable, which may have met an implicit hole

HELPER: Final = -1  # the slot of a variable that belongs to one constraint


@final
class Var:
    """An integer cell, with the sets and lists that are kept for a variable but not for a flag.

    A *listed* variable has a flag and a bit for each declared value; both go by the value's index.
    Any other has bounds alone, whatever their distance, and its holes are implicit in the
    propagators that cause them.
    """

    def __init__(self, cell: i64, low: i64, high: i64, slot: i64) -> None:
        self.cell = cell
        self.view: i64 = 2 * cell
        self.declared_low = low
        self.declared_high = high
        self.slot = slot  # where the model keeps the user's variable
        self.is_real = False  # the bounds are ordinals of floats, and are never subtracted

        self.values = vec[i64]()  # the declared values, where they have gaps
        self.count: i64 = 0  # of flags; 0 until listed
        self.first_flag: i64 = 0
        self.bits = vec[i64]()  # the indices whose flag is not false
        self.size: i64 = 0  # of `bits`

        # Rule ids.
        self.on_low = vec[i64]()
        self.on_high = vec[i64]()
        self.on_change = vec[i64]()
        self.on_fixed = vec[i64]()
        self.propagators = vec[i64]()
        self.clauses = vec[i64]()  # those of constraints, not the learned ones
        self.wide_rules = vec[i64]()
        self.atoms_in_nogoods: i64 = 0

        self.events: i64 = 0  # not yet passed on; not zero exactly while queued
        self.wakes: i64 = 0  # within the propagation `wake_round`
        self.wake_round: i64 = 0
        self.restored_in: i64 = 0  # the last retraction that widened it

        self.guess = low  # the value that `Rule.holds` reads
        self.start = low  # the value that a search keeps if it can
        self.has_start = False
        self.displaced = False  # listed as having a guess that may differ from its start
        self.is_unsettled = False  # it is new, or its start was set, since the last solution
        self.phase = low  # the last value held in a search
        self.weight = 0.0  # contention
        self.definitions: i64 = 0  # the rules whose output it is
        self.followed: i64 = 0  # limits how often its guess follows them; see `Guesses`
        self.is_priced = False  # a change of its guess is reported in `Guesses.repriced`
        self.is_repriced = False  # it is listed there

    def degree(self) -> i64:
        return len(self.propagators) + len(self.clauses)

    def rule_at(self, number: i64) -> i64:
        """The id of one of the `degree()` rules on the variable."""
        beyond = number - len(self.propagators)
        return self.propagators[number] if beyond < 0 else self.clauses[beyond]

    def value_at(self, index: i64) -> i64:
        return self.values[index] if len(self.values) else self.declared_low + index

    def declared_size(self) -> i64:
        return len(self.values) or self.declared_high - self.declared_low + 1

    def index_from(self, value: i64) -> i64:
        """The number of declared values below `value`."""
        if value <= self.declared_low:
            return 0
        if value > self.declared_high:
            return self.declared_size()
        high = len(self.values)
        if high == 0:
            return value - self.declared_low
        low: i64 = 0
        while low < high:
            middle = (low + high) >> 1
            if self.values[middle] < value:
                low = middle + 1
            else:
                high = middle
        return low

    def index_of(self, value: i64) -> i64:
        """The index of a declared value, else -1."""
        if value < self.declared_low or value > self.declared_high:
            return -1
        if len(self.values) == 0:
            return value - self.declared_low
        index = self.index_from(value)
        return index if self.values[index] == value else i64(-1)

    def flag_view(self, index: i64) -> i64:
        """`(view, 1)` says that the variable takes the value; `(view ^ 1, 0)` that it lacks it."""
        return 2 * (self.first_flag + index)

    def has_index(self, index: i64) -> bool:
        return self.bits[index >> 6] & bit(index) != 0

    def next_index(self, index: i64) -> i64:
        """The first remaining index from `index` on, else -1."""
        if index >= self.count:
            return -1
        place = index >> 6
        word = self.bits[place] & (-1 << (index & 63))
        while word == 0:
            place += 1
            if place == len(self.bits):
                return -1
            word = self.bits[place]
        return (place << 6) + lowest(word)

    def last_index(self) -> i64:
        """The last remaining index, else -1."""
        place = len(self.bits) - 1
        while place >= 0:
            if self.bits[place] != 0:
                return (place << 6) + highest(self.bits[place])
            place -= 1
        return -1

    def at_least(self, value: int) -> Atom:
        """The atom for `self >= value`, a constant where the declared domain settles it."""
        if value <= int(self.declared_low):
            return TRUE
        if value > int(self.declared_high):
            return FALSE
        return (int(self.view), value)

    def at_most(self, value: int) -> Atom:
        if value >= int(self.declared_high):
            return TRUE
        if value < int(self.declared_low):
            return FALSE
        return (int(self.view ^ 1), -value)

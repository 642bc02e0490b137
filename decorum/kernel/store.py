"""The current domains, and the trail that records the cause of each reduction."""

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

from decorum.kernel.bits import bit, first_bits
from decorum.kernel.running_sum import NO_TERM, RunningSum
from decorum.kernel.stack import Stack, filled, grown
from decorum.kernel.variable import HELPER, Var

# Causes that are not rules.
DECISION: Final = -1
CHANNEL: Final = -2  # a variable's flags and bounds, kept in step

NO_ENTRY: Final = -1
_SHORT_WALK: Final = 24  # along a chain
_PLACE_MASK: Final = (1 << 32) - 1


@final
class Store:
    """All that a propagator reads and writes.

    The trail has an entry for each reduction; its position is its time stamp. The entries of one
    view form a chain, newest and strongest first. An entry on view 0 has been taken out.

    A reduction carries a *hint*. One that is not negative is the propagator's own note, from which
    `Rule.explain` works out the premises if they are ever wanted. A negative one comes from
    `because()`, and stands for premises that were cited beforehand.
    """

    def __init__(self) -> None:
        self.constant = Var(0, 0, 0, HELPER)
        self.owner = vec[Var]([self.constant])  # by cell
        self.bound = filled(2, 0)  # by view
        self.newest = filled(2, NO_ENTRY)  # by view
        self.free_cells: dict[int, list[int]] = {}  # the starts of unused runs, by length
        self.sums = vec[RunningSum]()  # by id
        self.free_sums = Stack()
        self.no_sum = RunningSum(vec[i64](), vec[i64](), vec[i64](), vec[i64]())
        # By cell: the head of the chain of its terms, each packed as a sum's id and a place.
        self.first_term = filled(1, NO_TERM)

        self.top: i64 = 0
        self.entry_view = filled(64, 0)
        self.entry_value = filled(64, 0)
        self.entry_old = filled(64, 0)  # the bound before
        self.entry_previous = filled(64, 0)  # on the same view
        self.entry_cause = filled(64, 0)
        self.entry_hint = filled(64, 0)
        self.entry_level = filled(64, 0)
        self.level: i64 = 0  # the number of decisions
        self.unchanged: i64 = 0  # no entry below was popped or moved since a reader last set this
        self.rewinds: i64 = 0  # counts the times that entries were undone or moved
        # By view: where the last long walk along its chain ended. Explanations go back in time,
        # so the next can start there. Without that, explaining a creep takes quadratic time.
        self.time_fingers: dict[i64, i64] = {}
        self.value_fingers: dict[i64, i64] = {}

        self.premises = Stack()  # the atoms cited so far
        self.sealed = Stack()  # for each `because()`: a length, then atoms

        self.cause: i64 = DECISION  # the rule that is running
        self.on_trial = False  # its guard is open: it may fail, but reduces nothing
        self.failed_view: i64 = 0
        self.failed_value: i64 = 0
        self.failed_cause: i64 = 0
        self.failed_hint: i64 = 0
        self.effort: i64 = 0  # steps inside propagators that do far more than read their scope

    # Cells

    def new_var(self, low: i64, high: i64, slot: i64) -> Var:
        variable = Var(self._allocate(1), low, high, slot)
        self._declare(variable.cell, variable, low, high)
        return variable

    def add_flags(self, variable: Var) -> None:
        count = variable.declared_size()
        variable.count = variable.size = count
        variable.bits = first_bits(count)
        variable.first_flag = self._allocate(count)
        for index in range(count):
            self._declare(variable.first_flag + index, variable, 1 if count == 1 else 0, 1)

    def free_var(self, variable: Var) -> None:
        """Requires that no entry and no rule mentions the variable."""
        self._release(variable.cell, 1)
        if variable.count:
            self._release(variable.first_flag, variable.count)

    def _allocate(self, length: i64) -> i64:
        runs = self.free_cells.get(length)
        if runs:
            return runs.pop()
        first = len(self.owner)
        for _ in range(length):
            self.owner = append(self.owner, self.constant)
        self.bound = grown(self.bound, 2 * (first + length), 0)
        self.newest = grown(self.newest, 2 * (first + length), NO_ENTRY)
        self.first_term = grown(self.first_term, first + length, NO_TERM)
        return first

    def _declare(self, cell: i64, owner: Var, low: i64, high: i64) -> None:
        self.owner[cell] = owner
        self.bound[2 * cell] = low
        self.bound[2 * cell + 1] = -high

    def _release(self, first: i64, length: i64) -> None:
        for cell in range(first, first + length):
            self._declare(cell, self.constant, 0, 0)
        self.free_cells.setdefault(length, []).append(first)

    # Running sums

    def attach_sum(self, running: RunningSum) -> None:
        if self.free_sums.size:
            running.id = self.free_sums.pop()
            self.sums[running.id] = running
        else:
            running.id = len(self.sums)
            self.sums = append(self.sums, running)
        running.least = running.most = running.guessed = 0
        for place in range(len(running.views)):
            view = running.views[place]
            running.enter(place, self.bound, self.guess_of(view))
            running.next_terms[place] = self.first_term[view >> 1]
            self.first_term[view >> 1] = running.id << 32 | place

    def detach_sum(self, running: RunningSum) -> None:
        for place in range(len(running.views)):
            cell = running.views[place] >> 1
            leaving = running.id << 32 | place
            term = self.first_term[cell]
            if term == leaving:
                self.first_term[cell] = running.next_terms[place]
                continue
            while self.sums[term >> 32].next_terms[term & _PLACE_MASK] != leaving:
                term = self.sums[term >> 32].next_terms[term & _PLACE_MASK]
            self.sums[term >> 32].next_terms[term & _PLACE_MASK] = running.next_terms[place]
        self.sums[running.id] = self.no_sum
        self.free_sums.push(running.id)

    def note_bound(self, view: i64, old: i64) -> None:
        """Tell the running sums that the bound of a view has changed."""
        term = self.first_term[view >> 1]
        while term != NO_TERM:
            running = self.sums[term >> 32]
            running.move_bound(term & _PLACE_MASK, self.bound, view, old)
            term = running.next_terms[term & _PLACE_MASK]

    def note_guess(self, variable: Var, old: i64) -> None:
        """Tell the running sums that the guess of a variable has changed."""
        self._note_cell_guess(variable.cell, old, variable.guess)
        if variable.count:
            left = variable.index_of(old)
            if left >= 0:
                self._note_cell_guess(variable.first_flag + left, 1, 0)
            taken = variable.index_of(variable.guess)
            if taken >= 0:
                self._note_cell_guess(variable.first_flag + taken, 0, 1)

    def _note_cell_guess(self, cell: i64, old: i64, new: i64) -> None:
        term = self.first_term[cell]
        while term != NO_TERM:
            running = self.sums[term >> 32]
            place = term & _PLACE_MASK
            if running.views[place] & 1:
                running.move_guess(place, -old, -new)
            else:
                running.move_guess(place, old, new)
            term = running.next_terms[place]

    # The present

    def low(self, variable: Var) -> i64:
        return self.bound[variable.view]

    def high(self, variable: Var) -> i64:
        return -self.bound[variable.view ^ 1]

    def is_fixed(self, variable: Var) -> bool:
        return self.bound[variable.view] == -self.bound[variable.view ^ 1]

    def is_true(self, view: i64, value: i64) -> bool:
        return self.bound[view] >= value

    def is_false(self, view: i64, value: i64) -> bool:
        return -self.bound[view ^ 1] < value

    def contains(self, variable: Var, value: i64) -> bool:
        if value < self.low(variable) or value > self.high(variable):
            return False
        if variable.count == 0:
            return True
        index = variable.index_of(value)
        return index >= 0 and variable.has_index(index)

    def nearest(self, variable: Var, value: i64) -> i64:
        """`value` if it remains, else the next one up, or the bound that it lies beyond."""
        if value <= self.low(variable):
            return self.low(variable)
        if value >= self.high(variable):
            return self.high(variable)
        if variable.count == 0:
            return value
        return variable.value_at(variable.next_index(variable.index_from(value)))

    def guess_of(self, view: i64) -> i64:
        """The value of a view when every variable takes its guess."""
        cell = view >> 1
        variable = self.owner[cell]
        guess = variable.guess
        if cell != variable.cell:
            guess = 1 if variable.value_at(cell - variable.first_flag) == guess else 0
        return -guess if view & 1 else guess

    # The past

    def bound_at(self, view: i64, time: i64) -> i64:
        """The bound just before the entry at `time`."""
        bound = self.bound[view]
        entry = self.newest[view]
        steps: i64 = 0
        while entry >= time:
            steps += 1
            if steps == _SHORT_WALK:
                return self.entry_old[self._oldest_since(entry, time)]
            bound = self.entry_old[entry]
            entry = self.entry_previous[entry]
        return bound

    def _oldest_since(self, entry: i64, time: i64) -> i64:
        view = self.entry_view[entry]
        finger = self.time_fingers.get(view, entry)
        if time <= finger < entry and self.entry_view[finger] == view:
            entry = finger
        while self.entry_previous[entry] >= time:
            entry = self.entry_previous[entry]
        self.time_fingers[view] = entry
        return entry

    def has_crept_since(self, time: i64) -> bool:
        """Whether there are so many entries from `time` on that bounds must have crept."""
        return self.top - time > 20_000 + 8 * len(self.bound)

    def low_at(self, variable: Var, time: i64) -> i64:
        return self.bound_at(variable.view, time)

    def high_at(self, variable: Var, time: i64) -> i64:
        return -self.bound_at(variable.view ^ 1, time)

    def lacked_at(self, variable: Var, index: i64, time: i64) -> bool:
        entry = self.newest[variable.flag_view(index) ^ 1]
        return entry != NO_ENTRY and entry < time

    def entry_for(self, view: i64, value: i64) -> i64:
        """The entry that made a true atom true; NO_ENTRY if it is so by declaration."""
        entry = self.newest[view]
        steps: i64 = 0
        while entry != NO_ENTRY and self.entry_old[entry] >= value:
            steps += 1
            if steps == _SHORT_WALK:
                return self._far_entry_for(entry, value)
            entry = self.entry_previous[entry]
        return entry

    def _far_entry_for(self, entry: i64, value: i64) -> i64:
        view = self.entry_view[entry]
        for fingers in self.time_fingers, self.value_fingers:
            finger = fingers.get(view, entry)
            is_ahead = finger < entry and self.entry_view[finger] == view
            if is_ahead and self.entry_value[finger] >= value:
                entry = finger
        while entry != NO_ENTRY and self.entry_old[entry] >= value:
            entry = self.entry_previous[entry]
        if entry != NO_ENTRY:
            self.value_fingers[view] = entry
        return entry

    # Reductions. Each returns False where it meets a contradiction, and the caller must stop.

    def narrow(self, view: i64, value: i64, hint: i64) -> bool:
        """Make an atom true on behalf of the running propagator."""
        if self.on_trial and not self.is_false(view, value):
            return True
        return self.record(view, value, self.cause, hint)

    def at_least(self, variable: Var, value: i64, hint: i64) -> bool:
        return self.narrow(variable.view, value, hint)

    def at_most(self, variable: Var, value: i64, hint: i64) -> bool:
        return self.narrow(variable.view ^ 1, -value, hint)

    def exclude_index(self, variable: Var, index: i64, hint: i64) -> bool:
        return self.narrow(variable.flag_view(index) ^ 1, 0, hint)

    def exclude(self, variable: Var, value: i64, hint: i64) -> bool:
        """Take a value out. An unlisted variable loses it only at a bound.

        The hint must not be negative, and `explain` must also call `cite_excluded_bound`.
        """
        if variable.count:
            index = variable.index_of(value)
            return index < 0 or self.exclude_index(variable, index, hint)
        if value == self.low(variable):
            return self.at_least(variable, value + 1, hint)
        if value == self.high(variable):
            return self.at_most(variable, value - 1, hint)
        return True

    def fail(self, hint: i64) -> bool:
        """Derive FALSE."""
        return self.record(0, 1, self.cause, hint)

    def record(self, view: i64, value: i64, cause: i64, hint: i64) -> bool:
        old = self.bound[view]
        if old >= value:
            return True
        if -self.bound[view ^ 1] < value:
            self.failed_view = view
            self.failed_value = value
            self.failed_cause = cause
            self.failed_hint = hint
            return False
        entry = self.top
        if entry == len(self.entry_view):
            self._grow_trail()
        self.top = entry + 1
        self.entry_view[entry] = view
        self.entry_value[entry] = value
        self.entry_old[entry] = old
        self.entry_previous[entry] = self.newest[view]
        self.entry_cause[entry] = cause
        self.entry_hint[entry] = hint
        self.entry_level[entry] = self.level
        self.newest[view] = entry
        self.bound[view] = value
        if view & 1:
            self.flip_bit(view >> 1, -1)
        if self.first_term[view >> 1] != NO_TERM:
            self.note_bound(view, old)
        return True

    def flip_bit(self, cell: i64, change: i64) -> None:
        """Where the cell is a flag, take its value out of the bit set (-1) or put it back (1)."""
        if self.owner[cell].cell != cell:
            variable = self.owner[cell]
            index = cell - variable.first_flag
            variable.bits[index >> 6] ^= bit(index)
            variable.size += change

    def pop_to(self, top: i64) -> None:
        """Undo the entries from `top` on. Requires that none of them was taken out."""
        entry = self.top
        while entry > top:
            entry -= 1
            view = self.entry_view[entry]
            self.bound[view] = self.entry_old[entry]
            self.newest[view] = self.entry_previous[entry]
            if view & 1:
                self.flip_bit(view >> 1, 1)
            if self.first_term[view >> 1] != NO_TERM:
                self.note_bound(view, self.entry_value[entry])
        self.top = top
        self.unchanged = min(self.unchanged, top)
        self.rewinds += 1

    def _grow_trail(self) -> None:
        length = self.top + 1
        self.entry_view = grown(self.entry_view, length, 0)
        self.entry_value = grown(self.entry_value, length, 0)
        self.entry_old = grown(self.entry_old, length, 0)
        self.entry_previous = grown(self.entry_previous, length, 0)
        self.entry_cause = grown(self.entry_cause, length, 0)
        self.entry_hint = grown(self.entry_hint, length, 0)
        self.entry_level = grown(self.entry_level, length, 0)

    # Premises. A cited atom must have been true before the reduction that it explains.

    def cite(self, view: i64, value: i64) -> None:
        self.premises.push_pair(view, value)

    def cite_at_least(self, variable: Var, value: i64) -> None:
        if value > variable.declared_low:
            self.cite(variable.view, value)

    def cite_at_most(self, variable: Var, value: i64) -> None:
        if value < variable.declared_high:
            self.cite(variable.view ^ 1, -value)

    def cite_bounds(self, variable: Var, time: i64) -> None:
        """Both bounds as they were at `time`, which is `top` for the present."""
        self.cite_at_least(variable, self.low_at(variable, time))
        self.cite_at_most(variable, self.high_at(variable, time))

    def cite_fixed(self, variable: Var, time: i64) -> None:
        """That the variable had its one value, by its flag if it had one by then."""
        if variable.count:
            flag = variable.flag_view(variable.index_of(self.low_at(variable, time)))
            if self.newest[flag] != NO_ENTRY and self.newest[flag] < time:
                self.cite(flag, 1)
                return
        self.cite_bounds(variable, time)

    def cite_lacking(self, variable: Var, index: i64) -> None:
        self.cite(variable.flag_view(index) ^ 1, 0)

    def cite_without(self, variable: Var, value: i64, time: i64) -> None:
        """That the variable had lost `value`, listed or not."""
        if variable.count:
            index = variable.index_of(value)
            if index < 0:
                return
            if self.lacked_at(variable, index, time):
                self.cite_lacking(variable, index)
                return
        if self.low_at(variable, time) > value:
            self.cite_at_least(variable, value + 1)
        else:
            self.cite_at_most(variable, value - 1)

    def cite_excluded_bound(self, view: i64, time: i64) -> None:
        """The bound that `exclude` stepped over, if it moved a bound and not a flag."""
        if self.owner[view >> 1].cell == view >> 1:
            self.cite(view, self.bound_at(view, time))

    def because(self) -> i64:
        """Keep the atoms just cited, and give a hint for all the reductions that they imply."""
        hint = ~self.sealed.size
        self.sealed.push(self.premises.size)
        for place in range(self.premises.size):
            self.sealed.push(self.premises.items[place])
        self.premises.size = 0
        return hint

    def cite_sealed(self, hint: i64) -> None:
        start = ~hint + 1
        for place in range(start, start + self.sealed.items[~hint]):
            self.premises.push(self.sealed.items[place])

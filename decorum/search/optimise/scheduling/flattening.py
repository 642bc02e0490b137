"""Lays an outline out for `Network`, with resources packed into banks that share a profile.

Not compiled.
"""

from collections import Counter
from itertools import accumulate, pairwise

from decorum.search.optimise.scheduling.outline import FAR, NEVER, Mode, Outline, Resource, Use

_WORD = 62


class Bank:
    """Resources whose loads fit in one word. A machine has a bank to itself."""

    def __init__(self, setup: tuple[tuple[int, ...], ...]) -> None:
        self.bits = self.idle = self.alarm = 0
        self.size = 0  # the most tasks that it can hold
        self.width = len(setup)
        self.pauses = [pause for row in setup for pause in row]

    def add_field(self, capacity: int) -> int:
        """Gives the field's lowest bit."""
        low, top = self.bits, 1 << capacity.bit_length()
        self.idle |= (top - 1 - capacity) << low
        self.alarm |= top << low
        self.bits += top.bit_length()
        return low


class Flat:
    """See `Network` for the meaning of each list. A use's resource is now its bank."""

    def __init__(self, outline: Outline) -> None:
        self.banks: list[Bank] = []
        self._shared = -1  # the bank that is being filled
        self._fields = [self._field_for(resource) for resource in outline.resources]
        self.weights = outline.weights
        self.first_mode = _firsts([len(modes) for modes in outline.activities])
        modes = [mode for each in outline.activities for mode in each]
        self._lay_out_modes(modes)
        self._lay_out_arcs(outline)
        booked = [self._packed([use])[0] for each in outline.resources for use in each.booked]
        self.bookings = [(u.resource, u.offset, u.offset + u.length, u.demand) for u in booked]
        for use in self.uses + booked:
            self.banks[use.resource].size += 1
        fixed = [price for price in self.prices + self.shift_prices if price]
        weighted = [activity for activity, weight in enumerate(self.weights) if weight]
        self.has_costs = bool(fixed or weighted)
        self.sink = weighted[0] if len(weighted) == 1 and not fixed else -1
        self.unit = min(fixed + [self.weights[each] for each in weighted], default=1)
        self.late_price = 4 * (sum(self.weights) + max(fixed, default=1))
        self.is_shop = all(
            len(mode.uses) <= 1
            and all(
                use.offset == 0 and outline.resources[use.resource].capacity == 1
                for use in mode.uses
            )
            for mode in modes
        )

    def fits_in_words(self) -> bool:
        """Whether no time and no cost can overflow, however bad a schedule is."""
        pause = max((max(bank.pauses, default=0) for bank in self.banks), default=0)
        ends = [end for _, end in self.holes] + [each[2] for each in self.bookings]
        horizon = max([abs(n) for n in self.releases + self.anchors + ends if n > -FAR], default=0)
        horizon += sum(abs(use.offset) + use.length + pause for use in self.uses)
        horizon += sum(abs(part) for part in self.lag_parts if part != NEVER)
        most = horizon * self.late_price * (1 + 2 * len(self.weights)) + sum(self.prices)
        is_packed = all(bank.bits <= _WORD for bank in self.banks)
        return is_packed and horizon < FAR and most < 1 << 60

    def _field_for(self, resource: Resource) -> tuple[int, int]:
        capacity, number = resource.capacity, self._shared
        if capacity == 1 or number < 0 or self.banks[number].bits + capacity.bit_length() >= _WORD:
            number = len(self.banks)
            self.banks.append(Bank(resource.setup))
            if capacity > 1:
                self._shared = number
        return number, self.banks[number].add_field(capacity)

    def _packed(self, uses: list[Use]) -> list[Use]:
        merged: dict[tuple[int, int, int], Use] = {}
        for resource, offset, length, demand, place in uses:
            bank, low = self._fields[resource]
            other = merged.get((bank, offset, length))
            demand = (demand << low) | (other.demand if other else 0)
            merged[bank, offset, length] = Use(bank, offset, length, demand, place)
        return list(merged.values())

    def _lay_out_modes(self, modes: list[Mode]) -> None:
        uses = [self._packed(mode.uses) for mode in modes]
        holes = [[(a[1] + 1, b[0]) for a, b in pairwise(mode.windows)] for mode in modes]
        self.uses = [use for own in uses for use in own]
        self.holes = [hole for own in holes for hole in own]
        self.first_use = _firsts([len(own) for own in uses])
        self.first_hole = _firsts([len(own) for own in holes])
        self.spans = [max([use.offset + use.length for use in own], default=0) for own in uses]
        self.releases = [mode.windows[0][0] for mode in modes]
        self.deadlines = [mode.windows[-1][1] for mode in modes]
        self.prices = [mode.price for mode in modes]
        self.anchors = [mode.anchor for mode in modes]
        self.shift_prices = [mode.shift_price for mode in modes]

    def _lay_out_arcs(self, outline: Outline) -> None:
        self.arcs = arcs = sorted(outline.arcs, key=lambda arc: arc.target)
        self.outs = sorted(range(len(arcs)), key=lambda number: arcs[number].source)
        ins, outs = Counter(arc.target for arc in arcs), Counter(arc.source for arc in arcs)
        self.first_in = _firsts([ins[each] for each in range(len(self.weights))])
        self.first_out = _firsts([outs[each] for each in range(len(self.weights))])
        self.lag_parts: list[int] = []
        self.source_parts: list[int] = []
        self.target_parts: list[int] = []
        for arc in arcs:
            self.source_parts.append(len(self.lag_parts) - self.first_mode[arc.source])
            self.lag_parts += arc.source_lags
            self.target_parts.append(len(self.lag_parts) - self.first_mode[arc.target])
            self.lag_parts += arc.target_lags


def _firsts(counts: list[int]) -> list[int]:
    return list(accumulate(counts, initial=0))

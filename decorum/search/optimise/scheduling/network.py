"""An outline in flat arrays, and a schedule for it."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from decorum.kernel.stack import filled
from decorum.search.optimise.scheduling.flattening import Flat
from decorum.search.optimise.scheduling.profile import Profile

LONG_AGO: Final = -(1 << 56)
UNBUILT: Final = 1 << 62  # as a cost


@final
class Network:
    """`first_x[n]` up to `first_x[n + 1]` are the numbers of the x's of `n`."""

    def __init__(self, flat: Flat) -> None:
        self.count: i64 = len(flat.weights)
        # By activity.
        self.weights = vec[i64](flat.weights)
        self.first_mode = vec[i64](flat.first_mode)
        self.first_in = vec[i64](flat.first_in)
        self.first_out = vec[i64](flat.first_out)
        self.modes = self.first_mode[: self.count]  # those that `lags` are for
        # By mode.
        self.releases = vec[i64](flat.releases)
        self.deadlines = vec[i64](flat.deadlines)
        self.spans = vec[i64](flat.spans)  # until its last use ends
        self.prices = vec[i64](flat.prices)
        self.anchors = vec[i64](flat.anchors)
        self.shift_prices = vec[i64](flat.shift_prices)
        self.first_use = vec[i64](flat.first_use)
        self.first_hole = vec[i64](flat.first_hole)
        # By use, and by hole in the allowed times.
        self.banks = vec[i64]([use.resource for use in flat.uses])
        self.offsets = vec[i64]([use.offset for use in flat.uses])
        self.lengths = vec[i64]([use.length for use in flat.uses])
        self.demands = vec[i64]([use.demand for use in flat.uses])
        self.places = vec[i64]([use.place for use in flat.uses])
        self.hole_begins = vec[i64]([begin for begin, _ in flat.holes])
        self.hole_ends = vec[i64]([end for _, end in flat.holes])
        # By arc, in order of their targets; `outs` has their numbers in order of their sources.
        self.sources = vec[i64]([arc.source for arc in flat.arcs])
        self.targets = vec[i64]([arc.target for arc in flat.arcs])
        self.outs = vec[i64](flat.outs)
        self.lags = vec[i64]([arc.source_lags[0] + arc.target_lags[0] for arc in flat.arcs])
        self.lag_parts = vec[i64](flat.lag_parts)
        self.source_parts = vec[i64](flat.source_parts)  # plus a mode: a place in `lag_parts`
        self.target_parts = vec[i64](flat.target_parts)
        # By bank: the resources that share a profile.
        self.booked = vec[Profile]([Profile(b.size, b.idle, b.alarm) for b in flat.banks])
        self.pauses = vec[vec[i64]]([vec[i64](bank.pauses) for bank in flat.banks])
        self.widths = vec[i64]([bank.width for bank in flat.banks])  # of `pauses`; 0 for none
        for bank, begin, end, demand in flat.bookings:
            self.booked[bank].book(begin, end, demand)

        self.late_price: i64 = flat.late_price  # by the unit past a deadline
        self.unit: i64 = flat.unit  # the least price that is not 0
        self.sink: i64 = flat.sink  # the activity whose time is the only cost; else -1
        self.has_choices = len(flat.prices) > len(flat.weights)
        self.has_anchors: bool = any(flat.shift_prices)
        self.has_pauses: bool = any(bank.width for bank in flat.banks)
        self.has_calendars: bool = bool(flat.holes or flat.bookings)

    def set_mode(self, activity: i64, mode: i64) -> None:
        self.modes[activity] = mode
        for arc in range(self.first_in[activity], self.first_in[activity + 1]):
            self._find_lag(arc)
        for out in range(self.first_out[activity], self.first_out[activity + 1]):
            self._find_lag(self.outs[out])

    def set_modes(self, modes: vec[i64]) -> None:
        if self.has_choices:
            for activity in range(self.count):
                if self.modes[activity] != modes[activity]:
                    self.set_mode(activity, modes[activity])

    def _find_lag(self, arc: i64) -> None:
        self.lags[arc] = (
            self.lag_parts[self.source_parts[arc] + self.modes[self.sources[arc]]]
            + self.lag_parts[self.target_parts[arc] + self.modes[self.targets[arc]]]
        )

    def past_holes(self, mode: i64, time: i64) -> i64:
        for hole in range(self.first_hole[mode], self.first_hole[mode + 1]):
            if time < self.hole_ends[hole]:
                return self.hole_ends[hole] if time >= self.hole_begins[hole] else time
        return time

    def pause(self, earlier: i64, later: i64) -> i64:
        """Between two uses of one bank."""
        bank = self.banks[earlier]
        width = self.widths[bank]
        if width == 0:
            return 0
        return self.pauses[bank][self.places[earlier] * width + self.places[later]]


@final
class Schedule:
    """The times follow from the rest: see `Builder.build`."""

    def __init__(self, network: Network) -> None:
        self.order = vec[i64](list(range(network.count)))  # every arc leads forwards in it
        self.modes = network.first_mode[: network.count]
        self.keeps = filled(network.count, 1)  # whether an activity tries its anchor first
        self.times = filled(network.count, 0)
        self.cost: i64 = UNBUILT  # with the price of the lateness
        self.lateness: i64 = 0

    def copy_from(self, other: "Schedule") -> None:
        self.order = other.order[:]
        self.modes = other.modes[:]
        self.keeps = other.keeps[:]
        self.times = other.times[:]
        self.cost = other.cost
        self.lateness = other.lateness

    def beats(self, other: "Schedule") -> bool:
        if (self.lateness == 0) != (other.lateness == 0) and other.cost != UNBUILT:
            return self.lateness == 0
        return self.cost < other.cost

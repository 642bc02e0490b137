"""What is taken of a resource over time, while a schedule is built."""

from typing import Final, final

from mypy_extensions import i64

from decorum.kernel.stack import filled

_DAWN: Final = -(1 << 62)


@final
class Profile:
    """Step `k` has `loads[k]` from `times[k]` on. Neighbouring steps differ, and the last is idle.

    One word holds the loads of several resources, each in a field that is offset so that it
    overflows into one of the `alarm` bits just when its capacity is exceeded.
    """

    def __init__(self, most_tasks: i64, idle: i64, alarm: i64) -> None:
        self.times = filled(2 * most_tasks + 3, _DAWN)
        self.loads = filled(2 * most_tasks + 3, idle)
        self.size: i64 = 1
        self.alarm = alarm

    def copy_from(self, other: "Profile") -> None:
        for step in range(other.size):
            self.times[step] = other.times[step]
            self.loads[step] = other.loads[step]
        self.size = other.size

    def earliest(self, begin: i64, length: i64, demand: i64) -> i64:
        """The first time from `begin` on with room for a task."""
        times, loads, last = self.times, self.loads, self.size - 1
        step = last
        while times[step] > begin:  # tasks come roughly in order of time
            step -= 1
        while step < last and times[step] < begin + length:
            step += 1
            if (loads[step - 1] + demand) & self.alarm:
                begin = times[step]
        return begin

    def book(self, begin: i64, end: i64, demand: i64) -> None:
        times, loads, size = self.times, self.loads, self.size
        last = size - 1
        while times[last] > end:
            last -= 1
        first = last
        while times[first] > begin:
            first -= 1
        # Each end of the task adds a step, or takes one away where it levels two, or neither.
        after = loads[last]
        opens = i64(1)
        if times[first] == begin:
            opens = i64(-1) if loads[first - 1] == loads[first] + demand else i64(0)
        closes = i64(1)
        if times[last] == end:
            last -= 1
            closes = i64(-1) if loads[last] + demand == after else i64(0)
        shift = opens + closes
        rest = last + (2 if closes < 0 else 1)
        if shift > 0:
            for step in range(size - 1, rest - 1, -1):
                times[step + shift] = times[step]
                loads[step + shift] = loads[step]
        if opens > 0:
            for step in range(last, first - 1, -1):
                times[step + 1] = times[step]
                loads[step + 1] = loads[step] + demand
            times[first + 1] = begin
        else:
            for step in range(first - opens, last + 1):
                times[step + opens] = times[step]
                loads[step + opens] = loads[step] + demand
        if shift < 0:
            for step in range(rest, size):
                times[step + shift] = times[step]
                loads[step + shift] = loads[step]
        if closes > 0:
            times[last + shift] = end
            loads[last + shift] = after
        self.size = size + shift

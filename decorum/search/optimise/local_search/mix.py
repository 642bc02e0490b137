"""Draws among several ways to move, each as often as it has lately paid for its work."""

from typing import Final, final

from librt.random import Random
from librt.vecs import vec
from mypy_extensions import i64

from decorum.kernel.stack import filled

_TICKETS: Final = 512
_FLOOR: Final = 0.06  # of the mean rate
_MEMORY: Final = 0.99  # gains are rare at low temperatures


@final
class Mix:
    def __init__(self, ways: list[int]) -> None:
        size: i64 = len(ways)
        self.size = size
        self.ways = vec[i64](ways)  # the other methods go by places in this
        self.tries = vec[float]([1.0] * size)
        self.gains = vec[float]([0.0] * size)
        self.work = vec[float]([1.0] * size)
        self.tickets = filled(_TICKETS, 0)
        for ticket in range(len(self.tickets)):
            self.tickets[ticket] = ticket % size

    def draw(self, random: Random) -> i64:
        return self.tickets[random.randrange(len(self.tickets))]

    def record(self, way: i64, work: i64, gain: float) -> None:
        self.tries[way] += 1.0
        self.work[way] += float(work)
        self.gains[way] += gain

    def adapt(self) -> None:
        """Share out the work anew. Each way keeps a little, so that it can prove itself again."""
        rates = [self.gains[way] / self.work[way] for way in range(self.size)]
        floor = _FLOOR * sum(rates) / len(rates) or 1.0
        draws = [
            (rates[way] + floor) * self.tries[way] / self.work[way] for way in range(self.size)
        ]
        scale = float(len(self.tickets) - self.size) / sum(draws)
        ticket: i64 = 0
        due = 0.0
        for way in range(self.size):
            due += 1.0 + scale * draws[way]
            while ticket < len(self.tickets) and float(ticket) < due:
                self.tickets[ticket] = way
                ticket += 1
            self.tries[way] = _MEMORY * self.tries[way] + 0.01
            self.work[way] = _MEMORY * self.work[way] + 1.0
            self.gains[way] *= _MEMORY

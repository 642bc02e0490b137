"""Forward degrees, plain and weighted, kept up to date as variables are fixed and freed."""

from typing import final

from librt.vecs import append, vec
from mypy_extensions import i64

from decorum.kernel.rule import Constraint
from decorum.kernel.stack import Marks, filled
from decorum.search.classical.network import Network


@final
class Degrees:
    """A constraint counts for its variables while two of them are open. All start as not open."""

    def __init__(self, network: Network, stale: Marks) -> None:
        self.stale = stale  # gets the slots whose degrees change
        self.plain = filled(network.count, 0)  # by slot
        self.weighted = vec[float]([0.0] * network.count)
        self.incident = vec[vec[i64]]([vec[i64]() for _ in range(network.count)])
        self.numbers: dict[Constraint, int] = {}
        self.scopes = vec[vec[i64]]()  # by number
        self.weights = vec[float]()
        for constraint in network.kernel.constraints:
            slots = [each.slot for each in constraint.scope if network.owns(each)]
            if len(slots) > 1 and constraint not in network.activations:
                self.numbers[constraint] = len(self.scopes)
                for slot in slots:
                    self.incident[slot] = append(self.incident[slot], len(self.scopes))
                self.scopes = append(self.scopes, vec[i64](slots))
                self.weights = append(self.weights, constraint.weight)
        self.open = filled(len(self.scopes), 0)  # how many of the scope are

    def note_open(self, slot: i64, is_open: bool) -> None:
        for number in self.incident[slot]:
            count = self.open[number] + (1 if is_open else -1)
            self.open[number] = count
            if is_open and count == 2:
                self._add(number, 1, self.weights[number])
            elif not is_open and count == 1:
                self._add(number, -1, -self.weights[number])

    def note_failure(self, constraint: Constraint) -> None:
        number = self.numbers.get(constraint, -1)
        if number >= 0:
            self.weights[number] += 1.0
            if self.open[number] >= 2:
                self._add(number, 0, 1.0)

    def _add(self, number: i64, count: i64, weight: float) -> None:
        for slot in self.scopes[number]:
            self.plain[slot] += count
            self.weighted[slot] += weight
            self.stale.add(slot)

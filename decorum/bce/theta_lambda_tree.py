"""The Θ-Λ tree of Vilím, "Global Constraints in Scheduling"."""

from typing import Final, final

from mypy_extensions import i64

from decorum.kernel.stack import filled

_NEVER: Final = -(1 << 62)


@final
class ThetaLambdaTree:
    """Leaves are tasks by earliest start. The *envelope* is the greatest, over the leaves, of a
    leaf's base plus the energy from there on: with a capacity of 1, the earliest end of them all.

    A leaf may be set *aside*; the `extended` figures are the greatest with one such leaf put back.
    """

    def __init__(self, count: i64) -> None:
        self.first: i64 = 1  # the node of leaf 0; node `n` has the children `2n` and `2n + 1`
        while self.first < count:
            self.first *= 2
        self.energy = filled(2 * self.first, 0)
        self.envelope = filled(2 * self.first, _NEVER)
        self.extended_energy = filled(2 * self.first, 0)
        self.extended_envelope = filled(2 * self.first, _NEVER)

    def put(self, leaf: i64, base: i64, energy: i64) -> None:
        """Call `build` after the last."""
        node = self.first + leaf
        self.energy[node] = self.extended_energy[node] = energy
        self.envelope[node] = self.extended_envelope[node] = (
            base + energy if energy else i64(_NEVER)
        )

    def build(self) -> None:
        for node in range(self.first - 1, 0, -1):
            self._gather(node)

    def set_aside(self, leaf: i64) -> None:
        node = self.first + leaf
        self.energy[node] = 0
        self.envelope[node] = _NEVER
        self._gather_above(node)

    def remove(self, leaf: i64) -> None:
        self.put(leaf, 0, 0)
        self._gather_above(self.first + leaf)

    def _gather_above(self, node: i64) -> None:
        while node > 1:
            node >>= 1
            self._gather(node)

    def _gather(self, node: i64) -> None:
        left = 2 * node
        right = left + 1
        energy = self.energy[right]
        extended = self.extended_energy[right]
        envelope = self.envelope[left]
        self.energy[node] = self.energy[left] + energy
        self.envelope[node] = max(self.envelope[right], envelope + energy)
        self.extended_energy[node] = max(
            self.extended_energy[left] + energy, self.energy[left] + extended
        )
        self.extended_envelope[node] = max(
            self.extended_envelope[right],
            max(envelope + extended, self.extended_envelope[left] + energy),
        )

    def extender(self) -> i64:
        """The leaf set aside that makes the extended envelope greater than the plain one."""
        node: i64 = 1
        by_energy = False
        while node < self.first:
            left = 2 * node
            right = left + 1
            if by_energy:
                goes_right = (
                    self.extended_energy[node] == self.energy[left] + self.extended_energy[right]
                )
            elif self.extended_envelope[node] == self.extended_envelope[right]:
                goes_right = True
            else:
                reach = self.envelope[left] + self.extended_energy[right]
                goes_right = by_energy = self.extended_envelope[node] == reach
            node = right if goes_right else left
        return node - self.first

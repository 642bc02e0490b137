"""A run of plain MAC (maintaining arc consistency), for models where nogoods do not pay."""

from typing import final

from mypy_extensions import i64

from decorum.kernel.clause import Clause
from decorum.kernel.kernel import Kernel
from decorum.kernel.stack import Stack
from decorum.kernel.store import DECISION


@final
class Mac:
    """Failures are not analysed: the last decision is undone and its negation assumed.

    Those negations become nogoods when the run ends (Lecoutre et al., "Recording and Minimizing
    Nogoods from Restarts"). Not knowing what they used, they rest on every live constraint.
    """

    def __init__(self, kernel: Kernel) -> None:
        self.kernel = kernel
        self.store = kernel.store
        self.refuted = Stack()  # a level, then the atom whose negation was assumed at it
        # Knuth's estimate of a tree's size, as shares of all the assignments.
        self.done = 0.0  # refuted in this run
        self.left = [1.0]  # by depth: not yet tried under the decision

    def begin_run(self) -> None:
        self.done = 0.0
        self.left[0] = 1.0

    def note_decision(self, depth: i64, share: float) -> None:
        """It kept this share of what was left. Assumptions do not count in the depth."""
        if depth == len(self.left):
            self.left.append(0.0)
        self.left[depth] = share * self.left[depth - 1]
        self.left[depth - 1] -= self.left[depth]

    def note_failure(self, depth: i64) -> None:
        self.done += self.left[depth]

    def refute_last_decision(self) -> None:
        """Requires that it is not the first free one, whose refutation is a nogood at once."""
        kernel = self.kernel
        level = self.store.level - 1
        view = kernel.decisions.items[2 * level]
        value = kernel.decisions.items[2 * level + 1]
        kernel.backtrack(level)
        self.drop_refutations_above(level)
        self.refuted.push(level)
        self.refuted.push_pair(view, value)
        self.store.record(view ^ 1, 1 - value, DECISION, 0)

    def drop_refutations_above(self, level: i64) -> None:
        while self.refuted.size and self.refuted.items[self.refuted.size - 3] > level:
            self.refuted.size -= 3

    def take_nogoods(self) -> list[Clause]:
        """The refutations on the current branch, as nogoods."""
        items = self.refuted.items
        nogoods = [
            self.nogood(items[place], items[place + 1], items[place + 2])
            for place in range(0, self.refuted.size, 3)
        ]
        self.refuted.size = 0
        return nogoods

    def nogood(self, level: i64, view: i64, value: i64) -> Clause:
        """The atom cannot hold with the first `level` decisions."""
        strongest: dict[int, int] = {int(view): int(value)}
        decisions = self.kernel.decisions.items
        for earlier in range(level - 1, -1, -1):
            decided = int(decisions[2 * earlier])
            bound = int(decisions[2 * earlier + 1])
            if self.kernel.level_tops.items[earlier] < self.kernel.level_tops.items[earlier + 1]:
                strongest.setdefault(decided, bound)  # a level with no entry decided nothing new
        atoms = Stack()
        for decided, bound in strongest.items():
            atoms.push_pair(decided ^ 1, 1 - bound)
        nogood = Clause(atoms.copy())
        nogood.is_pooled = True
        nogood.levels = 2
        self.kernel.nogoods.pool_horizon = self.kernel.serial
        return nogood

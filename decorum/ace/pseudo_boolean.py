"""A variable equals the total weight of the atoms that are true."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from decorum.kernel.linearisation import Rows
from decorum.kernel.rule import Rule
from decorum.kernel.running_sum import LOWERED, MAY_FALL, MAY_RISE, OPEN, RAISED, RunningSum
from decorum.kernel.stack import Stack
from decorum.kernel.store import Store
from decorum.kernel.variable import Var


@final
class PseudoBooleanSum(Rule):
    """Counts flags as they are, where a linear sum would need a helper variable for each.

    Weights are positive, heaviest first. The hint is the reduced place, or one past the last.
    """

    def __init__(
        self, store: Store, weights: list[tuple[tuple[int, int], int]], base: i64, total: Var
    ) -> None:
        owners = {store.owner[atom[0] >> 1]: None for atom, _ in weights}
        owners[total] = None
        super().__init__(list(owners))
        self.views = vec[i64]([atom[0] for atom, _ in weights])
        self.values = vec[i64]([atom[1] for atom, _ in weights])
        self.weights = vec[i64]([weight for _, weight in weights])
        self.total = total
        self.least = base  # with no atom true
        self.most = base  # with all
        for weight in self.weights:
            self.most += weight
        floors = vec[i64]([value - 1 for value in self.values])
        self.terms = RunningSum(self.views, self.weights, floors, self.values)
        self.running = self.terms
        self.output = total

    def propagate(self, store: Store) -> bool:
        views = self.views
        weights = self.weights
        terms = self.terms
        least = self.least + terms.least
        most = self.least + terms.most
        total = self.total
        if not store.at_least(total, min(least, store.high(total) + 1), len(views)):
            return False
        if not store.at_most(total, max(most, store.low(total) - 1), len(views)):
            return False
        room = store.high(total) - least
        spare = most - store.low(total)
        place = terms.next_in(OPEN, 0) if weights[0] > min(room, spare) else i64(-1)
        while place >= 0 and weights[place] > min(room, spare):
            if weights[place] > room:
                store.narrow(views[place] ^ 1, 1 - self.values[place], place)
            else:
                store.narrow(views[place], self.values[place], place)
            store.effort += 8
            place = terms.next_in(OPEN, place + 1)
        return True

    def explain(self, store: Store, view: i64, value: i64, hint: i64, time: i64) -> None:
        if hint == len(self.views):
            needed = value + self.most if view & 1 else value - self.least
            self._cite_weight(store, view & 1, needed, hint, time)
        elif view == self.views[hint]:
            needed = self.most - self.weights[hint] - store.low_at(self.total, time) + 1
            lost = self._cite_weight(store, 1, needed, hint, time)
            store.cite_at_least(self.total, self.most - lost - self.weights[hint] + 1)
        else:
            needed = store.high_at(self.total, time) - self.least - self.weights[hint] + 1
            gained = self._cite_weight(store, 0, needed, hint, time)
            store.cite_at_most(self.total, self.least + gained + self.weights[hint] - 1)

    def _cite_weight(self, store: Store, negated: i64, needed: i64, skipped: i64, time: i64) -> i64:
        """Cite true atoms, or false ones, until they weigh what is needed; give their weight."""
        found: i64 = 0
        kind: i64 = LOWERED if negated else RAISED
        place = self.terms.next_in(kind, 0)
        while place >= 0 and found < needed:
            view = self.views[place] ^ negated
            value = 1 - self.values[place] if negated else self.values[place]
            if place != skipped and store.bound_at(view, time) >= value:
                store.cite(view, value)
                found += self.weights[place]
            place = self.terms.next_in(kind, place + 1)
        return found

    def linearise(self, rows: Rows) -> None:
        for sign in 1, -1:
            atoms = [
                ((self.views[n], self.values[n]), sign * int(self.weights[n]))
                for n in range(len(self.views))
            ]
            rows.weigh(atoms, [(self.total.view, -sign)], -sign * int(self.least))

    def holds(self, store: Store) -> bool:
        total = self.least
        for place in range(len(self.views)):
            if store.guess_of(self.views[place]) >= self.values[place]:
                total += self.weights[place]
        return total == self.total.guess

    def output_value(self, store: Store, output: Var) -> i64:
        return self.least + self.terms.guessed if output is self.total else output.guess

    def violation(self, store: Store) -> float:
        gap = self.least + self.terms.guessed - self.total.guess
        return float(max(gap, -gap)) / float(self.weights[len(self.weights) >> 1])

    def propose(self, store: Store, moves: Stack) -> None:
        is_over = self.least + self.terms.guessed > self.total.guess
        place = self.terms.next_movable(MAY_FALL if is_over else MAY_RISE)
        if place >= 0 and is_over:
            moves.push_pair(self.views[place], self.values[place] - 1)
        elif place >= 0:
            moves.push_pair(self.views[place] ^ 1, -self.values[place])

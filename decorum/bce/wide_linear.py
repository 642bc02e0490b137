"""A weighted sum of many terms is at most a constant, at the cost of the terms that change."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from decorum.bce.linear import Linear
from decorum.kernel.running_sum import MAY_FALL, OPEN, RAISED, RunningSum
from decorum.kernel.stack import Stack
from decorum.kernel.store import Store
from decorum.kernel.unbounded import times
from decorum.kernel.variable import Var


@final
class WideLinear(Linear):
    """The terms are in order of their spans, widest first: none is reduced that fits the slack."""

    def __init__(self, scope: list[Var], weights: list[int], limit: i64) -> None:
        spans = [
            times(abs(weights[n]), int(x.declared_high - x.declared_low))
            for n, x in enumerate(scope)
        ]
        order = sorted(range(len(scope)), key=spans.__getitem__, reverse=True)
        super().__init__([scope[n] for n in order], [weights[n] for n in order], limit)
        ceilings = vec[i64](
            [-scope[n].declared_low if weights[n] < 0 else scope[n].declared_high for n in order]
        )
        self.terms = RunningSum(self.views, self.weights, self.floors, ceilings)
        self.running = self.terms
        self.is_wide = True
        self.is_cheap = False
        self.room = limit  # for the terms above their floors
        for place in range(len(scope)):
            self.room -= self.weights[place] * self.floors[place]
        self.usual_span = float(max(spans[order[len(order) // 2]], 1))

    def propagate(self, store: Store) -> bool:
        terms = self.terms
        slack = self.room - terms.least
        if slack < 0:
            return store.fail(len(self.views))
        if slack >= self.widest or store.on_trial:
            return True
        bound = store.bound
        place = terms.next_in(OPEN, 0)
        while place >= 0 and terms.span(place) > slack:
            view = self.views[place]
            if self.weights[place] * (-bound[view ^ 1] - bound[view]) > slack:
                store.narrow(view ^ 1, -(bound[view] + slack // self.weights[place]), place)
            store.effort += 8
            place = terms.next_in(OPEN, place + 1)
        return True

    def explain(self, store: Store, view: i64, value: i64, hint: i64, time: i64) -> None:
        """Only a term that is above its floor now can have been so then."""
        terms = self.terms
        weights = self.weights
        excess = -self.room - 1
        if hint < len(weights):
            excess += weights[hint] * (1 - value - self.floors[hint])
        raised = Stack()
        place = terms.next_in(RAISED, 0)
        while place >= 0:
            if place != hint:
                rise = store.bound_at(self.views[place], time) - self.floors[place]
                excess += weights[place] * rise
                raised.push_pair(place, rise)
            place = terms.next_in(RAISED, place + 1)
        while raised.size:
            rise = raised.pop()
            place = raised.pop()
            given_up = min(rise, excess // weights[place])
            excess -= given_up * weights[place]
            if given_up < rise:
                store.cite(self.views[place], self.floors[place] + rise - given_up)

    def excess(self, store: Store) -> i64:
        return self.terms.guessed - self.room

    def violation(self, store: Store) -> float:
        return float(max(self.excess(store), 0)) / self.usual_span

    def propose(self, store: Store, moves: Stack) -> None:
        place = self.terms.next_movable(MAY_FALL)
        if place >= 0:
            view = self.views[place]
            guess = store.guess_of(view)
            fall = (self.excess(store) - 1) // self.weights[place] + 1
            moves.push_pair(view, guess - min(fall, guess - store.bound[view]))

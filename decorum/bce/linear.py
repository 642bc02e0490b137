"""A weighted sum is at most a constant."""

from librt.vecs import vec
from mypy_extensions import i64

from decorum.kernel.linearisation import Rows
from decorum.kernel.rule import Rule
from decorum.kernel.store import Store
from decorum.kernel.variable import ON_HIGH, ON_LOW, Var


class Linear(Rule):
    """A negative weight is a positive one on the negated view. The hint is the reduced place."""

    def __init__(self, scope: list[Var], weights: list[int], limit: i64) -> None:
        super().__init__(scope)
        self.views = vec[i64]([x.view + (1 if weights[n] < 0 else 0) for n, x in enumerate(scope)])
        self.weights = vec[i64]([abs(weight) for weight in weights])
        self.floors = vec[i64](  # the declared bounds of the views
            [-x.declared_high if weights[n] < 0 else x.declared_low for n, x in enumerate(scope)]
        )
        self.limit = limit
        self.is_cheap = len(scope) <= 3
        self.widest: i64 = 0  # with this much slack, nothing can be reduced
        for place, x in enumerate(scope):
            self.widest = max(self.widest, self.weights[place] * (x.declared_high - x.declared_low))

    def events(self, place: i64) -> i64:
        return ON_HIGH if self.views[place] & 1 else ON_LOW

    def propagate(self, store: Store) -> bool:
        bound = store.bound
        views = self.views
        weights = self.weights
        slack = self.limit
        for place in range(len(views)):
            slack -= weights[place] * bound[views[place]]
        if slack < 0:
            return store.fail(len(views))
        if slack >= self.widest or store.on_trial:
            return True
        for place in range(len(views)):
            view = views[place]
            if weights[place] * (-bound[view ^ 1] - bound[view]) > slack:
                store.narrow(view ^ 1, -(bound[view] + slack // weights[place]), place)
        return True

    def explain(self, store: Store, view: i64, value: i64, hint: i64, time: i64) -> None:
        """Spend what the sum exceeds the limit by on dropping premises, then on weakening one."""
        views = self.views
        weights = self.weights
        excess = -self.limit - 1
        for place in range(len(views)):
            bound = 1 - value if place == hint else store.bound_at(views[place], time)
            excess += weights[place] * bound
        weakest: i64 = -1
        for place in range(len(views) - 1, -1, -1):
            if place != hint:
                bound = store.bound_at(views[place], time)
                gain = weights[place] * (bound - self.floors[place])
                if gain <= excess:
                    excess -= gain
                else:
                    store.cite(views[place], bound)
                    if weakest < 0 or weights[place] < weights[weakest]:
                        weakest = place
        if weakest >= 0 and excess >= weights[weakest]:
            at = store.premises.size - 2
            while store.premises.items[at] != views[weakest]:
                at -= 2
            store.premises.items[at + 1] -= excess // weights[weakest]

    def linearise(self, rows: Rows) -> None:
        rows.at_most([(self.views[n], self.weights[n]) for n in range(len(self.views))], self.limit)

    def holds(self, store: Store) -> bool:
        return self._excess_afresh(store) <= 0

    def excess(self, store: Store) -> i64:
        """Of the sum over the limit, at the guesses."""
        return self._excess_afresh(store)

    def _excess_afresh(self, store: Store) -> i64:
        excess = -self.limit
        for place in range(len(self.views)):
            excess += self.weights[place] * store.guess_of(self.views[place])
        return excess

    def output_value(self, store: Store, output: Var) -> i64:
        excess = self.excess(store)
        for place in range(len(self.views)):
            if excess > 0 and self.views[place] >> 1 == output.cell:
                room = store.guess_of(self.views[place]) - self.floors[place]
                fall = min((excess - 1) // self.weights[place] + 1, room)
                return output.guess + (fall if self.views[place] & 1 else -fall)
        return output.guess

    def translates(self, view: i64, source: i64, hint: i64) -> bool:
        for place in range(len(self.views)):
            if self.views[place] == source:
                return self.weights[place] == self.weights[hint]
        return False

"""A weighted sum is at most a constant."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from decorum.kernel.linearisation import Rows
from decorum.kernel.rule import Rule
from decorum.kernel.store import Store
from decorum.kernel.variable import ON_HIGH, ON_LOW, Var

_LONG: Final = 200  # with more terms than this, reading the new entries beats adding all up


@final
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
        # A long sum keeps its slack, as of the entry `read_until`.
        self.weight_of: dict[i64, i64] | None = None  # by view
        if len(scope) > _LONG and len(set(scope)) == len(scope):
            self.weight_of = {self.views[n]: self.weights[n] for n in range(len(scope))}
        self.slack: i64 = 0
        self.read_until: i64 = 0
        self.rewinds: i64 = -1

    def events(self, place: i64) -> i64:
        return ON_HIGH if self.views[place] & 1 else ON_LOW

    def propagate(self, store: Store) -> bool:
        if self.weight_of is not None and self._is_still_slack(store, self.weight_of):
            return True
        bound = store.bound
        views = self.views
        weights = self.weights
        slack = self.limit
        for place in range(len(views)):
            slack -= weights[place] * bound[views[place]]
        self.slack = slack
        self.read_until = store.top
        self.rewinds = store.rewinds
        if slack < 0:
            return store.fail(len(views))
        if slack >= self.widest or store.on_trial:
            return True
        for place in range(len(views)):
            view = views[place]
            if weights[place] * (-bound[view ^ 1] - bound[view]) > slack:
                store.narrow(view ^ 1, -(bound[view] + slack // weights[place]), place)
        return True

    def _is_still_slack(self, store: Store, weight_of: dict[i64, i64]) -> bool:
        """Charge the new entries to the kept slack."""
        if self.rewinds != store.rewinds or 8 * (store.top - self.read_until) > len(self.views):
            return False
        for entry in range(self.read_until, store.top):
            if self.slack >= self.widest and store.entry_view[entry] in weight_of:
                rise = store.entry_value[entry] - store.entry_old[entry]
                self.slack -= weight_of[store.entry_view[entry]] * rise
        self.read_until = store.top
        return self.slack >= self.widest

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
        total: i64 = 0
        for place in range(len(self.views)):
            total += self.weights[place] * store.guess_of(self.views[place])
        return total <= self.limit

    def translates(self, view: i64, source: i64, hint: i64) -> bool:
        for place in range(len(self.views)):
            if self.views[place] == source:
                return self.weights[place] == self.weights[hint]
        return False

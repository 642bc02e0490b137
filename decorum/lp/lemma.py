"""A sum of rows, as a propagator: it fails, raises the bound, and fixes by reduced costs.

Compiled.
"""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from decorum.kernel.atoms import Atom
from decorum.kernel.rule import Constraint, Derived
from decorum.kernel.store import NO_ENTRY, Store
from decorum.kernel.variable import ON_CHANGE, ON_HIGH, ON_LOW, Var


@final
class Lemma(Derived):
    """Where the conditions are true, the views with positive weights add up to at most the limit.

    Unlike a linear rule's, its views may be flags. The conditions must be true while it is
    attached. The hint is the reduced place.
    """

    def __init__(
        self,
        store: Store,
        terms: list[tuple[int, int]],
        limit: i64,
        conditions: list[Atom],
        support: list[Constraint],
    ) -> None:
        """The terms are weights with views, heaviest first."""
        views = vec[i64]([view for _, view in terms])
        events: dict[Var, int] = {}
        for view in views:
            variable = store.owner[view >> 1]
            event = ON_CHANGE if variable.cell != view >> 1 else ON_HIGH if view & 1 else ON_LOW
            events[variable] = events.get(variable, 0) | event
        for condition, _ in conditions:
            events.setdefault(store.owner[condition >> 1], 0)
        super().__init__(list(events), support)
        self.is_implied = True
        self.views = views
        self.weights = vec[i64]([weight for weight, _ in terms])
        self.limit = limit
        self.conditions = conditions
        self.wanted = vec[i64](list(events.values()))

    def events(self, place: i64) -> i64:
        return self.wanted[place]

    def propagate(self, store: Store) -> bool:
        bound = store.bound
        views = self.views
        weights = self.weights
        store.effort += 2 * len(views)
        slack = self.limit
        for place in range(len(views)):
            slack -= weights[place] * bound[views[place]]
        if slack < 0:
            return store.fail(len(views))
        for place in range(len(views)):
            view = views[place]
            if weights[place] * (-bound[view ^ 1] - bound[view]) > slack:
                store.narrow(view ^ 1, -(bound[view] + slack // weights[place]), place)
        return True

    def explain(self, store: Store, view: i64, value: i64, hint: i64, time: i64) -> None:
        """Spend what the sum exceeds the limit by on undoing the lightest of the search's work."""
        views = self.views
        weights = self.weights
        store.effort += 8 * len(views)
        excess = -self.limit - 1
        for place in range(len(views)):
            bound = 1 - value if place == hint else store.bound_at(views[place], time)
            excess += weights[place] * bound
        for place in range(len(views) - 1, -1, -1):
            if place == hint:
                continue
            bound = store.bound_at(views[place], time)
            entry = store.entry_for(views[place], bound)
            while entry != NO_ENTRY and store.entry_level[entry] > 0:
                gain = weights[place] * (bound - store.entry_old[entry])
                if gain > excess:
                    break
                excess -= gain
                bound = store.entry_old[entry]
                entry = store.entry_previous[entry]
            if entry != NO_ENTRY:
                store.cite(views[place], bound)
        for condition, least in self.conditions:
            store.cite(condition, least)

    def holds(self, store: Store) -> bool:
        for view, value in self.conditions:
            if store.guess_of(view) < value:
                return True
        total: i64 = 0
        for place in range(len(self.views)):
            total += self.weights[place] * store.guess_of(self.views[place])
        return total <= self.limit

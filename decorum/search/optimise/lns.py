"""Large neighbourhood search (LNS).

Not compiled.
"""

from functools import cached_property

from decorum.kernel.atoms import Atom
from decorum.search.optimise.dives import GUIDED, GreedyDive
from decorum.search.optimise.incumbent import Incumbent, Subsolver
from decorum.search.optimise.neighbourhoods import Kind, Neighbourhoods
from decorum.search.optimise.rota import Rota

_CONFLICTS = 50
_SHARES_OF_A_KIND = (1.0, 2.0, 16.0)


class Lns(Subsolver):
    """Finds a better solution in a neighbourhood, then the best in it, by bisection."""

    shares = (0.05, 0.5, 4)

    def __init__(self, incumbent: Incumbent, dive: GreedyDive) -> None:
        super().__init__(incumbent)
        self.dive = dive

    @cached_property
    def neighbourhoods(self) -> Neighbourhoods:
        incumbent, goal = self.incumbent, self.incumbent.goal
        variables, seed = incumbent.variables(), incumbent.learner.seed
        changed = incumbent.landscape.changed() if incumbent.landscape else []
        return Neighbourhoods(
            incumbent.kernel, variables, changed, goal.view(), goal.weights(), seed
        )

    @cached_property
    def rota(self) -> Rota[Kind]:
        return Rota(dict.fromkeys(self.neighbourhoods.kinds(), 0.0))

    def step(self, work: int) -> None:
        clock = self.incumbent.kernel.clock
        kind, began = self.rota.next(), clock.work
        atoms = self.neighbourhoods.draw(kind)
        found = self._find(atoms)
        has_gained = self.incumbent.take(found)
        if has_gained:
            self._bisect(atoms)
        else:
            kind.resize(found is False)
        self.rota.charge(kind, clock.work - began + 1, has_gained, _SHARES_OF_A_KIND)

    def _find(self, atoms: list[Atom]) -> bool | None:
        learner = self.incumbent.learner
        learner.vsids.refill()
        self.lowest = max(learner.store.bound[self.neighbourhoods.total], self.incumbent.bound)
        if self.dive.random.randint(0, 1):
            return self.dive.find(atoms, _CONFLICTS)
        return learner.search(GUIDED, atoms, _CONFLICTS)

    def _bisect(self, atoms: list[Atom]) -> None:
        incumbent, learner, lowest = self.incumbent, self.incumbent.learner, self.lowest
        while incumbent.best > lowest and learner.kernel.clock.work < learner.work_limit:
            target = (incumbent.best + lowest) // 2
            assumed = [*atoms, (self.neighbourhoods.total ^ 1, -target)]
            if not incumbent.take(learner.search(GUIDED, assumed, _CONFLICTS // 2)):
                lowest = target + 1

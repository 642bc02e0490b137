"""The default search, taking turns with the fixed search that a model's author asks for.

Not compiled.
"""

from typing import NamedTuple

from decorum.expressions import Variable
from decorum.kernel.atoms import Atom
from decorum.search.branching.fixed_order import FixedOrder
from decorum.search.learning.learner import UNLIMITED, Learner, Plan
from decorum.search.optimise.bound_search import BoundSearch
from decorum.search.optimise.incumbent import Incumbent, Subsolver
from decorum.search.optimise.landscape import Landscape
from decorum.search.optimise.local_search.first_plan import FirstPlan
from decorum.search.searcher import Searcher
from decorum.search.strategy import Context, Learning

_FIRST_TURN = 300  # in conflicts
_TURN_GROWTH = 1.2
_FREE_SHARE = 3.0  # of the work, over the fixed search's, where a free search is asked for


class Phase(NamedTuple):
    """Variables to assign, and the names of the choices as `FixedOrder` knows them."""

    variables: list[Variable]
    variable_choice: str
    value_choice: str


class Annotated(Learning):
    """The fixed search has the first turn, or with `is_free` the second and a smaller share.

    Neighbourhoods hold only the `decisions`: to hold what those define would hold them all.
    """

    def __init__(self, phases: list[Phase], decisions: list[Variable], is_free: bool) -> None:
        self.phases = phases
        self.decisions = decisions
        self.is_free = is_free

    def _searcher(self, context: Context) -> Searcher:
        learner, cells = context.learner, context.variables.cells
        order = FixedOrder(learner.kernel, learner.seed)
        for variables, *choices in self.phases:
            order.add_phase([cells[x.slot] for x in variables], *choices)
        self._cells = [cells[x.slot] for x in self.decisions]
        self._fixed = _Fixed(learner, order)
        self._free = super()._searcher(context)
        return _Turns(self._fixed, self._free, self.is_free) if self.phases else self._free

    def _find_first(self, learner: Learner, searcher: Searcher, landscape: Landscape) -> bool:
        if not self.phases:
            return super()._find_first(learner, searcher, landscape)
        began = learner.kernel.clock.work
        if (found := searcher.find([], _FIRST_TURN)) is not None:
            return found
        return FirstPlan(learner, landscape, False, searcher).find(began)

    def _subsolvers(self, incumbent: Incumbent, searcher: Searcher) -> list[Subsolver]:
        if self._cells:
            incumbent.variables = lambda: self._cells
        subsolvers = super()._subsolvers(incumbent, self._free)
        if not self.phases:
            return subsolvers
        fixed = BoundSearch(incumbent, self._fixed)
        fixed.shares = (0.1, 0.3, 1) if self.is_free else (0.3, 1, 2)
        return [*subsolvers, fixed] if self.is_free else [fixed, *subsolvers]


class _Fixed:
    """A `Searcher` that decides in a fixed order, and learns from its failures."""

    def __init__(self, learner: Learner, order: FixedOrder) -> None:
        self.learner = learner
        self.order = order

    def find(self, assumptions: list[Atom], most_conflicts: int = UNLIMITED) -> bool | None:
        self.order.before_backtrack(-1)  # others have had the kernel meanwhile
        plan = Plan(self.order, explains=True)
        return self.learner.search(plan, assumptions, most_conflicts)

    def core(self, assumptions: list[Atom]) -> list[int]:
        return self.learner.core(assumptions)


class _Turns:
    """A `Searcher` that shares the work between two, which share their nogoods."""

    def __init__(self, fixed: _Fixed, free: Searcher, is_free: bool) -> None:
        self.learner = fixed.learner
        self.shares: dict[Searcher, float] = (
            {free: _FREE_SHARE, fixed: 1.0} if is_free else {fixed: 1.0, free: 1.0}
        )
        self.due = dict.fromkeys(self.shares, 0.0)
        self.turn = float(_FIRST_TURN)

    def find(self, assumptions: list[Atom], most_conflicts: int = UNLIMITED) -> bool | None:
        learner, clock = self.learner, self.learner.kernel.clock
        give_up = learner.conflicts + most_conflicts
        while learner.conflicts < give_up:
            searcher = min(self.due, key=self.due.__getitem__)
            began = clock.work
            found = searcher.find(assumptions, min(int(self.turn), give_up - learner.conflicts))
            if found is not None:
                return found
            self.due[searcher] += float(clock.work - began + 1) / self.shares[searcher]
            self.turn *= _TURN_GROWTH
        return None

    def core(self, assumptions: list[Atom]) -> list[int]:
        return self.learner.core(assumptions)

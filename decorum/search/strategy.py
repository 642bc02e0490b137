"""What a strategy is to the model, and the default one.

Not compiled.
"""

from abc import ABC, abstractmethod
from typing import Any, NamedTuple, Protocol

from librt.vecs import vec
from mypy_extensions import i64

from decorum.expressions import Variable
from decorum.kernel.rule import Constraint
from decorum.kernel.variable import Var
from decorum.search.learning.learner import Learner
from decorum.search.optimise.bound_search import BoundSearch
from decorum.search.optimise.incumbent import Incumbent, Subsolver
from decorum.search.optimise.landscape import Landscape
from decorum.search.searcher import Searcher

# The papers' branch and bound asks only for a better solution. On a wide range that would not end.
_GAINS_BEFORE_LEAPING = 16
# The default search looks for a first solution alone until it has used up either of these.
_CONFLICTS_ALONE = 250
_WORK_ALONE = 1_000_000


class Variables(Protocol):
    """What a search may know of the user's variables. The lists go by slot."""

    cells: list[Var]
    holders: list[Variable | None]
    activity: dict[int, Var]

    def current_domain(self, variable: Variable) -> Any: ...

    def activation_constraints(self) -> set[Constraint]:
        """The kernel's constraints that only say when variables are active."""

    def state_cells(self) -> list[tuple[Variable, Var, vec[i64]]]:
        """Variables with a cell for value and activity together, and the value of each state."""

    def preference_cell(self) -> Var:
        """The level of preference; a constant where there are no preferences."""


class Context(NamedTuple):
    learner: Learner  # it has the kernel, the guesses, the seed and the counters to add to
    variables: Variables


class Strategy(ABC):
    """How to search. Pass one to `Model.solve` or `Model.solutions`."""

    __slots__ = ()
    _uses_cores = False  # whether the default search may first try to prove a cost by its cores

    @abstractmethod
    def _searcher(self, context: Context) -> Searcher:
        """The strategy at work, for one call."""

    def _find_first(self, learner: Learner, searcher: Searcher, landscape: Landscape) -> bool:
        """Whether there is a solution. If so, the guesses hold it."""
        return bool(searcher.find([]))

    def _subsolvers(self, incumbent: Incumbent, searcher: Searcher) -> list[Subsolver]:
        """What improves on the first solution."""
        return [BoundSearch(incumbent, searcher, patience=_GAINS_BEFORE_LEAPING)]


class Learning(Strategy):
    """Repairs the last solution, and learns nogoods that outlive changes. The default."""

    __slots__ = ()  # not a dataclass, since importing that module is a tenth of a cold start
    _uses_cores = True

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self)

    def __hash__(self) -> int:
        return 0

    def __repr__(self) -> str:
        return "Learning()"

    def _searcher(self, context: Context) -> Searcher:
        return context.learner

    def _find_first(self, learner: Learner, searcher: Searcher, landscape: Landscape) -> bool:
        if landscape.is_large_schedule():
            from decorum.search.optimise.scheduling.planner import build_first

            if build_first(learner, landscape):
                return True
        began = learner.kernel.clock.work
        if (found := learner.find_until(began + _WORK_ALONE, _CONFLICTS_ALONE)) is not None:
            return found
        from decorum.search.optimise.local_search.first_plan import FirstPlan

        return FirstPlan(learner, landscape, is_eager=False).find(began)

    def _subsolvers(self, incumbent: Incumbent, searcher: Searcher) -> list[Subsolver]:
        from decorum.search.optimise.subsolvers import default_subsolvers

        return default_subsolvers(incumbent)

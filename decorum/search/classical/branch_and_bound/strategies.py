"""Branch and bound as users see it.

Not compiled.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from decorum.expressions import Variable
from decorum.search.classical.branch_and_bound.outline import Outline
from decorum.search.classical.branch_and_bound.search import BranchAndBoundSearch
from decorum.search.classical.searcher import ClassicalSearcher
from decorum.search.classical.strategies import Classical
from decorum.search.classical.value_order import VALUE_ORDERS
from decorum.search.searcher import Searcher
from decorum.search.strategy import Context, Variables


@dataclass(frozen=True)
class BranchAndBound(Classical):
    """Assigns active variables their most preferred values first, and cuts off each branch that
    cannot beat the best solution so far. "fc+" and "mac+" also filter inactive variables."""

    filtering: str = "mac+"
    values: str | Callable[[Variable, Any], Any] = "preferred"

    _filterings = ("fc", "fc+", "mac", "mac+")
    _value_orders = (*VALUE_ORDERS, "preferred")

    def _searcher(self, context: Context) -> Searcher:
        learner = context.learner

        def build() -> BranchAndBoundSearch:
            outline = _outline(context.variables)
            looks_at_inactive = self.filtering.endswith("+")
            return BranchAndBoundSearch(
                learner, self._settings(context), outline, looks_at_inactive
            )

        return ClassicalSearcher(learner, build)


def _outline(variables: Variables) -> Outline:
    outline = Outline(variables.cells, variables.preference_cell())
    for x, cell, choices in variables.state_cells():
        outline.add_state(x.slot, cell, choices)
    for holder in variables.holders:
        if holder is not None and holder.members:
            outline.members[holder.slot] = [member.slot for member in holder.members]
    return outline

"""One depth-first search for a solution that beats the bound."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from decorum.kernel.atoms import Atom
from decorum.kernel.filtering import FC, MAC
from decorum.kernel.variable import Var
from decorum.search.classical.backtracking import BacktrackingSearch
from decorum.search.classical.branch_and_bound.filtering import ConditionalFiltering
from decorum.search.classical.branch_and_bound.outline import Outline
from decorum.search.classical.branch_and_bound.value_order import PreferredValues
from decorum.search.classical.reasons import Choice
from decorum.search.classical.settings import Settings
from decorum.search.classical.value_order import VALUE_ORDERS
from decorum.search.learning.learner import Learner


@final
class BranchAndBoundSearch(BacktrackingSearch):
    """Each solution raises the preference level. A branch ends when some preference that is
    certain to apply has no degree left that reaches it."""

    def __init__(
        self, learner: Learner, settings: Settings, outline: Outline, looks_at_inactive: bool
    ) -> None:
        super().__init__(learner, settings)
        self.outline = outline
        self.maintains = settings.filtering == MAC
        self.looks_at_inactive = looks_at_inactive
        if not looks_at_inactive:
            settings.filtering = FC  # below MAC, the agenda asks before it runs a rule
        is_preferred = settings.values == len(VALUE_ORDERS)
        self.preferred = PreferredValues(self.network, outline) if is_preferred else None
        if is_preferred:
            self.values.kind = VALUE_ORDERS.index("previous")  # for a variable that is not listed

    def find(self, assumptions: list[Atom]) -> bool:
        if self.settings.filtering == MAC:
            return super().find(assumptions)
        agenda = self.kernel.agenda
        usual = agenda.filtering
        own = ConditionalFiltering(
            self.network, self.outline, self.maintains, self.looks_at_inactive
        )
        agenda.filtering = own
        try:
            return super().find(assumptions)
        finally:
            agenda.filtering = usual
            usual.checks += own.checks

    def next_choice(self) -> Choice | None:
        """A composite's member comes straight after it."""
        last = self.last
        if last is not None and self.network.owns(last.variable):
            members = self.outline.members.get(last.variable.slot)
            if members is not None and self.store.is_fixed(last.variable):
                member = self.network.variables[members[self.store.low(last.variable)]]
                if self.order.wants(member):
                    return self.choice_for(member, vec[i64]())
        return super().next_choice()

    def choice_for(self, variable: Var, values: vec[i64]) -> Choice:
        if self.preferred is not None and len(values) == 0 and variable.count > 0:
            values = self.preferred.ranked(variable)
        return super().choice_for(variable, values)

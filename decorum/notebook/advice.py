"""What the configurator asks the solver: what is left, why not, and what to give up."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field

from decorum.errors import Inconsistent, ModelError
from decorum.explain.explanation import Explanation
from decorum.expressions import ENUM, INT, Domain, Interval, Variable
from decorum.expressions.walk import postorder
from decorum.formats.features.tree import TREE
from decorum.model import Constraint, Model
from decorum.notebook.choices import Choice
from decorum.notebook.switchboard import is_rule

_MOST_WAYS = 4
_MOST_LISTED = 100  # a total with more values is only bounded

Values = Domain | Interval


@dataclass(frozen=True)
class Advice:
    """A reason, and the sets of constraints whose removal would end it."""

    title: str
    reason: Explanation | None = None
    ways: list[list[Constraint]] = field(default_factory=list)
    about: Variable | None = None
    wanted: Choice | None = None


@dataclass(frozen=True)
class Adviser:
    model: Model
    time_limit: float | None
    may_edit_rules: bool = True

    def values_left(
        self, only: list[Variable] | None = None
    ) -> tuple[dict[Variable, Values], bool]:
        """The valid values and True; out of time, what propagation leaves and False.

        Of a total, only the ends are exact: to prove each amount between is a subset sum.
        """
        variables = list(self.model.variables.values()) if only is None else only
        totals = self._totals(variables)
        listed = [x for x in variables if x not in totals] if totals else only
        try:
            valid = self.model.valid_values(listed, time_limit=self.time_limit)
            return {x: self._span(x) if x in totals else valid[x.name] for x in variables}, True
        except TimeoutError:
            return {x: x.domain for x in variables}, False

    def _totals(self, variables: list[Variable]) -> set[Variable]:
        """The wide integers that stand in an equation with other variables."""
        wide = {x for x in variables if x.sort is INT and x.declared.size > _MOST_LISTED}
        return {
            x
            for each in (self.model.constraints.values() if wide else ())
            if len(each._variables) > 1 and (mentioned := wide.intersection(each._variables))
            if any(
                node.op == "eq" and node.args[0].sort is not ENUM for node in postorder(each.expr)
            )
            for x in mentioned
        }

    def _span(self, x: Variable) -> Domain:
        try:
            ends = self.model.bounds(x, time_limit=self.time_limit)
        except ModelError:
            if x.starts_active:
                raise
            return Domain(())  # it is never active
        span: Domain = x.declared.intersection(Domain((ends,)))
        return span

    def on_conflict(self) -> Advice:
        title = "There is no solution"
        try:
            reason = self.model.conflict(time_limit=self.time_limit)
        except TimeoutError:
            return Advice(f"{title}, but time ran out before the reason was found")
        return Advice(title, reason, self._ways(reason or ()))

    def against(self, choice: Choice) -> Advice | None:
        """Why no solution has this choice; None if one does."""
        reason = self.model.why(choice.absence(), time_limit=self.time_limit)
        if reason is None:
            return None
        x = choice.variable
        title = f"{x.label} cannot be {'' if choice.low == choice.high else 'in '}{choice.label}"
        if x in self.model.features:
            title = f"{x.label} is {'not available' if choice.value else 'needed'}"
        return Advice(title, reason, self._ways(reason, choice), x, choice)

    def on_activity(self, x: Variable) -> Advice:
        for claim, state in ((x.active, "active"), (~x.active, "inactive")):
            if reason := self.model.why(claim, time_limit=self.time_limit):
                return Advice(f"{x.label} is {state}", reason, about=x)
        return Advice(
            f"{x.label} is active in some solutions; picking a value makes it so", about=x
        )

    def is_always_active(self, x: Variable) -> bool:
        with suppress(TimeoutError):
            return bool(self.model.why(x.active, minimal=False, time_limit=self.time_limit))
        return False

    def _ways(
        self, blamed: Iterable[Constraint], wanted: Choice | None = None
    ) -> list[list[Constraint]]:
        """Picks and other wishes to give up; where that is not enough, rules but the tree's."""
        model = self.model
        binding = [each for each in model.constraints.values() if not each.relaxed]
        binding = [each for each in binding if each.group != TREE]
        if not self.may_edit_rules:
            binding = [each for each in binding if not is_rule(each)]
        blamed = set(blamed).intersection(binding)
        wishes = [each for each in binding if each.priority is not None]
        with model.assuming(*([wanted.wish()] if wanted else [])):
            for among in (wishes, [*wishes, *blamed], binding):
                with suppress(Inconsistent, TimeoutError):
                    repairs = model.repairs(_MOST_WAYS, among=among, time_limit=self.time_limit)
                    if ways := [sorted(repair, key=hash) for repair in repairs if repair]:
                        return ways
        return []

"""What the configurator asks the solver: what is left, why not, and what to give up."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field

from decorum.errors import Inconsistent
from decorum.explain.explanation import Explanation
from decorum.expressions import Domain, Interval, Variable
from decorum.model import Constraint, Model
from decorum.notebook.choices import Choice

_MOST_WAYS = 4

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

    def values_left(self, only: Variable | None = None) -> tuple[dict[Variable, Values], bool]:
        """The valid values and True; out of time, what propagation leaves and False."""
        variables = self.model.variables.values() if only is None else [only]
        try:
            valid = self.model.valid_values(only, time_limit=self.time_limit)
        except TimeoutError:
            return {x: x.domain for x in variables}, False
        return {x: valid[x.name] for x in variables}, True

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
        title = f"{x.name} cannot be {'' if choice.low == choice.high else 'in '}{choice.label}"
        return Advice(title, reason, self._ways(reason, choice), x, choice)

    def on_activity(self, x: Variable) -> Advice:
        for claim, state in ((x.active, "active"), (~x.active, "inactive")):
            if reason := self.model.why(claim, time_limit=self.time_limit):
                return Advice(f"{x.name} is {state}", reason, about=x)
        return Advice(f"{x.name} is active in some solutions; picking a value makes it so", about=x)

    def is_always_active(self, x: Variable) -> bool:
        with suppress(TimeoutError):
            return bool(self.model.why(x.active, minimal=False, time_limit=self.time_limit))
        return False

    def _ways(
        self, blamed: Iterable[Constraint], wanted: Choice | None = None
    ) -> list[list[Constraint]]:
        """Picks and other wishes to give up; rules only where that cannot be enough."""
        model = self.model
        binding = [each for each in model.constraints.values() if not each.relaxed]
        wishes = [each for each in binding if each.priority is not None]
        with model.assuming(*([wanted.wish()] if wanted else [])):
            for among in (wishes, [*wishes, *blamed], binding):
                with suppress(Inconsistent, TimeoutError):
                    repairs = model.repairs(_MOST_WAYS, among=among, time_limit=self.time_limit)
                    if ways := [sorted(repair, key=hash) for repair in repairs if repair]:
                        return ways
        return []

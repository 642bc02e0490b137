"""The configurator's state, and what each action of the user does to it. It knows no widget."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from decorum.errors import DecorumError, Inconsistent, ModelError
from decorum.expressions import REAL, Expr, Variable, quoted
from decorum.model import Constraint, Model
from decorum.model.arguments import checked_seconds
from decorum.notebook.advice import Advice, Adviser, Values
from decorum.notebook.branches import Branches
from decorum.notebook.choices import Choice, choice_of, parse
from decorum.notebook.finishing import Finish, Finisher
from decorum.notebook.pricing import pricing_of
from decorum.notebook.switchboard import Switchboard, is_budget, is_rule, picks_by_variable
from decorum.notebook.wording import counted
from decorum.problem.features import Feature

# A count that nobody asked for holds up the next click, so it gets little time, and less once
# one has failed.
_SECONDS_A_COUNT = 1.0
_SECONDS_A_SLOW_COUNT = 0.15
_OUT_OF_TIME = "Time ran out. The configurator's time_limit sets how long it may take."


class Session:
    def __init__(
        self,
        model: Model,
        priority: float = 0,
        time_limit: float | None = None,
        *,
        price: Expr | str | None = None,
        currency: str = "",
        defaults: Mapping[Any, Any] | None = None,
        edit_rules: bool = True,
    ) -> None:
        if not isinstance(model, Model):
            raise ModelError(f"a configurator needs a Model, not {quoted(model)}")
        self.model = model
        self.board = Switchboard(model, priority)
        seconds = None if time_limit is None else checked_seconds(time_limit)
        self.adviser = Adviser(model, seconds, bool(edit_rules))
        self.pricing = pricing_of(model, price, currency)
        self.finisher = Finisher(model, self.pricing, defaults)
        self.goal: str | None = None  # while there is one, each change is followed by a finish
        self.tab = "All"
        self.query = ""
        self.pages = 1
        self.expansions: dict[Variable, int] = {}
        self._folds: dict[tuple[str, str], dict[Variable, bool]] = {}
        self.notice: str | None = None
        self.why: Advice | None = None
        self.conflict: Advice | None = None
        self.left: dict[Variable, Values] = {}  # as of the last state that had a solution
        self._seconds_a_count = _SECONDS_A_COUNT
        self._look_again()

    @property
    def unfolded(self) -> dict[Variable, bool]:
        """The features that the user has unfolded or folded, under this tab and search."""
        return self._folds.setdefault((self.tab, self.query), {})

    @property
    def is_behind(self) -> bool:
        """Whether the model has changed since it was last looked at."""
        return self._seen != self.board.fingerprint()

    @property
    def summary(self) -> str:
        if self.conflict:
            return self.conflict.title
        return f"{counted(len(self.picks), 'pick')}, {len(self.changed):,} changed"

    def catch_up(self) -> None:
        if self.is_behind:
            self._look_again()

    def _look_again(self) -> None:
        self.constraints = self.board.constraints()
        self.picks = picks_by_variable(self.constraints)
        self.budget = next(filter(is_budget, self.constraints), None)
        binding = {x: c for x, c in self.picks.items() if self.board.is_on(c) and not c.relaxed}
        self.branches = Branches(self.model.features, binding)
        self.variables = list(self.model.variables.values())
        self.why = self.conflict = None
        self.changed: set[Variable] = set()
        self.is_exact = True
        self.price_range: tuple[Any, ...] = ()
        self.finished: Finish | None = None
        self.products: int | None = None
        self.is_count_tried = self.is_countable = False
        self._alternatives: dict[Variable, Values] = {}
        self._selectable: dict[Variable, Values] = {}
        self._always_active: dict[Variable, bool] = {}
        try:
            left, self.is_exact = self.adviser.values_left()
        except Inconsistent:
            self.conflict = self.adviser.on_conflict()
        except ModelError as error:  # such as bounds that creep; switching off may mend it
            self.conflict = Advice(str(error))
        else:
            changed = {x for x in left if x in self.left and self.left[x] != left[x]}
            self.changed = {x for x in changed if self.branches.is_news(x, changed, left)}
            self.left = left
            self.is_countable = all(x.sort is not REAL for x in left)
            self._sum_up()
        self._seen = self.board.fingerprint()
        self._seen_exprs = [each.expr for each in self.constraints]  # so that no id is reused

    def _sum_up(self) -> None:
        """Find the range of the price, and the finished product."""
        seconds = self.adviser.time_limit
        try:
            if self.goal is not None:
                self.finished = self.finisher.finish(self.goal, seconds)
            elif self.pricing is not None and self.is_exact:
                self.price_range = self.model.bounds(self.pricing.total, time_limit=seconds)
        except TimeoutError:
            self.notice = _OUT_OF_TIME
        except DecorumError as error:
            self.notice = str(error)

    def count(self, is_asked_for: bool = False) -> None:
        """Count the products, unless that takes too long."""
        if self.products is not None or not self.is_countable or self.is_behind:
            return
        seconds = self.adviser.time_limit
        if not is_asked_for:
            seconds = min(self._seconds_a_count, _SECONDS_A_COUNT if seconds is None else seconds)
        self.is_count_tried = True
        try:
            self.products = self.model.count(time_limit=seconds)
            self._seconds_a_count = _SECONDS_A_COUNT
        except TimeoutError:
            self._seconds_a_count = _SECONDS_A_SLOW_COUNT
        except ModelError:
            self.is_countable = False

    # What is worked out only for the rows on show

    def alternatives(self, x: Variable) -> Values:
        """The values that `x` could take in place of its own pick."""
        own = self._own_pick(x)
        if not own or not self.is_exact:
            return x.declared if own else self.left[x]
        if x not in self._alternatives:
            with self.board.lifted(own):
                self._alternatives |= self.adviser.values_left([x])[0]
        return self._alternatives[x]

    def selectable(self, features: list[Feature]) -> set[Feature]:
        """Those that some product has, in place of the picks that they would replace."""
        if self.conflict:
            return set(features)
        rivals = {each: tuple(self.branches.rivals(each)) for each in features}
        asked: dict[tuple[Constraint, ...], list[Variable]] = {}
        for feature, picks in rivals.items():
            if picks and feature.variable not in self._selectable:
                asked.setdefault(picks, []).append(feature.variable)
        for picks, variables in asked.items():
            if not self.is_exact:
                self._selectable |= {x: x.declared for x in variables}
                continue
            with self.board.lifted(list(picks)):
                self._selectable |= self.adviser.values_left(variables)[0]
        return {
            each
            for each in features
            if True in self._selectable.get(each.variable, self.left[each.variable])
        }

    def is_always_active(self, x: Variable) -> bool:
        if x not in self._always_active:
            self._always_active[x] = self.is_exact and self.adviser.is_always_active(x)
        return self._always_active[x]

    def _own_pick(self, x: Variable) -> list[Constraint]:
        pick = self.picks.get(x)
        return [pick] if pick is not None and self.board.is_on(pick) else []

    def _rivals(self, choice: Choice) -> list[Constraint]:
        x, features = choice.variable, self.model.features
        return self.branches.rivals(features[x]) if x in features and choice.value else []

    def _pick(self, choice: Choice) -> None:
        self.board.pick(choice, self._rivals(choice))
        if choice.variable in self.model.features and choice.value:
            self.unfolded[choice.variable] = True

    # From Python

    def pick(self, variable: Variable | str, value: Any) -> None:
        self.board.pick(choice_of(self.model._problem.variable(variable), value))

    def finish(self, goal: str | None) -> None:
        if goal is not None:
            self.finisher.check(goal)
        self.goal, self.finished, self.why = goal, None, None
        if self.is_behind:
            self._look_again()
        elif not self.conflict:
            self.changed = set()
            self._sum_up()

    def unpick_variable(self, variable: Variable | str) -> None:
        self.board.drop(self.board.picks_on(self.model._problem.variable(variable)))

    # From the front end, which names variables and constraints by their serial numbers

    def act(self, action: str, *details: Any) -> None:
        """Do what the user asked. What cannot be done becomes a notice."""
        self.notice = None
        try:
            self.catch_up()
            getattr(self, f"_on_{action}")(*details)
        except TimeoutError:
            self.notice = _OUT_OF_TIME
        except DecorumError as error:
            self.notice = str(error)
        self.catch_up()

    def _on_choose(self, serial: int, text: str) -> None:
        choice = parse(self._variable(serial), text)
        objection = None
        if not self.conflict:
            replaced = [*self._own_pick(choice.variable), *self._rivals(choice)]
            with suppress(TimeoutError), self.board.lifted(replaced):
                objection = self.adviser.against(choice)
        self.why = objection
        if objection is None:
            self._pick(choice)

    def _on_untick(self, serial: int) -> None:
        """Take back the picks that select a feature, or the one that refuses it."""
        feature = self.model.features[self._variable(serial)]
        self.board.drop(self.branches.within.get(feature) or self._own_pick(feature.variable))

    def _on_insist(self) -> None:
        if self.why and self.why.wanted:
            self._pick(self.why.wanted)

    def _on_budget(self, text: str) -> None:
        if self.pricing and text.strip():
            amount = self.pricing.read(text)
            self.board.limit(self.pricing.total, amount, self.pricing.written(amount))
        elif self.budget:
            self.board.drop([self.budget])

    def _on_finish(self, goal: str | None) -> None:
        self.finish(goal)

    def _on_give_up(self, panel: str, index: int) -> None:
        advice = self.conflict if panel == "conflict" else self.why
        if advice and index < len(advice.ways):
            self.board.switch_off(advice.ways[index])
            if advice.wanted:
                self._pick(advice.wanted)

    def _on_why_active(self, serial: int) -> None:
        if not self.conflict:
            self.why = self.adviser.on_activity(self._variable(serial))

    def _on_close(self) -> None:
        self.why = None

    def _on_switch(self, serial: int, is_on: bool) -> None:
        if is_on:
            self.board.switch_on(self._constraint(serial))
        else:
            self.board.switch_off([self._constraint(serial)])

    def _on_unpick(self, serial: int) -> None:
        self.board.drop([self._constraint(serial)])

    def _on_clear(self) -> None:
        self.board.drop([each for each in self.constraints if not is_rule(each)])
        self.finish(None)

    def _on_search(self, query: str) -> None:
        self.query, self.pages = query, 1
        self._folds = {key: folds for key, folds in self._folds.items() if not key[1]}

    def _on_show(self, tab: str) -> None:
        self.tab, self.pages = tab, 1

    def _on_more(self) -> None:
        self.pages += 1

    def _on_unfold(self, serial: int, is_unfolded: bool) -> None:
        self.unfolded[self._variable(serial)] = is_unfolded

    def _on_more_values(self, serial: int) -> None:
        x = self._variable(serial)
        self.expansions[x] = self.expansions.get(x, 0) + 1

    def _variable(self, serial: int) -> Variable:
        for x in self.variables:
            if x.serial == serial:
                return x
        raise ModelError("that variable is no longer in the model")

    def _constraint(self, serial: int) -> Constraint:
        for constraint in self.constraints:
            if constraint._serial == serial:
                if is_rule(constraint) and not self.adviser.may_edit_rules:
                    raise ModelError("the rules cannot be changed here")
                return constraint
        raise ModelError("that constraint is no longer in the model")

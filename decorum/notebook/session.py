"""The configurator's state, and what each action of the user does to it. It knows no widget."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from decorum.errors import DecorumError, Inconsistent, ModelError
from decorum.expressions import Variable, quoted
from decorum.model import Constraint, Model
from decorum.model.arguments import checked_seconds
from decorum.notebook.advice import Advice, Adviser, Values
from decorum.notebook.choices import choice_of, parse
from decorum.notebook.switchboard import Switchboard, picks_by_variable
from decorum.notebook.wording import counted

ROWS_A_PAGE = 40


class Session:
    def __init__(self, model: Model, priority: float = 0, time_limit: float | None = None) -> None:
        if not isinstance(model, Model):
            raise ModelError(f"a configurator needs a Model, not {quoted(model)}")
        self.model = model
        self.board = Switchboard(model, priority)
        self.adviser = Adviser(model, None if time_limit is None else checked_seconds(time_limit))
        self.tab = "All"
        self.query = ""
        self.rows_shown = ROWS_A_PAGE
        self.expansions: dict[Variable, int] = {}
        self.notice: str | None = None
        self.why: Advice | None = None
        self.conflict: Advice | None = None
        self.left: dict[Variable, Values] = {}  # as of the last state that had a solution
        self._look_again()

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
        self.variables = list(self.model.variables.values())
        self.why = self.conflict = None
        self.changed: set[Variable] = set()
        self.is_exact = True
        self._alternatives: dict[Variable, Values] = {}
        self._always_active: dict[Variable, bool] = {}
        try:
            left, self.is_exact = self.adviser.values_left()
        except Inconsistent:
            self.conflict = self.adviser.on_conflict()
        except ModelError as error:  # such as bounds that creep; switching off may mend it
            self.conflict = Advice(str(error))
        else:
            self.changed = {x for x in left if x in self.left and self.left[x] != left[x]}
            self.left = left
        self._seen = self.board.fingerprint()

    # What is worked out only for the rows on show

    def alternatives(self, x: Variable) -> Values:
        """The values that `x` could take in place of its own pick."""
        own = self._own_pick(x)
        if not own or not self.is_exact:
            return x.declared if own else self.left[x]
        if x not in self._alternatives:
            with self.board.lifted(own):
                self._alternatives |= self.adviser.values_left(x)[0]
        return self._alternatives[x]

    def is_always_active(self, x: Variable) -> bool:
        if x not in self._always_active:
            self._always_active[x] = self.is_exact and self.adviser.is_always_active(x)
        return self._always_active[x]

    def _own_pick(self, x: Variable) -> list[Constraint]:
        pick = self.picks.get(x)
        return [pick] if pick is not None and self.board.is_on(pick) else []

    # From Python

    def pick(self, variable: Variable | str, value: Any) -> None:
        self.board.pick(choice_of(self.model._problem.variable(variable), value))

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
            self.notice = "Time ran out. The configurator's time_limit sets how long it may take."
        except DecorumError as error:
            self.notice = str(error)
        self.catch_up()

    def _on_choose(self, serial: int, text: str) -> None:
        choice = parse(self._variable(serial), text)
        objection = None
        if not self.conflict:
            with suppress(TimeoutError), self.board.lifted(self._own_pick(choice.variable)):
                objection = self.adviser.against(choice)
        self.why = objection
        if objection is None:
            self.board.pick(choice)

    def _on_insist(self) -> None:
        if self.why and self.why.wanted:
            self.board.pick(self.why.wanted)

    def _on_give_up(self, panel: str, index: int) -> None:
        advice = self.conflict if panel == "conflict" else self.why
        if advice and index < len(advice.ways):
            self.board.switch_off(advice.ways[index])
            if advice.wanted:
                self.board.pick(advice.wanted)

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
        self.board.drop(list(self.picks.values()))

    def _on_search(self, query: str) -> None:
        self.query, self.rows_shown = query, ROWS_A_PAGE

    def _on_show(self, tab: str) -> None:
        self.tab, self.rows_shown = tab, ROWS_A_PAGE

    def _on_more(self) -> None:
        self.rows_shown += ROWS_A_PAGE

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
                return constraint
        raise ModelError("that constraint is no longer in the model")

"""Searches whose choices are removed newest first, which makes them the kernel's decisions."""

from typing import Final

from librt.vecs import vec
from mypy_extensions import i64

from decorum.kernel.atoms import TRUE, Atom
from decorum.kernel.store import DECISION
from decorum.search.classical.reasons import Choice, Reason
from decorum.search.classical.search import Search
from decorum.search.classical.settings import Settings
from decorum.search.learning.learner import Learner

_UNTRACED: Final = Reason([], 0)


class Path(Search):
    """A choice's age is its level. A refuted one is denied at the level below, with its reason."""

    def __init__(self, learner: Learner, settings: Settings) -> None:
        super().__init__(learner, settings)
        self.choices: list[Choice] = []
        self.traces = True  # whether failures are explained
        self.seen: i64 = 0  # the entries below have been touched

    def begin(self, assumptions: list[Atom]) -> bool:
        store = self.store
        self.seen = store.top
        self.floor = len(assumptions) + 1
        # The first level is empty, so that even the first denial can be removed.
        for view, value in [TRUE, *assumptions]:
            if not self.kernel.propagate() or store.is_false(view, value):
                return False
            self.choose(Choice(view, value, store.constant, vec[i64]()))
        return True

    def end(self) -> None:
        self.kernel.backtrack(0)
        self.choices = []

    def choose(self, choice: Choice) -> None:
        self.choices.append(choice)
        self.last = choice
        choice.age = len(self.choices)
        if self.traces:
            self.tracer.decided[self.store.top] = Reason([choice], 0)
        self.kernel.decide(choice.view, choice.value)

    def extend(self) -> bool:
        """Make the next choice; False if none is needed, since the guesses are a solution."""
        choice = self.next_choice() or self.completion()
        if choice is not None:
            self.choose(choice)
        return choice is not None

    def propagate(self) -> bool:
        self.kernel.clock.spend(4)
        if not self.kernel.propagate():
            self.note_failure()
            return False
        self._touch_entries(self.seen, self.store.top)
        self.seen = self.store.top
        return True

    def _touch_entries(self, first: i64, end: i64) -> None:
        store = self.store
        previous = store.constant
        for entry in range(first, end):
            variable = store.owner[store.entry_view[entry] >> 1]
            if variable is not previous:
                previous = variable
                self.touch(variable)

    def undo(self, level: i64) -> None:
        """Remove the choices above `level`."""
        if level < self.store.level:
            top = self.kernel.level_tops.items[level]
            self._touch_entries(top, self.seen)
            self.seen = min(self.seen, top)
            self.kernel.backtrack(level)
            while len(self.choices) > level:
                self.choices.pop()

    def explain(self) -> Reason:
        return self.tracer.explain_failure() if self.traces else _UNTRACED

    def step_back(self, conflict: Reason) -> bool:
        """Refute the newest choice. A nogood that is recorded refutes its own newest one."""
        if self.is_worth_recording(conflict):
            return self.refute(conflict.newest_age(), conflict)
        return self.refute(self.store.level, conflict)

    def refute(self, level: i64, conflict: Reason) -> bool:
        """Remove the choices from this level on, and deny the first; False if none is left."""
        while level > self.floor and self.choices[level - 1].view == 0:  # it had no alternative
            level -= 1
        if level <= self.floor:
            self.refutation = conflict if self.traces or self.floor == 1 else None
            return False
        self.last = choice = self.choices[level - 1]
        self.undo(level - 1)
        if self.is_worth_recording(conflict):
            self.record(conflict)
        else:
            if self.traces:
                self.tracer.decided[self.store.top] = conflict.without(choice)
            self.store.record(choice.view ^ 1, 1 - choice.value, DECISION, 0)
        return True

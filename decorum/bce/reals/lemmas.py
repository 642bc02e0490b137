"""Brings what was found on a scratch box into the kernel, with its reasons."""

from __future__ import annotations

from typing import final

from mypy_extensions import i64

from decorum.kernel.atoms import Atom
from decorum.kernel.rule import Rule
from decorum.kernel.store import Store
from decorum.kernel.variable import Var


@final
class Lemma:
    """Premises that imply some atoms."""

    def __init__(self, premises: list[Atom]) -> None:
        self.premises = premises
        self.conclusions: list[Atom] = []


@final
class Lemmas(Rule):
    """Posts the pending lemmas when it is scheduled.

    Each raises a counter from its premises, and its conclusions cite only that, so that n bounds
    with n premises make 2n edges and not n * n. A value of the counter means nothing once its entry
    is gone: the rule must be withdrawn before any search that learns.
    """

    def __init__(self, counter: Var) -> None:
        super().__init__([])
        self.counter = counter
        self.pending: list[Lemma] = []
        self._posted: i64 = 0

    def propagate(self, store: Store) -> bool:
        pending, self.pending = self.pending, []
        for lemma in pending:
            for view, value in lemma.premises:
                store.cite(view, value)
            self._posted += 1
            store.at_least(self.counter, self._posted, store.because())
            for view, value in lemma.conclusions:
                if not store.narrow(view, value, self._posted):
                    return False
        return True

    def explain(self, store: Store, view: i64, value: i64, hint: i64, time: i64) -> None:
        store.cite(self.counter.view, hint)

    def holds(self, store: Store) -> bool:
        return True

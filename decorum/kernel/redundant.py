"""Costly rules that only prune sooner what other rules would refute anyway."""

from typing import Final

from mypy_extensions import i64

from decorum.kernel.rule import Rule
from decorum.kernel.store import Store
from decorum.kernel.variable import Var

# Credit, in skipped runs.
_FOR_NOTHING: Final = -30
_FOR_PRUNING: Final = 60
_FOR_FAILING: Final = 600
_MOST_CREDIT: Final = 3000

ALWAYS_RUNS_TO: Final = 1  # the level up to which domains are shown, so history may not matter


class Redundant(Rule):
    """Deep in a search it runs only as often as it has lately been of use. It is never on trial."""

    def __init__(self, scope: list[Var]) -> None:
        super().__init__(scope)
        self.credit: i64 = _MOST_CREDIT
        self.is_implied = True

    def filter(self, store: Store) -> bool:
        """What `propagate` is to other rules."""
        raise NotImplementedError

    def propagate(self, store: Store) -> bool:
        if store.on_trial:
            return True
        if store.level <= ALWAYS_RUNS_TO:
            return self.filter(store)
        if self.credit < 0:
            self.credit += 1
            return True
        top = store.top
        succeeded = self.filter(store)
        if not succeeded:
            self.credit += _FOR_FAILING
        else:
            self.credit += _FOR_PRUNING if store.top > top else _FOR_NOTHING
        self.credit = min(self.credit, _MOST_CREDIT)
        return succeeded

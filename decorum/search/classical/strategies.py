"""The classical strategies as users see them.

Not compiled.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, cast

from decorum.errors import ModelError
from decorum.expressions import Variable, did_you_mean, plain, quoted
from decorum.kernel.variable import Var
from decorum.search.classical.backjumping import BackjumpingSearch
from decorum.search.classical.backtracking import BacktrackingSearch
from decorum.search.classical.dynamic_backtracking import DynamicBacktrackingSearch
from decorum.search.classical.heuristic_repair import HeuristicRepairSearch
from decorum.search.classical.local_changes import LocalChangesSearch
from decorum.search.classical.search import Search
from decorum.search.classical.searcher import ClassicalSearcher
from decorum.search.classical.settings import Settings
from decorum.search.classical.value_order import VALUE_ORDERS
from decorum.search.classical.variable_order import VARIABLE_ORDERS
from decorum.search.searcher import Searcher
from decorum.search.strategy import Context, Strategy

_LEVELS = ("bc", "fc", "mac")  # in the order of the kernel's


@dataclass(frozen=True)
class Classical(Strategy):
    """The settings that the classical strategies share. docs/strategies.md lists the names."""

    filtering: str = "mac"
    variables: str | Callable[[Mapping[Variable, Any]], Variable] = "dom/wdeg"
    values: str | Callable[[Variable, Any], Any] = "previous"
    nogoods: int = 0

    _filterings: ClassVar[Sequence[str]] = _LEVELS
    _value_orders: ClassVar[Sequence[str]] = VALUE_ORDERS
    _search: ClassVar[type[Search]]

    def __post_init__(self) -> None:
        _check_name("filtering", self.filtering, self._filterings)
        if not callable(self.variables):
            _check_name("variable ordering", self.variables, VARIABLE_ORDERS)
        if not callable(self.values):
            _check_name("value ordering", self.values, self._value_orders)
        size = plain(self.nogoods)
        if isinstance(size, bool) or not isinstance(size, int) or size < 0:
            raise ModelError(
                f"nogoods is the largest size to record, 0 or more, not {quoted(self.nogoods)}"
            )

    def _searcher(self, context: Context) -> Searcher:
        learner = context.learner
        return ClassicalSearcher(learner, lambda: self._search(learner, self._settings(context)))

    def _settings(self, context: Context) -> Settings:
        settings = Settings(context.variables.cells, context.variables.activity)
        settings.activations = context.variables.activation_constraints()
        settings.filtering = _LEVELS.index(self.filtering.removesuffix("+"))
        settings.nogoods = min(int(self.nogoods), 1 << 30)
        if callable(self.variables):
            settings.pick_variable = _Consultation(context, self.variables).variable
        else:
            settings.variables = VARIABLE_ORDERS.index(self.variables)
        if callable(self.values):
            settings.pick_value = _Consultation(context, self.values).value
        else:
            settings.values = self._value_orders.index(self.values)
        return settings


@dataclass(frozen=True)
class Backtracking(Classical):
    """After a failure, takes back the newest choice."""

    _search = BacktrackingSearch


@dataclass(frozen=True)
class Backjumping(Classical):
    """After a failure, takes back the newest choice that had a part in it, and all later ones."""

    _search = BackjumpingSearch


@dataclass(frozen=True)
class DynamicBacktracking(Classical):
    """After a failure, removes the newest choice that had a part in it, and keeps the others."""

    _search = DynamicBacktrackingSearch


@dataclass(frozen=True)
class HeuristicRepair(Classical):
    """Fixes the start's conflicting variables to better values, one by one, with backjumping."""

    values: str | Callable[[Variable, Any], Any] = "min-conflicts"
    _search = HeuristicRepairSearch


@dataclass(frozen=True)
class LocalChanges(Classical):
    """Enters one variable at a time, and moves the values that are in its way."""

    values: str | Callable[[Variable, Any], Any] = "min-conflicts"
    _search = LocalChangesSearch


def _check_name(kind: str, name: Any, known: Sequence[str]) -> None:
    if not isinstance(name, str) or name not in known:
        advice = did_you_mean(name, known) or f"; choose from {', '.join(map(repr, known))}"
        raise ModelError(f"unknown {kind} {quoted(name)}{advice}")


class _Consultation:
    """Asks a user's ordering, in the user's terms. Its errors leave the kernel whole."""

    def __init__(self, context: Context, function: Callable[..., Any]) -> None:
        self.variables = context.variables
        self.clock = context.learner.kernel.clock
        self.function = function

    def variable(self, cells: list[Var]) -> Var:
        return self._safely(self._variable, cells)  # type: ignore[no-any-return]

    def value(self, cell: Var) -> int:
        return self._safely(self._value, cell)  # type: ignore[no-any-return]

    def _safely(self, ask: Callable[[Any], Any], question: Any) -> Any:
        self.clock.look()
        try:
            return ask(question)
        except BaseException as error:
            self.clock.stopped_by = error
            raise

    def _holder(self, cell: Var) -> Variable:
        return cast(Variable, self.variables.holders[cell.slot])

    def _variable(self, cells: list[Var]) -> Var:
        domains = {(x := self._holder(cell)): self.variables.current_domain(x) for cell in cells}
        chosen = self.function(dict(domains))
        if not isinstance(chosen, Variable) or chosen not in domains:
            raise ModelError(
                f"the variable ordering must return one of its candidates, not {quoted(chosen)}"
            )
        return self.variables.cells[chosen.slot]

    def _value(self, cell: Var) -> int:
        x = self._holder(cell)
        domain = self.variables.current_domain(x)
        value = plain(self.function(x, domain))
        if value not in domain:
            raise ModelError(
                f"the value ordering must return a value of {quoted(x)} in {domain}, "
                f"not {quoted(value)}"
            )
        return int(value) if x.declared.symbols is None else x.declared.positions[value]

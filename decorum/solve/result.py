"""What a search returns."""

from __future__ import annotations

import enum
from collections.abc import Callable, Mapping
from functools import cached_property
from itertools import islice
from types import MappingProxyType
from typing import Any, NamedTuple, NoReturn

from decorum.errors import ModelError, UnknownName
from decorum.expressions import (
    REAL,
    Expr,
    Task,
    Variable,
    as_read,
    did_you_mean,
    exact_value,
    is_rational,
    plain,
    printable,
    quoted,
)
from decorum.expressions.arrays import is_array, is_labelled, mapped
from decorum.expressions.operands import is_exact_number
from decorum.problem.snapshot import Snapshot
from decorum.solve.plain_data import as_data

_MOST_SHOWN = 12


class Status(enum.Enum):
    """What a search established."""

    SAT = "SAT"
    """The result holds a solution."""
    OPTIMAL = "OPTIMAL"
    """It holds a solution, and none has a better objective, preference or distance."""
    UNSAT = "UNSAT"
    """There is no solution."""
    UNKNOWN = "UNKNOWN"
    """Time ran out before any answer."""
    APPROXIMATE = "APPROXIMATE"
    """It holds a box of reals within the precision, neither refuted nor proven to be a solution."""

    def __str__(self) -> str:
        return self.name


class Stats(NamedTuple):
    """The effort of a search: decisions, failures, constraint checks and wall-clock seconds."""

    nodes: int
    conflicts: int
    checks: int
    seconds: float


class Result:
    """The outcome of a search. True if it holds values: read them as `result[x]`."""

    status: Status
    stats: Stats
    _snapshot: Snapshot | None
    changed: frozenset[Variable]
    """The variables that differ from the previous solution."""
    objective: Any
    bound: Any
    """No solution has a better objective than this."""
    cost: Any = None
    """The total of level 0: its costs, the moves and the objective."""
    cost_bound: Any = None
    """No solution that is as good at the higher levels has a lower `cost`."""
    _bill: Callable[[], dict[str, Any]] | dict[str, Any] | None = None
    _has_costs = False  # besides the objective
    preference: float | None
    limited_by: tuple[str, ...]
    """The names of the preferences whose degree is `preference`, where that is below 1."""

    def __init__(
        self,
        status: Status,
        stats: Stats,
        snapshot: Snapshot | None = None,
        changed: frozenset[Variable] = frozenset(),
        objective: Any = None,
        bound: Any = None,
        preference: float | None = None,
        limited_by: tuple[str, ...] = (),
    ) -> None:
        fields = self.__dict__
        fields["status"], fields["stats"], fields["_snapshot"] = status, stats, snapshot
        fields["changed"], fields["objective"], fields["bound"] = changed, objective, bound
        fields["preference"], fields["limited_by"] = preference, limited_by
        if snapshot is not None:
            fields["cost"] = fields["cost_bound"] = 0

    def __setattr__(self, name: str, value: object = None) -> NoReturn:
        raise AttributeError(f"a result is immutable, so its {name} cannot be changed")

    __delattr__ = __setattr__

    def __getstate__(self) -> dict[str, Any]:
        state = {key: v for key, v in vars(self).items() if key not in ("values", "costs")}
        return state | {"_bill": dict(self.costs)}

    def __bool__(self) -> bool:
        return self._snapshot is not None

    def __getitem__(self, key: Any) -> Any:
        """The value of a variable, a name or an expression; for a collection, one of values."""
        snapshot = self._snapshot
        if snapshot is None:
            raise ModelError(f"the result is {self.status}, so it holds no values")
        if isinstance(key, Variable):
            return self._value_of(key)
        if isinstance(key, str):
            variable = snapshot.named(key)
            if variable is None:
                raise UnknownName(f"no variable is named {key!r}{did_you_mean(key, self.values)}")
            return snapshot[variable]
        if isinstance(key, Task):
            return self[key.start, key.end] if self[key.present] else None
        if is_labelled(key):
            return mapped(self.__getitem__, key)
        if isinstance(key, Mapping):
            return {label: self[item] for label, item in key.items()}
        if isinstance(key, list | tuple) or is_array(key):
            values = [self[item] for item in key]
            return tuple(values) if isinstance(key, tuple) else values
        if isinstance(plain(key), int | float) or is_exact_number(key):  # such as an empty sum
            return plain(key)
        if not isinstance(key, Expr):
            raise TypeError(f"a result is read by variable, name or expression, not {quoted(key)}")
        if not is_rational(key):
            from decorum.lowering.enclosure import enclose

            return enclose(key, self._value_of)
        value = exact_value(key, self._value_of)
        return as_read(value, [key]) if key.sort is REAL and value is not None else value

    def _value_of(self, variable: Variable) -> Any:
        try:
            return self._snapshot[variable]  # type: ignore[index]
        except KeyError:
            raise UnknownName(
                f"{quoted(variable)} was not in the model when this result was found"
            ) from None

    __iter__ = None  # else `in` and loops would try the keys 0, 1, 2...

    @cached_property
    def values(self) -> Mapping[str, Any]:
        """The value of each variable by name, in order of creation."""
        return MappingProxyType({x.name: value for x, value in self._snapshot or ()})

    @cached_property
    def costs(self) -> Mapping[str, Any]:
        """By name, the amount of each cost and soft constraint, of any level, that is not 0."""
        return MappingProxyType(self._bill() if callable(self._bill) else self._bill or {})

    def to_dict(self) -> dict[str, Any]:
        """Plain data for `json.dumps`, as `decorum solve --format json` prints it."""
        data = {
            "status": self.status.name,
            "values": {name: as_data(v) for name, v in self.values.items()} if self else None,
            "objective": as_data(self.objective),
            "preference": self.preference,
            "bound": as_data(self.bound),
            "stats": {key: getattr(self.stats, key) for key in ("nodes", "conflicts", "seconds")},
        }
        if self._has_costs:
            data["cost"], data["cost_bound"] = as_data(self.cost), as_data(self.cost_bound)
            data["costs"] = {name: as_data(amount) for name, amount in self.costs.items()}
        return data

    def __repr__(self) -> str:
        shown = [f"{name}={value!r}" for name, value in islice(self.values.items(), _MOST_SHOWN)]
        if len(self.values) > _MOST_SHOWN:
            shown.append(f"and {len(self.values) - _MOST_SHOWN} more")
        objective = "" if self.objective is None else f", objective {self.objective}"
        if self and self.cost not in (0, None) and self.bound is None:
            objective += f", cost {self.cost}"
        return printable(f"<Result {self.status}{objective}{': ' * bool(shown)}{', '.join(shown)}>")

    def _repr_html_(self) -> str:
        from decorum.notebook.displays import result_html

        return result_html(self)

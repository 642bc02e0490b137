"""Open shops in the manner of Taillard, with windows that can be widened."""

import math
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import combinations
from numbers import Real
from typing import Any

from decorum.errors import ModelError
from decorum.generate.draws import check_counts, choose, stream
from decorum.generate.problem import Change, Problem, Variables


@dataclass(frozen=True)
class Apart:
    """Two operations, of one job or on one machine, that may not overlap."""

    name: str
    scope: tuple[str, str]
    durations: tuple[int, int]

    def expression(self, variables: Variables) -> Any:
        """The constraint, over a model's variables."""
        first, second = (variables[name] for name in self.scope)
        return (first + self.durations[0] <= second) | (second + self.durations[1] <= first)


@dataclass(frozen=True)
class Window:
    """The latest time at which an operation may start."""

    operation: str
    latest: int

    @property
    def name(self) -> str:
        """The name that its constraint has in a model."""
        return f"{self.operation} starts by {self.latest}"

    def expression(self, variables: Variables) -> Any:
        """The constraint, over a model's variables."""
        return variables[self.operation] <= self.latest


@dataclass(frozen=True)
class OpenShop(Problem[Apart | Window]):
    """One start time an operation. Windows are rules, not domains, so that they can be widened."""

    durations: dict[str, int] = field(repr=False)
    horizon: int

    def widen(self, count: int = 6, by: int = 10, *, seed: int = 0) -> Change[Apart | Window]:
        """Let `count` operations start up to `by` later."""
        check_counts(0, by=by)
        windows = [rule for rule in self.rules if isinstance(rule, Window)]
        old = choose(stream("widen", seed), windows, count, "operations")
        new = [replace(window, latest=window.latest + by) for window in old]
        for window in new:
            last = self.domains[window.operation][-1]
            if window.latest > last:
                raise ModelError(f"the window of {window.operation} cannot be widened past {last}")
        return Change(tuple(old), tuple(new))


def open_shop(
    jobs: int = 4,
    machines: int = 4,
    window: float = 0.95,
    *,
    horizon: int | None = None,
    seed: int = 0,
) -> OpenShop:
    """An open shop with durations of 1 to 99, in which every operation must end by a horizon.

    Unless it is given, the horizon is `window` times the shortest makespan, rounded down, so there
    is a schedule exactly when `window` is at least 1. Finding that makespan takes a search.
    """
    check_counts(1, jobs=jobs, machines=machines)
    if not isinstance(window, Real) or not 0 < window < math.inf:
        raise ModelError(f"window must be a positive number, not {window!r}")
    random = stream("open shop", seed)
    grid = [[f"job{job}_machine{machine}" for machine in range(machines)] for job in range(jobs)]
    durations = {operation: random.randint(1, 99) for job in grid for operation in job}
    resources = [*grid, *map(list, zip(*grid, strict=True))]
    apart = tuple(
        Apart(f"{a} apart from {b}", (a, b), (durations[a], durations[b]))
        for operations in resources
        for a, b in combinations(operations, 2)
    )
    if horizon is None:
        horizon = math.floor(Fraction(str(window)) * _shortest(durations, resources, apart))
    check_counts(0, horizon=horizon)
    windows = [Window(operation, horizon - length) for operation, length in durations.items()]
    starts = range(horizon + sum(durations.values()) + 1)
    return OpenShop(dict.fromkeys(durations, starts), (*windows, *apart), durations, horizon)


def _shortest(
    durations: dict[str, int], resources: list[list[str]], apart: tuple[Apart, ...]
) -> int:
    total = sum(durations.values())
    busiest = max(sum(durations[name] for name in operations) for operations in resources)
    model = Problem(dict.fromkeys(durations, range(total)), apart).build()
    makespan = model.int_var(busiest, total, name="makespan")
    for operation, length in durations.items():
        model.add(model.variables[operation] + length <= makespan)
    model.minimize(makespan)
    return int(model.solve()[makespan])

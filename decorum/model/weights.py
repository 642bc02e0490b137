"""The contention of each constraint, by name."""

import sys
from collections.abc import Iterator, Mapping

from decorum.errors import ModelError
from decorum.expressions import plain, quoted
from decorum.kernel import rule
from decorum.problem.constraint import Constraint, find_constraint
from decorum.problem.problem import Problem


class Weights(Mapping[str, float]):
    """A weight starts at 1 and rises by 1 each time the constraint fails in a search."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem

    def __contains__(self, key: object) -> bool:
        if isinstance(key, Constraint):
            return self._problem.constraints.get(key.name) is key
        return key in self._problem.constraints

    def __getitem__(self, name: str | Constraint) -> float:
        return find_constraint(self._problem.constraints, name)._lowered.weight

    def __setitem__(self, name: str | Constraint, weight: float) -> None:
        self.update({name: weight})

    def update(self, weights: Mapping[str, float] | Mapping[str | Constraint, float]) -> None:
        """Set several weights; if one is wrong, none is set."""
        if not isinstance(weights, Mapping):
            raise ModelError(f"weights map names to numbers, but got {quoted(weights)}")
        known = self._problem.constraints
        checked = [(find_constraint(known, key), plain(value)) for key, value in weights.items()]
        for _, weight in checked:
            if not isinstance(weight, int | float) or not 0 <= weight <= sys.float_info.max:
                raise ModelError(f"a weight is a finite number, 0 or more, not {quoted(weight)}")
        for constraint, weight in checked:
            if constraint._lowered is rule.NOBODY:
                constraint._lowered = rule.Constraint()
            constraint._lowered.weight = float(weight)

    def __iter__(self) -> Iterator[str]:
        return iter(self._problem.constraints)

    def __len__(self) -> int:
        return len(self._problem.constraints)

    def __repr__(self) -> str:
        return repr(dict(self))

"""Finds needed members of a conflict without a search.

After Belov and Marques-Silva, "Accelerating MUS extraction with recursive model rotation".
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from decorum.expressions import Expr, Variable, holds, variables_of
from decorum.problem.constraint import Constraint
from decorum.problem.problem import Problem

_WIDEST = 8  # variables of a constraint that is worth turning
_MOST_VALUES = 8  # that are all tried; of more, only the neighbours of the present one
_WORK_TO_CHECK = 20  # one constraint, as the clock counts
_CHECKS_PER_FIND = 200  # a search is cheaper than more of them


class Rotation:
    """An assignment that breaks just one member shows that member to be needed. Changing one value
    to mend it often breaks just one other. Requires finite variables that are all active.
    """

    def __init__(
        self, scratch: Problem, switched: Mapping[Constraint, Constraint], fixed: list[Expr]
    ) -> None:
        """`switched` maps constraints to the member that stands for them. `fixed` always bind."""
        self.scratch = scratch
        self._on: dict[Variable, list[tuple[Expr, Constraint | None]]] = {}
        self._parts: dict[Constraint, list[Constraint]] = {}
        self._values: dict[Variable, Any] = {}  # where they are not the solution's
        self._checks_left = _CHECKS_PER_FIND
        for expr in fixed:
            for x in variables_of(expr):
                self._on.setdefault(x, []).append((expr, None))
        for constraint, member in switched.items():
            self._parts.setdefault(member, []).append(constraint)
            for x in constraint._variables:
                self._on.setdefault(x, []).append((constraint._expr, member))

    def __call__(
        self, broken: Constraint, members: list[Constraint], needed: set[Constraint]
    ) -> list[Constraint]:
        if self._checks_left <= 0:
            return []
        binding, found = {None, *members}, dict[Constraint, None]()
        self._values = {}
        path = [self._turns(broken, binding)]
        while path and self._checks_left > 0:
            other = next(path[-1], None)
            if other is None:
                path.pop()
            elif other not in needed and other not in found:
                found[other] = None
                self._checks_left += _CHECKS_PER_FIND
                path.append(self._turns(other, binding))
        return list(found)

    def _turns(self, broken: Constraint, binding: set[Constraint | None]) -> Iterator[Constraint]:
        """Each member that one change breaks instead. The change stands until the next is asked."""
        (constraint, *others) = self._parts[broken]
        if others or len(constraint._variables) > _WIDEST:
            return
        for x in constraint._variables:
            before = self._value_of(x)
            for value in _other_values(x, before):
                self._values[x] = value
                if self._holds(constraint._expr) and (other := self._only_broken(x, binding)):
                    yield other
            self._values[x] = before

    def _only_broken(self, x: Variable, binding: set[Constraint | None]) -> Constraint | None:
        found = None
        for expr, member in self._on[x]:
            if member in binding and not self._holds(expr):
                if member is None or found not in (None, member):
                    return None
                found = member
        return found

    def _holds(self, expr: Expr) -> bool:
        self._checks_left -= 1
        self.scratch.kernel.clock.spend(_WORK_TO_CHECK)
        return holds(expr, self._value_of)

    def _value_of(self, x: Variable) -> Any:
        return self._values[x] if x in self._values else self.scratch.guessed_value(x)


def _other_values(x: Variable, value: Any) -> list[Any]:
    declared = x.declared
    if declared.size <= _MOST_VALUES:
        return [each for each in declared if each != value]
    if declared.symbols is not None:
        return []
    return [each for each in (value - 1, value + 1) if each in declared]

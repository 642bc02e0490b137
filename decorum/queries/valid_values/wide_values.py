"""The valid values of variables that have too many to try one by one."""

from __future__ import annotations

from typing import Any, cast

from decorum.errors import ModelError
from decorum.expressions import INT, Domain, Variable, quoted
from decorum.kernel.atoms import Atom
from decorum.problem.problem import Problem
from decorum.queries.searching import has_solution
from decorum.queries.valid_values.rays import reach_of

_WORTH_A_RAY = 64  # values left
_MOST_SEARCHES = 100_000  # for one variable


class WideValues:
    """Goes up each range. Bisection skips the gaps, and `rays.py` proves whole runs valid."""

    def __init__(self, problem: Problem, variables: list[Variable]) -> None:
        self.problem = problem
        self.seen: dict[Variable, set[int]] = {x: set() for x in variables}  # in some solution
        self.searches = 0

    def of(self, x: Variable) -> Domain:
        problem = self.problem
        problem.kernel.backtrack(0)
        problem.propagate()
        self.searches = 0
        ranges: list[tuple[int, int]] = []
        for low, high in cast(Domain, problem.domain_of(x)).ranges:
            self._climb(x, low, high, ranges)
        del self.seen[x]
        return Domain(tuple(ranges), x.declared.symbols)

    def _climb(self, x: Variable, low: int, high: int, ranges: list[tuple[int, int]]) -> None:
        top = self._top_run(x, low, high) if self._may_follow_ray(x, high - low) else None
        high = high if top is None else top[0] - 1
        next_ray = misses = 0
        while (value := self._nearest(x, low, high, 1)) is not None:
            last = value
            if self._may_follow_ray(x, high - value) and self.searches >= next_ray:
                last = self._run_from(x, value, high)
                misses = misses + 1 if last - value < _WORTH_A_RAY else 0
                next_ray = self.searches + (1 << misses if misses > 2 else 0)
            _extend(ranges, value, last)
            low = last + 1
        if top is not None:
            _extend(ranges, *top)

    def _may_follow_ray(self, x: Variable, length: int) -> bool:
        return length >= _WORTH_A_RAY and x.sort is INT and self.problem.reals is None

    def _nearest(self, x: Variable, start: int, end: int, sign: int) -> int | None:
        """The first valid value from `start` to `end`, going up (1) or down (-1)."""
        if (end - start) * sign < 0:
            return None
        if start in self.seen[x] or self._find(x, start, start):
            return start
        start += sign
        if start == end + sign or not self._find(x, start, end):
            return None
        cell = self.problem.cells[x.slot]
        end = cell.guess
        while start != end:
            middle = start + sign * ((abs(end - start) - 1) // 2)
            if self._find(x, start, middle):
                end = cell.guess
            else:
                start = middle + sign
        return end

    def _top_run(self, x: Variable, low: int, high: int) -> tuple[int, int] | None:
        """The greatest valid value, and those below it that need no other variable to move."""
        top = self._nearest(x, high, low, -1)
        here = None if top is None else self._solution_at(x, top)
        if top is None or here is None:
            return None
        return top - reach_of(self.problem, here, here | {x: top - 1}, top - low), top

    def _run_from(self, x: Variable, value: int, high: int) -> int:
        """A value up to which all are valid, given that `value` is."""
        here, there = self._solution_at(x, value), self._solution_at(x, value + 1)
        if here is None or there is None:
            return value
        return value + max(1, reach_of(self.problem, here, there, high - value))

    def _solution_at(self, x: Variable, value: int) -> dict[Variable, Any] | None:
        problem = self.problem
        found = self._find(x, value, value)
        return {y: problem.guessed_value(y) for y in problem.variables.values()} if found else None

    def _find(self, x: Variable, start: int, end: int) -> bool:
        problem = self.problem
        self.searches += 1
        if self.searches > _MOST_SEARCHES:
            raise ModelError(
                f"the valid values of {quoted(x)} are too many and too scattered to list; declare "
                "a narrower domain, or name the other variables in the call"
            )
        cell = problem.cells[x.slot]
        atoms: list[Atom] = [cell.at_least(min(start, end)), cell.at_most(max(start, end))]
        if x.slot in problem.activity:
            atoms.insert(0, (problem.activity[x.slot].view, 1))
        if not has_solution(problem, atoms, explains=False):
            return False
        for y, seen in self.seen.items():
            if y.slot not in problem.activity or problem.activity[y.slot].guess:
                seen.add(problem.cells[y.slot].guess)
        return True


def _extend(ranges: list[tuple[int, int]], first: int, last: int) -> None:
    ranges.append((ranges.pop()[0] if ranges and ranges[-1][1] == first - 1 else first, last))

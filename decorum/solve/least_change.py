"""Proves that the fewest variables move from the start.

Core-guided, after Andres et al., "Unsatisfiability-based optimization in clasp". A variable is
asked to stay only once some solution has moved it, so the work follows the change.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from decorum.expressions import REAL, Variable
from decorum.kernel.atoms import TRUE, Atom, negation
from decorum.kernel.recovery import then_tidy
from decorum.kernel.variable import Var
from decorum.lowering import Lowering, linear
from decorum.lowering.sums import Sum
from decorum.problem.snapshot import same_value

if TYPE_CHECKING:
    from decorum.solve.solve import Solve

NO_START = object()


class LeastChange:
    def __init__(self, solve: Solve, hint: Mapping[Variable, Any]) -> None:
        self.solve = solve
        self.problem = solve.problem
        self.hint = hint
        self.asked: set[Variable] = set()
        self.aimed: list[Variable] = []  # those whose start is not their value in the best solution
        self.wishes: list[Atom] = []  # breaking one costs 1
        self.counters: dict[Atom, Var] = {}  # for the wishes that cap a count of broken ones
        self.least = 0  # proven

    def _start_of(self, x: Variable) -> Any:
        return self.hint.get(x, self.solve.previous.get(x, NO_START))

    def _is_moved(self, x: Variable) -> bool:
        start = self._start_of(x)
        is_counted = start is not NO_START and x.sort is not REAL
        return is_counted and not same_value(start, self.problem.guessed_value(x))

    def _moved(self) -> list[Variable]:
        holders = self.problem.holders
        displaced = (holders[c.slot] for c in self.problem.learner.guesses.displaced if c.slot >= 0)
        return [x for x in dict.fromkeys(displaced) if x is not None and self._is_moved(x)]

    def run(self) -> None:
        then_tidy(self.problem.kernel, self._search, self._restore_starts)

    def _restore_starts(self) -> None:
        for x in self.aimed:
            self.problem.restore_start(x)

    def _search(self) -> None:
        solve = self.solve
        self._aim_at_start()
        moved = self._moved()
        best = len(moved)
        while best > self.least:
            self._ask([x for x in moved if x not in self.asked])
            moved = []
            if not solve.core_searcher().find(self.wishes):
                self._relax(solve.learner.core(self.wishes))
            elif len(moved := self._moved()) < best:
                best = len(moved)
                solve.accept()
                self._aim_at_start()

    def _aim_at_start(self) -> None:
        """Accepting a solution made it the start of the search; put the real start back.

        Only where the two differ: a start that is set counts as moved in the next solve too.
        """
        found = self.solve.found
        assert found is not None
        self.aimed = []
        for x in self.solve.moved:
            start = self._start_of(x)
            if start is not NO_START and not same_value(start, found[x]):
                self.aimed.append(x)
                self.problem.set_start(x, start)

    def _ask(self, variables: list[Variable]) -> None:
        if not variables:
            return
        lowering = self._new_lowering()
        for x in variables:
            self.asked.add(x)
            start = self._start_of(x)
            if start is None:
                self.wishes.append(negation(lowering.is_active(x)))
            else:
                stays = self._stays(lowering, x, start)
                self.wishes.append(lowering.conjunction([lowering.is_active(x), stays]))
        self._post(lowering)

    def _stays(self, lowering: Lowering, x: Variable, start: Any) -> Atom:
        code = start if x.declared.symbols is None else x.declared.positions[start]
        return lowering.equals(lowering.cell(x), code)

    def _relax(self, core: list[int]) -> None:
        """One of these wishes must break. Allow one, and wish that no second does."""
        self.least += 1
        broken = [self.wishes[place] for place in core]
        for place in reversed(core):
            del self.wishes[place]
        for wish in broken:
            if wish in self.counters:
                self._cap(self.counters.pop(wish), 1 - wish[1])
        if len(broken) > 1:
            lowering = self._new_lowering()
            counter = lowering.new_var(1, len(broken))
            parts = [(1, lowering.count_of(negation(wish))) for wish in broken]
            linear.at_most_zero(lowering, Sum.combine(parts) - Sum.of(counter))
            self._post(lowering)
            self._cap(counter, 1)

    def _cap(self, counter: Var, most: int) -> None:
        if (wish := counter.at_most(most)) != TRUE:
            self.wishes.append(wish)
            self.counters[wish] = counter

    def _new_lowering(self) -> Lowering:
        self.solve.kernel.backtrack(0)
        return Lowering(self.problem)

    def _post(self, lowering: Lowering) -> None:
        if lowering.constraint.rules:
            self.solve.kernel.post(lowering.constraint)
            self.solve.posted.append(lowering.constraint)

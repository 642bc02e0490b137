"""Turns off the fewest selectors of each level in turn.

Best first, guided by the conflicts found: each proves that one more must go, and is then allowed
exactly that (Andres et al., "Unsatisfiability-based optimization in clasp"). Where that is slow and
the wishes compete for room, it takes turns with asking for more than the best solution so far.
"""

from __future__ import annotations

from decorum.kernel.atoms import TRUE, Atom, negation
from decorum.kernel.variable import Var
from decorum.lowering import linear
from decorum.lowering.sums import Sum
from decorum.queries.searching import search_briefly
from decorum.queries.selectors import Selectors
from decorum.search.learning.learner import UNLIMITED
from decorum.search.optimise.budgets import Budget, Level
from decorum.search.optimise.scarcity import Survey

_FIRST_CONFLICTS = 100  # in one search, before the other method has a turn


class Fewest:
    def __init__(self, selectors: Selectors, levels: list[list[Atom]]) -> None:
        self.selectors = selectors
        self.problem = selectors.problem
        self.levels = levels
        self.kept: list[Var] | None = None  # by level, once budgets have been looked for and found
        # Of the level in hand.
        self.wishes: list[Atom] = []  # breaking one costs 1
        self.counters: dict[Atom, Var] = {}  # for the wishes that cap a count of broken ones
        self.allowed = 0  # the selectors that stay on where all the wishes hold
        self.most = 0  # that can stay on

    def settle(self) -> list[Atom]:
        """Atoms that hold exactly in the best solutions. Requires that there is a solution."""
        settled: list[Atom] = []
        counts: list[int] = []
        for level in self.levels:
            self.wishes, self.counters = level.copy(), {}
            self.allowed = self.most = len(level)
            reached, conflicts = 0, _FIRST_CONFLICTS
            while not self._meets_wishes(settled + self._keeping(counts), conflicts):
                if not self._find_budgets():
                    conflicts = UNLIMITED
                    continue
                reached = self._climb(settled, counts, reached, conflicts)
                conflicts *= 2
                if reached == self.most:
                    self.wishes = []
                    break
            settled += self.wishes
            counts.append(self.most)
        return settled + self._keeping(counts)

    def _keeping(self, counts: list[int]) -> list[Atom]:
        return [kept.at_least(n) for kept, n in zip(self.kept or (), counts, strict=False)]

    def _meets_wishes(self, settled: list[Atom], conflicts: int) -> bool:
        """Weaken the wishes until they can all hold; False if a search runs out of conflicts."""
        while (found := search_briefly(self.problem, settled + self.wishes, conflicts)) is False:
            core = self.problem.learner.core(settled + self.wishes)
            broken = [self.wishes.pop(n - len(settled)) for n in core[::-1] if n >= len(settled)]
            for wish in broken:
                if wish in self.counters:
                    self._cap(self.counters.pop(wish), 1 - wish[1])
            if len(broken) > 1:
                self._cap(self._bound_on([negation(wish) for wish in broken], 1), 1)
            self.allowed -= 1
            self.most = min(self.most, self.allowed)
        return found is True

    def _cap(self, counter: Var, most: int) -> None:
        if (wish := counter.at_most(most)) != TRUE:
            self.wishes.append(wish)
            self.counters[wish] = counter

    def _bound_on(self, atoms: list[Atom], sign: int) -> Var:
        """A variable that is at least (1) or at most (-1) the number of true atoms."""
        lowering = self.selectors.new_lowering()
        counter = lowering.new_var(0, len(atoms))
        parts = [(sign, lowering.count_of(atom)) for atom in atoms]
        linear.at_most_zero(lowering, Sum.combine([*parts, (-sign, Sum.of(counter))]))
        self.selectors.post(lowering.constraint)
        return counter

    def _find_budgets(self) -> bool:
        if self.kept is None:
            kernel = self.problem.kernel
            kernel.backtrack(0)
            self.problem.propagate()
            scarce = Survey(kernel, [atom for level in self.levels for atom in level]).scarcities()
            self.kept = [self._bound_on(level, -1) for level in self.levels if scarce]
            lowering = self.selectors.new_lowering()
            for rule, costs, slack in scarce:
                levels: list[Level] = list(zip(self.kept, self.levels, strict=True))
                guard = rule.guard_view, rule.guard_value
                lowering.post(Budget(kernel.store, levels, costs, slack), guard)
            self.selectors.post(lowering.constraint)
        return bool(self.kept)

    def _climb(self, settled: list[Atom], counts: list[int], reached: int, conflicts: int) -> int:
        """Bisect on how many stay on, until that is known or a search runs out of conflicts."""
        while reached < self.most:
            target = (reached + self.most + 1) // 2
            found = search_briefly(
                self.problem, settled + self._keeping([*counts, target]), conflicts
            )
            if found is None:
                break
            reached, self.most = (target, self.most) if found else (reached, target - 1)
        return reached

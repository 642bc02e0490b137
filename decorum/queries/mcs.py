"""Finds the best sets of constraints to give up."""

from __future__ import annotations

from itertools import groupby

from decorum.kernel.atoms import negation
from decorum.kernel.recovery import then_tidy
from decorum.problem.constraint import Constraint
from decorum.problem.problem import Problem, with_derived
from decorum.queries.fewest import Fewest
from decorum.queries.searching import binds, has_solution, with_changes
from decorum.queries.selectors import Selectors


def _rank(constraint: Constraint) -> tuple[bool, float]:
    return constraint._priority is None, constraint._priority or 0


class Relaxing:
    """Puts the candidates behind selectors on the model's own kernel, for one question."""

    def __init__(self, problem: Problem, candidates: list[Constraint]) -> None:
        self.problem = problem
        self.candidates = sorted(candidates, key=hash)
        self.affected = with_derived(self.candidates)
        self.selectors = selectors = Selectors(problem, self.candidates)
        levels = groupby(sorted(self.candidates, key=_rank, reverse=True), _rank)
        self.fewest = Fewest(selectors, [[selectors.of[c] for c in level] for _, level in levels])

    def repairs(self, most: float) -> list[set[Constraint]]:
        """The minimal sets whose removal gives a solution, best first."""
        return with_changes(self.problem, lambda: self._repairs(most), self._restore)

    def relax(self) -> set[Constraint] | None:
        """Set the best set aside; None, with nothing changed, if there is none."""
        return then_tidy(self.problem.kernel, self._relax, self._restore)

    def _switch(self) -> None:
        problem, selectors = self.problem, self.selectors
        problem.unbind(filter(binds, self.affected))
        installed: set[Constraint] = set()
        for each in self.affected:
            is_grounded = all(c in installed or binds(c) for c in each._because or ())
            if is_grounded and (each in selectors.of or not each._relaxed):
                selectors.install(each, with_trigger=True)
                installed.add(each)

    def _restore(self) -> None:
        self.selectors.withdraw()
        self.problem.rebind(self.affected)

    def _relax(self) -> set[Constraint] | None:
        self._switch()
        best = self._best()
        if best is not None:
            for constraint in self.candidates:
                constraint._relaxed = constraint in best
        return best

    def _repairs(self, most: float) -> list[set[Constraint]]:
        self._switch()
        found: list[set[Constraint]] = []
        while len(found) < most and (best := self._best()) is not None:
            found.append(best)
            lowering = self.selectors.new_lowering()
            lowering.clause(self.selectors.of[each] for each in best)
            self.selectors.post(lowering.constraint)
        return found

    def _best(self) -> set[Constraint] | None:
        selector = self.selectors.of
        if not has_solution(self.problem):
            return None
        settled = self.fewest.settle()
        certain = set(settled)
        has_solution(self.problem, settled)
        kept = self._switched_on()
        for constraint in reversed(self.candidates):
            atom = selector[constraint]
            if atom in certain:
                continue
            if constraint not in kept and has_solution(self.problem, [*settled, atom]):
                kept = self._switched_on()
            settled.append(atom if constraint in kept else negation(atom))
        return set(self.candidates) - kept

    def _switched_on(self) -> set[Constraint]:
        guess_of = self.problem.kernel.store.guess_of
        return {
            each for each, (view, value) in self.selectors.of.items() if guess_of(view) >= value
        }

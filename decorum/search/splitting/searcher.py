"""The search for one solution of a model with reals.

Not compiled.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass

from librt.vecs import vec
from mypy_extensions import i64

from decorum.bce.reals.interval import Span
from decorum.errors import DecorumError
from decorum.kernel.atoms import Atom, negation
from decorum.kernel.clause import Clause
from decorum.kernel.variable import Var
from decorum.search.learning.learner import UNLIMITED, Learner
from decorum.search.splitting.choices import Chooser
from decorum.search.splitting.finite import FiniteSide
from decorum.search.splitting.lp_turns import LpTurns
from decorum.search.splitting.memory import Reals
from decorum.search.splitting.part import Finding, Part
from decorum.search.splitting.splits import Chronological, Dynamic, Splits
from decorum.search.splitting.tree import Tree

_SECOND_CHANCE = 200  # further nodes in which to look for a proof, once a box is unproven


@dataclass(frozen=True)
class Solution:
    """A box for the reals that some comparison in force mentions; any other real is free."""

    spans: dict[Var, Span]
    is_proven: bool
    finite: list[Atom]  # what the box needs of the finite variables
    values: dict[Var, int]  # of the finite variables that were split

    @staticmethod
    def of(tree: Tree, findings: list[Finding]) -> Solution:
        """The solution made of a finding for each part."""
        spans = {
            variable: span
            for part, finding in zip(tree.parts, findings, strict=True)
            for variable, span in zip(part.variables, finding.spans, strict=True)
            if variable.is_real
        }
        is_proven = all(finding.is_proven for finding in findings)
        return Solution(spans, is_proven, tree.finite.atoms, tree.finite.values)


class Splitter:
    """A `Searcher`. `find` leaves finite values in the guesses, and the rest in `solution`."""

    def __init__(
        self, reals: Reals, learner: Learner, is_dynamic: bool, ordering: str, precision: float
    ) -> None:
        self.reals = reals
        self.learner = learner
        self.precision = precision
        self.ordering = ordering
        self.start: dict[Var, Span] = {}  # tried first, and replaced by each solution
        self.solution = Solution({}, True, [], {})
        self.activity: Mapping[int, Var] = {}  # as for `FiniteSide`
        self.lp = LpTurns(learner.kernel, reals.declared)
        self._is_dynamic = is_dynamic

    def splits(self) -> Splits:
        """The strategy's way through a tree."""
        return (Dynamic if self._is_dynamic else Chronological)(self.learner.kernel)

    def tree(
        self,
        splits: Splits,
        assumptions: list[Atom],
        listed: list[Var] | None = None,
        finer: float = 1.0,
    ) -> Tree:
        """A search within the assumptions; an enumeration also lists its finite variables."""
        kernel = self.learner.kernel
        finite = FiniteSide(kernel, self.reals.rules(), self.start, self.activity, listed)
        chooser = Chooser(kernel.store, self.ordering, self.precision * finer)
        return Tree(self.reals, self.learner, splits, finite, chooser, assumptions)

    def find(self, assumptions: list[Atom], most_conflicts: int = UNLIMITED, /) -> bool:
        """As `Learner.find`. A box that is neither proven nor refuted counts as a solution."""
        if not self.learner.find(assumptions):
            return False
        with suspended_after(self.tree(self.splits(), assumptions)) as tree:
            solution = self._search(tree)
        if solution is None:
            self._record_refutation(tree.splits, assumptions)
            if self.learner.find(assumptions):
                raise AssertionError("a refutation was lost")
            return False
        if not solution.is_proven:
            solution = self._try_other_branches(assumptions) or solution
        self._adopt(solution, assumptions)
        return True

    def core(self, assumptions: list[Atom], /) -> list[int]:
        """Each refutation ends as a nogood that the learner has met."""
        return self.learner.core(assumptions)

    def refutes_within(self, work: int) -> bool:
        """Whether about so much work shows that there is no solution."""
        clock = self.learner.kernel.clock
        give_up = clock.work + work
        if not self.learner.find([]):
            return True
        with suspended_after(self.tree(self.splits(), [])) as tree:
            while clock.work < give_up and tree.descend():
                is_leaf = self.solve_parts(tree, tree.parts) and not tree.split()
                if is_leaf and judge(tree) is not None:
                    break
        return tree.is_exhausted

    def _adopt(self, solution: Solution, assumptions: list[Atom]) -> None:
        """Make this the current solution, with finite values to match."""
        if not solution.is_proven:  # the search went on after it
            self.learner.find(assumptions + solution.finite)
        self.solution = solution
        self.start.update(solution.spans)

    def _search(self, tree: Tree) -> Solution | None:
        fallback: Solution | None = None
        give_up = 0
        while (fallback is None or self.learner.nodes < give_up) and tree.descend():
            if not self.solve_parts(tree, tree.parts) or tree.split():
                continue
            findings = judge(tree)
            if findings is None:
                continue
            solution = Solution.of(tree, findings)
            if solution.is_proven or fallback is None:
                self.remember(tree.parts, findings)
            if solution.is_proven:
                return solution
            if fallback is None:
                fallback, give_up = solution, self.learner.nodes + _SECOND_CHANCE
            tree.move_on()
        return fallback

    def _try_other_branches(self, assumptions: list[Atom]) -> Solution | None:
        """Look for a proof under other finite values and guards, with no split of a real."""
        give_up = self.learner.nodes + _SECOND_CHANCE
        self.learner.find(assumptions)
        with suspended_after(self.tree(self.splits(), assumptions)) as tree:
            while self.learner.nodes < give_up and tree.descend():
                if self.solve_parts(tree, tree.parts) and (findings := judge(tree)) is not None:
                    if all(finding.is_proven for finding in findings):
                        self.remember(tree.parts, findings)
                        return Solution.of(tree, findings)
                    tree.move_on()
        return None

    def solve_parts(self, tree: Tree, parts: list[Part], proven_only: bool = True) -> bool:
        """Try the start, contract, and probe for a point in each part; false on a contradiction."""
        for part in parts:
            if part.solution is None and part.probes == 0:
                recalled = self.reals.recall(part, self.start)
                if recalled is not None and (recalled.is_proven or not proven_only):
                    part.solution = recalled
                elif any(variable in self.start for variable in part.variables):
                    part.solution = _probe_from(part, self.start)
            if part.solution is None and self.lp.is_due(part):
                lemmas, part.solution = self.lp.relax(part)
                if not tree.post(lemmas):
                    return False
        stale = [part for part in parts if part.solution is None and not part.is_current()]
        if not tree.contract():
            return False
        for part in stale:
            if part.probing.is_due():
                part.solution = part.probe()
                part.probing.record(False)
        return True

    def remember(self, parts: list[Part], findings: list[Finding]) -> None:
        """Keep the findings, so that a later search can start from them without a new proof."""
        for part, finding in zip(parts, findings, strict=True):
            self.reals.remember_solution(part, finding)

    def _record_refutation(self, splits: Splits, assumptions: list[Atom]) -> None:
        """Add the nogood that some assumptions, or none, clash with the constraints to blame."""
        kernel = self.learner.kernel
        assumed, grounds = splits.refutation()
        weakest: dict[int, int] = {}
        for view, value in map(negation, assumptions if assumed is None else assumed):
            weakest[view] = min(value, weakest.get(view, value))
        nogood = Clause(vec[i64]([word for atom in weakest.items() for word in atom]))
        support = [c for c in (kernel.constraints if grounds is None else grounds) if c.is_live]
        nogood.rest_on(support)
        kernel.add_nogood(nogood)


@contextmanager
def suspended_after(tree: Tree) -> Iterator[Tree]:
    """Takes the search out of the kernel after the block, unless the kernel must be rebuilt."""
    try:
        yield tree
    except BaseException as error:
        if isinstance(error, DecorumError) or error is tree.splits.kernel.clock.stopped_by:
            tree.suspend()
        raise
    tree.suspend()


def judge(tree: Tree, covers: bool = False) -> list[Finding] | None:
    """A finding for each part of a leaf; None if one of them turns out to be empty."""
    findings = []
    for part in tree.parts:
        finding = part.solution or part.judge(tree.precision, covers)
        if finding.refutation is not None:
            tree.post([finding.refutation])
            return None
        findings.append(finding)
    return findings


def _probe_from(part: Part, start: Mapping[Var, Span]) -> Finding | None:
    return part.probe({v.cell: start[v] for v in part.variables if v in start})

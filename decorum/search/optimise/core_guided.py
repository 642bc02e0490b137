"""Core-guided search: weighted OLL with lazy assumptions.

After Andres et al., "Unsatisfiability-based optimization in clasp", and Gange et al., "Core-Guided
and Core-Boosted Search for CP". A term is assumed only once a solution has put it above its floor,
so with the cores of the last solve in the ledger, the work follows the change.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Final, final

from mypy_extensions import i64

from decorum.kernel.atoms import Atom
from decorum.kernel.rule import Constraint
from decorum.search.learning.learner import UNLIMITED
from decorum.search.optimise.ledger import Term
from decorum.search.optimise.sums import declared_range

if TYPE_CHECKING:
    from decorum.search.learning.learner import Learner
    from decorum.search.optimise.goal import SumGoal
    from decorum.search.optimise.incumbent import Incumbent
    from decorum.search.searcher import Searcher

_STRATUM: Final = 4  # terms lighter than the heaviest by this factor wait for a later round
_PROBING_WORK: Final = 500_000  # in one pass; the terms that miss their turn come up again
_CONFLICTS_PER_PROBE: Final = 20
# A search that needs more than this shows that the cores do not come easily.
_WORK_PER_SEARCH: Final = 500_000
_WORK_PER_SEARCH_AND_RULE: Final = 8
_NARROW: Final = 4  # a range that is refuted as fast value by value


@final
class _Finding:
    """A core that is not yet in the ledger, since decisions are still made."""

    def __init__(self, terms: list[Term], gain: int, grounds: list[Constraint]) -> None:
        self.terms = terms  # with those that higher levels hold
        self.gain = gain
        self.grounds = grounds


@final
class CoreSearch:
    def __init__(
        self,
        incumbent: Incumbent,
        goal: SumGoal,
        searcher: Searcher,
        held: Callable[[], list[SumGoal]],
    ) -> None:
        """`held` gives the higher levels, whose cores prove their optima. The searcher is the
        learner, or ends each refutation with it."""
        learner: Learner = incumbent.learner
        self.incumbent = incumbent
        self.learner = learner
        self.kernel = learner.kernel
        self.goal = goal
        self.ledger = goal.ledger
        self.searcher = searcher
        self.held = held
        self.asked: dict[Term, None] = {}
        self.assumed: list[Term] = []  # by decision level
        self.atoms: list[Atom] = []
        self.findings: list[_Finding] = []
        self.spent: dict[Term, int] = {}  # the weight that the findings will take
        self.was_solved = False  # in the last round
        self.is_stuck = False

    def run(self, most_conflicts: i64, most_work: i64) -> bool:
        """Look for cores and solutions until they meet, which gives True, or the effort is spent.

        The guesses should hold a solution.
        """
        clock, learner = self.kernel.clock, self.learner
        conflicts = learner.conflicts
        work = clock.work
        self.was_solved = False
        self._ask()
        while self._is_open():
            left = most_conflicts - (learner.conflicts - conflicts)
            if left <= 0 or clock.work - work > most_work or self.is_stuck:
                return False
            self._assume()
            if not self.findings:
                learner.vsids.refill()
                found = self._find(left, most_work)
                if found is None:
                    return False
                if found:
                    self._take_solution()
                    self._ask()
                    self.was_solved = True
                elif found is False and not self.kernel.is_contradictory:
                    self._note([self.assumed[n] for n in self.searcher.core(self.atoms)], 1)
            self._enter_findings()
        return True

    def _find(self, most_conflicts: i64, most_work: i64) -> bool | None:
        learner = self.learner
        limit = learner.work_limit
        if most_work < UNLIMITED:
            work = _WORK_PER_SEARCH + _WORK_PER_SEARCH_AND_RULE * len(self.kernel.book.rules)
            learner.work_limit = min(limit, self.kernel.clock.work + work)
        try:
            return self.searcher.find(self.atoms, most_conflicts)
        finally:
            learner.work_limit = limit

    def _is_open(self) -> bool:
        """Return to a fixpoint; False if the best solution is proven optimal.

        The assumptions under a solution that was just found stay made, so that more can be added.
        """
        kernel, incumbent = self.kernel, self.incumbent
        if not self.was_solved or kernel.store.level < len(self.atoms):
            self.assumed, self.atoms = [], []
        self.was_solved = False
        kernel.backtrack(len(self.atoms))
        incumbent.raise_bound(self.ledger.bound)
        while incumbent.is_open() and not self.goal.propagate():
            contradiction = kernel.contradiction()
            if self.goal.accepts(kernel.blame.grounds(contradiction.rules, contradiction.premises)):
                incumbent.raise_bound(incumbent.best)
            else:
                self.goal.extend()
        return incumbent.is_open()

    def _take_solution(self) -> None:
        if all(each.is_at_bound() for each in self.held()):
            self.incumbent.take(True)

    def _ask(self) -> None:
        """Assume from now on what the solution in the guesses breaks, the heaviest terms first."""
        self.ledger.prices.follow()
        broken = [term for term in self.ledger.above if term not in self.asked]
        heaviest = max([term.weight for term in broken], default=0)
        for term in broken:
            if term.weight > heaviest // _STRATUM:
                self.asked[term] = None
        for goal in self.held():
            goal.value()  # which notes the terms that it has still to enter
            self.asked.update(goal.ledger.above)
        for goal in [self.goal, *self.held()]:
            for term in goal.extend():
                self.asked[term] = None

    def _assume(self) -> None:
        """Decide the terms that were asked. One that propagation refutes gives a core, and the
        pass goes on without it, so one pass finds many."""
        kernel, store = self.kernel, self.kernel.store
        ledger = self.ledger
        terms = [term for term in self.asked if term.weight > 0 and not term.is_gone]
        self.asked = dict.fromkeys(terms)
        own = sorted([term for term in terms if term.ledger is ledger], key=_weight, reverse=True)
        for term in [term for term in terms if term.ledger is not ledger] + own:
            kernel.clock.spend(1)
            if store.is_true(term.view ^ 1, -term.floor):
                continue
            if store.is_true(term.view, term.floor + 1):
                self._note_refuted(term)
                continue
            kernel.decide(term.view ^ 1, -term.floor)
            self.assumed.append(term)
            if kernel.propagate():
                self.atoms.append((int(term.view ^ 1), int(-term.floor)))
            else:
                levels = self.learner.analysis.decisions_behind_failure()
                self._note([self.assumed[level - 1] for level in levels], 1)
                self.assumed.pop()
                kernel.backtrack(len(self.assumed))

    def _note_refuted(self, term: Term) -> None:
        store = self.kernel.store
        root = self.kernel.level_tops.items[0] if store.level else store.top
        least = max(store.bound_at(term.view, root), term.floor + 1)
        levels = self.learner.analysis.decisions_behind(term.view, least)
        self._note([term] + [self.assumed[level - 1] for level in levels], least - term.floor)

    def _note(self, terms: list[Term], gain: int) -> None:
        """Keep the core that was just analysed, unless an earlier one has spent a member."""
        own = [term for term in terms if term.ledger is self.ledger]
        weight = min([term.weight - self.spent.get(term, 0) for term in own], default=1)
        if weight > 0:
            for term in own:
                self.spent[term] = self.spent.get(term, 0) + weight
            # Nogoods may name more than they used. Other levels' bookkeeping comes and goes within
            # a solve, and must not take this level's proof with it.
            grounds = [each for each in self.learner.analysis.grounds() if not each.is_bookkeeping]
            self.findings.append(_Finding(terms, gain, grounds))

    def _enter_findings(self) -> None:
        findings, self.findings, self.spent = self.findings, [], {}
        if not findings:
            return
        self.kernel.backtrack(0)
        lonely: list[int] = []
        for finding in findings:
            if self.goal.accepts(finding.grounds) and _stands(finding):
                own = [term for term in finding.terms if term.ledger is self.ledger]
                if not own:
                    raise AssertionError("the optimum of a higher level was refuted")
                holds = [t.ledger.hold(t) for t in finding.terms if t.ledger is not self.ledger]
                core = self.ledger.add_core(own, finding.gain, finding.grounds + holds)
                self.is_stuck = self.is_stuck or core is None
                if core is not None and len(own) == 1:
                    self.asked[core.term] = None
                    if finding.gain == 1 and not holds:
                        lonely.append(own[0].view)
        self.goal.extend()
        until = self.kernel.clock.work + _PROBING_WORK
        for view in lonely:
            if self.kernel.clock.work < until:
                self._probe(view)

    def _probe(self, view: int) -> None:
        """Refute the least values of a wide view in steps that double, while that is easy."""
        kernel = self.kernel
        step = 1
        while self.goal.propagate():
            most = int(kernel.store.bound[view]) + step
            if most + _NARROW >= declared_range(kernel, view)[1]:
                return
            found = self.searcher.find([(view ^ 1, -most)], _CONFLICTS_PER_PROBE)
            if found:
                self._take_solution()
            kernel.backtrack(0)
            if found is not False:
                return
            step = 2 * step + 1


def _weight(term: Term) -> int:
    return term.weight


def _stands(finding: _Finding) -> bool:
    """Entering the cores before it may have taken a ground or a member's weight away."""
    has_weight = all(term.weight > 0 and not term.is_gone for term in finding.terms)
    return has_weight and all(ground.is_live for ground in finding.grounds)

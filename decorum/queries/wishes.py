"""Prioritised constraints as soft ones: a selector and a unit cost each, in a ledger a priority."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from typing import cast

from decorum.kernel import rule
from decorum.kernel.atoms import Atom
from decorum.problem.constraint import Constraint
from decorum.problem.problem import Problem, with_derived
from decorum.queries.searching import binds
from decorum.queries.selectors import Selectors
from decorum.search.optimise.goal import SumGoal
from decorum.search.optimise.ledger import Ledger, Term

Rank = tuple[bool, float]


class Wishes:
    """A wish binds as any constraint does, until a proof rests on it. It is then *opened*: taken
    out of the kernel, and stated again behind a selector that a search may turn off.

    What is behind a selector forbids nothing, so it can stay when the wish binds again.
    """

    def __init__(self, problem: Problem, candidates: Collection[Constraint]) -> None:
        self.problem = problem
        self.candidates = candidates
        self.ranks: dict[Rank, RankGoal] = {}
        self.terms: dict[Constraint, Term] = {}  # of the opened ones; above its floor where off
        self.unbound: dict[Constraint, None] = {}  # by this, since the last `rebind`
        self._blamed: dict[Constraint, None] = {}
        self._batch: Selectors | None = None

    def is_on(self, wish: Constraint) -> Atom:
        term = self.terms[wish]
        return term.view ^ 1, -term.floor

    def broken(self) -> set[Constraint]:
        """The wishes whose selectors are off in the guesses."""
        self.problem.costs.prices.follow()
        ledgers = (goal.ledger for goal in self.ranks.values())
        return {cast(Constraint, each.label) for ledger in ledgers for each in ledger.amounts}

    def accepts(self, grounds: list[rule.Constraint]) -> bool:
        """False if wishes that bind are among the grounds. `open_blamed` opens them."""
        reached = dict.fromkeys(grounds if self.candidates else ())
        waiting = list(reached)
        while waiting:
            for ground in waiting.pop().basis or ():
                if ground not in reached:
                    reached[ground] = None
                    waiting.append(ground)
        labels = [each.label for each in reached if each.label in self.candidates]
        blamed = [wish for wish in cast(list[Constraint], labels) if binds(wish)]
        self._blamed.update(dict.fromkeys(blamed))
        return not blamed

    def open_blamed(self) -> list[Term]:
        blamed, self._blamed = list(self._blamed), {}
        self.open(blamed)
        return [self.terms[wish] for wish in blamed]

    def open(self, wishes: list[Constraint]) -> None:
        """Requires that nothing is derived from them, and that they activate nothing."""
        problem = self.problem
        self._unbind(wishes)
        for wish in wishes:
            if wish not in self.terms:
                selectors = Selectors(problem, [wish])
                problem.companions[wish] = selectors.posted
                self._charge(wish, selectors)
                selectors.install(wish)
                selectors.posted[-1].label = None  # it forbids nothing, so it is never to blame

    def open_together(self, wishes: list[Constraint]) -> Selectors:
        """Whatever they are. What is derived from them follows their selectors."""
        affected = with_derived(wishes)
        self._unbind(affected)
        selectors = self._batch = Selectors(self.problem, wishes)
        installed: set[Constraint] = set()
        for each in affected:
            is_grounded = all(c in installed or binds(c) for c in each._because or ())
            if is_grounded and (each in selectors.of or not each._relaxed):
                selectors.install(each, with_trigger=True)
                installed.add(each)
        for wish in wishes:
            self._charge(wish, selectors)
        return selectors

    def _unbind(self, constraints: Iterable[Constraint]) -> None:
        binding = list(filter(binds, constraints))
        if binding:
            self.problem.kernel.backtrack(0)
            self.unbound.update(dict.fromkeys(binding))
            self.problem.unbind(binding)

    def _charge(self, wish: Constraint, selectors: Selectors) -> None:
        problem = self.problem
        rank = wish._priority is None, wish._priority or 0
        if rank not in self.ranks:
            self.ranks[rank] = RankGoal(Ledger(problem.costs.prices), self)
        ledger = self.ranks[rank].ledger
        selector = problem.kernel.store.owner[selectors.of[wish][0] >> 1]
        selector.start = selector.phase = 1
        problem.learner.guesses.move(selector, 1)
        owner = rule.Constraint()
        account = ledger.open(owner, {selector: -1}, 1, wish)
        self.terms[wish] = account.terms[0]
        problem.kernel.post(owner, [selectors.posted[0]])

        def close() -> None:
            account.close()
            del self.terms[wish]
            if not ledger.accounts:
                del self.ranks[rank]

        owner.on_withdrawn = close

    def rebind(self, returning: Iterable[Constraint]) -> None:
        """Have these and the opened ones bind again, but for those that are relaxed."""
        unbound, self.unbound = self.unbound, {}
        self.problem.rebind([*unbound, *returning])

    def withdraw(self) -> None:
        """Take every selector away."""
        problem = self.problem
        if self._batch is not None:
            self._batch.withdraw()
        else:
            companions, problem.companions = problem.companions, {}
            problem.kernel.withdraw([each for posted in companions.values() for each in posted])


class RankGoal(SumGoal):
    """The number of wishes of one priority that are given up."""

    def __init__(self, ledger: Ledger, wishes: Wishes) -> None:
        super().__init__(ledger)
        self._wishes = wishes

    def accepts(self, grounds: list[rule.Constraint]) -> bool:
        return self._wishes.accepts(grounds)

    def extend(self) -> list[Term]:
        return [term for term in self._wishes.open_blamed() if term.ledger is self.ledger]

    def propagate(self) -> bool:
        return self._wishes.problem.propagate()

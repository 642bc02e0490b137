"""Among equally good sets of wishes to give up, finds the one that keeps the newer wishes."""

from __future__ import annotations

from functools import partial

from decorum.kernel import rule
from decorum.kernel.atoms import Atom
from decorum.problem.constraint import Constraint
from decorum.queries.wishes import Wishes
from decorum.search.learning.guesses import Detour
from decorum.search.optimise.ledger import Term
from decorum.search.searcher import Searcher

# With more, it pays to search on from each solution, and not to mend the start again and again.
_FEW_DOUBTS = 16


class Ties:
    """The set is the right one when no wish in it can be kept beside the newer ones that are.

    Each such proof is a derived constraint, so it is made again only after one of its grounds goes.
    """

    def __init__(self, wishes: Wishes) -> None:
        self._wishes = wishes
        self._kernel = wishes.problem.kernel
        self._proofs: dict[Constraint, rule.Constraint] = {}
        self._kept: dict[Constraint, rule.Constraint] = {}  # grounds that say "this wish is kept"
        self.best: set[Constraint] = set()
        # Of one pass: what is assumed, which is terms of the ledgers and newer wishes.
        self._assumed: list[Term | Constraint] = []
        self._atoms: list[Atom] = []
        self._made = 0  # how many of them the last search was given
        self._detour: Detour | None = None

    def settle(self, best: set[Constraint], searcher: Searcher) -> None:
        """Begin at an optimal set that the cores prove. `best` is optimal at any time."""
        self.best = best
        self._withdraw_outdated()
        if len(best.difference(self._proofs)) > _FEW_DOUBTS:
            self._detour = Detour(self._wishes.problem.learner.guesses)
        try:
            self._prove(searcher)
        finally:
            detour, self._detour = self._detour, None
            if detour is not None:
                detour.end()

    def _prove(self, searcher: Searcher) -> None:
        while doubtful := self.best.difference(self._proofs):
            self._kernel.backtrack(0)
            self._wishes.problem.propagate()
            self._assumed, self._atoms, self._made = [], [], 0
            found = {}
            for wish in sorted(doubtful, key=hash, reverse=True):
                if wish in self.best and (refutation := self._try(wish, searcher)) is not None:
                    found[wish] = refutation
            self._withdraw_outdated()
            for wish, (grounds, assumed) in found.items():
                self._note_proof(wish, grounds, assumed)
            self._wishes.open_blamed()

    def _try(
        self, wish: Constraint, searcher: Searcher
    ) -> tuple[list[rule.Constraint], list[Term | Constraint]] | None:
        """Keep the wish if that is as good. Else give the proof, unless that is still to come."""
        wishes = self._wishes
        while (core := self._core_with(wishes.is_on(wish), searcher)) is None:
            if self._detour is not None:
                self._detour.start_here()
            broken = wishes.broken()
            newer = sorted((c for c in broken - self.best if c._serial > wish._serial), key=hash)
            above = [term for goal in wishes.ranks.values() for term in goal.ledger.above]
            if not newer and not above:
                self.best = broken
                return None
            self._assumed += [*above, *newer]
            self._atoms += [(term.view ^ 1, -term.floor) for term in above]
            self._atoms += map(wishes.is_on, newer)
        grounds = wishes.problem.learner.analysis.grounds()
        if not wishes.accepts(grounds):
            return None
        return grounds, [self._assumed[place] for place in core if place < len(self._assumed)]

    def _core_with(self, atom: Atom, searcher: Searcher) -> list[int] | None:
        """The places of the assumptions that refute the atom; None if a solution has it."""
        kernel, made = self._kernel, len(self._atoms)
        if made and self._made == made <= kernel.store.level:
            # A search would learn from this failure, jump back, and make every assumption again.
            kernel.backtrack(made)
            if not kernel.store.is_false(*atom):
                kernel.decide(*atom)
                if not kernel.propagate():
                    levels = self._wishes.problem.learner.analysis.decisions_behind_failure()
                    kernel.backtrack(made)
                    return [level - 1 for level in levels]
        atoms = [*self._atoms, atom]
        self._made = made
        return None if searcher.find(atoms) else searcher.core(atoms)

    def _note_proof(
        self, wish: Constraint, grounds: list[rule.Constraint], assumed: list[Term | Constraint]
    ) -> None:
        if not all(ground.is_live for ground in grounds):
            return
        holds = [c.ledger.hold(c) if isinstance(c, Term) else self._is_kept(c) for c in assumed]
        self._post(self._proofs, wish, [*grounds, *holds])

    def _is_kept(self, wish: Constraint) -> rule.Constraint:
        return self._kept.get(wish) or self._post(self._kept, wish, [])

    def _post(
        self,
        facts: dict[Constraint, rule.Constraint],
        wish: Constraint,
        grounds: list[rule.Constraint],
    ) -> rule.Constraint:
        fact = facts[wish] = rule.Constraint()
        fact.is_bookkeeping = True
        self._kernel.post(fact, list(dict.fromkeys([self._wishes.terms[wish].owner, *grounds])))
        fact.on_withdrawn = partial(facts.__delitem__, wish)
        return fact

    def _withdraw_outdated(self) -> None:
        self._kernel.backtrack(0)
        if outdated := sorted(self.best.intersection(self._kept), key=hash):
            self._kernel.withdraw([self._kept[wish] for wish in outdated])

"""The steps that every search over reals is made of: descend, contract, split, and move on."""

from __future__ import annotations

from typing import final

from decorum.bce.reals.lemmas import Lemma, Lemmas
from decorum.kernel.atoms import INTEGER_LIMIT, Atom
from decorum.search.learning.learner import Learner
from decorum.search.splitting.choices import Chooser, half_towards
from decorum.search.splitting.finite import FiniteSide
from decorum.search.splitting.memory import Reals
from decorum.search.splitting.part import Part
from decorum.search.splitting.splits import Splits


@final
class Tree:
    """Guards and finite variables are split first, and the learner confirms that the rest of the
    finite problem can follow. Between `suspend` and `descend` the kernel holds nothing of it.

    At the start, the guesses must be a finite solution that meets the assumptions.
    """

    def __init__(
        self,
        reals: Reals,
        learner: Learner,
        splits: Splits,
        finite: FiniteSide,
        chooser: Chooser,
        assumptions: list[Atom],
    ) -> None:
        self.splits = splits
        self.finite = finite
        self.precision = chooser.precision
        self.parts: list[Part] = []
        self.is_exhausted = False
        self._reals = reals
        self._learner = learner
        self._kernel = learner.kernel
        self._chooser = chooser
        self._assumptions = assumptions
        self._confirmed: list[Atom] | None = None  # the guesses are a solution with these atoms
        self._settled: list[Atom] | None = None  # while these hold, `finite` has nothing to do
        self._guesses_hold = True
        self._lemmas: Lemmas | None = None
        self._has_failed = False
        self._is_explained = False
        self._is_assumed = False

    def descend(self) -> bool:
        """Go to a box in which all that is finite is fixed; false if there is none."""
        while not self.is_exhausted:
            self._kernel.clock.spend(20)
            self._resume()
            if self._has_failed:
                self._has_failed = False
                self._learner.conflicts += self._is_explained
                self.is_exhausted = not self.splits.reject(self._is_explained)
                self._learner.nodes += not self.is_exhausted
            elif self._holds(self.splits.propagate()) and self._fix_finite():
                return True
        return False

    def contract(self) -> bool:
        """Narrow each part whose bounds have changed; false on a contradiction."""
        for part in self.parts:
            if part.solution is None and not part.is_current():
                lemmas = part.contract(self.precision)
                self._learner.checks += part.box.checks
                if not self.post(lemmas):
                    return False
                part.note()
        return True

    def post(self, lemmas: list[Lemma]) -> bool:
        """Hand lemmas to the kernel; false on a contradiction."""
        if lemmas and self._lemmas is not None:
            self._lemmas.pending = lemmas
            self._kernel.agenda.schedule(self._lemmas)
            return self._holds(self._kernel.propagate())
        return True

    def split(self) -> bool:
        """Split some interval; false if none needs it."""
        atom = self._chooser.choose(self.parts)
        if atom is not None:
            self._branch(atom)
        return atom is not None

    def move_on(self) -> None:
        """Have done with the current box, although it is not refuted."""
        self._has_failed = True
        self._is_explained = False

    def suspend(self) -> None:
        """Leave the kernel as it was."""
        self._kernel.backtrack(0)
        self.splits.suspend()
        self._is_explained = False
        if self._lemmas is not None:
            self._lemmas = None
            self._kernel.withdraw([self.splits.scaffold])
            self._reals.tolerance.is_coarse = False
            for rule in self.finite.rules:
                self._kernel.agenda.schedule(rule)

    def catch_up(self) -> bool:
        """Allow for questions asked since `suspend`; true if they had constraints lowered afresh.

        Their searches also use the parts and the guesses.
        """
        self._guesses_hold = False
        for part in self.parts:
            part.solution = part.finding = None
        rules = self._reals.rules()
        if rules == self.finite.rules:
            return False
        self.splits.rename(self.finite.follow(rules))
        self._confirmed = self._settled = None
        return True

    def _resume(self) -> None:
        if self._lemmas is not None:
            return
        kernel, scaffold = self._kernel, self.splits.scaffold
        kernel.backtrack(0)
        kernel.propagate()
        counter = kernel.new_var(0, INTEGER_LIMIT)
        counter.is_real = True  # so that no search decides it
        self._lemmas = Lemmas(counter)
        scaffold.rules, scaffold.helpers = [self._lemmas], [counter]
        kernel.post(scaffold, [])
        self._reals.tolerance.is_coarse = True
        if not self._is_assumed:
            self._is_assumed = True
            for atom in self._assumptions:
                self.splits.assume(atom)
        # The box that was left at `suspend` is either refuted now, or still to be left.
        if self._has_failed and not self.splits.propagate():
            self._is_explained = True

    def _holds(self, consistent: bool) -> bool:
        self._has_failed = self._is_explained = not consistent
        return consistent

    def _branch(self, atom: Atom) -> None:
        self._learner.nodes += 1
        self.splits.split(atom)

    def _fix_finite(self) -> bool:
        """Whether all that is finite is fixed and confirmed. If not, take a step towards that."""
        finite, store = self.finite, self._kernel.store
        if self._settled is not None and self._all_hold(self._settled):
            return True
        self._settled = None
        before = finite.in_force
        atom = finite.open_choice()
        if atom is not None:
            self._branch(atom)
            return False
        if finite.in_force is not before:
            self.parts = self._reals.parts(finite.in_force or [], self.precision)
        variable = finite.open_operand()
        if variable is None and finite.atoms == self._confirmed:
            self._settled = [atom for atom in finite.atoms if store.is_true(atom[0], atom[1])]
            return True
        for part in self.parts:
            if part.has_whole:
                part.solution = None
                part.probes = 0
        if variable is None:
            return self._confirm(finite.atoms)
        if self.contract() and not store.is_fixed(variable):
            self._branch(half_towards(store, variable, variable.guess))
        return False

    def _all_hold(self, atoms: list[Atom]) -> bool:
        return all(self._kernel.store.is_true(view, value) for view, value in atoms)

    def _confirm(self, atoms: list[Atom]) -> bool:
        """Leave in the guesses a finite solution with these atoms, or fail if there is none."""
        store, learner = self._kernel.store, self._learner
        matches = self._guesses_hold and all(store.guess_of(v) >= k for v, k in atoms)
        self._confirmed, self._guesses_hold = atoms, True
        if matches or learner.guesses.broken_rule() is None:
            return True
        self.suspend()
        if not learner.find(self._assumptions + atoms):
            self._confirmed, self._guesses_hold = None, False
            self.move_on()
        return False

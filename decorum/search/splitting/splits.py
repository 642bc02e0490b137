"""The splits in force, and what to do when they fail: backtrack, or remove only the culprit."""

from __future__ import annotations

from typing import final

from librt.vecs import vec
from mypy_extensions import i64, mypyc_attr

from decorum.kernel.atoms import Atom, negation
from decorum.kernel.clause import Clause
from decorum.kernel.kernel import Kernel
from decorum.kernel.rule import Constraint
from decorum.search.depth_first import DepthFirstPath


@mypyc_attr(allow_interpreted_subclasses=True)
class Splits:
    """A way through the tree of splits. After any call, `propagate` comes next."""

    def __init__(self, kernel: Kernel) -> None:
        self.kernel = kernel
        self.scaffold = Constraint()  # owns the search's lemmas, and is never blamed

    def assume(self, atom: Atom) -> None:
        """Search only where the atom holds. It comes before any split."""
        raise NotImplementedError

    def split(self, atom: Atom) -> None:
        """Try the atom, and leave its negation for later."""
        raise NotImplementedError

    def reject(self, explained: bool) -> bool:
        """Leave the current box; false if no other is left.

        If `explained`, the kernel has just met a contradiction. Otherwise every split is to blame.
        """
        raise NotImplementedError

    def propagate(self) -> bool:
        """Bring the kernel to the current box; false on a contradiction."""
        return self.kernel.propagate()

    def suspend(self) -> None:
        """Take every split out of the kernel, until the next `propagate`."""
        self.kernel.backtrack(0)

    def rename(self, cells: dict[int, int]) -> None:
        """While suspended, move the splits from some cells to others."""
        raise NotImplementedError

    def refutation(self) -> tuple[list[Atom] | None, list[Constraint] | None]:
        """Once no box is left, the assumptions and constraints to blame; None is for all."""
        return None, None


def _renamed(atom: Atom, cells: dict[int, int]) -> Atom:
    view, value = atom
    return 2 * cells.get(view >> 1, view >> 1) + (view & 1), value


def decide_all(kernel: Kernel, atoms: list[Atom], stepwise: bool) -> bool:
    """Make the decisions that the kernel lacks of these; false on a contradiction.

    If not `stepwise` they are propagated together, and can only be taken back together.
    """
    store = kernel.store
    if not kernel.propagate():
        return False
    while store.level < len(atoms):
        view, value = atoms[store.level]
        if store.is_false(view, value):
            return False
        kernel.decide(view, value)
        if stepwise and not kernel.propagate():
            return False
    return kernel.propagate()


@final
class Chronological(Splits):
    """Splits are the kernel's decisions, and a failure undoes the latest."""

    def __init__(self, kernel: Kernel) -> None:
        super().__init__(kernel)
        self._path = DepthFirstPath()

    def assume(self, atom: Atom) -> None:
        self._path.assume(atom)

    def split(self, atom: Atom) -> None:
        self._path.branch(atom)

    def reject(self, explained: bool) -> bool:
        if not self._path.backtrack():
            return False
        # A failure on the way back from `suspend` may have left its own level unfinished.
        self.kernel.backtrack(max(min(len(self._path.atoms), self.kernel.store.level) - 1, 0))
        return True

    def propagate(self) -> bool:
        return decide_all(self.kernel, self._path.atoms, True)

    def rename(self, cells: dict[int, int]) -> None:
        self._path.atoms = [_renamed(atom, cells) for atom in self._path.atoms]


@final
class Dynamic(Splits):
    """Figure 1 of Jussien and Lhomme: splits are constraints, which are removed in any order.

    The other half of a failed split is added with the failure's explanation as its own. So it is
    never blamed itself, and goes when the explanation does: that is the figure's bookkeeping of
    eliminating explanations, done by the kernel.
    """

    def __init__(self, kernel: Kernel) -> None:
        super().__init__(kernel)
        self._atoms: dict[Constraint, Atom] = {}  # all that this search has added, oldest first
        self._choices: dict[Constraint, None] = {}  # the first halves
        self._is_suspended = False
        self._grounds: list[Constraint] = []
        self._is_explained = True

    def assume(self, atom: Atom) -> None:
        self.kernel.post(self._constraint(atom))

    def split(self, atom: Atom) -> None:
        choice = self._constraint(atom)
        self._choices[choice] = None
        self.kernel.add_constraint(choice)

    def reject(self, explained: bool) -> bool:
        self._is_explained = self._is_explained and explained
        grounds = self._explanation() if explained else list(self._choices)
        culprit: Constraint | None = None
        for ground in grounds:
            if ground in self._choices and (culprit is None or ground.serial > culprit.serial):
                culprit = ground
        if culprit is None:
            self._grounds = grounds
            return False
        atom = self._atoms[culprit]
        doomed = [
            choice
            for choice in self._choices
            if choice.serial >= culprit.serial and self._atoms[choice][0] >> 1 == atom[0] >> 1
        ]
        for choice in doomed:
            del self._choices[choice]
            for gone in [choice, *(choice.derived or {})]:
                self._atoms.pop(gone, None)
        # Posted first, so that one propagation serves both the removal and the other half.
        explanation = [ground for ground in grounds if ground is not culprit]
        self.kernel.post(self._constraint(negation(atom)), explanation)
        self.kernel.remove_constraint(doomed)
        return True

    def propagate(self) -> bool:
        if self._is_suspended:
            self._is_suspended = False
            for constraint in self._atoms:
                self.kernel.post(constraint, constraint.basis)
        return self.kernel.propagate()

    def suspend(self) -> None:
        self._is_suspended = True
        self.kernel.withdraw(list(self._atoms))

    def rename(self, cells: dict[int, int]) -> None:
        for constraint, atom in list(self._atoms.items()):
            self._state(constraint, _renamed(atom, cells))

    def refutation(self) -> tuple[list[Atom] | None, list[Constraint] | None]:
        if not self._is_explained:
            return None, None
        assumed = [self._atoms[ground] for ground in self._grounds if ground in self._atoms]
        return assumed, [ground for ground in self._grounds if ground not in self._atoms]

    def _constraint(self, atom: Atom) -> Constraint:
        constraint = Constraint()
        self._state(constraint, atom)
        return constraint

    def _state(self, constraint: Constraint, atom: Atom) -> None:
        constraint.rules = [Clause(vec[i64]([atom[0], atom[1]]))]
        self._atoms[constraint] = atom

    def _explanation(self) -> list[Constraint]:
        """The first halves, assumptions and constraints of the model behind the contradiction."""
        contradiction = self.kernel.contradiction()
        grounds: dict[Constraint, None] = {}
        for ground in self.kernel.blame.grounds(contradiction.rules, contradiction.premises):
            if ground in self._atoms and ground.basis is not None:
                for deeper in ground.basis:
                    grounds[deeper] = None
            elif ground is not self.scaffold:
                grounds[ground] = None
        return list(grounds)

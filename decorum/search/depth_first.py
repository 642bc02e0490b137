"""The current branch of a depth-first search over a binary tree of atoms."""

from typing import final

from decorum.kernel.atoms import Atom, negation


@final
class DepthFirstPath:
    """It is apart from the kernel's decisions, so a search can leave and come back."""

    def __init__(self) -> None:
        self.atoms: list[Atom] = []
        self._has_alternative: list[bool] = []

    def assume(self, atom: Atom) -> None:
        """Go where the atom holds, and never try its negation."""
        self.atoms.append(atom)
        self._has_alternative.append(False)

    def branch(self, atom: Atom) -> None:
        """Go where the atom holds, and leave its negation for later."""
        self.atoms.append(atom)
        self._has_alternative.append(True)

    def backtrack(self) -> bool:
        """Move to the deepest alternative not yet tried; False if there is none."""
        while self.atoms:
            atom = self.atoms.pop()
            if self._has_alternative.pop():
                self.assume(negation(atom))
                return True
        return False

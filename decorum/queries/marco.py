"""Says where to look for a conflict that is not yet known.

After Liffiton et al., "Fast, flexible MUS enumeration". Only members of known conflicts are ever
left out, so the work follows the conflicts and not the model.
"""

from collections.abc import Iterable
from typing import Generic, TypeVar

from librt.vecs import vec
from mypy_extensions import i64

from decorum.kernel.clause import Clause
from decorum.kernel.kernel import Kernel
from decorum.kernel.rule import Constraint
from decorum.kernel.variable import Var
from decorum.search.learning.learner import Learner

T = TypeVar("T")


class MarcoMap(Generic[T]):
    """A small problem of its own, with a variable for each member that says it is left out."""

    def __init__(self, deadline: float) -> None:
        self._kernel = Kernel()
        self._kernel.clock.deadline = deadline
        self._learner = Learner(self._kernel)
        self._left_out: dict[T, Var] = {}
        self._conflicts_of: dict[T, list[set[T]]] = {}

    def note_conflict(self, members: Iterable[T]) -> None:
        conflict = list(members)
        shared = set(conflict)
        self._kernel.backtrack(0)
        for member in conflict:
            if member not in self._left_out:
                self._left_out[member] = self._kernel.new_var(0, 1)
            self._conflicts_of.setdefault(member, []).append(shared)
        self._require([(self._left_out[member].view, 1) for member in conflict])

    def note_solution_without(self, members: Iterable[T]) -> None:
        self._require([(self._left_out[member].view ^ 1, 0) for member in members])

    def _require(self, atoms: list[tuple[int, int]]) -> None:
        constraint = Constraint()
        constraint.rules.append(Clause(vec[i64]([word for atom in atoms for word in atom])))
        self._kernel.backtrack(0)
        self._kernel.post(constraint)

    def next(self) -> list[T] | None:
        """A least set that meets every known conflict, and is not known to leave a solution."""
        self._learner.begin()
        if not self._learner.find([]):
            return None
        chosen = {member: None for member, cell in self._left_out.items() if cell.guess}
        for member in list(chosen):
            del chosen[member]
            if any(conflict.isdisjoint(chosen) for conflict in self._conflicts_of[member]):
                chosen[member] = None
        return list(chosen)

"""Has the kernel check a plan, since only the kernel decides what is a solution."""

from typing import Final

from decorum.kernel.atoms import Atom
from decorum.kernel.variable import Var
from decorum.search.learning.learner import Learner, Plan

_CONFLICTS: Final = 50


def confirm(learner: Learner, cells: list[Var], values: list[int]) -> bool:
    """Whether these values are a solution. If so, the guesses hold it. Starts from level 0."""
    kernel = learner.kernel
    kernel.backtrack(0)
    if not kernel.propagate():
        return False
    atoms: list[Atom] = []
    for cell, value in zip(cells, values, strict=True):
        if not kernel.store.contains(cell, value):
            return False
        atoms += [(cell.view, value), (cell.view ^ 1, -value)]
    # Deciding them all before propagating wakes each wide rule once. No nogood may be learned
    # from that state, since its levels are not at their fixpoints.
    for view, bound in atoms:
        if not kernel.store.is_true(view, bound):
            kernel.decide(view, bound)
    is_consistent = kernel.propagate()
    has_failed_at_once = not is_consistent
    learner.guesses.may_return = True
    learner.repair.rewind()
    while is_consistent and learner.repair.decide():
        is_consistent = kernel.propagate()
    kernel.backtrack(0)
    learner.repair.rewind()
    if is_consistent or has_failed_at_once:
        return is_consistent
    return learner.search(Plan(is_guided=True, explains=True), atoms, _CONFLICTS) is True

"""Which guards a search need not split on.

`implies(steel, width >= 2.5)` has a literal for its comparison. Without steel either value of the
literal will do, and splitting on it would only cut the boxes in two, or double a proof.

Not compiled.
"""

from __future__ import annotations

from decorum.bce.reals.rule import RealRule
from decorum.kernel.atoms import Atom
from decorum.kernel.clause import Clause
from decorum.kernel.kernel import Kernel
from decorum.kernel.variable import HELPER, Var


def excuses(kernel: Kernel, guard: Var, unsettled: set[Var]) -> list[Atom] | None:
    """Atoms, true or free to be, under which the guard's value matters to nothing; else None.

    No atom is on an unsettled variable: a guard that may itself be excused.
    """
    rules = [kernel.book.rules[rule] for rule in guard.propagators]
    if guard.slot != HELPER or not all(
        isinstance(r, RealRule) and guard not in r.scope for r in rules
    ):
        return None
    found: list[Atom] = []
    for atoms in _clauses(kernel, guard):
        others = [atom for atom in atoms if kernel.store.owner[atom[0] >> 1] not in unsettled]
        harmless = (_if_harmless(kernel, atom, unsettled) for atom in others)
        excuse = _true_atom(kernel, others) or next(filter(None, harmless), None)
        if excuse is None:
            return None
        found += excuse
    return found


def _clauses(kernel: Kernel, variable: Var) -> list[list[Atom]]:
    rules = [kernel.book.rules[rule] for rule in variable.clauses]
    words = [list(rule.atoms) for rule in rules if isinstance(rule, Clause)]
    return [list(zip(each[::2], each[1::2], strict=True)) for each in words]


def _true_atom(kernel: Kernel, atoms: list[Atom]) -> list[Atom] | None:
    return next(([atom] for atom in atoms if kernel.store.is_true(*atom)), None)


def _if_harmless(kernel: Kernel, atom: Atom, unsettled: set[Var]) -> list[Atom] | None:
    """An open atom of a helper, and a true atom of each clause that making it true could break."""
    owner = kernel.store.owner
    helper = owner[atom[0] >> 1]
    is_plain = helper.slot == HELPER and helper.declared_size() == 2 and helper.count == 0
    if not is_plain or len(helper.propagators) or kernel.store.is_false(*atom):
        return None
    found = [atom]
    for atoms in _clauses(kernel, helper):
        if any(view == atom[0] ^ 1 for view, _ in atoms):
            excuse = _true_atom(kernel, [a for a in atoms if owner[a[0] >> 1] not in unsettled])
            if excuse is None:
                return None
            found += excuse
    return found

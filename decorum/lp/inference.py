"""Hands the kernel what a derived row implies, resting on the row's support.

Under a decision the row itself becomes a rule. What must outlast the search becomes a nogood.
"""

from collections.abc import Iterable

from librt.vecs import vec
from mypy_extensions import i64

from decorum.kernel.atoms import FALSE, INTEGER_LIMIT, Atom, negation
from decorum.kernel.clause import Clause
from decorum.kernel.kernel import Kernel
from decorum.kernel.nogoods import Support
from decorum.kernel.rule import Constraint, Derived
from decorum.kernel.store import NO_ENTRY, Store
from decorum.lp.checking import check_row
from decorum.lp.lemma import Lemma
from decorum.lp.row import Row, declared_floor

_MOST_ATOMS = 200_000  # in the nogoods for the reductions of one row


def enforce(kernel: Kernel, row: Row, ignored: int = 0) -> bool:
    """Have the next propagation fail or narrow by a row that binds; False if it would not.

    It is not worth a rule just to raise the view `ignored`.
    """
    store = kernel.store
    bound, slack = store.bound, row.slack(store)
    if kernel.checker is not None:
        check_row(kernel, row)
    reductions: list[Atom] = [
        (view ^ 1, -(bound[view] + slack // weight))
        for view, weight in (row.views() if slack >= 0 else ())
        if weight * (-bound[view ^ 1] - bound[view]) > slack and view ^ 1 != ignored
    ]
    if slack >= 0 and not reductions:
        return False
    if store.level > 0 and (lemma := as_lemma(store, row)) is not None:
        kernel.agenda.derive(lemma)
    elif slack < 0:
        conclude(kernel, FALSE, _premises(store, row, -slack - 1), row.support)
    elif store.level == 0:
        _narrow_at_root(kernel, reductions, _premises(store, row, 0), row.support)
    else:
        return False
    return True


def as_lemma(store: Store, row: Row) -> Lemma | None:
    """None if the row does not fit in 64 bits."""
    if row.reach(store) >= INTEGER_LIMIT >> 1:
        return None
    terms = sorted([(weight, view) for view, weight in row.views()], reverse=True)
    return Lemma(store, terms, row.limit, list(row.conditions), list(row.support))


def _premises(store: Store, row: Row, spare: int) -> list[Atom]:
    """The conditions, and the bounds of the terms but for some that add no more than `spare`."""
    gains = [(w * (store.bound[v] - declared_floor(store, v)), v) for v, w in row.views()]
    premises = list(row.conditions)
    for gain, view in sorted(gains):
        if gain <= spare:
            spare -= gain
        else:
            premises.append((view, store.bound[view]))
    return premises


def conclude(
    kernel: Kernel, atom: Atom, premises: Iterable[Atom], support: Iterable[Constraint]
) -> Clause:
    """Learn that the premises, which are true, imply the atom, which may be FALSE."""
    store = kernel.store
    newest_first = sorted(((store.entry_for(*each), each) for each in premises), reverse=True)
    nogood = _clause([atom, *(negation(each) for entry, each in newest_first if entry != NO_ENTRY)])
    nogood.rest_on(list(support))
    kernel.add_nogood(nogood)
    kernel.agenda.schedule(nogood)
    return nogood


def _narrow_at_root(
    kernel: Kernel, reductions: list[Atom], premises: list[Atom], grounds: Iterable[Constraint]
) -> None:
    """The premises give way to the constraints and choices beneath them, to keep nogoods short."""
    store = kernel.store
    entries = [entry for atom in premises if (entry := store.entry_for(*atom)) != NO_ENTRY]
    justified = [kernel.justifier.justified(entry) for entry in entries]
    support = Support(kernel.nogoods)
    support.reset()
    support.add_rule(Derived([], list(grounds)))
    for justification in justified:
        support.add_justified(justification)
    words = list(support.choices.copy())
    denials = [negation(choice) for choice in zip(words[::2], words[1::2], strict=True)]
    named = support.named()
    for atom in reductions[: 1 + _MOST_ATOMS // (1 + len(denials))]:
        nogood = _clause([atom, *denials])
        nogood.support, nogood.is_pooled = named, support.is_pooled
        kernel.add_nogood(nogood)
        kernel.clock.work += 100 + 5 * len(denials)


def _clause(atoms: list[Atom]) -> Clause:
    weakest: dict[int, int] = {}
    for view, value in atoms:
        if view:
            weakest[view] = min(value, weakest.get(view, value))
    clause = Clause(vec[i64]([word for atom in weakest.items() for word in atom]))
    clause.levels = max(len(weakest), 1)
    return clause

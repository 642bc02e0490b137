"""The checking mode: verifies every reason and fixpoint, and that nothing freed is in use.

Not compiled.
"""

from collections import Counter
from itertools import product
from math import prod

from decorum.kernel.clause import Clause
from decorum.kernel.filtering import MAC
from decorum.kernel.kernel import Kernel
from decorum.kernel.redundant import ALWAYS_RUNS_TO, Redundant
from decorum.kernel.rule import Rule
from decorum.kernel.store import DECISION, NO_ENTRY
from decorum.kernel.variable import Var

MOST_ASSIGNMENTS = 3000  # a reason over more is checked for its timing alone


class CheckFailed(AssertionError):
    """The kernel has broken one of its invariants."""


class Checker:
    """Tries each reason on every assignment, against the rule's own `holds`."""

    def __init__(self, kernel: Kernel) -> None:
        self.kernel = kernel
        self.checked: list[tuple[int, int, int, int]] = []  # the trail, as last seen
        self.owners: dict[Clause, set[Var]] = {}  # of each clause's atoms, as last seen
        self.reasons = 0
        kernel.checker = self

    def __call__(self, succeeded: bool) -> None:
        self.check_freed()
        store = self.kernel.store
        book = self.kernel.book
        trail = [
            (store.entry_view[n], store.entry_value[n], store.entry_cause[n], store.entry_hint[n])
            for n in range(store.top)
        ]
        for entry, record in enumerate(trail):
            view, value, cause, _ = record
            seen = entry < len(self.checked) and self.checked[entry] == record
            explained = self.kernel.graph.is_explained(entry)
            if view != 0 and cause != DECISION and not seen and not explained:
                for needed in {value, store.entry_old[entry] + 1}:
                    book.explain_entry(entry, needed)
                    self._check([book.rules[cause]] if cause >= 0 else [], (view, needed), entry)
        self.checked = trail
        if not succeeded:
            book.explain_failure()
            self._check(self.kernel.blame.failed_rules(), (0, 1), store.top)
        elif self.kernel.agenda.filtering.level == MAC and not self.kernel.agenda.is_damped:
            self._confirm_fixpoint()

    def check_freed(self) -> None:
        """No nogood, rule or reduction mentions a freed variable, even if its cell is reused."""
        store = self.kernel.store
        owners: dict[Clause, set[Var]] = {}
        counts: Counter[Var] = Counter()
        for rule in self.kernel.book.rules:
            views = list(rule.atoms)[::2] if isinstance(rule, Clause) else [rule.guard_view]
            variables = [store.owner[view >> 1] for view in views if view > 1]
            is_stale = any(store.owner[variable.cell] is not variable for variable in rule.scope)
            if isinstance(rule, Clause):
                owners[rule] = set(variables)
                is_stale = owners[rule] != self.owners.get(rule, owners[rule])
                counts.update(variables if rule.is_learned else ())
            if is_stale or store.constant in variables:
                raise CheckFailed(f"{rule} mentions a freed variable")
        self.owners = owners
        for cell, variable in enumerate(store.owner):
            if variable is not store.constant:
                if variable.atoms_in_nogoods != counts[variable]:
                    raise CheckFailed(f"the nogoods on cell {cell} are miscounted")
            elif cell and max(store.newest[2 * cell], store.newest[2 * cell + 1]) != NO_ENTRY:
                raise CheckFailed(f"the freed cell {cell} has a reduction")

    def _check(self, rules: list[Rule], atom: tuple[int, int], time: int) -> None:
        store = self.kernel.store
        words = list(store.premises.copy())
        store.premises.size = 0
        premises = list(zip(words[::2], words[1::2], strict=True))
        self.reasons += 1
        for view, value in premises:
            if not store.is_true(view, value) or store.entry_for(view, value) >= time:
                raise CheckFailed(f"{rules} cited {(view, value)}, which was not yet true")
        views = [atom[0], *(view for view, _ in premises)]
        for rule in rules:
            views += [rule.guard_view, *(variable.view for variable in rule.scope)]
            views += list(rule.atoms)[::2] if isinstance(rule, Clause) else []
        scope = list(dict.fromkeys(store.owner[view >> 1] for view in views))
        if any(variable.is_real for variable in scope):
            return
        choices = [
            self._candidates(variable, [*premises, (atom[0] ^ 1, 1 - atom[1])])
            for variable in scope
        ]
        if prod(len(values) for values in choices) > MOST_ASSIGNMENTS:
            return
        guesses = [variable.guess for variable in scope]
        for values in product(*choices):
            for variable, value in zip(scope, values, strict=True):
                variable.guess = value
            if all(self._binds_and_holds(rule) for rule in rules):
                raise CheckFailed(f"{rules}: {premises} does not imply {atom} at {values}")
        for variable, guess in zip(scope, guesses, strict=True):
            variable.guess = guess

    def _candidates(self, variable: Var, atoms: list[tuple[int, int]]) -> list[int] | range:
        """The declared values of a variable that satisfy those of `atoms` that are about it."""
        store = self.kernel.store
        own = [(view, value) for view, value in atoms if store.owner[view >> 1] is variable]
        if variable.declared_size() > MOST_ASSIGNMENTS:
            return range(MOST_ASSIGNMENTS + 1)
        guess = variable.guess
        values = []
        for index in range(variable.declared_size()):
            variable.guess = variable.value_at(index)
            if all(store.guess_of(view) >= value for view, value in own):
                values.append(variable.guess)
        variable.guess = guess
        return values

    def _binds_and_holds(self, rule: Rule) -> bool:
        store = self.kernel.store
        return store.guess_of(rule.guard_view) < rule.guard_value or rule.holds(store)

    def _confirm_fixpoint(self) -> None:
        """Running everything again must change nothing."""
        kernel = self.kernel
        store = kernel.store
        top = store.top
        for rule in kernel.book.rules:
            if isinstance(rule, Clause):
                atoms = list(zip(list(rule.atoms)[::2], list(rule.atoms)[1::2], strict=True))
                left = [atom for atom in atoms if not store.is_false(*atom)]
                missed = not left or (len(left) == 1 and not store.is_true(*left[0]))
                if missed and (store.level == 0 or not rule.is_learned):
                    raise CheckFailed(f"the clause {atoms} did not propagate")
            elif isinstance(rule, Redundant) and store.level > ALWAYS_RUNS_TO:
                continue
            elif rule.id >= 0 and not any(variable.is_real for variable in rule.scope):
                kernel.agenda.schedule(rule)
        if not kernel.agenda.run() or store.top != top:
            raise CheckFailed("propagation stopped short of its fixpoint")

"""Neighbourhoods of the best solution: most variables are held to it, and some are set free."""

from typing import Final, final

from librt.random import Random
from mypy_extensions import i64

from decorum.kernel.atoms import Atom
from decorum.kernel.kernel import Kernel
from decorum.kernel.rule import Constraint
from decorum.kernel.variable import Var

# What the free variables have in common.
_NOTHING: Final = 0
_CONSTRAINTS: Final = 1
_DECLARATION: Final = 2  # they were made one after another, like a row of a roster
_VALUE: Final = 3  # theirs are close, like a window of a schedule
_KINDS: Final = 4

_GROWTH: Final = 1.15


@final
class Neighbourhoods:
    """The best solution is in the variables' starts. Each kind learns its own size."""

    def __init__(self, kernel: Kernel, variables: list[Var], seed: i64) -> None:
        self.kernel = kernel
        self.store = kernel.store
        self.variables = variables
        self.random = Random(seed)
        self.kind: i64 = _NOTHING
        self.freed = [0.15] * _KINDS  # the share of the variables

    def resize(self, was_too_small: bool) -> None:
        """Learn from the search of the last one drawn."""
        freed = self.freed[self.kind]
        freed = freed * _GROWTH if was_too_small else freed / _GROWTH
        self.freed[self.kind] = min(max(freed, 2.0 / (len(self.variables) + 2)), 0.95)

    def draw(self) -> list[Atom]:
        """Decide the atoms of a neighbourhood, and give them. Requires a fixpoint at level 0.

        A variable that cannot keep its value, given those before it, is free as well.
        """
        self.kind = (self.kind + 1) % _KINDS
        variables = [x for x in self.variables if not self.store.is_fixed(x)]
        if not variables:
            return []
        free = set(self._choose(variables, 1 + int(self.freed[self.kind] * (len(variables) - 1))))
        held = self._shuffled([x for x in variables if x not in free])
        wide = sorted([x for x in held if _is_wide(x)], key=_start)
        radius = self._radius(wide)
        atoms: list[Atom] = []
        for x in held:
            if not _is_wide(x) and self.store.contains(x, x.start):
                self._keep(x, atoms)
        # In these orders, a bound does not travel along a whole chain of tasks again and again.
        for x in reversed(wide):
            self._try(x.view, x.start - radius, atoms)
        for x in wide:
            self._try(x.view ^ 1, -x.start - radius, atoms)
        return atoms

    def _radius(self, wide: list[Var]) -> i64:
        """How far a wide variable may slide, so that a schedule can close up round a change."""
        if not wide:
            return 0
        spread = (wide[3 * len(wide) // 4].start >> 4) - (wide[len(wide) // 4].start >> 4)
        return (1 << int(self.random.randint(0, int(spread).bit_length() + 1))) >> 1

    def _keep(self, x: Var, atoms: list[Atom]) -> None:
        if x.count:
            self._try(x.flag_view(x.index_of(x.start)), 1, atoms)
        elif x.start == x.declared_high:
            self._try(x.view, x.start, atoms)
        else:
            self._try(x.view ^ 1, -x.start, atoms)

    def _try(self, view: i64, value: i64, atoms: list[Atom]) -> None:
        if not self.store.is_true(view, value) and not self.store.is_false(view, value):
            self.kernel.decide(view, value)
            if self.kernel.propagate():
                atoms.append((view, value))
            else:
                self.kernel.backtrack(len(atoms))

    def _choose(self, variables: list[Var], count: int) -> list[Var]:
        if self.kind == _CONSTRAINTS:
            return self._linked(variables, count)
        if self.kind != _DECLARATION:
            variables = self._shuffled(variables)
        if self.kind == _VALUE:
            variables = sorted(variables, key=_start)
        first = int(self.random.randint(0, len(variables) - 1))
        return (variables + variables)[first : first + count]

    def _linked(self, variables: list[Var], count: int) -> list[Var]:
        """Free the scopes of small constraints, each on a variable that is free already."""
        waiting = self._shuffled(variables)
        free = [waiting.pop()]
        seen = set(free)
        crossed: set[Constraint] = set()
        while len(free) < count:
            x = free[self.random.randint(0, len(free) - 1)]
            rules = list(x.propagators) + list(x.clauses)
            linked: list[Var] = []
            if rules:
                rule = self.kernel.book.rules[rules[self.random.randint(0, len(rules) - 1)]]
                if rule.constraint not in crossed and len(rule.constraint.scope) <= 2 * count:
                    crossed.add(rule.constraint)
                    linked = self._shuffled(rule.constraint.scope)
            if not linked and self.random.randint(0, 7) == 0:
                linked = [waiting.pop()]
            for other in linked:
                if other not in seen and not self.store.is_fixed(other):
                    seen.add(other)
                    free.append(other)
        return free[:count]

    def _shuffled(self, variables: list[Var]) -> list[Var]:
        shuffled = variables.copy()
        for place in range(len(shuffled)):
            other = self.random.randint(0, place)
            shuffled[place], shuffled[other] = shuffled[other], shuffled[place]
        return shuffled


def _start(x: Var) -> int:
    return x.start


def _is_wide(x: Var) -> bool:
    return x.count == 0 and x.declared_size() > 2

"""Neighbourhoods of the best solution: most variables are held to it, and some are set free."""

from typing import Final, final

from librt.random import Random
from mypy_extensions import i64

from decorum.kernel.atoms import Atom
from decorum.kernel.kernel import Kernel
from decorum.kernel.rule import Constraint, Rule
from decorum.kernel.variable import HELPER, Var
from decorum.search.optimise.regions import Regions, shuffled

# What the free variables have in common.
_NOTHING: Final = 0
_CONSTRAINTS: Final = 1
_DECLARATION: Final = 2  # they were made one after another, like a row of a roster
_VALUE: Final = 3  # theirs are close, like a window of a schedule
_DEAR_COSTS: Final = 4  # they lie round some costs that are being paid
_CHANGE: Final = 5  # they lie round some that have just moved

_GROWTH: Final = 1.15
_FIRST_SHARE: Final = 0.15
_MOST_FREED_AT_FIRST: Final = 100


@final
class Kind:
    """Each learns its own size."""

    def __init__(self, link: i64, keeps_order: bool, variables: int) -> None:
        self.link = link
        self.keeps_order = keeps_order  # of the tasks that are held, and not their times
        self.least = 2.0 / (variables + 2)
        self.freed = min(_FIRST_SHARE, _MOST_FREED_AT_FIRST / (variables + 1))

    def resize(self, was_too_small: bool) -> None:
        freed = self.freed * _GROWTH if was_too_small else self.freed / _GROWTH
        self.freed = min(max(freed, self.least), 0.95)


@final
class Neighbourhoods:
    """The best solution is in the variables' starts."""

    def __init__(
        self,
        kernel: Kernel,
        variables: list[Var],
        changed: list[Var],
        total: i64,
        weights: dict[int, int],
        seed: i64,
    ) -> None:
        """`total` is the view of the cost, and `weights` are those of its terms."""
        self.kernel = kernel
        self.store = store = kernel.store
        self.variables = variables
        self.total = total
        self.weights = weights
        self.is_sum = len(weights) > 1
        self.random = Random(seed)
        hub = store.owner[total >> 1] if self.is_sum else store.constant
        self.regions = Regions(kernel, hub, self.random)
        self.disturbed = changed  # since the solve before
        self.improved: list[Var] = []  # by the last gain that was seen
        self.seen = [x.start for x in variables]

    def kinds(self) -> list[Kind]:
        links = [_CHANGE, _CONSTRAINTS, _DECLARATION, _VALUE, _NOTHING]
        if self.is_sum:
            links.insert(0, _DEAR_COSTS)
        kinds = [Kind(link, False, len(self.variables)) for link in links]
        if any(_is_wide(x) and self._has_orders(x) for x in self.variables):
            kinds += [Kind(link, True, len(self.variables)) for link in (_VALUE, _DECLARATION)]
        return kinds

    def draw(self, kind: Kind) -> list[Atom]:
        """Decide the atoms of a neighbourhood, and give them. Requires a fixpoint at level 0.

        A variable that cannot keep its value, given those before it, is free as well.
        """
        variables = [x for x in self.variables if not self.store.is_fixed(x)]
        if not variables:
            return []
        self.kernel.clock.work += 2 * len(variables)
        free = set(self._choose(kind.link, variables, 1 + int(kind.freed * (len(variables) - 1))))
        held = shuffled([x for x in variables if x not in free], self.random)
        wide = sorted([x for x in held if _is_wide(x)], key=_start)
        radius = self._radius(wide)
        atoms: list[Atom] = []
        for x in held:
            if not _is_wide(x) and self.store.contains(x, x.start):
                self._keep(x, atoms)
        if kind.keeps_order:
            tasks = set(wide)
            for x in wide:
                self._keep_order(x, tasks, atoms)
            wide = [x for x in wide if not self._has_orders(x)]
        # In these orders, a bound does not travel along a whole chain of tasks again and again.
        for x in reversed(wide):
            self._try(x.view, x.start - radius, atoms)
        for x in wide:
            self._try(x.view ^ 1, -x.start - radius, atoms)
        return atoms

    def _radius(self, wide: list[Var]) -> i64:
        """How far a wide variable may slide, so that a schedule can close up round a change."""
        if not wide or (self.is_sum and self.random.randint(0, 1) == 0):
            return 0
        spread = (wide[3 * len(wide) // 4].start >> 4) - (wide[len(wide) // 4].start >> 4)
        return (1 << int(self.random.randint(0, int(spread).bit_length() + 1))) >> 1

    def _is_order(self, rule: Rule) -> bool:
        """Whether it is a small rule that a helper switches on, like one side of a disjunction."""
        is_guarded = rule.guard_view != 0 and 2 <= len(rule.scope) <= 4
        return is_guarded and self.store.owner[rule.guard_view >> 1].slot == HELPER

    def _has_orders(self, x: Var) -> bool:
        rules = self.kernel.book.rules
        return any(self._is_order(rules[x.propagators[n]]) for n in range(len(x.propagators)))

    def _keep_order(self, x: Var, tasks: set[Var], atoms: list[Atom]) -> None:
        """In each constraint, keep it before the next of the tasks. The others follow from that."""
        nearest: dict[Constraint, tuple[int, Rule]] = {}
        for number in x.propagators:
            rule = self.kernel.book.rules[number]
            if self._is_order(rule) and self._at_start(rule.guard_view) >= rule.guard_value:
                for other in rule.scope:
                    if other.start > x.start and other in tasks:
                        known = nearest.get(rule.constraint)
                        if known is None or other.start < known[0]:
                            nearest[rule.constraint] = other.start, rule
        self.kernel.clock.work += len(x.propagators) >> 1
        for _, rule in nearest.values():
            self._try(rule.guard_view, rule.guard_value, atoms)

    def _at_start(self, view: i64) -> i64:
        x = self.store.owner[view >> 1]
        value = x.start
        if view >> 1 != x.cell:
            value = i64(1) if x.value_at((view >> 1) - x.first_flag) == value else i64(0)
        return -value if view & 1 else value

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

    def _choose(self, link: i64, variables: list[Var], count: int) -> list[Var]:
        if link == _CONSTRAINTS:
            return self.regions.around([], variables, count)
        if link == _DEAR_COSTS:
            return self.regions.around(self._dear_costs(), variables, count)
        if link == _CHANGE:
            return self.regions.around(self._changes(count), variables, count)
        if link != _DECLARATION:
            variables = shuffled(variables, self.random)
        if link == _VALUE:
            variables = sorted(variables, key=_start)
        first = int(self.random.randint(0, len(variables) - 1))
        return (variables + variables)[first : first + count]

    def _dear_costs(self) -> list[Var]:
        """A few terms of the sum, each as likely as what it costs beyond its bound."""
        terms: list[Var] = []
        odds: list[float] = []  # added up
        for view, weight in self.weights.items():
            excess = self._at_start(view) - self.store.bound[view]
            if excess > 0:
                terms.append(self.store.owner[view >> 1])
                odds.append(float(weight) * float(excess) + (odds[-1] if odds else 0.0))
        self.kernel.clock.work += len(self.weights)
        chosen: list[Var] = []
        for _ in range(self.random.randint(1, 3) if terms else i64(0)):
            drawn, place = self.random.random() * odds[-1], 0
            while odds[place] < drawn:
                place += 1
            chosen.append(terms[place])
        return chosen

    def _changes(self, count: int) -> list[Var]:
        moved = [x for place, x in enumerate(self.variables) if x.start != self.seen[place]]
        if moved:
            self.improved = moved
            self.seen = [x.start for x in self.variables]
        is_old = not self.improved or (bool(self.disturbed) and self.random.randint(0, 1) == 0)
        seeds = shuffled(self.disturbed if is_old else self.improved, self.random)
        return seeds[: 1 + (count >> int(self.random.randint(1, 4)))]


def _start(x: Var) -> int:
    return x.start


def _is_wide(x: Var) -> bool:
    return x.count == 0 and x.declared_size() > 2

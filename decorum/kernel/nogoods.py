"""The store of learned clauses, each with the constraints that it rests on."""

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

from decorum.kernel.clause import Clause
from decorum.kernel.dependencies import Dependencies
from decorum.kernel.rule import NOBODY, Constraint, Derived, Rule
from decorum.kernel.stack import Stack
from decorum.kernel.store import Store

LARGEST_SUPPORT: Final = 96
MOST_CHOICES: Final = 16


@final
class Nogoods:
    """A nogood names its support where that is small, and else rests on the *pool*.

    The pool is one shared over-approximation: every constraint that any pooled nogood rests on.
    When one of those goes, all pooled nogoods go and the pool is emptied. A long search soon pools
    most of what it learns, and then pays nothing to track it.
    """

    def __init__(self) -> None:
        self.clauses: list[Clause] = []
        self.epoch: i64 = 1  # a constraint is in the pool if its `pool_epoch` is this
        self.pool: list[Constraint] = []
        self.pool_horizon: i64 = 0  # so is every constraint with a serial up to this
        self.stamp: i64 = 0

    def enter_pool(self, constraint: Constraint) -> None:
        if constraint.pool_epoch != self.epoch:
            constraint.pool_epoch = self.epoch
            self.pool.append(constraint)

    def is_in_pool(self, constraint: Constraint) -> bool:
        return constraint.pool_epoch == self.epoch or constraint.serial <= self.pool_horizon

    def resting_on(self, gone: list[Constraint]) -> list[Clause]:
        """Hands over the nogoods that rest on constraints that are no longer live."""
        named = pooled = False
        for constraint in gone:
            named = named or constraint.supports_nogoods
            pooled = pooled or self.is_in_pool(constraint)
        if not named and not pooled:
            return []
        if pooled:
            self.empty_pool()
        doomed: list[Clause] = []
        kept: list[Clause] = []
        for clause in self.clauses:
            stands = not pooled if clause.is_pooled else not named or _all_live(clause.support)
            (kept if stands else doomed).append(clause)
        self.clauses = kept
        return doomed

    def empty_pool(self) -> None:
        self.epoch += 1
        self.pool = []
        self.pool_horizon = 0


def _all_live(constraints: vec[Constraint]) -> bool:
    for constraint in constraints:  # noqa: SIM110 - a generator is slow when compiled
        if not constraint.is_live:
            return False
    return True


@final
class Justification:
    """What one reduction at level 0 rests on in the end."""

    def __init__(self, support: vec[Constraint], pool_epoch: i64, choices: vec[i64]) -> None:
        self.support = support
        self.pool_epoch = pool_epoch  # not 0 if it rests on the pool, as that was then
        self.choices = choices  # atoms


@final
class Support:
    """Gathers what one deduction rests on."""

    def __init__(self, nogoods: Nogoods) -> None:
        self.nogoods = nogoods
        self.members: list[Constraint] = []
        self.is_pooled = False
        self.choices = Stack()  # atoms
        self.stamp: i64 = 0

    def reset(self) -> None:
        self.members.clear()
        self.is_pooled = False
        self.choices.size = 0
        self.nogoods.stamp += 1
        self.stamp = self.nogoods.stamp

    def add_rule(self, rule: Rule) -> None:
        if rule.constraint is not NOBODY:
            self._add(rule.constraint)
        elif isinstance(rule, Clause):
            self._merge(rule.support, rule.is_pooled)
        elif isinstance(rule, Derived):
            for member in rule.support:
                self._add(member)

    def add_justified(self, known: Justification) -> None:
        self._merge(known.support, known.pool_epoch != 0)
        for place in range(0, len(known.choices), 2):
            self.add_choice(known.choices[place], known.choices[place + 1])

    def add_choice(self, view: i64, value: i64) -> None:
        choices = self.choices
        for place in range(0, choices.size, 2):
            if choices.items[place] == view:
                choices.items[place + 1] = max(choices.items[place + 1], value)
                return
        choices.push_pair(view, value)

    def pool(self) -> None:
        if not self.is_pooled:
            self.is_pooled = True
            for member in self.members:
                self.nogoods.enter_pool(member)
            self.members.clear()

    def _merge(self, members: vec[Constraint], is_pooled: bool) -> None:
        if is_pooled:
            self.pool()
        for member in members:
            self._add(member)

    def _add(self, constraint: Constraint) -> None:
        if self.is_pooled:
            self.nogoods.enter_pool(constraint)
        elif constraint.stamp != self.stamp:
            constraint.stamp = self.stamp
            self.members.append(constraint)
            if len(self.members) > LARGEST_SUPPORT:
                self.pool()

    def named(self) -> vec[Constraint]:
        """The members, each once."""
        self.nogoods.stamp += 1
        named = vec[Constraint]()
        for member in self.members:
            if member.stamp != self.nogoods.stamp:
                member.stamp = self.nogoods.stamp
                member.supports_nogoods = True
                named = append(named, member)
        return named


@final
class Justifier:
    """Works out, once for each reduction at level 0, the constraints and choices beneath it."""

    def __init__(self, store: Store, graph: Dependencies, nogoods: Nogoods) -> None:
        self.store = store
        self.graph = graph
        self.nogoods = nogoods
        self.support = Support(nogoods)
        self.known: dict[i64, Justification] = {}  # by entry

    def justified(self, target: i64) -> Justification:
        """Overwrites `store.premises`."""
        if not self._is_known(target):
            waiting = [target]
            while waiting:
                entry = waiting[-1]
                if self._is_known(entry):
                    waiting.pop()
                    continue
                premises = self.graph.premises(entry)
                unknown = [premise for premise in premises if not self._is_known(premise)]
                if unknown:
                    waiting.extend(unknown)
                else:
                    self._justify(entry, premises)
        return self.known[target]

    def _is_known(self, entry: i64) -> bool:
        known = self.known.get(entry)
        return known is not None and known.pool_epoch in (0, self.nogoods.epoch)

    def _justify(self, entry: i64, premises: list[i64]) -> None:
        store = self.store
        support = self.support
        support.reset()
        cause = store.entry_cause[entry]
        is_choice = cause >= 0 and self.graph.book.rules[cause].constraint.is_choice
        if not is_choice:
            if cause >= 0:
                support.add_rule(self.graph.book.rules[cause])
            for premise in premises:
                support.add_justified(self.known[premise])
        if is_choice or support.choices.size > 2 * MOST_CHOICES:
            # The fact itself stays in the nogood, which then rests on nothing beneath it.
            support.reset()
            support.add_choice(store.entry_view[entry], store.entry_value[entry])
        pool_epoch = self.nogoods.epoch if support.is_pooled else 0
        self.known[entry] = Justification(support.named(), pool_epoch, support.choices.copy())

"""Choices, the reasons for failures, and the nogoods that are recorded from them."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from decorum.kernel.clause import Clause
from decorum.kernel.kernel import Kernel
from decorum.kernel.rule import NOBODY, Constraint, Rule
from decorum.kernel.stack import Stack, grown
from decorum.kernel.store import DECISION, NO_ENTRY
from decorum.kernel.variable import Var

_POOL: Final = 1  # the bit for all that the pooled nogoods rest on


@final
class Choice:
    """An atom that the search adds: a variable's value, or a step towards it."""

    def __init__(self, view: i64, value: i64, variable: Var, values: vec[i64]) -> None:
        self.view = view
        self.value = value
        self.variable = variable
        self.values = values  # the variable's values, best first, as far as they were ranked
        self.age: i64 = 0  # a later choice has a higher one


@final
class Reason:
    """Choices, oldest first, and constraints, as a bit set that a `Tracer` can read."""

    def __init__(self, choices: list[Choice], justification: int) -> None:
        self.choices = choices
        self.justification = justification

    def newest_age(self) -> i64:
        return self.choices[-1].age if self.choices else 0

    def without(self, choice: Choice) -> "Reason":
        """Of a failure, the reason why this choice, if it is the newest, cannot be made."""
        is_named = self.newest_age() == choice.age
        return Reason(self.choices[:-1], self.justification) if is_named else self


@final
class Tracer:
    """Follows a failure back through the causes on the trail."""

    def __init__(self, kernel: Kernel) -> None:
        self.kernel = kernel
        self.store = kernel.store
        # What the search has added, and why: as decisions, by entry, or as constraints.
        self.decided: dict[int, Reason] = {}
        self.imposed: dict[Constraint, Reason] = {}
        self.constraints = [NOBODY]  # by bit
        self.bits: dict[Constraint, int] = {}

        self.stamp: i64 = 0
        self.stamps = vec[i64]()  # by entry
        self.used = vec[i64]()  # stamps, by bit
        self.waiting = Stack()
        self.choices: dict[int, Choice] = {}  # by age
        self.justification = 0

    def explain_failure(self) -> Reason:
        kernel = self.kernel
        store = self.store
        self.stamp += 1
        self.stamps = grown(self.stamps, store.top, 0)
        self.choices = {}
        self.justification = 0
        for rule in kernel.blame.failed_rules():
            self._use(rule)
        kernel.book.explain_failure()
        self._visit_premises()
        while self.waiting.size:
            entry = self.waiting.pop()
            cause = store.entry_cause[entry]
            kernel.clock.work += 2
            if cause == DECISION:
                self._merge(self.decided[entry])
                continue
            if cause >= 0:
                self._use(kernel.book.rules[cause])
            if store.entry_level[entry] > 0:
                kernel.book.explain_entry(entry, store.entry_value[entry])
                self._visit_premises()
            else:
                for premise in kernel.graph.premises(entry):
                    self._visit(premise)
        return Reason([self.choices[age] for age in sorted(self.choices)], self.justification)

    def _visit_premises(self) -> None:
        atoms = self.store.premises
        for place in range(0, atoms.size, 2):
            self._visit(self.store.entry_for(atoms.items[place], atoms.items[place + 1]))
        atoms.size = 0

    def _visit(self, entry: i64) -> None:
        if entry != NO_ENTRY and self.stamps[entry] != self.stamp:
            self.stamps[entry] = self.stamp
            self.waiting.push(entry)

    def _merge(self, reason: Reason) -> None:
        self.justification |= reason.justification
        for choice in reason.choices:
            self.choices[choice.age] = choice

    def _use(self, rule: Rule) -> None:
        constraint = rule.constraint
        if constraint is NOBODY:
            if isinstance(rule, Clause):
                self.justification |= _POOL if rule.is_pooled else 0
                for ground in rule.support:
                    self._justify_by(ground)
        elif constraint.is_choice and constraint in self.imposed:
            self._merge(self.imposed[constraint])
        else:
            self._justify_by(constraint)

    def _justify_by(self, constraint: Constraint) -> None:
        bit = self.bits.setdefault(constraint, len(self.constraints))
        if bit == len(self.constraints):
            self.constraints.append(constraint)
            self.used = grown(self.used, bit + 1, 0)
        if self.used[bit] != self.stamp:
            self.used[bit] = self.stamp
            self.justification |= 1 << bit

    def grounds(self, reason: Reason) -> list[Constraint]:
        """The constraints of a reason."""
        digits = bin(reason.justification)[:1:-1]
        grounds = [self.constraints[bit] for bit in range(1, len(digits)) if digits[bit] == "1"]
        if reason.justification & _POOL:
            grounds.extend(self.kernel.blame.pooled_constraints())
        return grounds


def nogood_of(choices: list[Choice], grounds: list[Constraint]) -> Clause:
    """Not all of these choices, for as long as the grounds stay. The newest is denied first."""
    strongest: dict[int, int] = {}
    for choice in reversed(choices):
        strongest.setdefault(choice.view, choice.value)
    atoms = Stack()
    for view, value in strongest.items():
        atoms.push_pair(view ^ 1, 1 - value)
    nogood = Clause(atoms.copy())
    nogood.levels = max(1, len(choices))
    nogood.rest_on(grounds)
    return nogood

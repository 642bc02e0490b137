"""From failures and reductions back to the constraints that they rest on."""

from typing import final

from decorum.kernel.clause import Clause
from decorum.kernel.dependencies import Dependencies
from decorum.kernel.nogoods import Nogoods
from decorum.kernel.rule import NOBODY, Constraint, Rule
from decorum.kernel.store import CHANNEL, Store


@final
class Contradiction:
    """Rules that the premises break: one rule, none where a domain emptied, several for a cycle."""

    def __init__(self, rules: list[Rule], premises: list[int]) -> None:
        self.rules = rules
        self.premises = premises  # entries

    def stands(self, store: Store) -> bool:
        return all(rule.id >= 0 for rule in self.rules) and all(
            store.entry_view[entry] != 0 for entry in self.premises
        )


@final
class Blame:
    def __init__(
        self, graph: Dependencies, nogoods: Nogoods, constraints: dict[Constraint, None]
    ) -> None:
        self.store = graph.store
        self.book = graph.book
        self.graph = graph
        self.nogoods = nogoods
        self.constraints = constraints  # the kernel's own

    def failed_rules(self) -> list[Rule]:
        """The rules that met the failure just found, at any level."""
        book = self.book
        if book.accomplices.size:
            return [book.rules[cause] for cause in book.accomplices.copy()]
        return [book.rules[self.store.failed_cause]] if self.store.failed_cause >= 0 else []

    def failed_constraint(self) -> Constraint:
        """The one that met the failure just found, or took a domain's last value; or NOBODY."""
        store = self.store
        cause = store.failed_cause
        entry = store.top
        while cause == CHANNEL and entry > 0:
            entry -= 1
            if store.owner[store.entry_view[entry] >> 1] is store.owner[store.failed_view >> 1]:
                cause = store.entry_cause[entry]
        return self.book.rules[cause].constraint if cause >= 0 else NOBODY

    def behind(self, rules: list[Rule], entries: list[int]) -> list[Constraint]:
        """What these rest on in the end: a derived constraint gives way to its explanation."""
        waiting = self.grounds(rules, entries)
        seen: set[Constraint] = set()
        by_serial: dict[int, Constraint] = {}
        while waiting:
            constraint = waiting.pop()
            if constraint not in seen:
                seen.add(constraint)
                if constraint.basis is None:
                    by_serial[constraint.serial] = constraint
                else:
                    waiting.extend(constraint.basis)
        return [by_serial[serial] for serial in sorted(by_serial)]

    def grounds(self, rules: list[Rule], entries: list[int]) -> list[Constraint]:
        """The live constraints that these rest on, derived or not, perhaps with repeats."""
        used = rules.copy()
        for entry in self.graph.ancestry(entries):
            cause = self.store.entry_cause[entry]
            if cause >= 0:
                used.append(self.book.rules[cause])
        waiting: list[Constraint] = []
        pooled = False
        for rule in used:
            if rule.constraint is not NOBODY:
                waiting.append(rule.constraint)
            elif isinstance(rule, Clause):
                waiting.extend(rule.support)
                pooled = pooled or rule.is_pooled
        if pooled:
            waiting.extend(self.pooled_constraints())
        return waiting

    def pooled_constraints(self) -> list[Constraint]:
        if self.nogoods.pool_horizon == 0:
            return self.nogoods.pool
        return [each for each in self.constraints if self.nogoods.is_in_pool(each)]

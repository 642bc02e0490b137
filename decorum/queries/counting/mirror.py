"""A model's constraints on a kernel of their own, kept in step with the model.

Components are independent only where nothing else propagates. So this kernel has no nogood, no
core, no cost and no implied rule.
"""

from __future__ import annotations

from collections import Counter
from operator import attrgetter, is_

from decorum.ace.member import Member
from decorum.expressions import Expr, Variable
from decorum.kernel import rule
from decorum.kernel.clause import Clause
from decorum.kernel.variable import Var
from decorum.problem.constraint import Constraint
from decorum.problem.problem import Problem
from decorum.queries.counting import knapsack
from decorum.queries.counting.knapsack import Limit, as_limit
from decorum.solve.solutions import telling_cells

_COMPARISONS = frozenset({"eq", "ne", "lt", "le", "gt", "ge"})


class _Copy:
    """Of one constraint, as it was stated when the model's kernel got it."""

    def __init__(self, expr: Expr, variables: list[Variable]) -> None:
        self.expr = expr
        self.variables = variables
        self.lowered: rule.Constraint | None = None  # None while it is set aside
        self.is_pick = False  # the domains say all that it does


class Mirror:
    def __init__(self, source: Problem) -> None:
        self.source = source
        self.source_kernel = source.kernel
        self.variables = list(source.variables.values())
        self.problem = Problem()
        self.problem.truth_tables = source.truth_tables
        self.kernel = self.problem.kernel
        self.kernel.clock = self.kernel.agenda.clock = source.kernel.clock
        self.problem.borrow(self.variables)
        self.revision = 0  # counts the changes that are not picks
        self.aside: list[Limit] = []  # all on one sum, and not in the kernel
        self._copies: dict[rule.Constraint, _Copy | None] = {}  # by the model's own
        self._limits: dict[_Copy, Limit] = {}
        self._declined: knapsack.Terms = frozenset()
        # By slot: by composites, and by constraints other than comparisons with a constant.
        self._uses = Counter(member.slot for x in self.variables for member in x.members)

    def is_of(self, source: Problem) -> bool:
        mine, theirs = self.variables, source.variables.values()
        is_same = len(mine) == len(theirs) and all(map(is_, mine, theirs))
        return is_same and self.source_kernel is source.kernel

    def counted(self) -> list[tuple[Var, Var | None]]:
        """The cells that tell solutions apart. A total that is set aside follows from the rest."""
        totals = _totals(self.aside)
        return [
            pair for pair in telling_cells(self.problem, self.variables) if pair[0] not in totals
        ]

    def decline_sum(self) -> None:
        """From the next `update` on, the sum that is set aside is a rule like any other."""
        self._declined = self.aside[0].side.terms

    def update(self) -> bool:
        """Catch up with the model, and propagate; False on a contradiction."""
        stated = self.source_kernel.constraints.keys()
        by_age = attrgetter("serial")
        for original in sorted(self._copies.keys() - stated, key=by_age, reverse=True):
            if (copy := self._copies.pop(original)) is not None:
                self._remove(copy)
        for original in sorted(stated - self._copies.keys(), key=by_age):
            self.kernel.clock.spend(20)
            handle = original.label
            if isinstance(handle, Constraint) and handle._expr.op != "prefer":
                self._copies[original] = self._add(handle)
            else:
                self._copies[original] = None
        self._choose_aside()
        return self.problem.propagate()

    def _add(self, handle: Constraint) -> _Copy:
        copy = _Copy(handle._expr, list(handle._variables))
        is_long = len(copy.variables) >= knapsack.FEWEST_TERMS
        if is_long and (limit := as_limit(self.problem, copy.expr)) is not None:
            self._limits[copy] = limit
        else:
            self._post(copy)
        self._note_uses(copy, 1)
        return copy

    def _remove(self, copy: _Copy) -> None:
        self._limits.pop(copy, None)
        self._withdraw(copy)
        self._note_uses(copy, -1)

    def _note_uses(self, copy: _Copy, change: int) -> None:
        expr = copy.expr
        if expr.op not in _COMPARISONS or {arg.op for arg in expr.args} != {"var", "const"}:
            for x in copy.variables:
                self._uses[x.slot] += change

    def _post(self, copy: _Copy) -> None:
        if copy.lowered is not None:
            return
        problem = self.problem
        lowered = copy.lowered = problem.lower(copy.expr, copy.variables)
        lowered.rules = [each for each in lowered.rules if not each.is_implied]
        is_trigger = copy.expr.op == "activates"
        if is_trigger:
            problem.activations.add_trigger(copy, *copy.expr.args)
        copy.is_pick = lowered.is_choice and not is_trigger and self._only_narrows(lowered)
        self.revision += not copy.is_pick
        self.kernel.post(lowered)

    def _only_narrows(self, choice: rule.Constraint) -> bool:
        """Whether its rules do no more than take values from its variable, once and for all."""
        x, owners = choice.scope[0], self.kernel.store.owner
        for each in choice.rules:
            if isinstance(each, Clause):
                if len(each.atoms) > 4 or each.atoms[2] or owners[each.atoms[0] >> 1] is not x:
                    return False
            elif not (isinstance(each, Member) and each.x is x and x.count and not each.guard_view):
                return False
        return True

    def _withdraw(self, copy: _Copy) -> None:
        if copy.lowered is not None:
            if copy.expr.op == "activates":
                self.problem.activations.remove_trigger(copy, copy.expr.args[1])
            self.revision += not copy.is_pick
            self.kernel.withdraw([copy.lowered])
            copy.lowered = None

    def _choose_aside(self) -> None:
        """The limits on the longest sum, but for a total that something else depends on."""
        longest = max((each.side.terms for each in self._limits.values()), key=len, default=None)
        aside = []
        for copy, limit in self._limits.items():
            if limit.side.terms == longest != self._declined and self._is_alone(limit.side.total):
                self._withdraw(copy)
                aside.append(limit)
            else:
                self._post(copy)
        self.revision += _totals(aside) != _totals(self.aside)
        self.aside = aside

    def _is_alone(self, total: Var | None) -> bool:
        return total is None or self._uses[total.slot] == 1


def _totals(limits: list[Limit]) -> set[Var]:
    return {limit.side.total for limit in limits if limit.side.total is not None}

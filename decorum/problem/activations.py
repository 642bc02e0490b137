"""Says that a variable is active only if a chain from an always active one makes it so."""

from __future__ import annotations

from typing import cast

from decorum.expressions import Expr, Variable
from decorum.graphs import strong_components
from decorum.kernel.atoms import negation
from decorum.kernel.rule import Constraint
from decorum.lowering import Lowering
from decorum.lowering.activity import choice_atoms
from decorum.lowering.lowering import Context
from decorum.lowering.states import States
from decorum.lowering.triggers import Ranked, Trigger
from decorum.problem import constraint as handles


class Grounds:
    """The label of the kernel constraint that lists every way for some variables to be active."""

    def __init__(self, variables: list[Variable]) -> None:
        self.variables = variables


class Activations:
    """A new trigger weakens "only if", so that constraint is replaced when the triggers change.

    Variables that activate each other share one constraint, in which each has a rank, and a
    trigger counts as active only the variables of lower rank.
    """

    def __init__(self, context: Context, states: States) -> None:
        self._context = context
        self._states = states
        # By target, then by owner: a constraint, or the composite that may choose the target.
        self._triggers: dict[Variable, dict[object, Trigger]] = {}
        self._targets: dict[Variable, dict[Variable, int]] = {}  # by source, with multiplicity
        self._grounds: dict[Variable, Constraint] = {}
        self._outdated: dict[Variable, None] = {}

    def declare(self, variable: Variable) -> None:
        if not variable.starts_active:
            self._triggers[variable] = {}
            self._outdated[variable] = None
        if variable.members:
            self._states.declare(variable)
        for member in variable.members:
            self.add_trigger(variable, variable.chosen(member), member)

    def retire(self, variable: Variable) -> None:
        for member in variable.members:
            self.remove_trigger(variable, member)
        if not variable.starts_active:
            self._withdraw(variable)
            del self._triggers[variable], self._outdated[variable]
            self._targets.pop(variable, None)
        self._states.retire(variable)

    def triggers_of(self, target: Variable) -> dict[object, Expr]:
        """By owner, the conditions that activate a variable."""
        return {owner: each.written for owner, each in self._triggers.get(target, {}).items()}

    def lowered(self) -> set[Constraint]:
        """The kernel's constraints that only say when variables are active."""
        owners = (owner for triggers in self._triggers.values() for owner in triggers)
        stated = (owner._lowered for owner in owners if isinstance(owner, handles.Constraint))
        return {*stated, *self._grounds.values()}

    def add_trigger(self, owner: object, condition: Expr, target: Expr) -> None:
        if target in self._triggers:
            variable = cast(Variable, target)
            trigger = self._triggers[variable][owner] = Trigger(self._states, condition)
            self._count(trigger, variable, 1)

    def remove_trigger(self, owner: object, target: Expr) -> None:
        if target in self._triggers:
            variable = cast(Variable, target)
            self._count(self._triggers[variable].pop(owner), variable, -1)

    def _count(self, trigger: Trigger, target: Variable, change: int) -> None:
        self._withdraw(target)
        for source in trigger.sources:
            targets = self._targets.setdefault(source, {})
            targets[target] = targets.get(target, 0) + change
            if not targets[target]:
                del targets[target]

    def _withdraw(self, variable: Variable) -> None:
        self._outdated[variable] = None
        if variable in self._grounds:
            grounds = self._grounds[variable]
            self._context.kernel.withdraw([grounds])
            for member in cast(Grounds, grounds.label).variables:
                del self._grounds[member]
                self._outdated[member] = None

    def refresh(self) -> None:
        """Post the constraints that changes of triggers have outdated."""
        if not self._outdated:
            return
        onward = self._targets
        for cycle in reversed(strong_components(self._outdated, lambda x: onward.get(x, ()))):
            cycle.sort(key=hash)
            if any(variable in self._outdated for variable in cycle):
                for variable in cycle:
                    self._withdraw(variable)
                self._post(cycle)

    def _post(self, cycle: list[Variable]) -> None:
        context = self._context
        lowering = Lowering(context, Grounds(cycle))
        ranks = {x: lowering.new_var(0, len(cycle) - 1) for x in cycle if len(cycle) > 1}
        mentioned = dict.fromkeys(cycle)
        for target in cycle:
            ranked = Ranked(lowering, target, ranks)
            ways = []
            for owner, trigger in self._triggers[target].items():
                ways += ranked.ways(trigger)
                if isinstance(owner, Variable):
                    chosen = choice_atoms(lowering, owner, target)
                    lowering.clause([*map(negation, chosen), lowering.is_active(target)])
                mentioned.update(dict.fromkeys(trigger.variables))
            lowering.imply(lowering.is_active(target), *ways)
            ranked.finish()
            self._grounds[target] = lowering.constraint
            del self._outdated[target]
        lowering.finish()
        lowering.constraint.scope = context.scope_of(mentioned)
        context.kernel.post(lowering.constraint)

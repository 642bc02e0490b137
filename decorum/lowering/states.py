"""One listed variable for all that an optional or composite variable can be.

An optional variable's *state* is one of its values, or inactive. A composite's is one state of one
of its members, or inactive. Taking a value from a state says "not this value, if active" or "not
this member with this value", which holds whether or not the variable ends up active or chosen.
So plain arc consistency between states does the four cases of Mouhoub and Sukpan's AC-3-CCCSP.
"""

from __future__ import annotations

from functools import cache
from typing import Any

from librt.vecs import vec
from mypy_extensions import i64

from decorum.ace.binary_table import BinaryTable, Relation
from decorum.expressions import REAL, Variable
from decorum.kernel.atoms import TRUE, Atom, negation
from decorum.kernel.rule import Constraint
from decorum.kernel.variable import Var
from decorum.lowering.builder import LIST_FREELY
from decorum.lowering.lowering import Context, Lowering

INACTIVE = -1
_MOST_STATES = 1024  # of a composite


class State:
    """By the index of a value of `cell`: `values` and `choices`. Being inactive comes last."""

    def __init__(
        self,
        cell: Var,
        values: list[Any],
        choices: vec[i64],
        members: tuple[State, ...] = (),
        link: Constraint | None = None,
    ) -> None:
        self.cell = cell
        self.values = values  # what the variable stands for in a constraint; none if inactive
        self.choices = choices  # the index of its own value or member, or INACTIVE
        self.members = members
        self.link = link  # ties `cell` to the variable, unless it is the variable's own

    def is_at(self, index: int) -> Atom:
        return (self.cell.flag_view(index), 1)


class States:
    """A state is shared by all constraints, and stays for its variable's life.

    A composite's tells on its members, so it is made at once: else a model's history would change
    its propagation. Any other is made when first needed.
    """

    def __init__(self, context: Context) -> None:
        self._context = context
        self.made: dict[Variable, State] = {}
        self._sizes: dict[Variable, int] = {}  # of the composites
        self.by_cell: dict[Var, State] = {}
        self.composites: dict[Var, dict[Var, None]] = {}  # by a member's cell, its composites'

    def declare(self, composite: Variable) -> None:
        sizes = [self.size_of(member) for member in composite.members]
        self._sizes[composite] = sum(sizes) if all(sizes) and sum(sizes) <= _MOST_STATES else 0
        if self._sizes[composite]:
            self.of(composite)

    def retire(self, variable: Variable) -> None:
        self._sizes.pop(variable, None)
        state = self.made.pop(variable, None)
        if state is not None and state.link is not None:
            del self.by_cell[state.cell], self.composites[state.cell]
            for cell in self._context.scope_of([variable]):
                del self._context.stand_ins[cell]
            for member in state.members:
                del self.composites[member.cell][state.cell]
            self._context.kernel.withdraw([state.link])

    def size_of(self, variable: Variable) -> int:
        """The number of states in which the variable is active; 0 if they are too many to list."""
        if variable.members:
            return self._sizes[variable]
        if variable.sort is REAL or variable.declared.size > LIST_FREELY:
            return 0
        is_listed = self.own_cell(variable).declared_size() == variable.declared.size
        return int(variable.declared.size) if is_listed else 0

    def made_for(self, variable: Variable) -> State | None:
        return self.made.get(variable)

    def own_cell(self, variable: Variable) -> Var:
        return self._context.cells[variable.slot]

    def of(self, variable: Variable) -> State:
        """Requires a size that is not 0."""
        cell = self.own_cell(variable)
        if variable in self.made:
            return self.made[variable]
        self._context.kernel.list_values(cell)
        if variable.starts_active and not variable.members:
            return State(cell, list(variable.declared), vec[i64](range(cell.count)))
        state = self.made[variable] = self._make(variable, cell)
        self.by_cell[state.cell] = state
        # Deciding on activity alone, with its two values, would come first and say little.
        for part in self._context.scope_of([variable]):
            self._context.stand_ins[part] = state.cell
        self.composites[state.cell] = {}
        for member in state.members:
            self.composites[member.cell][state.cell] = None
        return state

    def _make(self, variable: Variable, own: Var) -> State:
        context = self._context
        members = tuple(map(self.of, variable.members))
        values = [value for member in members for value in member.values]
        choices = [place for place, member in enumerate(members) for _ in member.values]
        if not members:
            values, choices = list(variable.declared), list(range(own.count))
        lowering = Lowering(context)
        active = lowering.is_active(variable)
        choices += [INACTIVE] * (active != TRUE)
        cell = lowering.new_listed_var(range(len(choices)))
        state = State(cell, values, vec[i64](choices), members, lowering.constraint)
        if active != TRUE:
            lowering.imply(active, negation(state.is_at(len(values))))
            lowering.imply(negation(active), state.is_at(len(values)))
        if members:
            _link_members(lowering, state, own, active)
        else:
            lowering.post(BinaryTable(cell, own, _same_or_inactive(own.count)))
        lowering.constraint.scope = context.scope_of([variable, *variable.members])
        context.kernel.post(lowering.constraint, [])  # a definition, so it is never blamed
        return state


def _link_members(lowering: Lowering, state: State, chooser: Var, active: Atom) -> None:
    first = 0
    for place, member in enumerate(state.members):
        picked = (chooser.flag_view(place), 1)
        own = [state.is_at(first + index) for index in range(len(member.values))]
        lowering.imply(active, negation(picked), *own)
        for index, atom in enumerate(own):
            lowering.imply(atom, picked)
            lowering.imply(atom, member.is_at(index))
            lowering.imply(active, negation(picked), negation(member.is_at(index)), atom)
        first += len(own)


@cache
def _same_or_inactive(count: int) -> Relation:
    allowed = [row in (column, count) for row in range(count + 1) for column in range(count)]
    return Relation(count + 1, count, vec[i64](list(map(int, allowed))))

"""Lowers the ways in which a variable can become active.

Compiled.
"""

from __future__ import annotations

from functools import cached_property
from typing import cast

from decorum.expressions import BOOL, ENUM, Expr, Term, Variable, postorder, variables_of
from decorum.expressions.walk import as_written
from decorum.kernel.atoms import FALSE, TRUE, Atom
from decorum.kernel.variable import Var
from decorum.lowering import linear
from decorum.lowering.activity import activity_of, choice_atoms
from decorum.lowering.lowering import Lowering
from decorum.lowering.state_tables import split_states
from decorum.lowering.states import States
from decorum.lowering.sums import Sum


class Trigger:
    """A condition that activates a variable, with what lowering it again and again needs."""

    def __init__(self, states: States, written: Expr) -> None:
        self._states = states
        self.written = written
        self.variables = variables_of(written)
        self.condition = _through_composites(written)
        # A choice does not read whether its member is active.
        read = variables_of(
            self.condition, lambda node: node.args[:1] if node.op == "chosen" else node.args
        )
        self.sources = [variable for variable in read if not variable.starts_active]

    @cached_property
    def states(self) -> list[Atom] | None:
        """Those in which it fires, if it is about one variable that has states."""
        split = split_states(self._states, self.written)
        return None if split is None else split[0]


class Ranked(Lowering):
    """Lowers triggers of `target` into `outer`, as if only variables of lower rank were active."""

    def __init__(self, outer: Lowering, target: Variable, ranks: dict[Variable, Var]) -> None:
        super().__init__(outer.context)
        self.constraint = outer.constraint
        self._target = target
        self._ranks = ranks
        self._earlier: dict[Expr, Atom] = {target: FALSE}

    def ways(self, trigger: Trigger) -> list[Atom]:
        """Atoms of which one can be true exactly where the trigger fires."""
        condition = trigger.condition
        if condition.op == "chosen":
            composite, member = condition.args
            return [self.conjunction(choice_atoms(self, cast(Variable, composite), member))]
        is_circular = any(x in self._ranks or x is self._target for x in trigger.sources)
        if trigger.states is not None and not is_circular:
            return trigger.states
        way = self.new_atom()
        for atom in activity_of(self, condition):
            self.imply(way, atom)
        if trigger.states is not None:
            self.imply(way, *trigger.states)
        else:
            self.require(condition, way)
        return [way]

    def is_active(self, variable: Expr) -> Atom:
        atom = super().is_active(variable)
        if variable not in self._earlier and variable in self._ranks and atom != TRUE:
            gap = Sum({self._ranks[cast(Variable, variable)]: 1, self._ranks[self._target]: -1}, 1)
            self._earlier[variable] = self.conjunction([atom, linear.atom_at_most_zero(self, gap)])
        return self._earlier.get(variable, atom)


def _through_composites(condition: Expr) -> Expr:
    """The same condition, with a composite's value read without asking if its member is active.

    A chosen member is active as soon as its composite is, so a trigger need not wait for it.
    """
    new: dict[int, Expr] = {}
    for node in postorder(condition, lambda node: node.args if as_written(node) is node else ()):
        if as_written(node) is not node:
            new[id(node)] = _direct_value(node)
        elif any(id(arg) in new for arg in node.args):
            args = tuple(new.get(id(arg), arg) for arg in node.args)
            new[id(node)] = Term(node.op, args, node.data, node.sort)
    return new.get(id(condition), condition)


def _direct_value(expanded: Expr) -> Expr:
    written = as_written(expanded)
    composite, *default = written.args or (written,)
    new = {id(arg): _through_composites(arg) for arg in default}
    for node in postorder(expanded, lambda node: () if id(node) in new else node.args):
        if id(node) in new or not node.args:
            continue
        if node.op == "value_or":
            new[id(node)] = node.args[0]
        elif node.op == "chosen" and node.args[0] is not composite:
            inner, member = node.args
            new[id(node)] = Term("eq", (inner, Term("const", (), member, ENUM)), None, BOOL)
        else:
            args = tuple(new.get(id(arg), arg) for arg in node.args)
            new[id(node)] = Term(node.op, args, node.data, node.sort)
    return new[id(expanded)]

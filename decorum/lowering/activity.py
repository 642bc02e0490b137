"""Lowers the expressions that ask whether a variable is active, or make it so."""

from typing import cast

from decorum.expressions import Expr, Term, Variable, required_variables
from decorum.kernel.atoms import TRUE, Atom, negation
from decorum.kernel.variable import Var
from decorum.lowering.lowering import Lowering, function, relation
from decorum.lowering.sums import Sum


def activity_of(lowering: Lowering, expr: Expr) -> list[Atom]:
    """The atoms that are all true where every variable that `expr` needs is active."""
    if not lowering.context.activity:
        return []
    atoms = map(lowering.is_active, required_variables(expr))
    return [atom for atom in atoms if atom != TRUE]


def as_if_then_else(value_or: Expr) -> Expr:
    variable = cast(Variable, value_or.args[0])
    return Term("ite", (variable.active, *value_or.args), None, value_or.sort)


@function("value_or")
def _value_or(lowering: Lowering, expr: Expr, target: Var | None) -> Sum:
    return lowering.term(as_if_then_else(expr), target)


@relation("value_or")
def _boolean_value_or(lowering: Lowering, expr: Expr, guard: Atom, positive: bool) -> None:
    lowering.require(as_if_then_else(expr), guard, positive)


def choice_atoms(lowering: Lowering, composite: Variable, member: Expr) -> list[Atom]:
    """The atoms that are all true where the composite chooses the member."""
    index = composite.declared.positions[member]
    return [lowering.is_active(composite), lowering.equals(lowering.cell(composite), index)]


@relation("chosen")
def _chosen(lowering: Lowering, expr: Expr, guard: Atom, positive: bool) -> None:
    atoms = choice_atoms(lowering, cast(Variable, expr.args[0]), expr.args[1])
    if positive:
        for atom in atoms:
            lowering.imply(guard, atom)
    else:
        lowering.imply(guard, *map(negation, atoms))


@relation("activates")
def _activates(lowering: Lowering, expr: Expr, guard: Atom, positive: bool) -> None:
    """The trigger makes the target active. That nothing else does is `Activations`' part."""
    condition, target = expr.args
    lowering.imply(guard, lowering.implying(condition, False), lowering.is_active(target))

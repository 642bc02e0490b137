"""Lowers a leaf that stands for one of the kernel's atoms. Users never write it."""

from decorum.expressions import BOOL, Expr, Term
from decorum.kernel.atoms import Atom, negation
from decorum.lowering.lowering import Lowering, relation


def as_expression(atom: Atom) -> Expr:
    return Term("switch", (), atom, BOOL)


@relation("switch")
def _switch(lowering: Lowering, expr: Expr, guard: Atom, positive: bool) -> None:
    lowering.imply(guard, expr.data if positive else negation(expr.data))

"""Lowers the connectives to clauses.

Compiled.
"""

from typing import cast

from librt.vecs import append, vec
from mypy_extensions import i64

from decorum.expressions import Expr, Variable
from decorum.kernel.atoms import TRUE, Atom, negation
from decorum.kernel.clause import Clause
from decorum.kernel.variable import Var
from decorum.lowering.connectives import Signed, alternatives, is_disjunction, parts
from decorum.lowering.lowering import Lowering, is_on_reals, relation


def plain_clause(expr: Expr, variables: int, cells: list[Var]) -> Clause | None:
    """The clause, if the expression is only distinct Booleans or their negations, joined by "or".

    Those are the picks and most rules of a feature model, and they need no `Lowering`.
    """
    literals = expr.args if expr.op == "or" else (expr,)
    if len(literals) != variables:
        return None
    words = vec[i64]()
    for literal in literals:
        is_negated = literal.op == "not"
        x = literal.args[0] if is_negated else literal
        if x.op != "var":
            return None
        view = cells[cast(Variable, x).slot].view
        words = append(words, view ^ 1 if is_negated else view)
        words = append(words, 0 if is_negated else 1)
    return Clause(words)


@relation("var", "const", "active")
def _atom(lowering: Lowering, expr: Expr, guard: Atom, positive: bool) -> None:
    lowering.imply(guard, lowering.implying(expr, positive))


@relation("not")
def _not(lowering: Lowering, expr: Expr, guard: Atom, positive: bool) -> None:
    lowering.require(expr, guard, positive)


@relation("and", "or", "implies")
def _connective(lowering: Lowering, expr: Expr, guard: Atom, positive: bool) -> None:
    if not is_disjunction(expr, positive):
        for part, sign in parts(expr, positive):
            lowering.require(part, guard, sign)
        return
    atoms = [] if guard == TRUE else [negation(guard)]
    others: list[Signed] = []
    for part, sign in alternatives(expr, positive):
        atom = lowering.atom(part)
        if atom is not None:
            atoms.append(atom if sign else negation(atom))
        elif is_on_reals(part):
            atoms.append(lowering.implying(part, sign))
        else:
            others.append((part, sign))
    if len(others) == 1 and len(atoms) <= 1:
        lowering.require(others[0][0], negation(atoms[0]) if atoms else TRUE, others[0][1])
    elif len(others) == 2 and not atoms:
        side = lowering.new_atom()
        lowering.require(others[0][0], side, others[0][1])
        lowering.require(others[1][0], negation(side), others[1][1])
    else:
        lowering.clause(atoms + [lowering.implying(part, sign) for part, sign in others])


@relation("xor")
def _xor(lowering: Lowering, expr: Expr, guard: Atom, positive: bool) -> None:
    require_equivalent(lowering, *expr.args, guard=guard, positive=not positive)


def require_equivalent(
    lowering: Lowering, left: Expr, right: Expr, *, guard: Atom, positive: bool
) -> None:
    if lowering.atom(left) is None:
        left, right = right, left
    first = lowering.literal(left)
    if guard == TRUE and lowering.atom(right) is None:
        lowering.require(right, first, positive)
        lowering.require(right, negation(first), not positive)
        return
    second = lowering.literal(right) if positive else negation(lowering.literal(right))
    lowering.imply(guard, negation(first), second)
    lowering.imply(guard, first, negation(second))

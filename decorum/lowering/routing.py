"""Lowers `inverse` and `circuit`, whose items point to places in a list."""

from collections.abc import Sequence

from decorum.ace.circuit import Circuit, NoCircuit
from decorum.ace.inverse import Inverse
from decorum.expressions import Expr
from decorum.kernel.atoms import FALSE, TRUE, Atom, negation
from decorum.kernel.variable import Var
from decorum.lowering import linear
from decorum.lowering.builder import LIST_AT_MOST
from decorum.lowering.distinct import require_distinct
from decorum.lowering.items import list_all
from decorum.lowering.lowering import Lowering, relation
from decorum.lowering.selection import select
from decorum.lowering.sums import Sum


def _pointers(lowering: Lowering, terms: Sequence[Sum], count: int, guard: Atom) -> list[Var]:
    """Distinct variables that, where the guard is true, equal the terms and are in `0..count-1`."""
    pointers: dict[Var, None] = {}
    for term in terms:
        x = term.shifted_variable()
        if x is None or term.constant or x in pointers or x.declared_size() > 2 * count + 2:
            own, x = x, lowering.new_var(0, count - 1)
            if own is not None and count <= LIST_AT_MOST // 4:
                term.check_range()
                linear.equate(lowering, x, own, term.constant, guard, LIST_AT_MOST // 4)
            else:
                linear.is_zero(lowering, Sum.of(x) - term, guard)
        lowering.imply(guard, x.at_least(0))
        lowering.imply(guard, x.at_most(count - 1))
        pointers[x] = None
    return list(pointers)


@relation("inverse")
def _inverse(lowering: Lowering, expr: Expr, guard: Atom, positive: bool) -> None:
    terms = [lowering.term(arg) for arg in expr.args]
    guard = lowering.guard_if_defined(terms, guard, positive)
    count = expr.data
    if count == 0:
        lowering.imply(guard, TRUE if positive else FALSE)
    elif positive:
        scope = _pointers(lowering, terms, count, guard)
        lowering.post(Inverse(scope, list_all(lowering, scope), guard != TRUE), guard)
    else:  # some place is not led back to
        terms = [Sum(term.weights, term.constant) for term in terms]
        place = Sum.of(lowering.new_var(0, count - 1))
        back = select(lowering, terms[count:], select(lowering, terms[:count], place))
        linear.is_not_zero(lowering, back - place, lowering.when_all([guard, *back.defined]))


@relation("circuit")
def _circuit(lowering: Lowering, expr: Expr, guard: Atom, positive: bool) -> None:
    terms = [lowering.term(arg) for arg in expr.args]
    guard = lowering.guard_if_defined(terms, guard, positive)
    optional = expr.data
    if not terms:
        lowering.imply(guard, TRUE if positive else FALSE)
    elif positive:
        scope = _pointers(lowering, terms, len(terms), guard)
        require_distinct(lowering, [Sum.of(x) for x in scope], guard)
        if not optional and len(scope) > 1:
            for node, x in enumerate(scope):
                lowering.imply(guard, negation(lowering.equals(x, node)))
        lowering.post(Circuit(scope, optional, list_all(lowering, scope)), guard)
    else:
        scope = [linear.variable_for(lowering, term) for term in terms]
        lowering.post(NoCircuit(scope, optional), guard)

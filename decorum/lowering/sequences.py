"""Lowers `lex_less` and `regular`, which read their items in order."""

from collections.abc import Sequence
from typing import Any

from decorum.expressions import ANY, ENUM, Expr, Table, shared_order
from decorum.expressions.operations import arguments
from decorum.kernel.atoms import FALSE, TRUE, Atom, negation
from decorum.kernel.variable import Var
from decorum.lowering import linear
from decorum.lowering.builder import LIST_AT_MOST, domain_key, is_listable
from decorum.lowering.counting import code_of
from decorum.lowering.items import compared, has_reals, in_integers
from decorum.lowering.lowering import Lowering, relation
from decorum.lowering.sums import Sum
from decorum.lowering.tables import listed_stand_in, post_table

Arc = tuple[int, int, int]  # state, letter, next state
_DEAD = -1  # the state of a word that is given up


@relation("lex")
def _lex(lowering: Lowering, expr: Expr, guard: Atom, positive: bool) -> None:
    first, second, strict = arguments(expr)
    ties_pass = len(first) < len(second) or (len(first) == len(second) and not strict)
    if not positive:
        first, second, ties_pass = second, first, not ties_pass
    pairs = list(zip(first, second, strict=False))
    differences = [_difference(lowering, *pair) for pair in pairs]
    rest = in_integers((*first[len(pairs) :], *second[len(pairs) :]))
    terms = [lowering.terms([item])[0][0] for item in rest if not has_reals([item], "lex_less")]
    guard = lowering.guard_if_defined([*terms, *filter(None, differences)], guard, positive)

    def require(place: int, op: str, where: Atom) -> None:
        difference = differences[place]
        if difference is None:
            lowering.require(compared(op, *pairs[place]), where)
        else:
            linear.at_most_zero(lowering, difference + int(op == "lt"), where)

    # The guard of each place says that no earlier one has settled the order.
    for place in range(len(pairs) - 1):
        is_less, goes_on = lowering.new_atom(), lowering.new_atom()
        require(place, "le", guard)
        require(place, "lt", is_less)
        lowering.imply(guard, is_less, goes_on)
        guard = goes_on
    if pairs:
        require(len(pairs) - 1, "le" if ties_pass else "lt", guard)
    elif not ties_pass:
        lowering.imply(guard)


def _difference(lowering: Lowering, left: Expr, right: Expr) -> Sum | None:
    """None for reals."""
    left, right = in_integers([left, right])
    if has_reals([left, right], "lex_less"):
        return None
    if left.sort is ENUM:
        order = shared_order(left, right)
        return lowering.coded(left, order) - lowering.coded(right, order)
    return lowering.term(left) - lowering.term(right)


@relation("regular")
def _regular(lowering: Lowering, expr: Expr, guard: Atom, positive: bool) -> None:
    terms, codes = lowering.terms(expr.args)
    guard = lowering.guard_if_defined(terms, guard, positive)
    transitions, start, accepting = expr.data
    numbers: dict[Any, int] = {start: 0}
    leaving: dict[int, list[Arc]] = {}
    for state, value, to in dict.fromkeys(transitions):
        letter = code_of(value, codes)
        if letter is not None:
            tail = numbers.setdefault(state, len(numbers))
            leaving.setdefault(tail, []).append(
                (tail, letter, numbers.setdefault(to, len(numbers)))
            )
    finals = frozenset(numbers[state] for state in accepting if state in numbers)
    letters = [linear.variable_for(lowering, term) for term in terms]
    layers = _unrolled(letters, leaving, finals)
    if not (layers[0] if layers else 0 in finals):
        lowering.imply(guard, FALSE if positive else TRUE)
    elif positive:
        _accept(lowering, letters, layers, guard)
    else:
        _reject(lowering, letters, layers, guard)


def _unrolled(
    letters: list[Var], leaving: dict[int, list[Arc]], finals: frozenset[int]
) -> list[list[Arc]]:
    """For each letter, the arcs on a path from state 0 to a final one. Like layers are one list."""
    layers = []
    states = frozenset([0])
    forward: dict[object, tuple[list[Arc], frozenset[int]]] = {}
    for x in letters:
        key = (states, domain_key(x))
        if key not in forward:
            low, high = x.declared_low, x.declared_high
            arcs = [arc for state in sorted(states) for arc in leaving.get(state, ())]
            arcs = [arc for arc in arcs if low <= arc[1] <= high and x.index_of(arc[1]) >= 0]
            forward[key] = arcs, frozenset(arc[2] for arc in arcs)
        arcs, states = forward[key]
        layers.append(arcs)
    states = finals
    backward: dict[object, tuple[list[Arc], frozenset[int]]] = {}
    for place in reversed(range(len(layers))):
        key = (states, id(layers[place]))
        if key not in backward:
            arcs = [arc for arc in layers[place] if arc[2] in states]
            backward[key] = arcs, frozenset(arc[0] for arc in arcs)
        layers[place], states = backward[key]
    return layers


def _accept(
    lowering: Lowering, letters: list[Var], layers: Sequence[list[Arc]], guard: Atom
) -> None:
    """A variable for the state after each letter, and a table for each step.

    Under a guard any step may give up, which the last state shows. So the tables always hold, and
    a word that cannot be accepted makes the guard false.
    """
    giving_up = [] if guard == TRUE else [(ANY, ANY, _DEAD)]
    tables: dict[int, tuple[Table, set[int]]] = {}
    state = lowering.new_var(0, 0)
    for x, arcs in zip(letters, layers, strict=True):
        if id(arcs) not in tables:
            rows: list[tuple[Any, ...]] = [*arcs, *giving_up]
            tables[id(arcs)] = Table(rows), {row[2] for row in rows}
        table, heads = tables[id(arcs)]
        if not is_listable(x, LIST_AT_MOST):
            x = listed_stand_in(lowering, x, {arc[1] for arc in arcs})
        following = lowering.new_listed_var(heads)
        post_table(lowering, [state, x, following], [None] * 3, table, False, TRUE)
        state = following
    lowering.imply(guard, state.at_least(0))


def _reject(
    lowering: Lowering, letters: list[Var], layers: Sequence[list[Arc]], guard: Atom
) -> None:
    """An atom for each state that a prefix may reach, which needs no deterministic automaton."""
    reached = {0: TRUE}
    for place, (x, arcs) in enumerate(zip(letters, layers, strict=True), 1):
        heads = dict.fromkeys(arc[2] for arc in arcs)
        is_last = place == len(letters)
        following = {head: negation(guard) if is_last else lowering.new_atom() for head in heads}
        for tail, letter, head in arcs:
            lowering.imply(reached[tail], negation(lowering.equals(x, letter)), following[head])
        reached = following
    if not letters:
        lowering.imply(guard)

"""Lowers `all_different` and `n_values`."""

from collections.abc import Callable, Sequence
from itertools import combinations

from decorum.ace.all_different import AllDifferent
from decorum.ace.matching import Matching
from decorum.ace.pairing import Pairing
from decorum.ace.wide_all_different import WideAllDifferent
from decorum.bce.n_values import NValues
from decorum.expressions import Expr
from decorum.kernel.atoms import TRUE, Atom, negation
from decorum.kernel.variable import Var
from decorum.lowering import linear
from decorum.lowering.builder import LIST_AT_MOST, is_listable, is_wide
from decorum.lowering.items import (
    compared,
    counted_if,
    declared_values,
    defined_atoms,
    has_reals,
    in_integers,
    list_all,
    presence,
    pseudo_boolean_sum,
    shifted,
    value_atoms,
    with_stand_in,
)
from decorum.lowering.lowering import Lowering, function, relation
from decorum.lowering.pairs import require_distinct_pairs
from decorum.lowering.sums import Sum

_MOST_PAIRED = 40  # items that are compared pair by pair
_MOST_VALUE_ATOMS = 50_000  # of items and their values, that get a clause each
_MOST_NUMBERED = 1_000_000  # pairs of values, over all the items


def _terms(lowering: Lowering, items: Sequence[Expr], present: list[Atom]) -> list[Sum]:
    terms, _ = lowering.terms(items)
    return [counted_if(lowering, *pair) for pair in zip(terms, present, strict=True)]


def _repeats(
    lowering: Lowering, present: list[Atom], are_equal: Callable[[int, int], Atom]
) -> list[list[Atom]]:
    """For each item, an atom for each earlier one: both are present, and they are equal."""
    return [
        [lowering.conjunction([are_equal(i, j), present[i], present[j]]) for i in range(j)]
        for j in range(len(present))
    ]


def _real_repeats(
    lowering: Lowering, items: Sequence[Expr], present: list[Atom]
) -> list[list[Atom]]:
    return _repeats(
        lowering, present, lambda i, j: lowering.literal(compared("eq", items[i], items[j]))
    )


def _integer_repeats(lowering: Lowering, terms: list[Sum], present: list[Atom]) -> list[list[Atom]]:
    return _repeats(
        lowering, present, lambda i, j: linear.atom_is_zero(lowering, terms[i] - terms[j])
    )


@relation("all_different")
def _all_different(lowering: Lowering, expr: Expr, guard: Atom, positive: bool) -> None:
    items = in_integers(expr.args)
    present = [presence(lowering, item) for item in items]
    if has_reals(items, "all_different"):
        if not positive:
            repeats = _real_repeats(lowering, items, present)
            lowering.imply(guard, *(atom for row in repeats for atom in row))
            return
        for i, j in combinations(range(len(items)), 2):
            both = lowering.when_all([guard, present[i], present[j]])
            lowering.require(compared("ne", items[i], items[j]), both)
        return
    are_present = all(atom == TRUE for atom in present)
    if positive and are_present and require_distinct_pairs(lowering, items, guard):
        return
    terms = _terms(lowering, items, present)
    guard = lowering.guard_if_defined(terms, guard, positive)
    if positive and len(terms) > 1:
        lowest = min(term.bounds()[0] for term in terms)
        for place, atom in enumerate(present):
            if atom != TRUE:
                lowest -= 1
                terms[place] = with_stand_in(lowering, terms[place], atom, lowest)
        require_distinct(lowering, terms, guard)
    elif not positive and len(terms) <= _MOST_PAIRED:
        repeats = _integer_repeats(lowering, terms, present)
        lowering.imply(guard, *(atom for row in repeats for atom in row))
    elif not positive:
        number = pseudo_boolean_sum(lowering, ((atom, 1) for atom in present))
        linear.at_most_zero(
            lowering, _number_of_values(lowering, terms, present) - number + 1, guard
        )


def _numbered(lowering: Lowering, term: Sum, most: int) -> Sum:
    """A term like `6 * hour + room` gets a variable that has only the numbers of possible pairs."""
    if len(term.weights) != 2:
        return term
    (x, a), (y, b) = term.weights.items()
    pairs = int(x.declared_size()) * int(y.declared_size())
    if pairs > most or abs(a) == abs(b):
        return term
    firsts = [a * value + term.constant for value in declared_values(x)]
    seconds = [b * value for value in declared_values(y)]
    numbers = {first + second for first in firsts for second in seconds}
    if len(numbers) < pairs or not list_all(lowering, [x, y]):
        return term
    pair = lowering.new_listed_var(numbers)
    linear.is_zero(lowering, term - Sum.of(pair), output=pair)
    lowering.post(Pairing(pair, x, y, a, b, term.constant))
    return Sum.of(pair)


def require_distinct(lowering: Lowering, terms: list[Sum], guard: Atom) -> None:
    scope, offsets = [], []
    for term in terms:
        term.check_range()
        term = _numbered(lowering, term, min(LIST_AT_MOST, _MOST_NUMBERED // len(terms)))
        x, offset = (
            shifted(lowering, term) if term.weights else (lowering.new_var(0, 0), term.constant)
        )
        scope.append(x)
        offsets.append(offset)
    are_listed = list_all(lowering, scope)
    has_hall_sets = len(scope) > 2 and len(set(scope)) == len(scope)
    kind = WideAllDifferent if has_hall_sets and is_wide(len(scope)) else AllDifferent
    lowering.post(kind(scope, offsets, guard != TRUE), guard)
    if not are_listed:
        if has_hall_sets:
            from decorum.lowering.scheduling import limit_energy

            ones = [Sum({}, 1)] * len(scope)  # as tasks of length 1 on one machine
            starts = [Sum.of(x) + offset for x, offset in zip(scope, offsets, strict=True)]
            limit_energy(lowering, starts, ones, ones, ones[0], guard)
        return
    if has_hall_sets:
        lowering.post(Matching(scope, offsets), guard)
    takers: dict[int, list[Atom]] = {}
    for x, offset in zip(scope, offsets, strict=True):
        for index in range(x.count):
            takers.setdefault(x.value_at(index) + offset, []).append((x.flag_view(index), 1))
    if len(takers) < len(scope):
        lowering.imply(guard)
    elif len(takers) == len(scope):  # a permutation: every value is taken
        mark = lowering.mark()
        for atoms in takers.values():
            lowering.imply(guard, *atoms)
        for rule in lowering.constraint.rules[mark:]:
            rule.is_implied = True


@function("n_values")
def _n_values(lowering: Lowering, expr: Expr, target: Var | None) -> Sum:
    items = in_integers(expr.args)
    present = [presence(lowering, item) for item in items]
    if has_reals(items, "n_values"):
        return _number_of_firsts(lowering, present, _real_repeats(lowering, items, present))
    terms = _terms(lowering, items, present)
    return _number_of_values(lowering, terms, present).where(*defined_atoms(terms))


def _number_of_firsts(lowering: Lowering, present: list[Atom], repeats: list[list[Atom]]) -> Sum:
    firsts = (
        lowering.conjunction([atom, *map(negation, row)])
        for atom, row in zip(present, repeats, strict=True)
    )
    return pseudo_boolean_sum(lowering, ((atom, 1) for atom in firsts))


def _number_of_values(lowering: Lowering, terms: list[Sum], present: list[Atom]) -> Sum:
    """By value if the values are few, else by pair if the items are, else by a propagator."""
    items = [shifted(lowering, term) for term in terms]
    terms = [Sum({x: 1} if x.view else {}, offset) for x, offset in items]
    sizes = [x.declared_size() for x, _ in items]
    few_values = sum(sizes) <= _MOST_VALUE_ATOMS and all(
        is_listable(x, LIST_AT_MOST) for x, _ in items
    )
    if few_values and (len(terms) > _MOST_PAIRED or sum(sizes) <= 2 * len(terms) ** 2):
        takers: dict[int, list[Atom]] = {}
        for (x, offset), term, atom in zip(items, terms, present, strict=True):
            own = {value + offset for value in declared_values(x)}
            for value, takes in value_atoms(lowering, term, own).items():
                takers.setdefault(value, []).append(lowering.conjunction([takes, atom]))
        unused = (lowering.conjunction(map(negation, atoms)) for atoms in takers.values())
        number = pseudo_boolean_sum(lowering, ((negation(atom), 1) for atom in unused))
        most = lowering.new_var(int(TRUE in present), min(len(terms), len(takers)))
        linear.is_zero(lowering, number - Sum.of(most))
        return Sum.of(most)
    if len(terms) <= _MOST_PAIRED:
        return _number_of_firsts(lowering, present, _integer_repeats(lowering, terms, present))
    # The absent items all take the value of one more item, which is not counted.
    absent = min(term.bounds()[0] for term in terms) - 1
    terms = [with_stand_in(lowering, *pair, absent) for pair in zip(terms, present, strict=True)]
    scope = [linear.variable_for(lowering, term) for term in (*terms, Sum({}, absent))]
    total = lowering.new_var(1 + (TRUE in present), len(scope))
    lowering.post(NValues(list(dict.fromkeys(scope)), total))
    return Sum.of(total) - 1

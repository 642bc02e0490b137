"""What the global constraints share: items that may be inactive, and atoms for their values."""

from collections.abc import Collection, Iterable, Sequence
from operator import attrgetter, itemgetter

from decorum.ace.pseudo_boolean import PseudoBooleanSum
from decorum.bce.tasks import Shifted
from decorum.errors import ModelError
from decorum.expressions import BOOL, REAL, Expr, Term, postorder, quoted
from decorum.expressions.scaling import scaled_alike
from decorum.kernel.atoms import FALSE, TRUE, Atom, negation
from decorum.kernel.variable import Var
from decorum.lowering import linear
from decorum.lowering.activity import activity_of
from decorum.lowering.builder import LIST_AT_MOST, LIST_FREELY, is_listable, is_wide
from decorum.lowering.lowering import Lowering
from decorum.lowering.sums import Sum, check_range

_MOST_FLAGS = 1_100_000  # that one constraint lists, over all its items
_PARTIAL = ("div", "floordiv", "mod", "pow", "element", "sqrt", "log", "tan", "asin", "acos")
_sort_of = attrgetter("sort")


def presence(lowering: Lowering, *parts: Expr) -> Atom:
    """An atom that is true exactly where all the parts of an item are active."""
    if not lowering.context.activity:
        return TRUE
    return lowering.conjunction(atom for part in parts for atom in activity_of(lowering, part))


def counted_if(lowering: Lowering, term: Sum, present: Atom) -> Sum:
    """The term of an item, whose being undefined matters only where it is present."""
    if present == TRUE or not term.defined:
        return term
    is_faulty = lowering.conjunction([present, negation(lowering.conjunction(term.defined))])
    return Sum(term.weights, term.constant, (negation(is_faulty),))


def defined_atoms(terms: Iterable[Sum]) -> tuple[Atom, ...]:
    return tuple(dict.fromkeys(atom for term in terms for atom in term.defined))


def shifted(lowering: Lowering, term: Sum) -> Shifted:
    """The term as a variable plus a constant."""
    term.check_range()
    if not term.weights:
        return lowering.kernel.store.constant, term.constant
    x = term.shifted_variable()
    return (x, term.constant) if x else (linear.variable_for(lowering, term), 0)


def list_all(lowering: Lowering, variables: Sequence[Var]) -> bool:
    """Give the direct encoding to each variable small enough, and say whether all have it."""
    most = min(LIST_AT_MOST, _MOST_FLAGS // len(variables))
    listable = [x for x in variables if is_listable(x, most)]
    for x in listable:
        lowering.kernel.list_values(x)
    return len(listable) == len(variables)


def value_atoms(lowering: Lowering, term: Sum, values: Collection[int]) -> dict[int, Atom]:
    """For those of the values that the term can take, the atom that says so."""
    if not term.weights:
        return {term.constant: TRUE} if term.constant in values else {}
    x, offset = shifted(lowering, term)
    size = x.declared_size()
    if size > 2 and is_listable(x, min(LIST_AT_MOST, LIST_FREELY + 8 * len(values))):
        lowering.kernel.list_values(x)
        if size <= 4 * len(values):
            first = x.flag_view(0)
            own = enumerate(declared_values(x))
            return {v + offset: (first + 2 * n, 1) for n, v in own if v + offset in values}
        low, high = term.bounds()
        indices = ((v, x.index_of(v - offset)) for v in values if low <= v <= high)
        return {v: (x.flag_view(index), 1) for v, index in indices if index >= 0}
    atoms = ((value, lowering.equals(x, value - offset)) for value in values)
    return {value: atom for value, atom in atoms if atom != FALSE}


def declared_values(x: Var) -> Sequence[int]:
    return list(x.values) or range(x.declared_low, x.declared_high + 1)


def pseudo_boolean_sum(
    lowering: Lowering, parts: Iterable[tuple[Atom, int]], target: Var | None = None
) -> Sum:
    """The total weight of the atoms that are true. No weight is negative."""
    weights: dict[Atom, int] = {}
    for atom, weight in parts:
        if weight and atom != FALSE:
            weights[atom] = weights.get(atom, 0) + weight
    base = weights.pop(TRUE, 0)
    most = base + sum(weights.values())
    check_range(most)
    store = lowering.kernel.store
    if len(weights) < 2 or all(store.owner[view >> 1].declared_size() == 2 for view, _ in weights):
        return Sum.combine([(w, lowering.count_of(atom)) for atom, w in weights.items()], base)
    total = target or lowering.new_var(base, most)
    heaviest_first = sorted(weights.items(), key=itemgetter(1), reverse=True)
    rule = PseudoBooleanSum(store, heaviest_first, base, total)
    rule.is_wide = is_wide(len(rule.scope) - 1)
    lowering.post(rule)
    return Sum.of(total)


def with_stand_in(lowering: Lowering, term: Sum, present: Atom, absent_value: int) -> Sum:
    """The term where it is present, and elsewhere a value that is below all of its own."""
    if present == TRUE:
        return term
    x, offset = shifted(lowering, term)
    if is_listable(x):
        own = (value + offset for value in declared_values(x))
        helper = lowering.new_listed_var([absent_value, *own])
    else:
        helper = lowering.new_var(absent_value, term.bounds()[1])
    lowering.imply(present, helper.at_least(term.bounds()[0]))
    lowering.imply(negation(present), helper.at_most(absent_value))
    linear.is_zero(lowering, Sum.of(helper) - term, present)
    return Sum.of(helper)


def in_integers(items: Sequence[Expr]) -> Sequence[Expr]:
    """Items that are only compared with each other, scaled to integers where that is exact."""
    return (REAL in map(_sort_of, items) and scaled_alike(items)) or items


def has_reals(items: Sequence[Expr], where: str) -> bool:
    """Whether the items must be compared as reals. If so, each must always have a value."""
    if REAL not in map(_sort_of, items):
        return False
    for item in items:
        if any(_may_be_undefined(node) for node in postorder(item)):
            raise ModelError(
                f"{where} on reals takes only items that always have a value, and "
                f"{quoted(item)} may not; give it a variable of its own"
            )
    return True


def _may_be_undefined(node: Expr) -> bool:
    if node.op in _PARTIAL and len(node.args) == 2 and node.args[1].op == "const":
        number = node.args[1].data
        if node.op == "pow":
            return not (isinstance(number, int) and number >= 0)
        return node.op == "element" or number == 0
    return node.op in _PARTIAL


def compared(op: str, left: Expr, right: Expr) -> Expr:
    return Term(op, (left, right), None, BOOL)

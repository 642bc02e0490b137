"""Lowers `element` and `if_then_else`."""

from decorum.ace.binary_table import BinaryTable
from decorum.ace.element import Element
from decorum.ace.rows import Rows
from decorum.expressions import INT, Expr
from decorum.expressions.enums import positions
from decorum.kernel.atoms import FALSE, TRUE, Atom, negation
from decorum.kernel.variable import Var
from decorum.lowering import linear
from decorum.lowering.builder import is_listable
from decorum.lowering.items import value_atoms
from decorum.lowering.lowering import Lowering, function, relation
from decorum.lowering.sums import Sum, check_range

_LARGEST_MATRIX = 1 << 20  # indices times distinct constants
_MOST_CELLS = 10_000  # of nested elements, that get a clause each


@function("element")
def _element(lowering: Lowering, expr: Expr, target: Var | None) -> Sum:
    index, *items = map(lowering.term, expr.args)
    return select(lowering, items, index, target)


def require_selected(lowering: Lowering, element: Expr, value: int, guard: Atom) -> bool:
    """Post `element == value` as a clause for each cell; False, and nothing, if it does not suit.

    The items may be elements in turn, as in a matrix. No result and no row then needs a variable.
    """
    if not _has_plain_cells(lowering, element):
        return False
    waiting = [(element, [negation(guard)])]  # with the atoms of which one holds unless it is read
    while waiting:
        cell, unread = waiting.pop()
        if cell.op == "var":
            lowering.clause([*unread, lowering.equals(lowering.cell(cell), value)])
        elif cell.op == "const":
            lowering.clause([*unread, TRUE if cell.data == value else FALSE])
        else:
            index, items = lowering.term(cell.args[0]), cell.args[1:]
            for outside in (-index, index - (len(items) - 1)):
                lowering.clause([*unread, linear.atom_at_most_zero(lowering, outside)])
            picks = value_atoms(lowering, index, range(len(items)))
            waiting += [(items[n], [*unread, negation(pick)]) for n, pick in picks.items()]
    return True


def _has_plain_cells(lowering: Lowering, element: Expr) -> bool:
    """Whether each index is a shifted variable, and the cells are small variables or constants."""
    cells, has_variable = [element], False
    for cell in cells:
        if cell.sort is not INT or len(cells) > _MOST_CELLS:
            return False
        if cell.op == "element" and _is_shifted_variable(cell.args[0]):
            cells += cell.args[1:]
        elif cell.op == "var" and is_listable(lowering.cell(cell)):
            has_variable = True
        elif cell.op != "const":
            return False
    return has_variable


def _is_shifted_variable(index: Expr) -> bool:
    if index.op in ("add", "sub") and [arg.op for arg in index.args] == ["var", "const"]:
        index = index.args[0]
    return index.op == "var" and index.sort is INT


@function("position")
def _position(lowering: Lowering, expr: Expr, target: Var | None) -> Sum:
    return lowering.coded(expr.args[0], positions(expr.args[0]))


@relation("element")
def _boolean_element(lowering: Lowering, expr: Expr, guard: Atom, positive: bool) -> None:
    item = _element(lowering, expr, None)
    guard = lowering.guard_if_defined([item], guard, positive)
    linear.is_zero(lowering, item - int(positive), guard)


@relation("ite")
def _boolean_branch(lowering: Lowering, expr: Expr, guard: Atom, positive: bool) -> None:
    condition = lowering.literal(expr.args[0])
    then, otherwise = (lowering.implying(branch, positive) for branch in expr.args[1:])
    lowering.imply(guard, negation(condition), then)
    lowering.imply(guard, condition, otherwise)
    lowering.imply(guard, then, otherwise)


@function("ite")
def _if_then_else(lowering: Lowering, expr: Expr, target: Var | None) -> Sum:
    condition, then, otherwise = map(lowering.term, expr.args)
    if not (then.weights or otherwise.weights or then.defined or otherwise.defined):
        return condition * (then.constant - otherwise.constant) + otherwise.constant
    return select(lowering, [otherwise, then], condition, target)


def select(lowering: Lowering, items: list[Sum], index: Sum, target: Var | None = None) -> Sum:
    """`items[index]`, defined where the index is in range and that item is defined."""
    low, high = index.bounds()
    first, last = max(low, 0), min(high, len(items) - 1)
    if first > last:
        return Sum({}, 0, (FALSE,))
    in_range = lowering.conjunction(
        linear.atom_at_most_zero(lowering, outside) for outside in (-index + first, index - last)
    )
    defined = index.defined if in_range == TRUE else (*index.defined, in_range)
    if first == last:
        return items[first].where(*defined)
    chooser = index.shifted_variable()
    shift = index.constant
    if chooser is None or in_range != TRUE:
        chooser, shift = lowering.new_var(first, last), 0
        linear.is_zero(lowering, index - Sum.of(chooser), in_range)
    lowering.kernel.list_values(chooser)
    options = [items[chooser.value_at(place) + shift] for place in range(chooser.count)]
    picks = [(chooser.flag_view(place), 1) for place in range(chooser.count)]
    if any(option.defined for option in options):
        defined += (_pick_is_defined(lowering, options, picks),)
    if target is chooser:
        target = None
    constants = {option.constant for option in options}
    if any(option.weights for option in options) or len(constants) * len(picks) > _LARGEST_MATRIX:
        return Sum.of(_among_variables(lowering, options, chooser, picks, target), defined)
    return Sum.of(_among_constants(lowering, options, chooser, target), defined)


def _pick_is_defined(lowering: Lowering, options: list[Sum], picks: list[Atom]) -> Atom:
    is_defined = lowering.new_atom()
    for option, pick in zip(options, picks, strict=True):
        lowering.imply(pick, is_defined, *map(negation, option.defined))
        for atom in option.defined:
            lowering.imply(pick, negation(is_defined), atom)
    return is_defined


def _among_constants(
    lowering: Lowering, options: list[Sum], chooser: Var, target: Var | None
) -> Var:
    values = [option.constant for option in options]
    check_range(max(map(abs, values)))
    result = target if target and is_listable(target) else lowering.new_listed_var(values)
    lowering.kernel.list_values(result)
    rows = Rows([chooser.count, result.count])
    for place, value in enumerate(values):
        if result.declared_low <= value <= result.declared_high and result.index_of(value) >= 0:
            rows.cells.push_pair(place, result.index_of(value))
    lowering.post(BinaryTable(chooser, result, rows.relation(False)))
    return result


def _among_variables(
    lowering: Lowering, options: list[Sum], chooser: Var, picks: list[Atom], target: Var | None
) -> Var:
    items = [linear.variable_for(lowering, option) for option in options]
    low, high = min(x.declared_low for x in items), max(x.declared_high for x in items)
    result = target
    if result is None or result in items:
        result = lowering.new_var(low, high)
    by_value = high - low > 1 and all(is_listable(x) for x in (result, *items))
    for item, pick in zip(items, picks, strict=True):
        if by_value:
            lowering.kernel.list_values(item)
            lowering.kernel.list_values(result)
        linear.equate(lowering, result, item, 0, pick)
    lowering.post(Element(result, chooser, items, by_value))
    return result

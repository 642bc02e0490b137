"""Works out on which states of its one or two variables a small expression holds."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product
from math import prod
from typing import Any, cast

from librt.vecs import vec
from mypy_extensions import i64

from decorum.ace.rows import Rows
from decorum.ace.truth_table import LARGEST, truth_table
from decorum.conditional.grids import spread
from decorum.expressions import (
    ANY,
    BOOL,
    ENUM,
    REAL,
    Domain,
    Expr,
    Term,
    Variable,
    evaluate,
    postorder,
    universe,
)
from decorum.expressions.walk import as_written
from decorum.kernel.atoms import Atom
from decorum.kernel.variable import HELPER, Var
from decorum.lowering.states import INACTIVE, State, States
from decorum.lowering.tabulation import Program, TooHard

_MOST_EVALUATED = 1024  # combinations, where the compiled tabulation does not apply
_MOST_NODES = 200
# These have a value even where a variable of theirs is inactive.
_OUTLIVE_THEIR_VARIABLES = frozenset(
    {"active", "value_or", "chosen", "activates"}
    | {"all_different", "count", "n_values", "cardinality", "no_overlap", "cumulative"}
    | {"no_overlap_setup", "alternative"}
)


class StateTable:
    """`subjects` is empty unless they are one or two, have states, and all are needed."""

    def __init__(self, states: States, expr: Expr) -> None:
        self._states = states
        self._nodes = nodes = list(postorder(expr, _operands))
        self.subjects = {x: node for node in nodes if isinstance(x := as_written(node), Variable)}
        if (
            len(nodes) > _MOST_NODES
            or len(self.subjects) > 2
            or not all(map(states.size_of, self.subjects))
            or not all(_is_plain(as_written(node)) for node in nodes)
            or any(node.sort is REAL for node in nodes)
        ):
            self.subjects = {}

    def truths(self, if_inactive: bool) -> tuple[list[State], vec[i64]] | None:
        """The subjects' states, and a grid over them; None if it would be slow to work out."""
        twins = {x: _plain_twin(x, node) for x, node in self.subjects.items()}
        variables = list(twins.values())
        truths = _truths(_replaced(self._nodes, twins), variables) if twins else None
        if truths is None:
            return None
        states = list(map(self._states.of, twins))
        rows, *columns = map(_places, states, variables)
        width = variables[1].declared.size if columns else 1
        across = columns[0] if columns else vec[i64]([0])
        return states, spread(truths, width, rows, across, int(if_inactive))


def split_states(states: States, condition: Expr) -> tuple[list[Atom], list[Atom]] | None:
    """The states in which a condition on one variable holds, then the others; else None."""
    composite = _sole_chooser(condition)
    subject = condition.args[0] if condition.op == "in" else None
    if composite is not None and states.size_of(composite):
        state = states.of(composite)
        by_member = [evaluate(condition, {composite: m}.get) for m in composite.members]
        if composite.starts_active:  # its own values say the same in fewer atoms
            return _split(states.own_cell(composite), by_member)
        truths = [choice != INACTIVE and by_member[choice] for choice in state.choices]
        return _split(state.cell, truths)
    if isinstance(subject, Variable) and not subject.members and states.size_of(subject):
        state = states.of(subject)
        return _split(state.cell, [value in condition.data for value in state.values])
    table = StateTable(states, condition)
    found = table.truths(if_inactive=False) if len(table.subjects) == 1 else None
    return None if found is None else _split(found[0][0].cell, list(found[1]))


def _split(cell: Var, truths: Sequence[object]) -> tuple[list[Atom], list[Atom]]:
    """Values beyond the truths count as false."""
    holding: list[Atom] = []
    others: list[Atom] = []
    for index in range(cell.count):
        holds = index < len(truths) and truths[index]
        (holding if holds else others).append((cell.flag_view(index), 1))
    return holding, others


def _sole_chooser(condition: Expr) -> Variable | None:
    """The composite, if the condition is only about which member one composite chooses."""
    nodes = list(postorder(condition, lambda node: () if node.op == "chosen" else node.args))
    choosers = {node.args[0] for node in nodes if node.op == "chosen"}
    if len(choosers) != 1 or any(
        node.op == "var" or not (node.op == "chosen" or _is_plain(node)) for node in nodes
    ):
        return None
    return cast(Variable, choosers.pop())


def _is_plain(node: Expr) -> bool:
    """Whether its value follows from those of its variables, and is lost with any of them."""
    return node.op not in _OUTLIVE_THEIR_VARIABLES if node.args else node.op in ("var", "const")


def _operands(node: Expr) -> Sequence[Expr]:
    return node.args if as_written(node) is node else ()


def _plain_twin(subject: Variable, node: Expr) -> Variable:
    """A variable of no model, over the values that `node` can take."""
    declared = subject.declared
    if subject.members and node.sort is ENUM:
        declared = Domain(((0, len(universe(node)) - 1),), universe(node))
    elif subject.members and node.sort is BOOL:
        declared = Domain(((0, 1),), (False, True))
    elif subject.members:
        leaves = [x for x in postorder(node) if isinstance(x, Variable) and not x.members]
        declared = Domain.of({int(value) for x in leaves for value in x.declared})
    return Variable(None, subject.name, node.sort, declared)


def _replaced(nodes: list[Expr], twins: dict[Variable, Variable]) -> Expr:
    """The last of these nodes, which come after their operands, over the twins."""
    new: dict[int, Expr] = {}
    for node in nodes:
        written = as_written(node)
        if isinstance(written, Variable):
            new[id(node)] = twins[written]
        else:
            args = tuple(new[id(arg)] for arg in node.args)
            new[id(node)] = Term(node.op, args, node.data, node.sort)
    return new[id(nodes[-1])]


def _codes(x: Variable) -> dict[Any, int]:
    return {value: index for index, value in enumerate(x.declared)}


def _places(state: State, twin: Variable) -> vec[i64]:
    places = list(map(_codes(twin).__getitem__, state.values))
    return vec[i64](places + [INACTIVE] * (state.cell.count - len(places)))


def _truths(expr: Expr, variables: list[Variable]) -> vec[i64] | None:
    """Whether the expression holds, row-major over the variables' values."""
    sizes = [x.declared.size for x in variables]
    if expr.op == "table" and list(map(id, expr.args)) == list(map(id, variables)):
        rows = Rows(sizes)
        codes = [{**_codes(x), ANY: rows.wildcard(place)} for place, x in enumerate(variables)]
        rows.read(expr.data.rows, codes)
        return rows.truths(expr.data.forbidden)
    if len(truths := _tabulated(expr, variables)):
        return truths
    if prod(sizes) > _MOST_EVALUATED:
        return None
    assignments = (
        dict(zip(variables, values, strict=True))
        for values in product(*(x.declared for x in variables))
    )
    return vec[i64]([int(evaluate(expr, values.__getitem__)) for values in assignments])


def _tabulated(expr: Expr, variables: list[Variable]) -> vec[i64]:
    """By the compiled tabulation, on cells of no kernel. Empty if the expression is beyond it."""
    cells: dict[Expr, Var] = {}
    for x in variables:
        ranges = x.declared.ranges
        if max(-ranges[0][0], ranges[-1][1]) > LARGEST:
            return vec[i64]()
        cell = cells[x] = Var(0, ranges[0][0], ranges[-1][1], HELPER)
        if len(ranges) > 1:
            cell.values = vec[i64](list(x.declared))
    program = Program(cells.__getitem__)
    program.variables = list(cells.values())
    try:
        last = program.add(expr)
    except TooHard:
        return vec[i64]()
    return truth_table(program.steps[: last + 1], program.variables)

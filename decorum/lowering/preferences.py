"""Lowers `prefer`."""

from collections.abc import Sequence
from math import prod
from typing import Any, cast

from librt.vecs import vec
from mypy_extensions import i64

from decorum.conditional.grids import Entries, dense, read_entries, spread
from decorum.conditional.levels import BEST, Rating, level_of
from decorum.conditional.rated_pair import RatedPair
from decorum.conditional.rated_rows import RatedRows
from decorum.conditional.rated_value import RatedValue
from decorum.expressions import Expr, Variable
from decorum.kernel.atoms import Atom
from decorum.kernel.variable import Var
from decorum.lowering.activity import activity_of
from decorum.lowering.builder import LIST_AT_MOST, is_listable
from decorum.lowering.lowering import Lowering, relation
from decorum.lowering.states import State
from decorum.lowering.tables import listed_stand_in

# Pairs are kept in a grid if it is this small, or if the preference lists this share of them.
_SMALL_GRID = 4096
_LEAST_SHARE = 1 / 16


@relation("prefer")
def _prefer(lowering: Lowering, expr: Expr, guard: Atom, positive: bool) -> None:
    rated, entries, default = _distinct(expr)
    columns = [_column(lowering, x, place, entries) for place, x in enumerate(rated)]
    cells, levels = read_entries(entries, list(map(_codes, rated, columns)))
    level = lowering.context.preference_level()
    sizes = [x.count for x in columns]
    if _fits_grid(sizes, entries):
        rule = _on_grid(level, columns, dense(sizes, cells, levels, default))
    else:
        rule = RatedRows(level, columns, cells, levels, default)
    lowering.post(rule, _where_applies(lowering, expr, [guard]))


def rate_states(lowering: Lowering, expr: Expr, states: Sequence[State]) -> bool:
    """Post a preference on its variables' states if that fits, and say whether it did."""
    rated, entries, default = _distinct(expr)
    sizes = [x.declared.size for x in rated]
    if not _fits_grid([len(state.choices) for state in states], entries):
        return False
    codes = [{value: index for index, value in enumerate(x.declared)} for x in rated]
    grid = dense(sizes, *read_entries(entries, codes), default)
    columns, width = (states[1].choices, sizes[1]) if len(states) == 2 else (vec[i64]([0]), 1)
    grid = spread(grid, width, states[0].choices, columns, BEST)
    rule = _on_grid(lowering.context.preference_level(), [state.cell for state in states], grid)
    lowering.post(rule, _where_applies(lowering, expr, activity_of(lowering, expr.args[0])))
    return True


def _where_applies(lowering: Lowering, expr: Expr, active: list[Atom]) -> Atom:
    # The guard is exact, not merely implied, so that a solution's preference can be read off.
    return lowering.conjunction([*active, lowering.literal(expr.args[0])])


def _distinct(expr: Expr) -> tuple[list[Variable], Entries, int]:
    """The rated variables, each once; the entries over those; and the default's level."""
    given = cast("tuple[Variable, ...]", expr.args[1:])
    entries, default = expr.data
    rated = list(dict.fromkeys(given))
    if len(rated) < len(given):
        kept = []
        for values, degree in entries:
            chosen = dict(zip(given, values, strict=True))
            if all(value in {chosen[x]} for x, value in zip(given, values, strict=True)):
                kept.append((tuple(chosen.values()), degree))
        entries = tuple(kept)
    return rated, entries, level_of(default)


def _column(lowering: Lowering, x: Variable, place: int, entries: Entries) -> Var:
    cell = lowering.cell(x)
    if x.declared.symbols is None and not is_listable(cell, LIST_AT_MOST):
        return listed_stand_in(lowering, cell, {cast(int, values[place]) for values, _ in entries})
    lowering.kernel.list_values(cell)
    return cell


def _codes(x: Variable, column: Var) -> dict[Any, int]:
    if x.declared.symbols is not None:
        return cast("dict[Any, int]", x.declared.positions)
    return {column.value_at(index): index for index in range(column.count)}


def _fits_grid(sizes: list[int], entries: Entries) -> bool:
    is_small = prod(sizes) <= max(_SMALL_GRID, len(entries) / _LEAST_SHARE)
    return len(sizes) == 1 or (len(sizes) == 2 and is_small)


def _on_grid(level: Var, rated: list[Var], grid: vec[i64]) -> Rating:
    if len(rated) == 1:
        return RatedValue(level, rated[0], grid)
    return RatedPair(level, rated[0], rated[1], grid)

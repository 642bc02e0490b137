"""Merged soft constraints: the tables and preferences on a pair of variables, as one preference.

Apart, each may support a value with a different pair. Mouhoub and Sukpan rate the pairs of a
constraint, so theirs are never apart.
"""

from __future__ import annotations

from itertools import product, takewhile

from librt.vecs import vec
from mypy_extensions import i64

from decorum.ace.binary_table import BinaryTable
from decorum.conditional.grids import as_levels, lower_to, spread, transposed
from decorum.conditional.levels import BEST
from decorum.conditional.rated_pair import RatedPair
from decorum.kernel.rule import Constraint, Rule
from decorum.kernel.stack import filled
from decorum.kernel.variable import Var
from decorum.lowering.lowering import Context
from decorum.lowering.states import States
from decorum.problem import constraint as handles
from decorum.problem.activations import Activations

Pair = tuple[Var, Var]
Part = BinaryTable | RatedPair


class MergedPreferences:
    """A merged preference rates a forbidden pair 0, so it filters only once the level is raised.

    Where a composite's state is in the pair, what is on its members' states joins in too.
    """

    def __init__(self, context: Context, states: States, activations: Activations) -> None:
        self._context = context
        self._states = states
        self._activations = activations
        self._merged: dict[Pair, Constraint] = {}
        self._parts: dict[Pair, list[tuple[Part, Var, Var]]] = {}  # each with its two sides
        self._serial = 0  # of the newest constraint seen

    def implied_rules(self) -> list[Rule]:
        """Merge what has changed, and give the rules that merged ones imply above level 0."""
        self._refresh()
        bound = self._bound_members()
        implied: dict[Rule, None] = {
            part: None
            for (x, y), parts in self._parts.items()
            for part, side, other in parts
            if (side is x or side in bound) and (other is y or other in bound)
        }
        return list(implied)

    def _bound_members(self) -> set[Var]:
        """The states of the members that nothing but their one composite activates."""
        return {
            state.cell
            for variable, state in self._states.made.items()
            if self._states.composites[state.cell]
            and len(self._activations.triggers_of(variable)) == 1
        }

    def _refresh(self) -> None:
        """Make the merged preferences that changes have outdated."""
        kernel = self._context.kernel
        outdated = {pair: None for pair, merged in self._merged.items() if not merged.is_live}
        for new in takewhile(lambda c: c.serial > self._serial, reversed(kernel.constraints)):
            for rule in new.rules:
                if (part := _as_part(rule)) is not None:
                    for x, y in product(self._wholes(part.x), self._wholes(part.y)):
                        outdated[(x, y) if x.cell < y.cell else (y, x)] = None
        old = [self._merged.pop(pair) for pair in outdated if pair in self._merged]
        for pair in outdated:
            self._parts.pop(pair, None)
        if old:
            kernel.withdraw(old)
        for x, y in outdated:
            if x is not y and kernel.store.owner[x.cell] is x and kernel.store.owner[y.cell] is y:
                self._join(x, y)
        self._serial = kernel.serial

    def _wholes(self, cell: Var) -> list[Var]:
        return [cell, *self._states.composites.get(cell, ())]

    def _sides(self, cell: Var) -> dict[Var, vec[i64]]:
        """The cell and its members, each with its index for every index of the cell, or -1."""
        sides = {cell: vec[i64](range(cell.count))}
        state = self._states.by_cell.get(cell)
        first = 0
        for member in state.members if state else ():
            count = len(member.values)
            after = cell.count - first - count
            sides[member.cell] = vec[i64]([-1] * first + list(range(count)) + [-1] * after)
            first += count
        return sides

    def _join(self, x: Var, y: Var) -> None:
        kernel = self._context.kernel
        rows, columns = self._sides(x), self._sides(y)
        found = (
            (side, part, part.y if part.x is side else part.x)
            for side in rows
            for rule in side.propagators
            if (part := _as_part(kernel.book.rules[rule])) is not None
        )
        parts = [(side, part, other) for side, part, other in found if other in columns]
        is_direct = any(side is x and other is y for side, _, other in parts)
        is_rated = any(isinstance(part, RatedPair) for _, part, _ in parts)
        if len(parts) < 2 or not is_direct or not is_rated:
            return
        grid = filled(x.count * y.count, BEST)
        for side, part, other in parts:
            levels = _levels(part, side)
            lower_to(grid, spread(levels, other.count, rows[side], columns[other], BEST))
        basis = list(dict.fromkeys(part.constraint for _, part, _ in parts))
        self._parts[x, y] = [(part, side, other) for side, part, other in parts]
        merged = self._merged[x, y] = Constraint()
        merged.rules.append(RatedPair(self._context.preference_level(), x, y, grid))
        merged.scope = list(dict.fromkeys(cell for each in basis for cell in each.scope))
        merged.weight = max(each.weight for each in basis)
        kernel.post(merged, basis)


def _as_part(rule: Rule) -> Part | None:
    if not isinstance(rule, BinaryTable | RatedPair) or rule.guard_view:
        return None
    return rule if isinstance(rule.constraint.label, handles.Constraint) else None


def _levels(part: Part, first: Var) -> vec[i64]:
    """With a row for each value of `first`."""
    if isinstance(part, BinaryTable):
        return as_levels(part.of_x if part.x is first else part.of_y)
    return part.levels if part.x is first else transposed(part.levels, part.y.count)

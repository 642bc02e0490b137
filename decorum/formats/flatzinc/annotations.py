"""The annotations of the solve item. They are advice, so one that makes no sense is ignored."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from decorum.expressions import BOOL, INT, Variable
from decorum.formats.flatzinc.items import Call, Items, Unknown, unknowns_in
from decorum.search.annotated import Annotated, Phase


def _leaves(annotations: list[Any]) -> Iterator[Call]:
    for note in annotations:
        if isinstance(note, Call) and note.args and isinstance(note.args[0], list):
            if note.name in ("seq_search", "warm_start_array"):
                yield from _leaves(note.args[0])
            else:
                yield note


def _searches(solve: Call) -> Iterator[Call]:
    for note in _leaves(solve.annotations):
        is_search = note.name in ("int_search", "bool_search") and len(note.args) >= 3
        if is_search and all(isinstance(choice, Call) for choice in note.args[1:3]):
            yield note


def searched_unknowns(solve: Call) -> list[Unknown]:
    return unknowns_in([note.args[0] for note in _searches(solve)])


def _finite(unknowns: list[Unknown]) -> list[Variable]:
    exprs = (each.expr for each in unknowns if each.sort in (BOOL, INT))
    return [expr for expr in exprs if isinstance(expr, Variable)]


def strategy_of(items: Items, is_free: bool) -> Annotated:
    """The search that a built model asks for."""
    phases = [
        Phase(_finite(unknowns_in(note.args[0])), note.args[1].name, note.args[2].name)
        for note in _searches(items.solve)
    ]
    objective = unknowns_in(items.solve.args)
    chosen = [x for x in searched_unknowns(items.solve) if x not in objective] or [
        x for x in items.unknowns if not (x.is_defined or x.is_introduced or x in objective)
    ]
    phases = [phase for phase in phases if phase.variables]
    return Annotated(phases, _finite(list(dict.fromkeys(chosen))), is_free)


def warm_start(items: Items) -> dict[Variable, Any]:
    """The values to start from."""
    hint: dict[Variable, Any] = {}
    for note in _leaves(items.solve.annotations):
        if note.name == "warm_start" and len(note.args) == 2 and isinstance(note.args[1], list):
            for unknown, value in zip(*note.args, strict=False):
                for x in _finite(unknowns_in([unknown])):
                    if isinstance(value, int) and value in x.declared:
                        hint.setdefault(x, value)
    return hint

"""Undoes flattening: finds the introduced variables for which their definitions can stand.

Compiled.
"""

from __future__ import annotations

from typing import Any, Final

from decorum.expressions import BOOL, Domain
from decorum.formats.flatzinc.items import Unknown, annotation, unknowns_in
from decorum.formats.flatzinc.statements import Statement
from decorum.lowering.builder import LIST_FREELY

_MONOTONE: Final = frozenset({"array_bool_or", "array_bool_and", "bool_or", "bool_and"})
_SUMS: Final = frozenset({"int_lin_eq", "float_lin_eq"})
# The most operands of an inlined expression. Each constraint that has it lowers it afresh.
_LARGEST_FOR_SEARCH: Final = 40
_LARGEST_FOR_READING: Final = 2000


def is_hidden(value: Any) -> bool:
    return isinstance(value, Unknown) and value.is_introduced and not value.is_needed


def without_casts(statements: list[Statement]) -> list[Statement]:
    """A Boolean counts as 0 or 1 already, so it can be the twin of what `bool2int` makes of it."""
    kept = []
    for statement in statements:
        if statement.call.name == "bool2int":
            truth, number = statement.args
            if isinstance(truth, Unknown) and is_hidden(number) and number.twin is None:
                domain = number.domain
                if domain is None or (isinstance(domain, Domain) and 0 in domain and 1 in domain):
                    number.twin = truth
                    continue
        kept.append(statement)
    return kept


def definitions(statements: list[Statement], for_reading: bool) -> dict[Unknown, Statement]:
    """The definitions to inline, each after those that it uses.

    For a search, those are the Booleans that are used once or are bound literals already; other
    variables are worth learning about. For reading, they are all that can be.
    """
    for statement in statements:
        _count_uses(statement)
    candidates: dict[Unknown, Statement] = {}
    for statement in statements:
        defined = _defined_by(statement)
        if defined is None or defined in candidates:
            continue
        if statement.is_half and defined.uses != defined.positive_uses + 1:
            continue
        is_cheap = statement.control is defined and (defined.uses <= 2 or _is_literal(statement))
        if for_reading or is_cheap:
            candidates[defined] = statement
    return _in_order(candidates, _LARGEST_FOR_READING if for_reading else _LARGEST_FOR_SEARCH)


def _count_uses(statement: Statement) -> None:
    for unknown in unknowns_in(statement.call.args):
        unknown.uses += 1
    if not statement.is_half and statement.control is not True:
        return
    args = statement.args
    positive: list[Any] = []
    if statement.stem in _MONOTONE:
        positive = args
    elif statement.stem == "bool_clause":
        positive = args[0]
    elif statement.stem == "int_lin_le":
        positive = [item for weight, item in zip(args[0], args[1], strict=False) if weight < 0]
    for unknown in unknowns_in(positive):
        unknown.positive_uses += 1


def _defined_by(statement: Statement) -> Unknown | None:
    defined = statement.control
    if defined is True and statement.predicate.result is not None:
        defined = statement.args[statement.predicate.result]
    elif defined is True and statement.stem in _SUMS:
        note = annotation(statement.call.annotations, "defines_var")
        defined = note.args[0] if note is not None and note.args else None
        pairs = zip(statement.args[0], statement.args[1], strict=False)
        if [abs(weight) for weight, item in pairs if item is defined] != [1]:
            return None
    if not isinstance(defined, Unknown) or not is_hidden(defined) or defined.twin is not None:
        return None
    return defined


def _is_literal(statement: Statement) -> bool:
    unknowns = unknowns_in(statement.args)
    if len(unknowns) != 1:
        return False
    if statement.stem in ("int_eq", "int_ne") and unknowns[0].sort != BOOL:
        domain = unknowns[0].domain
        return domain is not None and bool(domain.size <= LIST_FREELY)
    return statement.stem in ("int_le", "int_lt", "bool_not") and unknowns[0].sort != BOOL


def _in_order(candidates: dict[Unknown, Statement], largest: int) -> dict[Unknown, Statement]:
    """Depth first. One that closes a circle, or would be too large, stays a variable."""
    ordered: dict[Unknown, Statement] = {}
    sizes: dict[Unknown, int] = {}  # 0 while it is open
    kept: set[Unknown] = set()
    for root in candidates:
        stack = [root]
        while stack:
            unknown = stack[-1]
            if sizes.get(unknown):
                stack.pop()
                continue
            operands = unknowns_in(candidates[unknown].call.args)
            operands.remove(unknown)
            if unknown not in sizes:
                sizes[unknown] = 0
                kept.update([each for each in operands if sizes.get(each) == 0])
                stack += [each for each in operands if each in candidates and each not in sizes]
                continue
            size = 1 + sum([sizes.get(each) or 1 for each in operands])
            is_inlined = size <= largest and unknown not in kept
            sizes[unknown] = size if is_inlined else 1
            if is_inlined:
                ordered[unknown] = candidates[unknown]
    return ordered

"""Looks for an assignment that shows a reason to be wrong."""

from collections.abc import Iterator, Sequence
from itertools import product
from math import prod

from librt.random import Random

from decorum.kernel.variable import Var
from decorum.lowering.propagators.views import Fact


def assignments(
    scope: list[Var], reason: list[Fact], conclusion: Fact | None, most: int
) -> Iterator[list[int]]:
    """Those where the reason holds and the conclusion does not; a sample, if there are too many."""
    facts: dict[Var, list[Fact]] = {cell: [] for cell in scope}
    for fact in reason if conclusion is None else [*reason, _opposite(conclusion)]:
        facts[fact.cell].append(fact)
    choices = [_candidates(cell, facts[cell]) for cell in scope]
    drawn: Iterator[Sequence[int]]
    if (size := prod(map(len, choices))) <= most:
        drawn = product(*choices) if size else iter(())
    else:
        random = Random(0)
        drawn = ([_draw(random, indices) for indices in choices] for _ in range(most))
    for indices in drawn:
        values = [cell.value_at(index) for cell, index in zip(scope, indices, strict=True)]
        if all(f.allows(v) for cell, v in zip(scope, values, strict=True) for f in facts[cell]):
            yield values


def _draw(random: Random, indices: range) -> int:
    """Often an end, which is where a reason that is too weak tends to fail."""
    return indices[(0, -1, random.randrange(len(indices)))[random.randrange(3)]]


def _opposite(fact: Fact) -> Fact:
    sign, shift = {">=": ("<=", -1), "<=": (">=", 1), "==": ("!=", 0), "!=": ("==", 0)}[fact.sign]
    return Fact(fact.view, sign, fact.code + shift)


def _candidates(cell: Var, facts: list[Fact]) -> range:
    """The indices of the declared values within the bounds that the facts give."""
    low = max([cell.declared_low, *(f.code for f in facts if f.sign in (">=", "=="))])
    high = min([cell.declared_high, *(f.code for f in facts if f.sign in ("<=", "=="))])
    return range(cell.index_from(low), cell.index_from(high + 1))

"""The solutions of a model as a circuit, which is kept from one question to the next.

A pick only narrows domains, so the same circuit answers again in one pass. Any other change
compiles a new one, from the components that the cache still holds.
"""

from __future__ import annotations

import re
from itertools import compress
from typing import Any

from decorum.bce.linear import Linear
from decorum.expressions import ENUM, Expr, Variable
from decorum.kernel.recovery import then_tidy
from decorum.kernel.variable import Var
from decorum.problem.problem import Problem
from decorum.queries.counting.knapsack import FEWEST_TERMS, Affine, Limit, Terms, affine, is_long
from decorum.queries.counting.mirror import Mirror
from decorum.queries.counting.spectrum import Spectrum, extremes
from decorum.search.counting.circuit import Circuit, Leaf, Node
from decorum.search.counting.compiler import Compiler
from decorum.search.counting.ordering import elimination_order
from decorum.search.learning.learner import UNLIMITED

_WORK_WITHOUT_SUM = 30_000_000  # after which the sum may be what makes the model easy
_WORK_FOR_TOTALS = 2_000_000  # where a search can answer instead
_MOST_RULES_FOR_TOTALS = 30_000


def may_be_total(problem: Problem, variables: list[Variable]) -> bool:
    """Whether a circuit is worth trying, for a number that depends on these variables."""
    rules = problem.kernel.book.rules
    if problem.reals is not None or len(rules) > _MOST_RULES_FOR_TOTALS:
        return False
    if len(variables) == 1:
        around = [rules[each] for each in problem.cells[variables[0].slot].propagators]
        return any(isinstance(r, Linear) and len(r.scope) > FEWEST_TERMS for r in around)
    return len(variables) >= FEWEST_TERMS and all(x.sort is not ENUM for x in variables)


class Census:
    """It lasts while the model has the same variables and the same kernel."""

    def __init__(self, source: Problem) -> None:
        self.mirror = Mirror(source)
        self.kernel = self.mirror.kernel
        self.compiler = Compiler(self.kernel, self._order)
        self._most_work = UNLIMITED  # of the compilation under way
        self.circuit: Circuit | None = None  # None if it outgrew the memory
        self._compiled_at = -1  # the mirror's revision
        self._gave_up_at = -1

    def has_real_terms(self) -> bool:
        self.mirror.update()
        return self.mirror.problem.reals is not None

    def count(self) -> tuple[int, Spectrum | None]:
        """The number of solutions, and the spectrum of the sum aside if its limits rule any out."""
        while self.mirror.update():
            count = self._count_without_sum(_WORK_WITHOUT_SUM if self.mirror.aside else UNLIMITED)
            if count == 0 or (count is not None and not self.mirror.aside):
                return count, None
            spectrum = None if count is None else self._spectrum(counts=True)
            if count is not None and spectrum is not None and spectrum.is_slack:
                return count, None
            if spectrum is not None and spectrum.is_affordable():
                return sum(spectrum.coefficients(spectrum.allowed())), spectrum
            self.mirror.decline_sum()
        return 0, None

    def _count_without_sum(self, most_work: int) -> int | None:
        store, circuit = self.kernel.store, self.circuit
        if (
            circuit is None
            or self._compiled_at != self.mirror.revision
            or not circuit.covers(store)
        ):
            self.circuit = None
            counted = self.mirror.counted()
            self.compiler.read_rules(counted)
            root = self._compile(most_work)
            if root is None or not self.compiler.is_whole:
                return None if root is None else root.count
            circuit = Circuit(root, [Leaf(store, x) for x, condition in counted if not condition])
            self.circuit, self._compiled_at = circuit, self.mirror.revision
        return circuit.count(store, self.kernel.clock)

    def _order(self, cells: list[int], scopes: list[list[int]], values: int) -> list[int]:
        return elimination_order(cells, scopes, values, self.kernel.clock, self._most_work)

    def _compile(self, most_work: int) -> Node | None:
        self._most_work = most_work
        return then_tidy(self.kernel, lambda: self.compiler.compile(most_work), lambda: None)

    def _spectrum(self, counts: bool) -> Spectrum | None:
        aside = self.mirror.aside
        limits = [limit.sums(self.mirror.problem) for limit in aside]
        if self.circuit is None:
            return None
        return Spectrum(self.circuit, self.kernel, aside[0].side.terms, limits, counts)

    # Totals. Each of these gives None where a search must answer.

    def bounds(self, expr: Expr) -> tuple[Any, Any] | None:
        """The exact extremes of a long sum, or of the variable that equals one."""
        side = affine(self.mirror.problem, expr) if self.mirror.update() else None
        if side is None:
            return None
        definition = None if side.terms else self._definition_of(side.total)
        if definition is not None:
            ends = self._extremes(definition.side.terms)
            ends = ends and (definition.total_at(ends[0]), definition.total_at(ends[1]))
        else:
            ends = self._extremes(side.terms) if _is_long_sum(side) else None
        return ends and (min(map(side.at, ends)), max(map(side.at, ends)))

    def _extremes(self, terms: Terms) -> tuple[int, int] | None:
        aside = self.mirror.aside
        if (aside and aside[0].side.terms != terms) or not self._is_at_hand():
            return None
        assert self.circuit is not None
        spectrum = self._spectrum(counts=False) if aside else None
        if spectrum is None or spectrum.is_slack:
            return extremes(self.circuit, self.kernel, terms)
        reached = spectrum.allowed() if spectrum.is_affordable() else 0
        if not reached:
            return None
        below = spectrum.floor - 1
        return below + (reached & -reached).bit_length(), below + reached.bit_length()

    def values_of_total(self, slot: int) -> tuple[tuple[int, int], ...] | None:
        """The ranges of the valid values of the variable that equals the sum aside."""
        is_consistent = self.mirror.update()
        definition = self._definition_of(self.mirror.problem.cells[slot])
        if not is_consistent or definition is None or not self._is_at_hand():
            return None
        spectrum = self._spectrum(counts=False)
        if spectrum is None or not spectrum.is_affordable():
            return None
        digits = f"{spectrum.allowed():b}"  # the greatest sum first
        first = definition.total_at(spectrum.floor + len(digits) - 1)
        step = definition.total_at(0) - definition.total_at(1)
        if step < 0:
            digits, first, step = digits[::-1], definition.total_at(spectrum.floor), -step
        if step == 1:
            return tuple(
                (first + r.start(), first + r.end() - 1) for r in re.finditer("1+", digits)
            )
        values = list(
            compress(range(first, first + step * len(digits), step), map("1".__eq__, digits))
        )
        return tuple(zip(values, values, strict=True))

    def _definition_of(self, total: Var | None) -> Limit | None:
        defining = (limit for limit in self.mirror.aside if limit.side.total is total)
        return None if total is None else next(defining, None)

    def _is_at_hand(self) -> bool:
        """Whether there is a circuit with a solution, or one can be compiled quickly."""
        if self._gave_up_at == self.mirror.revision and self.circuit is None:
            return False
        count = self._count_without_sum(_WORK_FOR_TOTALS)
        if self.circuit is None:
            self._gave_up_at = self.mirror.revision
        return bool(count) and self.circuit is not None


def _is_long_sum(side: Affine) -> bool:
    return side.total is None and is_long(side.terms)
